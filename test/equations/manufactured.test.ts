import { expect, test } from "vitest";
import { Typesetter } from "../../src/formats/typeset/typesetter.ts";
import { createSolver, solve } from "../../src/node/index.ts";
import { evaluator } from "../../src/problem/expression/real.ts";
import { resolveProblem } from "../../src/problem/problem.ts";
import { failureOf, largestGap } from "../support/helpers.ts";

const U = "(2 + sin(x - t)) exp(i cos(x + 2t))";
const RING = { manufactured: true, domain: [0, "2pi"], exact: U, time: { end: 0.1 } };
const WALLS = { ...RING, domain: [0.3, 2], boundary: { left: "neumann", right: "dirichlet" } };
const withFollower = (n) => ({ equation: { u: "i u_t + u_xx + n u = 0", n }, exact: { u: U, n: "cos(x - t)" } });

test("the source and the walls' data are those that are worked out by hand", () => {
  const problem = { ...WALLS, nonlinearity: "s", potential: "x", source: "5t", exact: "x^3 exp(i t)" };
  const [{ source, boundary }] = resolveProblem(problem).fields;
  const [x, t] = [1.3, 0.4];
  const sizes = [-(x ** 3) + 6 * x + x ** 9 - x ** 4, 3 * 0.3 ** 2, 2 ** 3];
  const computed = [source, ...boundary.walls.map(({ data }) => data)].flatMap(({ re, im }) =>
    evaluator([re, im])({ x, t }),
  );
  expect(
    largestGap(
      computed,
      sizes.flatMap((size) => [size * Math.cos(t), size * Math.sin(t)]),
    ),
  ).toBeLessThan(1e-14);
});

test("a wall keeps the data that it was given", () => {
  const [{ boundary }] = resolveProblem({
    ...WALLS,
    boundary: { left: { dirichlet: 0 }, right: { neumann: 3 } },
  }).fields;
  expect(boundary.walls.map(({ data }) => data.re.value)).toEqual([0, 3]);
});

test.each(
  Object.entries({
    "the short form": { ...RING, nonlinearity: "s/(1 + s)", potential: "cos(x) t", source: "x" },
    "functions of JavaScript": { ...WALLS, nonlinearity: (s) => Math.sin(s), potential: (x, t) => x * t },
    "varying coefficients": {
      ...WALLS,
      equation: "2i u_t + dx((2 + cos(x)) u_x) + i x u_x + i dx(sin(x) u) = |u| conj(u)",
    },
    "high orders": { ...RING, equation: "i u_t + 0.1u_xxxx + 0.2i u_xxx + 0.1i dx(s u) = 0" },
    integrals: { ...RING, equation: "i u_t + u_xx + dx(u/(1 + integral(s))) + 0.1 integral(|u_x|^2) u = 0" },
    "a ball": { ...RING, radial: 3, domain: [0, 2], nonlinearity: "s", exact: "cos(x^2) exp(i t)" },
    "a shell": { ...WALLS, radial: 2.5, equation: "i u_t + u_xx + integral(s) u/100 = 0" },
    "a system": {
      ...WALLS,
      equation: { u: "i u_t + u_xx + n u + v = 0", v: "v_t = v_xx + m", n: "n - n_xx = s", m: "(2 + s) m = v_x u" },
      exact: { u: U, v: "cos(x t)", n: "exp(x - t)" },
    },
    "a follower of order 0": { ...RING, ...withFollower("2n = s") },
    "a follower that floats": { ...RING, ...withFollower("n_xx = s") },
    "a causal follower": { ...WALLS, ...withFollower("n_xx + 2n_x + 5n = s") },
    "a follower with two ends": { ...WALLS, ...withFollower("n_xx + 2n_x - 5n = s") },
    "Jacobi's functions": {
      ...RING,
      domain: [0, "4ellipk(0.8)"],
      nonlinearity: "2s",
      exact: "sn(x - t, 0.8) + i dn(x, 0.8)",
    },
    "a quotient of complex numbers": { ...WALLS, exact: "1/(1 + i x + t)" },
    "a kink where a coefficient jumps": {
      ...WALLS,
      domain: [-2, 2],
      equation: "i u_t + dx(if(x < 0, 1, 4) u_x) = 0",
      exact: "sin(if(x < 0, x, x/4)) exp(i t)",
    },
  }),
)("the order is k + 1 with %s", async (_, problem) => {
  const time = { end: 0.05, method: "radau", stages: 3, step: 0.005 };
  const errorOn = async (cells) => (await solve({ ...problem, degree: 3, cells, time })).error.l2;
  expect(Math.log2((await errorOn(12)) / (await errorOn(48))) / 2).toBeGreaterThan(3.7);
});

