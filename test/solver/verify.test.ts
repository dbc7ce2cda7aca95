import { describe, expect, test } from "vitest";
import { createSolver, InputError, solve } from "../../src/node/index.ts";
import { codesOf, dawdle, failureOf, PLANE_WAVE } from "../support/helpers.ts";

const SOLITON = {
  tolerance: 1e-6,
  domain: [-30, 30],
  nonlinearity: "2*s",
  exact: "sech(x - 2t)*exp(i*x)",
  time: { end: 0.5 },
};
/** The plane wave is modulationally unstable, and its errors grow as e^{2t}. The source keeps it from being held at rest in a turning frame. */
const unstable = (end, tolerance = 1e-4) => ({
  tolerance,
  domain: [0, "4pi"],
  nonlinearity: "2*s",
  source: 1e-300,
  exact: "exp(i*(x + t))",
  time: { end },
  snapshots: 3,
});
const withoutSeconds = ({ seconds, ...rest }) => rest;
const missed = ({ warnings }) => warnings.find(({ code }) => code === "tolerance-missed")?.message;

test("a good first try is a plain call with a lower aim, and its error is measured", async () => {
  const attempts = [];
  const result = await solve(SOLITON, { verify: true, onSnapshot: ({ attempt }) => attempts.push(attempt) });
  const plain = await solve({ ...SOLITON, tolerance: 3e-7, degree: result.solution.degree });
  expect(withoutSeconds(plain)).toEqual({ ...withoutSeconds(result), estimatedError: null, verified: null });
  expect([result.verified, attempts]).toEqual([true, [0, 0]]);
  expect(Math.abs(result.estimatedError - result.error.l2)).toBeLessThan(0.3 * SOLITON.tolerance);
});

test("an unstable problem is solved again, and the snapshots and the progress say so", async () => {
  // Equal cells would keep the wave's symmetry, and set off no unstable mode.
  const uneven = { ...unstable(10), mesh: { breaks: [5] } };
  const [snapshots, fractions] = [[], []];
  const result = await solve(uneven, {
    verify: true,
    onSnapshot: (snapshot) => snapshots.push(snapshot),
    onProgress: ({ fraction }) => fractions.push(fraction),
  });
  expect((await solve(uneven)).error.l2).toBeGreaterThan(3e-4 * result.largestNorm);
  expect(result).toMatchObject({ verified: true, warnings: [] });
  expect(result.error.l2).toBeLessThan(1.5e-4 * result.largestNorm);
  const last = snapshots.at(-1);
  expect(last.attempt).toBeGreaterThan(0);
  expect(snapshots.filter(({ attempt }) => attempt === last.attempt).map(({ time }) => time)).toEqual([0, 5, 10]);
  expect(last.solution).toEqual(result.solution);
  expect([fractions, fractions.at(-1)]).toEqual([fractions.toSorted((a, b) => a - b), 1]);
});

test("one tighter try that gains nothing is not the last", async () => {
  const problem = { equation: "u_t + u u_x + u_xx + u_xxxx = 0", domain: [0, "32pi"], time: { end: 30 } };
  const chaotic = { ...problem, initial: "cos(x/16) (1 + sin(x/16))" };
  const result = await solve({ ...chaotic, tolerance: 1e-5 }, { verify: true, probes: [20, 45] });
  const fine = await solve({ ...chaotic, tolerance: 1e-9 }, { probes: [20, 45] });
  expect(result).toMatchObject({ verified: true, warnings: [] });
  expect(result.probes.map(({ re }) => re)).toEqual(fine.probes.map(({ re }) => expect.closeTo(re, 4)));
});

test("the semiclassical focusing pulse gets its right value", async () => {
  const problem = { tolerance: 1e-6, domain: [-30, 30], dispersion: 0.025, nonlinearity: "20*s", initial: "sech(x)" };
  const { probes, verified } = await solve({ ...problem, time: { end: 1 } }, { verify: true, probes: [0] });
  expect([verified, probes[0].re, probes[0].im]).toEqual([
    true,
    expect.closeTo(0.2598, 4),
    expect.closeTo(-1.04578, 4),
  ]);
});

test.each([
  ["an instability that amplifies rounding", unstable(16, 1e-8), /measured error is .*unstable/],
  ["a breather that comes and goes at another time in each run", unstable(30), /measured error is .*unstable/],
  ["a fixed step", { ...SOLITON, time: { end: 0.5, step: 0.05 } }, /measured error is .*time\.step/],
])("%s earns a warning with the figure and the cause", async (_, problem, message) => {
  const result = await solve(problem, { verify: true });
  expect([result.verified, missed(result)]).toEqual([false, expect.stringMatching(message)]);
  expect(result.estimatedError).toBeGreaterThan(problem.tolerance * result.largestNorm);
});

test("where mass leaves, the tolerance is relative to the largest norm, and a rest that is lost in the error is named", async () => {
  const diffusing = { tolerance: 1e-6, domain: [0, "2pi"], dispersion: "-i", exact: "exp(3i*x - 9t)" };
  const [faded, gone] = await Promise.all(
    [0.5, 6].map((end) => solve({ ...diffusing, time: { end } }, { verify: true })),
  );
  for (const result of [faded, gone])
    expect(result).toMatchObject({ verified: true, largestNorm: expect.closeTo(Math.sqrt(2 * Math.PI), 5) });
  expect([codesOf(faded.warnings), codesOf(gone.warnings)]).toEqual([[], ["below-error"]]);
});

