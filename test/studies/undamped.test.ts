import Papa from "papaparse";
import { expect, test } from "vitest";
import { sweepText } from "../../src/formats/tables/sweep-tables.ts";
import { converge, solve } from "../../src/node/index.ts";
import { PLANE_WAVE } from "../support/helpers.ts";
import { LINEAR_WAVE } from "../support/sweeps.ts";

const UNEVEN = {
  domain: [0, "2pi"],
  exact: "exp(i*(2*x-4*t))",
  flux: "central",
  mesh: { density: "1+0.5*sin(x)" },
  degree: 3,
  time: { end: 1 },
};
const result = await converge(UNEVEN, { cells: [20, 40, 80], measures: ["l2", "mean"], jobs: 1 });
const near = (value, share = 0.01) => expect.toSatisfy((found) => Math.abs(found / value - 1) < share);

test("a row has the measures of the scheme exact in time, where the damping changes them", () => {
  const { rows } = result;
  expect(rows.map(({ undamped }) => undamped.mean)).toEqual([1.44e-4, 9.43e-6, 5.91e-7].map((value) => near(value)));
  expect(rows[2]).toMatchObject({
    limit: "damping",
    undamped: { l2: near(4.17e-6) },
    undampedOrder: { mean: near(4) },
  });
  expect(rows[2].order.mean).toBeGreaterThan(5.5);
});

test.each(["text", "markdown", "latex"])("the %s table shows them, and the projection", (format) => {
  for (const part of [/undamped/, /5\.9\d(e-07|\\times10\^\{-7\})/, /damping: /, /projection/])
    expect(sweepText(result, format)).toMatch(part);
});

test("so does the CSV", () => {
  const { data } = Papa.parse(sweepText(result, "csv").trim(), { header: true, dynamicTyping: true });
  expect(data[2]).toMatchObject({ projection: "l2", mean_undamped: near(5.91e-7), mean_undamped_order: near(4) });
});

test("without an exact solution, it is the difference of two runs that are exact in time", async () => {
  const problem = { ...UNEVEN, initial: UNEVEN.exact, exact: undefined };
  const sweep = { cells: [20, 40], jobs: 1 };
  const [own] = (await converge(problem, sweep)).rows;
  const [fine] = (await converge({ ...problem, time: { end: 1, step: 5e-4, method: "gauss", stages: 8 } }, sweep)).rows;
  expect(own).toMatchObject({ limit: "damping", undamped: { l2: near(fine.error.l2, 0.02) } });
});

test.each([
  ["P* excites the spurious modes too little", {}],
  ["the scheme damps them itself", { projection: "l2", flux: { alpha1: 0.5, beta1: "-i/h" } }],
])("there are none where %s", async (_, changes) => {
  const { rows } = await converge({ ...LINEAR_WAVE, ...changes }, { cells: [20, 40], jobs: 1 });
  for (const row of rows) expect(row).toMatchObject({ undamped: null, undampedOrder: null, limit: null });
});

test("a series keeps the projection of its coarsest mesh", async () => {
  const problem = { ...PLANE_WAVE, degree: 2, flux: { alpha1: 0.5, beta1: "k^2/(h*(1 + h))" }, time: { end: 1 } };
  expect((await solve({ ...problem, cells: 320, time: { end: 0 } })).projection).toBe("l2");
  const { rows } = await converge({ ...problem, time: { end: 0.1, step: 0.005 } }, { cells: [160, 320, 640], jobs: 1 });
  expect(rows.map(({ projection }) => projection)).toEqual(["flux", "flux", "flux"]);
  expect(rows.slice(1).map(({ order }) => order.l2)).toEqual([near(2, 0.05), near(2, 0.05)]);
});

test("or the L2 projection, where P* does not exist on every mesh", async () => {
  const problem = { ...PLANE_WAVE, degree: 2, flux: { beta1: "3/h" } };
  const own = await Promise.all([9, 16].map((cells) => solve({ ...problem, cells })));
  expect(own.map(({ projection }) => projection)).toEqual(["flux", "l2"]);
  const { rows } = await converge(problem, { cells: [9, 16], jobs: 1 });
  expect(rows.map(({ projection }) => projection)).toEqual(["l2", "l2"]);
});
