import { expect, test } from "vitest";
import { converge, createSolver, project, solve } from "../../src/index.ts";
import { resolveProblem } from "../../src/problem/problem.ts";
import { l2Distance } from "../../src/space/common-mesh.ts";
import { noiseFunction } from "../../src/space/noise.ts";
import { l2Norm, slopeOf } from "../../src/space/solution.ts";
import { codesOf, failureOf } from "../support/helpers.ts";
import { TRAP } from "../support/stationary.ts";

const EMPTY = { domain: [1, 11], initial: 0, cells: 20, degree: 12, time: { end: 0 } };
const NOISE = { rms: 0.1, band: 4 };

const startOf = async (problem) => (await solve(problem)).solution;
const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;

/** The noise of many seeds, each as a function of the distance from the left end. */
function ensemble(problem, count) {
  const { noise } = resolveProblem({ ...EMPTY, ...problem }).fields[0].initial;
  return Array.from({ length: count }, (_, seed) => noiseFunction({ ...noise, seed }));
}

test("noise is Gaussian, and has the correlation of a flat band", () => {
  const draws = ensemble({ noise: { rms: 1, band: 4 } }, 4000);
  const within = 4 / Math.sqrt(draws.length);
  const values = draws.map((at) => at(3));
  const densities = values.map(({ re, im }) => re ** 2 + im ** 2);
  expect(Math.abs(mean(values.map(({ re }) => re)))).toBeLessThan(within);
  expect(Math.abs(mean(values.map(({ re, im }) => re ** 2 - im ** 2)))).toBeLessThan(within);
  expect(Math.abs(mean(densities) - 1)).toBeLessThan(within);
  expect(Math.abs(mean(densities.map((s) => s * s)) - 2)).toBeLessThan(Math.sqrt(20) * within);
  // Neighbouring seeds are independent.
  expect(Math.abs(mean(values.map(({ re }, n) => re * values.at(n - 1).re)))).toBeLessThan(within / 2);
  // 13 waves fit, whose sum is Dirichlet's kernel.
  for (const lag of [0.3, 0.6, 1.1, 5]) {
    const products = draws.map((at, n) => values[n].re * at(3 + lag).re + values[n].im * at(3 + lag).im);
    const angle = (Math.PI * lag) / 10;
    expect(Math.abs(mean(products) - Math.sin(13 * angle) / (13 * Math.sin(angle)))).toBeLessThan(within);
  }
});

const ENDS = [
  "periodic",
  "dirichlet",
  "neumann",
  { left: "dirichlet", right: "neumann" },
  { left: "neumann", right: "dirichlet" },
];

test.each(ENDS)("noise fits the ends %j, and has its mean square", async (boundary) => {
  const solution = await startOf({ ...EMPTY, boundary, noise: NOISE });
  const [value, slope] = [solution, slopeOf(solution)].map((own) => [own.at(1), own.at(11)]);
  const expected = (n, own) => (boundary === "periodic" ? own[1 - n] : { re: 0, im: 0 });
  for (const [n, side] of ["left", "right"].entries()) {
    const own = (boundary[side] ?? boundary) === "neumann" ? slope : value;
    expect(Math.hypot(own[n].re - expected(n, own).re, own[n].im - expected(n, own).im)).toBeLessThan(1e-10);
  }
  for (const real of [false, true]) {
    const squares = ensemble({ boundary, noise: { rms: 1, band: 4, real } }, 400).flatMap((at) =>
      Array.from({ length: 20 }, (_, n) => at((n + 0.5) / 2)).map(({ re, im }) => re ** 2 + (real ? 0 : im ** 2)),
    );
    // Four standard errors, for 12 real waves in each draw.
    expect(Math.abs(mean(squares) - 1)).toBeLessThan(4 * Math.sqrt(2 / 12 / 400));
  }
});

