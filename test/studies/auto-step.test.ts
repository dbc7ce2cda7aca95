import { expect, test } from "vitest";
import { converge } from "../../src/node/index.ts";
import { PLANE_WAVE, SOLITON } from "../support/helpers.ts";
import { LINEAR_WAVE } from "../support/sweeps.ts";

const relativeGap = (value, reference) => Math.abs(value / reference - 1);
const rowsOf = async (problem, sweep) => (await converge(problem, { jobs: 1, ...sweep })).rows;

// From the scheme's symbol in 60 digits, without the spurious modes.
test.each([
  [3, 20, 1.3228e-5, 2.35785e-8, "double"],
  [4, 160, 5.33427e-12, 7.77822e-19, "extended"],
  [6, 80, 1.32255e-15, 4.11984e-26, "extended"],
])("degree %i on %i cells has the errors of the symbol", async (degree, cells, l2, mean, precision) => {
  const sweep = { degree: [degree], cells: [cells], measures: ["l2", "mean"] };
  const [row] = await rowsOf({ ...LINEAR_WAVE, projection: "l2" }, sweep);
  expect(row).toMatchObject({ precision, limit: "damping", step: null, warnings: [] });
  expect(relativeGap(row.error.l2, l2)).toBeLessThan(0.01);
  expect(relativeGap(row.error.mean, mean)).toBeLessThan(0.05);
});

test("it replaces the problem's own steps, and widens only the rows that need it", async () => {
  const rows = await rowsOf({ ...PLANE_WAVE, degree: 8 }, { step: "auto", cells: [5, 10, 20] });
  expect(rows.map(({ precision }) => precision)).toEqual(["double", "double", "extended"]);
  expect(rows[2]).toMatchObject({ order: { l2: expect.closeTo(9, 1) }, limit: null, note: null });
});

test("a row is within 1% of a far more accurate run, with or without an exact solution", async () => {
  const problem = { ...SOLITON, degree: 7, time: { end: 0.5 } };
  const tight = { time: { end: 0.5, tolerance: 1e-13 } };
  const sweep = { cells: [60, 120] };
  for (const changes of [{}, { initial: SOLITON.exact, exact: undefined }]) {
    const [own, reference] = await Promise.all(
      [{}, tight].map((more) => rowsOf({ ...problem, ...changes, ...more }, sweep)),
    );
    for (const [n, { error }] of reference.entries())
      if (error) expect(relativeGap(own[n].error.l2, error.l2)).toBeLessThan(0.01);
  }
});

test("it finds a pulse, and runs backwards", async () => {
  const pulse = { potential: "100*exp(-((t - 0.5)/0.01)^2)", exact: "exp(i*(x - t - sqrt(pi)*erf(100*(t - 0.5))/2))" };
  for (const measures of [["l2"], ["mean"]]) {
    const [row] = await rowsOf({ ...LINEAR_WAVE, ...pulse, time: { start: 1, end: 0 } }, { cells: [20], measures });
    expect(relativeGap(row.error.l2, 1.3228e-5)).toBeLessThan(0.01);
  }
});

test.each([
  [{ exact: (x, t) => ({ re: Math.cos(x - t), im: Math.sin(x - t) }) }, "JavaScript function"],
  [{ precision: "double" }, "asks for doubles"],
  [{ initial: "exp(i*x)", exact: undefined }, "differences between runs"],
])("a row that cannot have the digits it needs says why: %#", async (changes, reason) => {
  const [row] = await rowsOf({ ...LINEAR_WAVE, degree: 8, ...changes }, { cells: [20, 24] });
  expect(row).toMatchObject({ precision: "double", limit: "roundoff", note: expect.stringContaining(reason) });
});

test("a projection gets the digits too, up to the limit of extended precision", async () => {
  const rows = await rowsOf(
    { domain: [0, "2pi"], initial: "cos(x)", degree: 12 },
    { projection: true, cells: [10, 20, 80] },
  );
  expect(rows[1]).toMatchObject({ precision: "extended", order: { l2: expect.closeTo(13, 1) }, limit: null });
  expect(rows[2].limit).toBe("roundoff");
});

test("the means and the fluxes converge at 2k, into extended precision", async () => {
  const rows = await rowsOf(
    { ...LINEAR_WAVE, degree: 4 },
    { cells: [20, 40, 80], measures: ["mean", "uhat", "utilde"] },
  );
  const eight = expect.closeTo(8, 1);
  for (const row of rows.slice(1))
    expect(row).toMatchObject({ order: { mean: eight, uhat: eight, utilde: eight }, limit: "damping" });
});

test("a mesh too coarse for the spurious modes to be damped is remarked on", async () => {
  const [row] = await rowsOf({ ...LINEAR_WAVE, degree: 6, projection: "l2" }, { cells: [10], measures: ["mean"] });
  expect(row).toMatchObject({ limit: "damping", note: expect.stringContaining("spurious modes") });
});
