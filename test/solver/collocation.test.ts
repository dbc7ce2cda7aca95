import { describe, expect, test } from "vitest";
import { createSolver, solve } from "../../src/node/index.ts";
import { resolveProblem } from "../../src/problem/problem.ts";
import { needsOfMethod } from "../../src/steps/needs.ts";
import { chooseMethod } from "../../src/time/methods.ts";
import { codesOf, failureOf, largestGap, PLANE_WAVE, SOLITON } from "../support/helpers.ts";

const WAVE = { ...PLANE_WAVE, cells: 6, degree: 12 };

test.each(
  [1, 2, 3, 4].flatMap((stages) => [
    ["radau", stages, 2 * stages - 1],
    ["gauss", stages, 2 * stages],
  ]),
)("%s with %i stages has the order %i", async (method, stages, order) => {
  const step = [0.002, 0.05, 0.125, 0.25][stages - 1];
  const runs = await Promise.all(
    [step, step / 2].map((step) => solve({ ...WAVE, time: { end: 1, step, method, stages } })),
  );
  expect(Math.abs(Math.log2(runs[0].error.l2 / runs[1].error.l2) - order)).toBeLessThan(0.25);
  expect(runs[0].method).toEqual({ name: method, stages, order });
});

test.each([2, 12])("gauss with %i stages keeps the mass over 1,000 steps", async (stages) => {
  const problem = { ...SOLITON, cells: 30, degree: 3, time: { end: 10, step: 0.01, method: "gauss", stages } };
  const { invariants, steps } = await solve(problem);
  expect(steps).toBe(1000);
  expect(Math.abs(invariants.final.mass / invariants.initial.mass - 1)).toBeLessThan(1e-12);
});

test("a fixed step too long for the iteration fails with advice", async () => {
  const error = await failureOf(() =>
    solve({ ...SOLITON, exact: "4*sech(4x)", time: { end: 1, step: 0.5, method: "radau" } }),
  );
  expect(error).toMatchObject({
    code: "no-convergence",
    time: 0,
    message: expect.stringContaining("shorten time.step"),
  });
});

describe("adaptive steps", () => {
  test.each([undefined, "gauss"])("meet their tolerance with the method %s", async (method) => {
    for (const tolerance of [1e-3, 1e-6, 1e-9]) {
      const { error, steps } = await solve({ ...SOLITON, degree: 10, time: { end: 1, tolerance, method } });
      expect(error.l2).toBeLessThan(2 * tolerance);
      expect(steps).toBeLessThan(20);
    }
  });

  test("are not spoilt by boundary data that vary", async () => {
    const { error, steps } = await solve({
      domain: [0, 2],
      nonlinearity: "s + s^2",
      exact: "exp(i*(3x - 7t))",
      boundary: { left: { dirichlet: "exp(-7i*t)" }, right: { dirichlet: "exp(i*(6 - 7t))" } },
      cells: 16,
      degree: 8,
      time: { end: 1, tolerance: 1e-11 },
    });
    expect(error.l2).toBeLessThan(1e-11);
    expect(steps).toBeLessThan(30);
  });

  test.each([1, 3])("do not multiply with N from L2-projected data of degree %i", async (degree) => {
    for (const cells of [256, 1024, 4096])
      expect((await solve({ ...SOLITON, cells, degree, projection: "l2", time: { end: 0.5 } })).steps).toBeLessThan(12);
  });

  test("use fewer stages between close snapshots, and lose nothing by it", async () => {
    const solver = await createSolver({ ...WAVE, time: { end: 1 } });
    for (let n = 1; n <= 100; n++) solver.advanceTo(n / 100);
    const { re, im } = solver.solution().at(1);
    expect(Math.hypot(re - Math.cos(2), im - Math.sin(2))).toBeLessThan(1e-8);
    const header = new TextDecoder().decode(solver.checkpoint());
    expect(Number(/"stages":(\d+)/.exec(header)[1])).toBeLessThan(5);
  });

  test("keep to time.maxStep and time.breaks", async () => {
    const potential = (_x, t) => (t > 0.4 && t < 0.4001 ? 1e4 : 0);
    const { solution, steps } = await solve({
      domain: [0, 1],
      cells: 1,
      initial: 1,
      potential,
      time: { end: 1, maxStep: 0.1, breaks: [0.4, 0.4001] },
    });
    expect(steps).toBeGreaterThanOrEqual(11);
    expect(solution.at(0.5).re).toBeCloseTo(Math.cos(1), 8);
  });
});