test("noise has no wave beyond its band, and a wider band keeps the waves", async () => {
  const ks = [6, -6, 7, -7].map((m) => (Math.PI * m) / 5);
  const [narrow, wide] = [
    await startOf({ ...EMPTY, noise: NOISE }),
    await startOf({ ...EMPTY, noise: { ...NOISE, band: ks[2] } }),
  ].map((solution) => solution.spectrum(ks).re);
  for (const n of [0, 1]) expect(narrow[n] * Math.sqrt(13)).toBeCloseTo(wide[n] * Math.sqrt(15), 12);
  for (const n of [2, 3]) expect(Math.abs(narrow[n] / wide[n])).toBeLessThan(1e-10);
});

test("a seed's noise never changes", async () => {
  const { re, im } = (await startOf({ ...EMPTY, noise: { ...NOISE, seed: 7 } })).at(2.2);
  expect([re, im]).toEqual([expect.closeTo(-0.063180792333, 10), expect.closeTo(-0.113069093432, 10)]);
});

test("the same noise is added on every mesh, and to data of every kind", async () => {
  const trap = { ...TRAP, cells: 40, degree: 12, time: { end: 0 } };
  const formula = "exp(-x^2/2)/pi^(1/4)";
  const plain = await startOf({ ...trap, initial: formula });
  const noisy = await startOf({ ...trap, initial: formula, noise: NOISE });
  const samples = plain.sample(Array.from({ length: 400 }, (_, n) => n / 20 - 10));
  const others = [
    { initial: formula, cells: 57, mesh: { jitter: 0.3 } },
    { initial: formula, cells: undefined, tolerance: 1e-10 },
    { exact: formula },
    { initial: samples },
    { initial: plain },
    { initial: { stationary: { mass: 1 } } },
  ];
  expect(l2Distance(plain, noisy)).toBeGreaterThan(0.2);
  for (const other of others) {
    const { solution, error, warnings } = await solve({ ...trap, noise: NOISE, ...other });
    expect(l2Distance(solution, noisy)).toBeLessThan(1e-9);
    expect({ error, warnings }).toEqual({ error: null, warnings: [] });
  }
  expect((await project({ ...trap, initial: formula, noise: NOISE })).error.l2).toBeLessThan(1e-10);
});

test("the fields of a system get independent noise", async () => {
  const equation = { u: "i u_t + u_xx = n u", v: "i v_t + v_xx = 0", n: "n = |v|^2" };
  const system = { ...EMPTY, equation, initial: { u: 0, v: 0 } };
  const { u, v } = (await solve({ ...system, noise: NOISE })).fields;
  expect(l2Distance(u.solution, await startOf({ ...EMPTY, noise: NOISE }))).toBeLessThan(1e-12);
  expect(l2Distance(u.solution, v.solution)).toBeGreaterThan(0.2);
  const { fields } = await solve({ ...system, noise: { v: NOISE } });
  expect([l2Norm(fields.u.solution), l2Distance(fields.v.solution, v.solution)]).toEqual([0, 0]);
  expect((await failureOf(() => solve({ ...system, noise: { n: NOISE } }))).path).toBe("noise.n");
  expect((await failureOf(() => solve({ ...system, noise: { w: NOISE } }))).path).toBe("noise.w");
});

const PLANE = { domain: [0, "8pi"], nonlinearity: "2*s", initial: 1, noise: { rms: 1e-8, band: 3, real: true } };

test("a modulational instability has the gain cosh γt, with γ² = k²(4 − k²)", async () => {
  const ks = [0.25, 0.75, 1.5, 1.75, 2.5];
  const [before, after] = [0, Math.PI].map((end) => ({ ...PLANE, time: { end }, tolerance: 1e-12 }));
  const seeds = (await startOf(before)).spectrum(ks);
  // At t = π the background is 1 again, and the gain is that of the real part.
  const grown = await startOf(after);
  const [ahead, behind] = [grown.spectrum(ks), grown.spectrum(ks.map((k) => -k))];
  for (const [n, k] of ks.entries()) {
    const phase = Math.PI * k * Math.sqrt(Math.abs(4 - k * k));
    const gain = k < 2 ? Math.cosh(phase) : Math.cos(phase);
    const [re, im] = [(ahead.re[n] + behind.re[n]) / 2, (ahead.im[n] - behind.im[n]) / 2];
    expect(Math.hypot(re - gain * seeds.re[n], im - gain * seeds.im[n])).toBeLessThan(
      1e-3 * Math.max(1, gain) * Math.hypot(seeds.re[n], seeds.im[n]),
    );
  }
});

