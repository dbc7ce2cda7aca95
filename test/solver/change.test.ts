import { expect, test } from "vitest";
import { createSolver, solve } from "../../src/node/index.ts";
import { codesOf, failureOf, temporaryFile } from "../support/helpers.ts";

const TRAP = {
  domain: [-10, 10],
  parameters: { w: 1 },
  dispersion: 0.5,
  potential: "w*x^2/2",
  initial: "exp(-x^2/2)",
  time: { end: 2 },
};
const MESHES = [
  ["a moving mesh", { tolerance: 1e-9 }, 1],
  ["a fixed mesh", { cells: 64, degree: 8 }, 1],
  ["fixed steps", { cells: 64, degree: 8, time: { end: 2, step: 1e-3, method: "ark436" } }, 1],
  ["two threads", { cells: 64, degree: 8 }, 2],
];
const modulus = ({ re, im }) => Math.hypot(re, im);

test.each(MESHES)("a trap made four times as stiff halves the packet's width, on %s", async (_, mesh, threads) => {
  const problem = { ...TRAP, ...mesh };
  const solver = await createSolver(problem, { threads });
  solver.advanceTo(0.5);
  const { steps } = solver;
  solver.update({ parameters: { w: 4 } });
  expect([solver.time, solver.steps]).toEqual([0.5, steps]);
  solver.advanceTo(0.7);
  const checkpoint = solver.checkpoint();
  solver.advanceTo(0.5 + Math.PI / 4);
  expect(modulus(solver.solution().at(0))).toBeCloseTo(Math.SQRT2, 7);
  expect(solver.warnings()).toEqual([]);

  for (const parameters of [{ w: 1 }, { w: 4 }]) {
    const resumed = await createSolver({ ...problem, parameters }, { checkpoint });
    resumed.advanceTo(solver.time);
    expect(resumed.solution()).toEqual(solver.solution());
    resumed.dispose();
  }
  const other = await failureOf(() => createSolver({ ...problem, parameters: { w: 2 } }, { checkpoint }));
  expect(other).toMatchObject({ code: "checkpoint-mismatch", path: "parameters.w" });
  solver.dispose();
});

test.each(MESHES)("a refused change leaves the solver as it was, on %s", async (_, mesh, threads) => {
  const problem = {
    ...TRAP,
    ...mesh,
    domain: ["-L", 10],
    parameters: { w: 1, L: 10 },
  };
  const [solver, untouched] = [await createSolver(problem, { threads }), await createSolver(problem, { threads })];
  for (const each of [solver, untouched]) each.advanceTo(0.1);
  const refusals = {
    "parameters.W": () => solver.update({ parameters: { W: 2 } }),
    "parameters.w": () => solver.update({ parameters: { w: NaN } }),
    w: () => solver.update({ w: 2 }),
    domain: () => solver.update({ parameters: { L: 12 } }),
    initial: () => solver.setSolution("1/0*x"),
  };
  for (const [path, change] of Object.entries(refusals)) expect(await failureOf(change)).toMatchObject({ path });
  for (const each of [solver, untouched]) each.advanceTo(0.2);
  expect(solver.checkpoint()).toEqual(untouched.checkpoint());
  for (const each of [solver, untouched]) each.dispose();
});

test("a steady function that has changed is refused until update reads it", async () => {
  let w = 1;
  const problem = { ...TRAP, tolerance: 1e-8, potential: (x) => (w * x * x) / 2 };
  const solver = await createSolver(problem);
  solver.advanceTo(0.5);
  w = 4;
  expect(await failureOf(() => solver.advanceTo(1))).toMatchObject({
    path: "potential",
    message: expect.stringContaining("update"),
  });
  solver.update();
  solver.advanceTo(0.5 + Math.PI / 4);
  expect(modulus(solver.solution().at(0))).toBeCloseTo(Math.SQRT2, 7);
  expect(await failureOf(() => solve(problem, { onSnapshot: () => w++ }))).toMatchObject({ path: "potential" });
});

test("the mesh follows a jump that a parameter moves", async () => {
  const problem = { ...TRAP, tolerance: 1e-5, potential: "if(abs(x - 2) < w, 3, 0)", time: { end: 0.6 } };
  const solver = await createSolver(problem);
  solver.advanceTo(0.3);
  solver.update({ parameters: { w: 0.7 } });
  expect([...solver.solution().edges]).toContainEqual(expect.closeTo(1.3, 12));
  solver.advanceTo(0.6);
  const potential = "if(abs(x - 2) < if(t < 0.3, 1, 0.7), 3, 0)";
  const { solution } = await solve({ ...problem, potential, mesh: { breaks: [1, 1.3, 2.7, 3] } });
  for (const x of [0, 1.2, 2]) expect(solver.solution().at(x).re).toBeCloseTo(solution.at(x).re, 4);
});

