import { expect, test } from "vitest";
import { createSolver, readProblem, solve } from "../../src/node/index.ts";
import { l2Distance } from "../../src/space/common-mesh.ts";
import { l2Norm } from "../../src/space/solution.ts";
import { expectStill } from "../support/stationary.ts";

/** Of one field with f = −100s in the trap x²/2. */
const MU = 14.1342870866;
const TRAP = { initial: { stationary: { mass: 1 } }, domain: [-10, 10], boundary: "dirichlet", tolerance: 1e-9 };
const SHARED = "x^2/2 + 100 (|u|^2 + |v|^2)";

const pair = (ofU, ofV, [levelU, levelV = levelU] = [SHARED]) => ({
  u: `i u_t = -u_xx/2 + (${levelU}) u + ${ofU}`,
  v: `i v_t = -v_xx/2 + (${levelV}) v + ${ofV}`,
});

test.each([
  ["a Rabi coupling", pair("0.7 v", "0.7 u"), 0.7],
  ["a complex one", pair("(0.3 + 0.4i) v", "(0.3 - 0.4i) u"), 0.5],
  ["opposite drifts", pair("1.5i u_x", "-1.5i v_x"), 1.125],
  ["each other's slopes", pair("1.5 v_x", "-1.5 u_x"), 1.125],
  ["a follower", { ...pair("0.7 v", "0.7 u", ["x^2/2 + n"]), n: "n = 100 (|u|^2 + |v|^2)" }, 0.7],
])("with %s, two fields have the one field's μ less a constant", async (_, equation, gain) => {
  const { fields, warnings } = await solve({ ...TRAP, equation });
  for (const { stationary } of [fields.u, fields.v]) {
    expect(Math.abs(stationary.mu - (MU - gain))).toBeLessThan(1e-9);
    expect(stationary.residual).toBeLessThan(1e-10);
  }
  expect(fields.u.mass.initial + fields.v.mass.initial).toBeCloseTo(1, 12);
  expect(warnings).toEqual([]);
});

test("fields that repel each other leave all the mass to the one that repels itself less", async () => {
  const equation = pair("0", "0", ["x^2/2 + 103|u|^2 + 150|v|^2", "x^2/2 + 100|v|^2 + 150|u|^2"]);
  const { fields } = await solve({ ...TRAP, equation });
  expect(l2Norm(fields.u.solution)).toBe(0);
  expect(fields.v.stationary.mu).toBeCloseTo(MU, 9);
});

test("a nonlinear exchange sets the relative phase", async () => {
  // With v = ±iu, the term takes 20|u|² from f.
  const equation = pair("40 v^2 conj(u)", "40 u^2 conj(v)", ["x^2/2 + 120 (|u|^2 + |v|^2)"]);
  const { u, v } = (await solve({ ...TRAP, equation })).fields;
  expect(u.stationary.mu).toBeCloseTo(MU, 9);
  expect(Math.abs(v.solution.at(1).im / u.solution.at(1).re)).toBeCloseTo(1, 8);
});

test("coupled solitons, and a radial trap with the other sign of the dispersion", async () => {
  const equation = { u: "i u_t + u_xx + 2(|u|^2 + |v|^2) u + v = 0", v: "i v_t + v_xx + 2(|u|^2 + |v|^2) v + u = 0" };
  const soliton = await solve({ equation, initial: { stationary: { mass: 2 } }, domain: [-30, 30], tolerance: 1e-9 });
  expect(soliton.stationary.mu).toBeCloseTo(-2, 9);
  expect(soliton.solution.at(1).re).toBeCloseTo(Math.SQRT1_2 / Math.cosh(1), 8);
  const turned = { u: "i u_t = laplacian(u) - x^2 u + v", v: "i v_t = laplacian(v) - x^2 v + u" };
  expect((await solve({ ...TRAP, equation: turned, radial: 3, domain: [0, 8] })).stationary.mu).toBeCloseTo(-2, 9);
});

/** The energies are the least that L-BFGS reached from eight random starts, on a Fourier grid of 128 points. */
test.each([
  ["one momentum", { a: 1.82, O: 2.07, delta: 0.1, g: 5, g12: 3.4, w: 1 }, 10, -1.18909962],
  ["stripes", { a: 1.27, O: 0.22, delta: 0.1, g: 30, g12: 18.7, w: 1 }, 10, 2.55809904],
  ["a current round a ring", { a: 1.93, O: 4.44, delta: 0, g: 100, g12: 118.4, w: 0 }, 5, 1.01569831],
])("spin-orbit coupling finds the ground state with %s", async (_, parameters, end, energy) => {
  const levels = ["w x^2/2 + delta + g|u|^2 + g12|v|^2", "w x^2/2 - delta + g|v|^2 + g12|u|^2"];
  const equation = pair("i a u_x + O v", "-i a v_x + O u", levels);
  const { invariants } = await solve({ ...TRAP, equation, parameters, domain: [-end, end], boundary: "periodic" });
  expect(Math.abs(invariants.initial.energy - energy)).toBeLessThan(1e-8);
});

test("a linked state stays still in the run's own scheme", async () => {
  const equation = pair("i u_x + v_x + 0.5 v", "-i v_x - u_x + 0.5 u", [
    "x^2/2 + 10 |u|^2 + 5 |v|^2",
    "x^2/2 + 5 |u|^2 + 9 |v|^2",
  ]);
  await expectStill({ equation, initial: TRAP.initial, domain: [-8, 8], cells: 16, degree: 8 });
});

test("the example rabi swings as a two-level atom does", async () => {
  const { observables, verified, warnings } = await solve(await readProblem("rabi"), { verify: true });
  expect([verified, warnings]).toEqual([true, []]);
  // 2δΩ sin²(Rt)/R², with R² = δ² + Ω².
  expect(observables.final.imbalance.re).toBeCloseTo(Math.sin(6 * Math.sqrt(1.25)) ** 2 / 1.25, 6);
});

test("the example spin-orbit has stripes, is verified, and can be set again", async () => {
  const problem = await readProblem("spin-orbit");
  const { fields, verified, warnings } = await solve(problem, { verify: true });
  expect([verified, warnings]).toEqual([true, []]);
  const density = (x) => Math.hypot(...Object.values(fields.u.solution.at(x))) ** 2;
  const [centre, between, next] = [0, 0.8, 1.6].map(density);
  expect(Math.abs(between / Math.sqrt(centre * next) - 1)).toBeGreaterThan(0.2);
  const solver = await createSolver({ ...problem, initial: { u: "exp(-x^2)", v: 0 } });
  solver.setSolution(problem.initial);
  solver.advanceTo(1);
  expect(l2Distance(solver.solution(), fields.u.solution)).toBeLessThan(1e-6);
  solver.dispose();
});