test("noisy runs are verified, converge, resume, and agree on any number of threads", async () => {
  const problem = { ...PLANE, noise: { rms: 0.01, band: 2, seed: 3 }, time: { end: 1 } };
  const fixed = { ...problem, cells: 64, degree: 10, time: { end: 1, step: 0.01, method: "gauss" } };
  const truth = await startOf(fixed);
  const verified = await solve({ ...problem, tolerance: 1e-6 }, { verify: true });
  expect(verified.verified).toBe(true);
  expect(l2Distance(verified.solution, truth)).toBeLessThan(1e-6 * verified.largestNorm);
  const { rows } = await converge({ ...fixed, degree: 3 }, { cells: [32, 64, 128], jobs: 1 });
  expect(rows[1].order.l2).toBeCloseTo(4, 0);

  const first = await createSolver(fixed);
  first.advanceTo(0.5);
  const checkpoint = first.checkpoint();
  first.update();
  first.advanceTo(1);
  expect(l2Distance(first.solution(), truth)).toBeLessThan(1e-11);
  first.setSolution(1);
  expect(first.solution().at(1).re).toBeCloseTo(1, 13);
  first.dispose();
  expect(l2Distance((await solve(fixed, { checkpoint, threads: 2 })).solution, truth)).toBeLessThan(1e-11);
  const other = { ...fixed, noise: { ...problem.noise, seed: 4 } };
  expect((await failureOf(() => solve(other, { checkpoint }))).path).toBe("noise.seed");
});

test.each([{ boundary: "open" }, { radial: 2 }])("with %j, noise fades at the end and stays smooth", async (keys) => {
  const problem = { ...EMPTY, domain: [0, 20], cells: 20, ...keys };
  const squares = [];
  for (let seed = 0; seed < 25; seed++)
    squares.push(l2Norm(await startOf({ ...problem, noise: { rms: 1, band: 4, seed } })) ** 2);
  expect(mean(squares) / (keys.radial ? 400 * Math.PI : 20)).toBeCloseTo(1, 0.7);
  const run = {
    ...problem,
    cells: undefined,
    initial: "exp(-(x - 10)^2)",
    noise: NOISE,
    time: { end: 0.5 },
    tolerance: 1e-6,
  };
  const { verified, cells } = await solve(run, { verify: true });
  expect(verified).toBe(true);
  expect(cells.max).toBeLessThan(100);
});

test("a fixed mesh that cannot hold faint noise says so", async () => {
  const { warnings } = await solve({ ...EMPTY, initial: 1, noise: { rms: 1e-9, band: 100 } });
  expect(codesOf(warnings)).toEqual(["unresolved-initial-data"]);
});

test.each([
  [{ noise: { ...NOISE, rms: -1 } }, "noise.rms"],
  [{ noise: { ...NOISE, band: 0 } }, "noise.band"],
  [{ noise: { ...NOISE, band: 1e300 } }, "noise.band"],
  [{ noise: { ...NOISE, band: 0.3 }, boundary: "dirichlet" }, "noise.band"],
  [{ noise: { ...NOISE, seed: 0.5 } }, "noise.seed"],
  [{ noise: NOISE, precision: "extended" }, "noise"],
])("%j is refused", async (keys, path) => {
  expect((await failureOf(() => solve({ ...EMPTY, ...keys }))).path).toBe(path);
});