test("many small updates lose no accuracy, and hide no drift", async () => {
  const soliton = { domain: [-30, 30], parameters: { a: 0 }, nonlinearity: "2*s", potential: "a", initial: "sech(x)" };
  const solver = await createSolver({ ...soliton, tolerance: 1e-8, time: { end: 1 } });
  const coarse = await createSolver({ ...soliton, initial: "2*sech(x)", time: { end: 1, step: 0.02 } });
  let phase = 0;
  for (let n = 1; n <= 100; n++) {
    for (const each of [solver, coarse]) {
      each.update({ parameters: { a: Math.sin(n) } });
      each.advanceTo(n / 50);
    }
    phase += (1 - Math.sin(n)) / 50;
  }
  expect(solver.solution().at(0).im).toBeCloseTo(Math.sin(phase), 7);
  expect(solver.warnings()).toEqual([]);
  expect(codesOf(coarse.warnings())).toContain("mass-drift");
});

test.each(MESHES)("a kicked ground state swings through the trap, on %s", async (_, mesh, threads) => {
  const problem = { ...TRAP, ...mesh, observables: { centre: "x*s/sqrt(pi)" } };
  const solver = await createSolver(problem, { threads });
  solver.advanceTo(1);
  const before = solver.solution();
  solver.setSolution((x) => {
    const { re, im } = before.at(x);
    return { re: re * Math.cos(2 * x) - im * Math.sin(2 * x), im: im * Math.cos(2 * x) + re * Math.sin(2 * x) };
  });
  const checkpoint = solver.checkpoint();
  solver.dispose();
  solver.advanceTo(2);
  expect(solver.snapshot().observables.centre.re).toBeCloseTo(2 * Math.sin(1), 7);
  expect(solver.warnings()).toEqual([]);
  const { observables } = await solve(problem, { checkpoint });
  expect(observables.initial.centre.re).toBeCloseTo(0, 7);
  expect(observables.final.centre.re).toBeCloseTo(2 * Math.sin(1), 7);
  expect(await failureOf(() => solve(problem, { checkpoint, verify: true }))).toMatchObject({ path: "verify" });
  solver.dispose();
});

test("setSolution takes formulas of the present time, stationary states and files", async () => {
  const solver = await createSolver({ ...TRAP, tolerance: 1e-8 });
  solver.advanceTo(3);
  solver.setSolution("t*exp(-x^2)");
  expect(solver.solution().at(0).re).toBeCloseTo(3, 7);
  solver.update({ parameters: { w: 4 } });
  solver.setSolution({ stationary: { mass: 1 } });
  expect(solver.invariants().energy).toBeCloseTo(1, 7);
  const rows = Array.from({ length: 401 }, (_, n) => `${n / 20 - 10} ${5 * Math.exp(-((n / 20 - 10) ** 2))}`);
  await solver.setSolution({ file: temporaryFile("u.txt", rows.join("\n")) });
  expect(solver.solution().at(0).re).toBeCloseTo(5, 4);
  expect(solver.time).toBe(3);
});

test("in a system, a coupling is switched on and one field is replaced", async () => {
  const solver = await createSolver({
    tolerance: 1e-8,
    domain: [0, "2pi"],
    parameters: { c: 0 },
    equation: { u: "i u_t + u_xx + c v = 0", v: "i v_t + v_xx + c u = 0" },
    initial: { u: "1", v: "cos(x)" },
    time: { end: 2 },
  });
  solver.advanceTo(1);
  solver.setSolution({ v: 0 });
  solver.update({ parameters: { c: 1 } });
  solver.advanceTo(2);
  const { u, v } = solver.snapshot().fields;
  expect([u.solution.at(1).re, v.solution.at(1).im]).toEqual([
    expect.closeTo(Math.cos(1), 7),
    expect.closeTo(Math.sin(1), 7),
  ]);
});

test("extended precision refuses a change", async () => {
  const solver = await createSolver({ ...TRAP, cells: 8, precision: "extended" });
  expect(await failureOf(() => solver.update())).toMatchObject({ path: "precision" });
});
