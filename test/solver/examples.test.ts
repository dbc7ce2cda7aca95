import { expect, test } from "vitest";
import { readProblem, solve } from "../../src/node/index.ts";
import { exampleNames } from "../../src/node/package-files.ts";
import { resolveProblem } from "../../src/problem/problem.ts";

const WITH_EXACT = [
  "bright-soliton",
  "dark-soliton",
  "gausson",
  "harmonic-trap",
  "plane-wave",
  "satsuma-yajima",
  "square-well",
];

/** A fixed mesh is held to the 1% at which a run would warn. */
test.each(exampleNames())("%s starts as a finer run of it does", async (name) => {
  const { snapshots: _, ...problem } = await readProblem(name);
  const { start, end } = resolveProblem(problem).schedule;
  const { estimatedError, invariants } = await solve(
    { ...problem, time: { ...problem.time, end: start + Math.min(0.01, (end - start) / 10) } },
    { estimate: true },
  );
  expect(estimatedError / Math.sqrt(invariants.final.mass)).toBeLessThan(
    problem.tolerance ? 10 * problem.tolerance : 0.01,
  );
});

async function relativeError(problem) {
  const { error, invariants, warnings } = await solve(problem);
  expect(warnings).toEqual([]);
  return error.l2 / Math.sqrt(invariants.final.mass);
}

test.each([...WITH_EXACT, "parting-solitons", "akhmediev"])("%s is right as it stands", async (name) => {
  const problem = await readProblem(name);
  expect(await relativeError(problem)).toBeLessThan(problem.tolerance ? 10 * problem.tolerance : 3e-7);
});

test.each(WITH_EXACT)("%s meets any tolerance", async (name) => {
  const { cells: _n, degree: _k, flux: _f, snapshots: _s, time, ...equation } = await readProblem(name);
  for (const tolerance of [1e-4, 1e-6, 1e-8, 1e-10])
    expect(await relativeError({ ...equation, tolerance, time: { end: time.end } })).toBeLessThan(10 * tolerance);
});

test.each([{ quadrature: 10 }, { projection: "flux" }])(
  "harmonic-trap still takes %j beside its tolerance",
  async (keys) => {
    expect(await relativeError({ ...(await readProblem("harmonic-trap")), snapshots: 2, ...keys })).toBeLessThan(1e-7);
  },
);

test("collapse is followed to t = 0.95 on few cells", async () => {
  const { error, cells, warnings } = await solve(await readProblem("collapse"));
  expect(error.l2).toBeLessThan(1e-6);
  expect(cells.max).toBeLessThan(100);
  expect(warnings).toEqual([]);
});

test("dispersive-shock agrees with a fine fixed mesh and another method", async () => {
  const { tolerance, snapshots: _s, ...problem } = await readProblem("dispersive-shock");
  const probes = [0, 1.5, 2.5, 3];
  const moving = await solve({ ...problem, tolerance }, { probes });
  const fixed = await solve(
    { ...problem, cells: 200, degree: 10, time: { ...problem.time, method: "gauss" } },
    { probes },
  );
  for (const [n, { re, im }] of moving.probes.entries())
    expect(Math.hypot(re - fixed.probes[n].re, im - fixed.probes[n].im)).toBeLessThan(30 * tolerance);
  expect(moving.cells.max).toBeGreaterThan(4 * moving.cells.min);
  expect(moving.warnings).toEqual([]);
});

test("double-soliton says that the paper's mesh is too coarse, and a tolerance mends it", async () => {
  const { cells: _n, degree: _k, flux: _f, snapshots: _s, ...equation } = await readProblem("double-soliton");
  const coarse = await solve({
    ...(await readProblem("double-soliton")),
    snapshots: 2,
    time: { end: equation.time.end, step: 1e-3 },
  });
  const fine = await solve({ ...equation, tolerance: 1e-8, time: { end: equation.time.end } });
  const [a, b] = [coarse, fine].map(({ solution }) => solution.at(10.5));
  expect(Math.hypot(a.re - b.re, a.im - b.im)).toBeCloseTo(0.026, 2);
  expect(coarse.warnings.map(({ code }) => code)).toContain("under-resolved");
});

test("tunnelling transmits what the barrier's formula says", async () => {
  // The transmission of a barrier of height 5 and width 1, averaged over the packet's wave numbers.
  let expected = 0;
  for (let p = 1.0005; p < 3; p += 0.001) {
    const gap = 5 - p * p;
    const inside = (gap > 0 ? Math.sinh : Math.sin)(Math.sqrt(Math.abs(gap))) ** 2 / Math.abs(gap);
    expected += (0.001 * Math.sqrt(18 / Math.PI) * Math.exp(-18 * (p - 2) ** 2)) / (1 + (25 * inside) / (4 * p * p));
  }
  const { outflow, observables, warnings } = await solve({ ...(await readProblem("tunnelling")), snapshots: 2 });
  expect(outflow.right).toBeCloseTo(expected, 4);
  expect(outflow.right + observables.final.transmitted.re).toBeCloseTo(expected, 7);
  expect(warnings).toEqual([]);
});