test("threads agree with one thread", async () => {
  const problem = {
    ...SOLITON,
    boundary: "neumann",
    potential: "cos(x)",
    time: { end: 0.2, step: 0.05, method: "radau", stages: 5 },
  };
  const [one, two] = [await solve(problem, { threads: 1 }), await solve(problem, { threads: 2 })];
  expect(two.threads).toBe(2);
  expect(largestGap(one.solution.coefficients, two.solution.coefficients)).toBeLessThan(1e-13);
});

test("where memory is short, there are fewer stages, and then an IMEX pair", () => {
  const { schedule } = resolveProblem(SOLITON);
  const within = (vectors) =>
    chooseMethod(schedule, { fits: (method) => needsOfMethod(method).vectors <= vectors }).summary();
  expect([100, 17, 10].map(within)).toMatchObject([
    { name: "radau", stages: 7 },
    { name: "radau", stages: 5 },
    { name: "ark548" },
  ]);
});

test("a stored run goes on with its own method", async () => {
  const solver = await createSolver({ ...SOLITON, time: { end: 1, method: "ark548" } });
  solver.advanceTo(0.5);
  const { method, error } = await solve(SOLITON, { checkpoint: solver.checkpoint() });
  expect(method.name).toBe("ark548");
  expect(error.l2).toBeLessThan(1e-7);
});

describe("one's own pair", () => {
  const gamma = 1 - Math.SQRT1_2;
  const delta = 1 - 1 / (2 * gamma);
  const ARS222 = {
    explicit: { A: [[], [gamma], [delta, 1 - delta]], b: [delta, 1 - delta, 0] },
    implicit: { A: [[0], [0, gamma], [0, 1 - gamma, gamma]], b: [0, 1 - gamma, gamma] },
  };
  const SSP222 = {
    explicit: {
      A: [
        [0, 0],
        [1, 0],
      ],
      b: ["1/2", "1/2"],
    },
    implicit: {
      A: [
        [gamma, 0],
        [1 - 2 * gamma, gamma],
      ],
      b: [0.5, 0.5],
    },
  };
  const EULER = { explicit: { A: [[], [1]], b: [1, 0] }, implicit: { A: [[0], [0, 1]], b: [0, 1] } };

  test.each([
    [EULER, 1],
    [ARS222, 2],
    [SSP222, 2],
  ])("has the order that its conditions give", async (method, order) => {
    const runs = await Promise.all([2e-3, 1e-3].map((step) => solve({ ...WAVE, time: { end: 0.2, step, method } })));
    expect(runs[0].method).toMatchObject({ name: "custom", order });
    expect(Math.log2(runs[0].error.l2 / runs[1].error.l2)).toBeCloseTo(order, 1);
  });

  test.each([
    [{ method: EULER }, "time.method"],
    [{ step: 0.1, method: { ...EULER, implicit: { A: [[0.5], [0, 1]], b: [0, 1] } } }, "time.method.implicit.A"],
    [{ step: 0.1, method: { ...EULER, explicit: { A: [[1], [1]], b: [1, 0] } } }, "time.method.explicit.A.0"],
    [{ step: 0.1, method: "ars343", stages: 3 }, "time.stages"],
    [{ method: "radau", stages: 13 }, "time.stages"],
  ])("and other bad methods are refused: %j", async (time, path) => {
    expect(await failureOf(() => solve({ ...WAVE, time: { end: 1, ...time } }))).toMatchObject({
      name: "InputError",
      path,
    });
  });
});

test("time.maxStep is said to have no effect on fixed steps", async () => {
  expect(codesOf((await solve({ ...PLANE_WAVE, time: { ...PLANE_WAVE.time, maxStep: 1 } })).warnings)).toEqual([
    "unused-key",
  ]);
});
