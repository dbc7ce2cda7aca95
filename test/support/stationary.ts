import { expect } from "vitest";
import { solve } from "../../src/index.ts";

export const TRAP = { domain: [-10, 10], dispersion: 0.5, potential: "x^2/2", cells: 30, degree: 10 };
export const LINE = { domain: [-30, 30], nonlinearity: "2*s", cells: 90, degree: 10 };

export const stateOf = (problem, stationary) => solve({ ...problem, initial: { stationary } });

export function expectShape({ solution }, shape, digits) {
  const [a, b] = [solution.edges[0], solution.edges.at(-1)];
  for (let n = 0; n <= 97; n++) {
    const x = a + ((b - a) * n) / 97;
    expect(solution.at(x)).toEqual({ re: expect.closeTo(shape(x), digits), im: 0 });
  }
}

/** In a run, each field that evolves must only turn, by its own μ, and each follower must stay. */
export async function expectStill(problem, end = 0.2) {
  const before = await solve(problem);
  const after = await solve({ ...problem, time: { end, step: end / 40, method: "gauss" } });
  for (const [name, { solution, stationary }] of Object.entries(before.fields)) {
    const [cos, sin] = [Math.cos, Math.sin].map((part) => part(-(stationary?.mu ?? 0) * end));
    const { coefficients: c } = solution;
    const gaps = after.fields[name].solution.coefficients.map(
      (value, n) => value - cos * c[n] - (n % 2 ? sin * c[n - 1] : -sin * c[n + 1]),
    );
    expect(Math.max(...gaps.map(Math.abs))).toBeLessThan(1e-10);
  }
}