test("without a tolerance it only measures", async () => {
  const { verified, estimatedError, error } = await solve(PLANE_WAVE, { verify: true });
  expect([verified, estimatedError / error.l2]).toEqual([null, expect.closeTo(1, 1)]);
});

test("a finer run that fails leaves the result unverified", async () => {
  let hasEnded = false;
  const problem = { ...SOLITON, potential: (_x, _t) => (hasEnded ? NaN : 0) };
  const result = await solve(problem, { verify: true, onSnapshot: ({ time }) => (hasEnded = time === 0.5) });
  expect(result).toMatchObject({ time: 0.5, verified: false, estimatedError: null });
  expect(missed(result)).toContain("could not be measured");
});

test("a later attempt that fails gives way to the last good one, whose snapshots come again", async () => {
  let [last, isBroken] = [null, false];
  const onSnapshot = (snapshot) => {
    [last, isBroken] = [snapshot, snapshot.attempt === 1];
  };
  const potential = (_x, _t) => {
    if (!isBroken) return 0;
    isBroken = false;
    throw new InputError("potential", "broke");
  };
  const result = await solve({ ...unstable(10), mesh: { breaks: [5] }, potential }, { verify: true, onSnapshot });
  expect([result.verified, missed(result)]).toEqual([false, expect.stringContaining("a finer run failed")]);
  expect(last.solution).toEqual(result.solution);
});

describe("checkpoints", () => {
  const problem = { ...unstable(10), mesh: { breaks: [5] } };
  async function checkpointsOf(options) {
    const saved = [];
    const result = await solve(problem, { verify: true, onCheckpoint: (bytes) => saved.push(bytes), ...options });
    return { saved, result };
  }

  test("each resumes to the same result, whether it was taken in a run or in its check", async () => {
    const { saved, result } = await checkpointsOf({ checkpointSeconds: 0, onSnapshot: dawdle });
    expect(saved.length).toBeGreaterThan(3);
    for (const checkpoint of saved.slice(0, 8).concat(saved.slice(-2)))
      expect(withoutSeconds(await solve(problem, { verify: true, checkpoint }))).toEqual(withoutSeconds(result));
  });

  test("that of a tightened run serves without verify, and for no other tolerance", async () => {
    const { saved, result } = await checkpointsOf({});
    const checkpoint = saved.at(-1);
    expect((await solve(problem, { checkpoint })).solution).toEqual(result.solution);
    const solver = await createSolver(problem, { checkpoint });
    expect(solver.solution()).toEqual(result.solution);
    solver.dispose();
    const other = await failureOf(() => solve({ ...problem, tolerance: 2e-4 }, { verify: true, checkpoint }));
    expect(other).toMatchObject({ code: "checkpoint-mismatch", path: "tolerance" });
  });
});

describe("in a system", () => {
  /** Only the weak field v is unstable, and the error of the whole never shows it. */
  const weak = (end) => ({
    tolerance: 1e-4,
    domain: [0, "4pi"],
    equation: { u: "i u_t + u_xx = 0", v: "i v_t + v_xx + 2e10 |v|^2 v = 1e-300", n: "n = 1e10 |v|^2" },
    exact: { u: 1, v: "1e-5*exp(i*(x + t))", n: 1 },
    mesh: { breaks: [5] },
    time: { end },
  });
  const shareOf = ({ error, scale, largestNorm }) => error.l2 / (scale ?? largestNorm);

  test("a weak field is held to its own largest norm", async () => {
    const [plain, result] = [await solve(weak(10)), await solve(weak(10), { verify: true })];
    expect(shareOf(plain)).toBeLessThan(1e-4);
    expect(shareOf(plain.fields.v)).toBeGreaterThan(1e-4);
    expect([result.verified, shareOf(result.fields.v) < 1e-4]).toEqual([true, true]);
  });

  test("and is named where it misses the tolerance", async () => {
    const result = await solve({ ...weak(2), time: { end: 2, step: 0.05 } }, { verify: true });
    expect(result.estimatedError).toBeLessThan(1e-4 * result.largestNorm);
    expect(missed(result)).toMatch(/of v's largest norm; time.step is given/);
  });

  test("a field that follows is held to the tolerance, though a resonance feeds it from below that", async () => {
    const equation = { u: "i u_t + u_xx = 0", n: "n_xx + 400.001 n = u" };
    const problem = { equation, domain: [0, "2pi"], initial: "1 + 1e-6 cos(20x)", time: { end: 1 }, tolerance: 1e-4 };
    const { verified, warnings, fields } = await solve(problem, { verify: true });
    expect([verified, warnings]).toEqual([true, []]);
    expect(fields.n.solution.at(0)).toEqual({
      re: expect.closeTo(1 / 400.001 + 1e-3 * Math.cos(400), 7),
      im: expect.closeTo(-1e-3 * Math.sin(400), 7),
    });
    expect(codesOf((await solve(problem)).warnings)).toEqual(["unstable"]);
  });

  test("the largest norms of the fields are in the radial measure", async () => {
    const equation = { u: "u_t = laplacian(u)", v: "v_t = 0" };
    const problem = { tolerance: 1e-6, radial: 2, domain: [0, 8], equation, time: { end: 0.01 } };
    const { fields } = await solve({ ...problem, initial: { u: "exp(-x^2)", v: "2*exp(-x^2)" } });
    expect([fields.u.scale ** 2, fields.v.scale ** 2]).toEqual([0.5, 2].map((n) => expect.closeTo(n * Math.PI, 5)));
  });
});