test("a run to a tolerance is verified, and so is one on a fixed mesh", async () => {
  const problem = { ...RING, nonlinearity: "2s" };
  const { error, largestNorm, verified, warnings } = await solve({ ...problem, tolerance: 1e-7 }, { verify: true });
  expect([verified, warnings, error.l2 < 1e-7 * largestNorm]).toEqual([true, [], true]);
  const fixed = await solve({ ...problem, cells: 12, degree: 3 }, { verify: true });
  expect(fixed.estimatedError / fixed.error.l2).toBeCloseTo(1, 0);
});

test("extended precision gets the source and the walls' data to 30 digits", async () => {
  const { error } = await solve({
    ...WALLS,
    domain: [0.1, "pi/3"],
    nonlinearity: "s/3",
    exact: "(0.1 + x^3) (1 + i t/7)",
    precision: "extended",
    cells: 2,
    degree: 3,
    time: { end: 0.1, step: 0.05, method: "radau", stages: 3 },
  });
  expect(error.l2).toBeLessThan(1e-28);
});

test("a checkpoint does not go on with another exact solution, which would change the source", async () => {
  const problem = { ...RING, cells: 4, initial: 1 };
  const checkpoint = (await createSolver(problem)).checkpoint();
  await createSolver(problem, { checkpoint });
  expect((await failureOf(() => createSolver({ ...problem, exact: "t" }, { checkpoint }))).message).toContain(
    "exact was",
  );
});

test.each([
  [{ exact: undefined, initial: 1 }, "exact: manufactured needs the solution u"],
  [{ ...withFollower("n - n_xx = s"), exact: { u: U } }, "exact.n: manufactured needs the solution n"],
  [{ exact: (x) => x }, "exact: manufactured needs its derivatives"],
  [{ boundary: "open" }, "boundary: cannot be open under manufactured"],
  [{ exact: "|x - 1 - t|" }, "would need a delta function at x = 1"],
  [{ exact: "sin(x)*(t > 0.05)" }, "would need a delta function at t = 0.05"],
  [{ ...withFollower("n = s"), exact: { u: U, n: U } }, "exact.n: must be real"],
  [{ ...withFollower("n_xx = s"), exact: { u: U, n: "t + sin(x)" } }, "exact.n: must have the mean 0"],
  [{ manufactured: "yes" }, "manufactured: expected true or false"],
])("refusal %#", (keys, message) => expect(() => resolveProblem({ ...RING, ...keys })).toThrow(message));

test("the added source is typeset, under a name that is free", () => {
  const textOf = (keys) => {
    const typesetter = new Typesetter({ ...RING, ...keys });
    return [typesetter.equation("u"), ...typesetter.addedSources()].map((line) => line.replace(/<.*?>|\s/g, ""));
  };
  expect(textOf({})).toEqual(["iut+uxx=g", "g=iut+uxxattheexactsolution"]);
  expect(textOf({ equation: "u_t = -g u + x", parameters: { g: 1 } })).toEqual([
    "ut=−gu+x+q",
    "q=ut+gu−xattheexactsolution",
  ]);
  expect(textOf({ manufactured: false })).toEqual(["iut+uxx=0"]);
});
