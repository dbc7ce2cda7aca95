/** What is computed from the fields must be resolved too, and walls must be met: integrands, followers and nonlinear slopes. */
import { describe, expect, test } from "vitest";
import { createSolver, solve } from "../../src/node/index.ts";
import { codesOf, failureOf } from "../support/helpers.ts";

const RING = { domain: [0, "2pi"], boundary: "periodic", time: { end: 1 }, tolerance: 1e-6 };
const withRate = (rate) => ({ ...RING, equation: `i u_t + u_xx + (${rate}) u = 0`, initial: "cos(x - 0.3)" });
/** ∫cos⁴⁰ over the ring is 2π (40 choose 20)/2⁴⁰. */
const OF_POWER = (2 * Math.PI * 137846528820) / 2 ** 40;

describe("an integrand that is rougher than the solution", () => {
  test.each([
    ["|u|", 4],
    ["|u|^3", 8 / 3],
    ["|u|^40", OF_POWER],
    ["max(|u|^2 - 1/2, 0)", 1],
    // It is 0 at every Gauss point of a mesh that resolves u.
    ["max(|u|^2 - cos(0.04)^2, 0)", Math.sin(0.08) - 0.08 * Math.cos(0.08)],
  ])("is resolved: %s", async (integrand, value) => {
    const problem = { ...withRate(`integral(${integrand})`), exact: `cos(x - 0.3) exp(i t (${value} - 1))` };
    for (const verify of [false, true]) {
      const { error, largestNorm, warnings } = await solve(problem, { verify });
      expect(error.l2 / largestNorm).toBeLessThan(verify ? 1e-6 : 3e-6);
      expect(warnings).toEqual([]);
    }
  });

  test("resumes to the same bits", async () => {
    const problem = withRate("integral(|u|)");
    const whole = await createSolver(problem);
    whole.advanceTo(0.5);
    const resumed = await createSolver(problem, { checkpoint: whole.checkpoint() });
    for (const solver of [whole, resumed]) solver.advanceTo(1);
    expect(resumed.solution()).toEqual(whole.solution());
  });

  test("costs no cells where it cancels to rounding", async () => {
    const { cells } = await solve({ ...withRate("integral((|u|^2 - 1)^2)"), initial: "exp(i x)" });
    expect(cells.max).toBeLessThan(8);
  });

  test.each(["|u|^2 > 0.999", "floor(3 s)", "sign(re(u))"])("is refused if it jumps: %s", async (integrand) => {
    expect((await failureOf(() => solve(withRate(`integral(${integrand})`)))).message).toContain("smooth step");
  });
});

describe("a field that follows", () => {
  test("is resolved from the start", async () => {
    const equation = { u: "i u_t + u_xx = 0", n: "n = |u|^40" };
    const { fields, warnings } = await solve({ ...RING, equation, initial: { u: "cos(x - 0.3)" } });
    expect(fields.n.solution.at(0.5).re).toBeCloseTo(Math.cos(0.2) ** 40, 6);
    expect(warnings).toEqual([]);
  });

  test("need not vanish at the wall towards which it is integrated", async () => {
    const { solution, verified, warnings } = await solve(
      {
        equation: { u: "u_t = exp(-F) u/2", F: "F_x = |u|^2" },
        initial: { u: "0.5 sech(x)" },
        domain: [-20, 20],
        boundary: "dirichlet",
        time: { end: 2 },
        tolerance: 1e-6,
      },
      { verify: true },
    );
    expect(solution.at(-0.4).re).toBeCloseTo(0.90792229, 6);
    expect([verified, warnings]).toEqual([true, []]);
  });
});

describe("a highest derivative that is only in a nonlinear term", () => {
  const HEAT = { ...RING, equation: "u_t = dx(0.1 u_x/(1 + integral(s)))", boundary: "dirichlet", tolerance: 1e-4 };

  test("is not verified where the solution leaves the wall's value", async () => {
    const { verified, warnings } = await solve({ ...HEAT, initial: "x*(2pi - x)/9" }, { verify: true });
    expect([verified, codesOf(warnings)[0]]).toEqual([false, "ignored-wall"]);
  });

  test("is verified for a pulse far from the walls", async () => {
    const { verified, warnings } = await solve({ ...HEAT, domain: [-8, 8], initial: "exp(-x^2)" }, { verify: true });
    expect([verified, warnings]).toEqual([true, []]);
  });
});
