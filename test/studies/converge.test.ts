import { expect, test } from "vitest";
import { converge, solve } from "../../src/node/index.ts";
import { ENDLESS, failureOf, PLANE_WAVE, SOLITON } from "../support/helpers.ts";
import { untimed } from "../support/sweeps.ts";

const column = ({ rows }, pick) => rows.map(pick);
const orders = (result) => column(result, ({ order }) => order && Number(order.l2.toFixed(1)));
const WITHOUT_EXACT = { ...PLANE_WAVE, initial: PLANE_WAVE.exact, exact: undefined };

test("orders come out for any refinement ratio, and workers change nothing", async () => {
  const sweep = { cells: [45, 20, 30], degree: [2, 3] };
  const result = await converge(PLANE_WAVE, { ...sweep, jobs: 2 });
  expect(column(result, ({ degree, cells }) => `${degree} ${cells}`)).toEqual([
    "2 20",
    "2 30",
    "2 45",
    "3 20",
    "3 30",
    "3 45",
  ]);
  expect(orders(result)).toEqual([null, 3, 3, null, 4, 4]);
  expect(column(result, ({ limit }) => limit)).toEqual(Array(6).fill(null));
  expect(result.rows[5]).toMatchObject({
    h: (2 * Math.PI) / 45,
    unknowns: 180,
    steps: 100,
    precision: "double",
    expectedOrder: 4,
  });
  expect(result.rows[5].seconds).toBeGreaterThan(0);
  expect(untimed(await converge(PLANE_WAVE, { ...sweep, jobs: 1 }))).toEqual(untimed(result));
});

test("a plateau from the time step is named so", async () => {
  const result = await converge(
    { ...PLANE_WAVE, time: { end: 1, step: 0.01 } },
    { cells: [16, 32, 64, 128, 256, 512, 1024, 2048, 4096] },
  );
  expect(column(result, ({ limit }) => limit)).toEqual([null, null, ...Array(7).fill("time")]);
});

test("a plateau from the tolerance is named so", async () => {
  const result = await converge({ ...SOLITON, time: { end: 1, tolerance: 1e-5 } }, { cells: [60, 120] });
  expect(result.rows[1].limit).toBe("time");
});

test("a plateau from round-off is named so", async () => {
  const fine = { ...PLANE_WAVE, degree: 8, time: { end: 0.01, step: 1e-4, method: "ark548" } };
  expect(column(await converge(fine, { cells: [32, 64, 128] }), ({ limit }) => limit)).toEqual([
    null,
    "roundoff",
    "roundoff",
  ]);
  expect((await converge(fine, { cells: [32, 64], projection: true })).rows[1].limit).toBe("roundoff");
});

test("a plateau from the mesh, in a sweep over steps, is named so", async () => {
  const problem = { ...PLANE_WAVE, flux: "central", time: { end: 1 } };
  const result = await converge(problem, { cells: [20], step: [0.04, 0.02, 0.01, 0.005, 0.0025] });
  expect(column(result, ({ limit }) => limit)).toEqual([null, null, "space", "space", "space"]);
  expect(result.rows[4].expectedOrder).toBe(3);
});

test("a time error that only a superconvergent measure shows is named so", async () => {
  const problem = { ...PLANE_WAVE, time: { end: 0.1, step: 0.01 } };
  const { rows } = await converge(problem, { cells: [20, 40], measures: ["mean"] });
  expect(rows[1]).toMatchObject({ limit: "time", note: expect.stringContaining("mean") });
});

test("the time error that differences hide is measured", async () => {
  const [time, sweep] = [
    { end: 1, step: 0.02 },
    { cells: [20, 40, 80], degree: [4] },
  ];
  const { rows } = await converge({ ...WITHOUT_EXACT, time }, sweep);
  const truth = (await converge({ ...PLANE_WAVE, time }, sweep)).rows[2].error.l2;
  expect(Number(/time error of about (\S+),/.exec(rows[1].note)[1]) / truth).toBeCloseTo(1, 1);
});

test("a plateau from a short domain is blamed on neither, and a flux's own lower order is no stall", async () => {
  const short = await converge(
    { ...SOLITON, domain: [-10, 10], time: { end: 0.2, step: 0.002, method: "ark548" } },
    { cells: [40, 80] },
  );
  expect(short.rows[1]).toMatchObject({ limit: null, note: expect.stringContaining("not the cause") });
  const slow = await converge({ ...PLANE_WAVE, degree: 1, flux: { beta2: 1 } }, { cells: [160, 320] });
  expect(slow.rows[1]).toMatchObject({ limit: null, note: null });
});

test("zero data give null orders", async () => {
  const result = await converge({ ...PLANE_WAVE, exact: 0 });
  expect(column(result, ({ cells, error, order, limit }) => [cells, error.l2, order, limit])).toEqual(
    [16, 32, 64, 128].map((n) => [n, 0, null, null]),
  );
});

test("without an exact solution, runs are measured against the next finer one", async () => {
  const inSpace = await converge(WITHOUT_EXACT, { cells: [16, 32, 64, 128] });
  expect([orders(inSpace), inSpace.rows[3].error, inSpace.reference]).toEqual([[null, 4, 4, null], null, "finer"]);
  expect(
    orders(
      await converge(
        { ...WITHOUT_EXACT, degree: 8, time: { end: 1 }, snapshots: 1001 },
        { step: [0.01, 0.008, 0.002, 0.001] },
      ),
    ),
  ).toEqual([null, 3, 3, null]);
});

