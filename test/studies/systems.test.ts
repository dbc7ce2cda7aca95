/** Studies of several fields, of general equations and of radial problems. */
import { describe, expect, test } from "vitest";
import { analyzeFlux, assemble, converge, project, scan, solve } from "../../src/node/index.ts";
import { KINDS_OF_TERM } from "../support/equations.ts";
import { failureOf } from "../support/helpers.ts";

/** Nearly all of the error is in the second field, which is the shorter wave. */
const WAVES = {
  domain: [0, "2pi"],
  equation: { u: "i u_t + u_xx + |v|^2 u = 0", v: "i v_t + v_xx + |u|^2 v = 0" },
  exact: { u: "exp(i*t)", v: "exp(i*(2x - 3t))" },
  degree: 2,
  time: { end: 0.1, step: 0.002 },
};
const withoutExact = ({ exact, ...problem }) => ({ ...problem, initial: exact });
const sweep = async (problem, options) => (await converge(problem, { cells: [16, 32, 64], jobs: 1, ...options })).rows;

describe("without exact, a finer run gives nearly the true error", () => {
  test.each([
    ["of every field", WAVES],
    ["in the radial measure", { ...KINDS_OF_TERM.radial, degree: 2, time: WAVES.time }],
  ])("%s", async (_, problem) => {
    const measures = ["l1", "l2", "h1"];
    const [[truth], [found, next]] = [
      await sweep(problem, { measures }),
      await sweep(withoutExact(problem), { measures }),
    ];
    for (const measure of measures) expect(found.error[measure] / truth.error[measure]).toBeCloseTo(1, 0.7);
    expect(next.order.l2).toBeCloseTo(3, 0.5);
  });

  test("and so where only some fields have it", async () => {
    const partial = { ...withoutExact(WAVES), exact: { u: WAVES.exact.u } };
    expect((await sweep(partial))[1].order.l2).toBeCloseTo(3, 0.5);
    expect((await failureOf(() => sweep(partial, { cells: [16] }))).message).toMatch(/for every field that evolves/);
  });
});

test("every field is projected", async () => {
  const { fields, error } = await project({ ...WAVES, cells: 16, flux: "alternating" });
  const alone = await project({ domain: WAVES.domain, initial: WAVES.exact.v, cells: 16, degree: 2 });
  expect(fields.v.solution.coefficients).toEqual(alone.solution.coefficients);
  expect(error.l2).toBeCloseTo(alone.error.l2, 12);
  expect((await sweep(WAVES, { projection: true }))[2].order.l2).toBeCloseTo(3, 0.5);
  expect((await sweep(WAVES, { measures: ["star"] }))[2].order.star).toBeGreaterThan(3.5);
});

test("P* refuses what it does not cover, and the L2 projection serves", async () => {
  for (const problem of [KINDS_OF_TERM.radial, KINDS_OF_TERM["order 3"]]) {
    expect((await failureOf(() => project(problem))).message).toMatch(
      /P\* does not exist: it belongs to a constant d u_xx/,
    );
    expect((await project({ ...problem, cells: 16, degree: 5, projection: "l2" })).error.l2).toBeLessThan(1e-6);
  }
});

test("a scan has each field as a solve has it", async () => {
  const problem = { ...WAVES, cells: 16 };
  const { rows } = await scan(problem, { vary: { "time.end": [0.05, 0.1] }, jobs: 1 });
  const { solution, ...v } = (await solve(problem)).fields.v;
  expect(rows[1].fields.v).toEqual(v);
});

describe("the matrices", () => {
  const withTerm = (term, follower = "s") => ({
    domain: [0, 2],
    cells: 1,
    degree: 1,
    equation: { u: `i u_t + ${term} = 0`, n: `n = ${follower}`, v: "i v_t + 3i u = 0" },
  });

  test("hold the linear exchange between fields, and no other coupling", async () => {
    const { operator } = await assemble(withTerm("x v + |v|^2 v + t v + n"));
    const entries = [...operator.rows].map((row, n) => [row, operator.columns[n], operator.re[n], operator.im[n]]);
    // ∫x P_l P_m over [0, 2], and 3i times the mass matrix.
    const expected = [
      [0, 2, 2, 0],
      [0, 3, 2 / 3, 0],
      [1, 2, 2 / 3, 0],
      [1, 3, 2 / 3, 0],
      [2, 0, 0, 6],
      [3, 1, 0, 2],
    ];
    expect(entries).toEqual(expected.map((entry) => entry.map((value) => expect.closeTo(value, 12))));
  });

  test("say that they leave a coupling out only if they do", async () => {
    const said = async (term) => (await assemble(withTerm(term))).warnings.map(({ code }) => code);
    expect([await said("(x + i) v"), await said("x v + t v"), await said("n")]).toEqual([
      [],
      ["left-out"],
      ["left-out"],
    ]);
  });

  test.each([
    ["conj(v)", "the conjugate of v"],
    ["v_x", "the derivative of another field"],
    ["n", "n, which follows the others"],
  ])("refuse the linear term %s, which they cannot hold", async (term, cause) => {
    expect((await failureOf(() => assemble(withTerm(term, "u")))).message).toContain(cause);
  });
});

test("the analysis of a flux refuses what it does not cover", () => {
  for (const query of [WAVES, { radial: 2 }]) expect(() => analyzeFlux(query)).toThrow(/constant d u_xx/);
});
