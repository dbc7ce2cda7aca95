import { describe, expect, test } from "vitest";
import { solve } from "../../src/index.ts";
import { readProblem } from "../../src/node/index.ts";
import { failureOf, PLANE_WAVE, SOLITON } from "../support/helpers.ts";

describe("adaptive steps", () => {
  test("the error of ark548 falls in step with the tolerance, with few factorisations", async () => {
    for (const tolerance of [1e-4, 1e-5, 1e-6, 1e-7, 1e-8, 1e-9, 1e-10]) {
      const { error, factorisations } = await solve({
        ...SOLITON,
        degree: 10,
        time: { end: 1, tolerance, method: "ark548" },
      });
      expect(error.l2 / tolerance).toBeGreaterThan(0.3);
      expect(error.l2 / tolerance).toBeLessThan(5);
      expect(factorisations).toBeLessThan(10);
    }
  });

  test.each(["ars343", "ark324", "ark436"])("%s adapts too", async (method) => {
    expect((await solve({ ...SOLITON, time: { end: 1, tolerance: 1e-6, method } })).error.l2).toBeLessThan(2e-5);
  });

  test("a source starts a solution from zero", async () => {
    const { error } = await solve({
      domain: [0, "2pi"],
      exact: "t^2*exp(i*x)",
      source: "(2i*t - t^2)*exp(i*x)",
      degree: 8,
      cells: 8,
      time: { end: 1 },
    });
    expect(error.l2).toBeLessThan(1e-7);
  });

  test.each([
    [128, 3],
    [512, 3],
    [200, 8],
    [400, 1],
  ])("collapse on %i cells of degree %i fails with the last good state", async (cells, degree) => {
    const error = await failureOf(() =>
      solve({ domain: [-10, 10], nonlinearity: "s^2", initial: "2*exp(-x^2)", cells, degree, time: { end: 1 } }),
    );
    expect(error.code).toBe("collapse");
    // The variance identity puts the singularity before t = 0.144.
    expect(error.time).toBeGreaterThan(0.05);
    expect(error.time).toBeLessThan(0.144);
    expect(Math.hypot(...Object.values(error.solution.at(0)))).toBeGreaterThan(2.5);
  });

  test("data below the critical mass do not collapse", async () => {
    expect(
      (
        await solve({
          domain: [-20, 20],
          nonlinearity: "s^2",
          initial: "exp(-x^2/(3 - 2i))",
          time: { end: 2, tolerance: 1e-6 },
        })
      ).time,
    ).toBe(2);
  });

  test("a singular potential ends with a failure, not a hang", async () => {
    const error = await failureOf(() =>
      solve({ domain: [0, 1], initial: 1, potential: "i/(0.5 - t)", cells: 2, time: { end: 1 } }),
    );
    expect(error.code).toBe("step-too-small");
    expect(error.time).toBeCloseTo(0.5, 5);
  });
});

describe("time.conserve", () => {
  const drifts = ({ invariants: { initial, final } }) =>
    ["mass", "energy"].map((name) => Math.abs(final[name] / initial[name] - 1));
  const conserve = ["mass", "energy"];

  test.each([{}, { step: 0.002 }])("Satsuma–Yajima keeps both to t = 10, at every stop (%j)", async (steps) => {
    const problem = await readProblem("satsuma-yajima");
    const seen = [];
    await solve(
      { ...problem, snapshots: 11, time: { end: 10, conserve, ...steps } },
      { onSnapshot: (snapshot) => seen.push(snapshot) },
    );
    expect(seen.map(({ time }) => time)).toEqual([0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10]);
    for (const { invariants } of seen)
      expect(Math.max(...drifts({ invariants: { initial: seen[0].invariants, final: invariants } }))).toBeLessThan(
        1e-12,
      );
  });

  test.each([
    ["a plane wave", { ...PLANE_WAVE, degree: 6 }],
    ["a soliton at rest", { ...SOLITON, exact: "sech(x)*exp(i*t)" }],
    ["a moving soliton", SOLITON],
    ["a Gausson", { ...SOLITON, domain: [-12, 12], cells: 48, nonlinearity: "log(s)", exact: "exp(-x^2/2 - i*t)" }],
    [
      "a trapped state between walls",
      {
        ...SOLITON,
        domain: [-9, 9],
        cells: 36,
        nonlinearity: 0,
        potential: "x^2",
        exact: "exp(-x^2/2 - i*t)",
        boundary: "dirichlet",
      },
    ],
  ])("%s keeps both, and loses no accuracy", async (_, problem) => {
    for (const steps of [{ step: 0.01 }, { step: 0.01, method: "ark548" }, {}]) {
      const [plain, kept] = [
        await solve({ ...problem, time: { end: 2, ...steps } }),
        await solve({ ...problem, time: { end: 2, ...steps, conserve } }),
      ];
      expect(kept.time).toBe(2);
      expect(Math.max(...drifts(kept))).toBeLessThan(1e-12);
      // Only the plain adaptive run has the turning frame, which takes it far below the tolerance of 1e-8.
      expect(kept.error.l2).toBeLessThan(Math.max(2 * plain.error.l2, steps.step ? 0 : 1e-8));
    }
  });

  test("the order in time survives", async () => {
    const errorAt = async (step) =>
      (await solve({ ...SOLITON, time: { end: 1, step, conserve }, snapshots: 6 })).error.l2;
    expect(Math.log2((await errorAt(0.01)) / (await errorAt(0.005)))).toBeGreaterThan(2.8);
  });

  test("mass alone is kept under a potential that varies", async () => {
    const result = await solve({
      ...SOLITON,
      potential: "sin(t)*cos(pi*x/30)",
      time: { end: 1, step: 0.02, conserve: ["mass"] },
    });
    expect(drifts(result)[0]).toBeLessThan(1e-14);
  });

  test.each([
    { source: "x" },
    { potential: "-i" },
    { potential: "t" },
    { flux: { beta1: "-i" } },
    { boundary: { left: { dirichlet: 1 }, right: "neumann" } },
  ])("it is refused with %j", async (changes) => {
    expect(await failureOf(() => solve({ ...SOLITON, ...changes, time: { end: 1, conserve } }))).toMatchObject({
      code: "not-conserved",
      path: "time.conserve",
    });
  });
});