test("parameters and keys can be varied, and P* swept alone", async () => {
  const problem = {
    domain: [0, "2pi"],
    parameters: { b: 0 },
    initial: "cos(x)",
    degree: 1,
    flux: { alpha1: 0.3, beta2: "b" },
  };
  const result = await converge(problem, {
    projection: true,
    cells: [400, 800],
    vary: { b: [0, 1], "flux.beta1": [0.4] },
  });
  expect(orders(result)).toEqual([null, 2, null, 1]);
  expect(result.rows[3]).toMatchObject({ varied: { b: 1, "flux.beta1": 0.4 }, step: null });
});

test("a run that fails marks its row, and the others go on", async () => {
  const result = await converge(
    { ...PLANE_WAVE, nonlinearity: "-2*s", exact: "exp(i*(x - 3t))", time: { end: 50 } },
    { step: [5, 0.02, 0.01], jobs: 2 },
  );
  expect(column(result, ({ failure, error }) => [failure?.slice(0, 20) ?? null, error === null])).toEqual([
    ["the solution blew up", true],
    [null, false],
    [null, false],
  ]);
  const even = await converge({ ...PLANE_WAVE, flux: "central", degree: 1 }, { projection: true, cells: [9, 10] });
  expect(even.rows[1].failure).toContain("N must be odd");
});

test("input that is bad for every row is refused", async () => {
  expect((await failureOf(() => converge({ ...PLANE_WAVE, flux: { beta1: "i" } }))).code).toBe("unstable-flux");
  expect((await failureOf(() => converge(PLANE_WAVE, { vary: { nope: [1] } }))).code).toBe("unknown-key");
});

test("problems with functions run too, and an abort stops the workers", async () => {
  expect(
    orders(await converge({ ...PLANE_WAVE, nonlinearity: (s) => s + s * s }, { cells: [16, 32], jobs: 2 })),
  ).toEqual([null, 4]);
  const long = ENDLESS;
  expect((await failureOf(() => converge(long, { jobs: 2, signal: AbortSignal.timeout(300) }))).code).toBe("aborted");
});

test("tolerance can be swept, but not beside the cells", async () => {
  const problem = { ...SOLITON, cells: undefined, degree: undefined, tolerance: 1e-4 };
  for (const sweep of [{ cells: [40, 80] }, { vary: { cells: [40] } }, { degree: [4], step: "auto" }]) {
    const refusal = await failureOf(() => converge(problem, { ...sweep, vary: { ...sweep.vary, tolerance: [1e-4] } }));
    expect([refusal.path, refusal.message]).toEqual(["tolerance", expect.stringContaining("--vary tolerance=")]);
  }
  const { rows, axis } = await converge(problem, { vary: { tolerance: [1e-7, 1e-4] } });
  expect([axis, rows[0].varied, rows[1].varied]).toEqual(["tolerance", { tolerance: 1e-4 }, { tolerance: 1e-7 }]);
  for (const { varied, cells, error } of rows) {
    const own = await solve({ ...problem, ...varied });
    expect([cells, error.l2]).toEqual([own.cells.max, own.error.l2]);
  }
});

test("the mass of a stationary state can be swept", async () => {
  const soliton = {
    domain: [-30, 30],
    nonlinearity: "2*s",
    initial: { stationary: { mass: 1 } },
    cells: 60,
    degree: 8,
  };
  const { rows, reference } = await converge(soliton, { vary: { "initial.stationary.mass": [2, 3] } });
  // The soliton a sech(ax) has the mass 2a, and μ = −a².
  expect([reference, ...rows.map(({ stationary }) => stationary.mu)]).toEqual([
    "none",
    expect.closeTo(-1, 7),
    expect.closeTo(-2.25, 7),
  ]);
});

test.each([
  [{ step: ["auto", 0.1] }, "step"],
  [{ step: "often" }, "step"],
  [{ step: "auto", vary: { "time.method": ["gauss"] } }, "step"],
  [{ measures: [] }, "measures"],
  [{ measures: ["L2"] }, "measures"],
])("%j is refused", async (sweep, path) => {
  expect((await failureOf(() => converge(PLANE_WAVE, sweep))).path).toBe(path);
});

test("a sweep in space sets tolerance aside and says so, and one in time keeps it", async () => {
  const problem = { ...PLANE_WAVE, cells: 4, time: { end: 0.01 } };
  const outcome = async (given, sweep) => {
    const { rows, warnings } = await converge(given, { ...sweep, jobs: 1 });
    return { errors: rows.map(({ error }) => error.l2), said: warnings.map(({ message }) => message) };
  };
  for (const sweep of [{}, { degree: [2, 3] }, { vary: { flux: ["ipdg"] } }, { step: "auto" }, { projection: true }])
    expect(await outcome({ ...problem, tolerance: 1e-9 }, sweep)).toEqual({
      errors: (await outcome(problem, sweep)).errors,
      said: [expect.stringContaining("tolerance is set aside")],
    });
  const inTime = await outcome({ ...problem, tolerance: 1e-9 }, { step: [1e-3] });
  expect(inTime).toEqual({ errors: [expect.closeTo(0, 7)], said: [] });
});
