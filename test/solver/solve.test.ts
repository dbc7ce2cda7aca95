import { describe, expect, test } from "vitest";
import { AbortError, createSolver, NumericalError, solve } from "../../src/index.ts";
import { codesOf, ENDLESS, failureOf, largestGap, PLANE_WAVE, SOLITON } from "../support/helpers.ts";

const SECH = { domain: [-30, 30], nonlinearity: "2*s", initial: "sech(x)", cells: 300, degree: 5 };

describe("stops", () => {
  test("the end time is hit exactly", async () => {
    const { time, steps, probes } = await solve({ ...SECH, time: { end: 0.0559, step: 0.001 } }, { probes: [0] });
    expect([time, steps]).toEqual([0.0559, 56]);
    expect(probes[0].re).toBeCloseTo(0.998438, 6);
    expect(probes[0].im).toBeCloseTo(0.055871, 6);
  });

  test("31 snapshots to t = 3 fall on the tenths, and share one factorisation", async () => {
    const times = [];
    const result = await solve(
      { ...PLANE_WAVE, time: { end: 3, step: 0.003 }, snapshots: 31 },
      { onSnapshot: ({ time }) => times.push(time) },
    );
    expect(times).toEqual(Array.from({ length: 31 }, (_, n) => n / 10));
    expect([result.steps, result.factorisations]).toEqual([30 * 34, 1]);
  });

  test("listed snapshots are sorted, and hold the solution of their time", async () => {
    const seen = [];
    await solve(
      { ...PLANE_WAVE, cells: 64, time: { start: -1, end: 1 }, snapshots: [0.5, "-1/3"] },
      { onSnapshot: (snapshot) => seen.push(snapshot) },
    );
    expect(seen.map(({ time }) => time)).toEqual([-1 / 3, 0.5]);
    for (const { time, solution } of seen) expect(solution.at(1).im).toBeCloseTo(Math.sin(1 + time), 6);
  });

  test("the step may depend on h and k", async () => {
    expect(
      (await solve({ ...PLANE_WAVE, nonlinearity: 0, domain: [0, 8], degree: 2, time: { end: 1, step: "0.1h/k" } }))
        .steps,
    ).toBe(40);
  });
});

describe("invariants", () => {
  test("a Gaussian has its mass", async () => {
    const { invariants } = await solve({ domain: [-30, 30], initial: "exp(-x^2)", cells: 300, time: { end: 0 } });
    expect(invariants.initial.mass).toBeCloseTo(1.2533141, 6);
  });

  test("a soliton has its mass, momentum and energy", async () => {
    const { mass, momentum, energy } = (await createSolver(SOLITON)).invariants();
    expect(largestGap([mass, momentum, energy], [2, 2, 2 - 2 / 3])).toBeLessThan(1e-9);
  });

  test("F is exact across a kink of f, and reported where it does not exist", async () => {
    const constant = { domain: [0, 1], initial: 2, cells: 2, time: { end: 0 } };
    expect((await solve({ ...constant, nonlinearity: "min(s, 1.3)" })).invariants.final.energy).toBeCloseTo(
      1.3 ** 2 / 2 - 4 * 1.3,
      12,
    );
    expect(codesOf((await solve({ ...constant, nonlinearity: "1/s" })).warnings)).toEqual(["no-energy"]);
  });

  test("errors are the plain norms", async () => {
    const { error } = await solve({
      domain: [0, 2],
      initial: 0,
      exact: "(3 + 4i)*(x - 0.5)",
      cells: 4,
      time: { end: 0 },
    });
    expect(largestGap([error.l1, error.l2, error.linf], [6.25, 5 * Math.sqrt(3.5 / 3), 7.5])).toBeLessThan(1e-8);
  });
});

describe("failures and warnings", () => {
  test.each([10, 0.3])("a step that is too long is a failure, with the last good state (end %f)", async (end) => {
    const error = await failureOf(() =>
      solve({ domain: [0, 1], initial: 10, nonlinearity: "-2*s", time: { end, step: 0.1 } }),
    );
    expect(error).toBeInstanceOf(NumericalError);
    expect(error).toMatchObject({ code: "blow-up", time: 0, message: expect.stringContaining("shorten time.step") });
    expect(error.solution.at(0.5).re).toBeCloseTo(10, 12);
  });

  test.each([
    ["unresolved-initial-data", { initial: "sech(20x)", cells: 30, degree: 2, time: { end: 0 } }],
    ["periodic-mismatch", { initial: "tanh(x)", time: { end: 0 } }],
    ["boundary-mismatch", { initial: "1", boundary: "dirichlet", time: { end: 0 } }],
    ["long-step", { initial: 10, source: "1e-9", time: { end: 0.1, step: 0.1 } }],
    ["mass-drift", { time: { end: 5, step: 0.25 } }],
    ["unstable-flux", { flux: { beta1: "0.01i" }, allowUnstable: true, time: { end: 0.01, step: 0.01 } }],
    ["unused-key", { time: { end: 0.01, step: 0.01, tolerance: 1e-6 } }],
  ])("%s is a warning", async (code, changes) => {
    expect(codesOf((await solve({ ...SECH, ...changes })).warnings)).toContain(code);
  });

  test("zero data stay zero, without a warning", async () => {
    const result = await solve({
      domain: [0, 1],
      initial: 0,
      nonlinearity: "log(s)",
      time: { end: 1, conserve: ["mass", "energy"] },
    });
    expect([largestGap(result.solution.coefficients, new Float64Array(1024)), result.warnings]).toEqual([0, []]);
  });

  test("tails that underflow, and tiny data, keep their accuracy", async () => {
    const time = { end: 0.1, step: 1e-3 };
    const wide = await solve({ ...SECH, domain: [-1000, 1000], exact: "sech(x)*exp(i*t)", cells: 10_000, time });
    const tiny = await solve({
      ...SECH,
      initial: undefined,
      exact: "1e-100*exp(-x^2/(1 + 4i*t))/sqrt(1 + 4i*t)",
      time,
    });
    expect(wide.error.l2).toBeLessThan(1e-7);
    expect(tiny.error.l2).toBeLessThan(1e-106);
  });
});

describe("isolation", () => {
  test("a result survives a huge run", async () => {
    const small = await solve(PLANE_WAVE);
    const copy = small.solution.coefficients.slice();
    await solve(
      { ...PLANE_WAVE, cells: 300_000, exact: undefined, initial: 1, time: { end: 1e-3, step: 1e-3 } },
      { threads: 1 },
    );
    expect(small.solution.coefficients).toEqual(copy);
  });

  test("two solvers side by side do not disturb each other, nor does a changed copy", async () => {
    const other = { ...PLANE_WAVE, nonlinearity: "s/(1 + s)", cells: 33 };
    const [a, b, alone] = await Promise.all([PLANE_WAVE, other, PLANE_WAVE].map((problem) => createSolver(problem)));
    for (const t of [0.1, 0.2]) alone.advanceTo(t);
    for (const t of [0.1, 0.2]) {
      a.advanceTo(t);
      a.solution().coefficients.fill(0);
      a.solution().edges.fill(0);
      b.advanceTo(t);
    }
    expect(a.solution()).toEqual(alone.solution());
    expect(() => a.advanceTo(0.1)).toThrow("does not go back");
  });
});

test("solve reports progress and honours its signal", async () => {
  const controller = new AbortController();
  const onProgress = ({ fraction }) => fraction > 0 && controller.abort("enough");
  const error = await failureOf(() => solve(ENDLESS, { signal: controller.signal, onProgress }));
  expect(error).toBeInstanceOf(AbortError);
  expect(error).toMatchObject({ code: "aborted", cause: "enough" });
});

test("JavaScript functions give the same result as expressions", async () => {
  const text = {
    ...PLANE_WAVE,
    potential: "x^2/10",
    flux: { alpha1: 0.5, beta1: "k/h" },
    mesh: { density: "2 + sin(x)" },
    time: { end: 0.1, step: "h/100" },
  };
  const exact = (x, t) => ({ re: Math.cos(x + t), im: Math.sin(x + t) });
  const derivative = (x, t) => ({ re: -Math.sin(x + t), im: Math.cos(x + t) });
  const { solution } = await solve({
    ...text,
    initial: Object.assign(exact, { derivative }),
    nonlinearity: (s) => s + s * s,
    potential: (x) => (x * x) / 10,
    flux: { alpha1: 0.5, beta1: (h, k) => k / h },
    mesh: { density: (x) => 2 + Math.sin(x) },
    time: { end: 0.1, step: (h) => h / 100 },
  });
  expect(largestGap(solution.coefficients, (await solve(text)).solution.coefficients)).toBeLessThan(1e-13);
});

test("a potential that hides t behind a default parameter still varies", async () => {
  const { error } = await solve({
    domain: [0, 1],
    exact: "exp(-i*t^2/2)",
    potential: (_x, t = 0) => t,
    cells: 2,
    time: { end: 1 },
  });
  expect(error.l2).toBeLessThan(1e-7);
});

test.each(["x^2", "x^2 + 1e-9*sin(t)"])("the steep trap %s is stable at step 0.01", async (potential) => {
  const { error, warnings } = await solve({
    domain: [-30, 30],
    potential,
    exact: "exp(-x^2/2 - i*t)",
    cells: 150,
    degree: 6,
    time: { end: 10, step: 0.01 },
  });
  expect(error.l2).toBeLessThan(1e-6);
  expect(warnings).toEqual([]);
});

test.each([8, 9])("a removable singularity on an edge or at a centre does no harm (%i cells)", async (cells) => {
  const { error } = await solve({ domain: [-1, 1], exact: "sin(x)/x", cells, degree: 7, time: { end: 0 } });
  expect(error.linf).toBeLessThan(1e-12);
});
