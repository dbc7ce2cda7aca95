import { expect, test } from "vitest";
import { peakFigure, viewsOf } from "../../src/formats/plots/field-plots.ts";
import { sweepFigures } from "../../src/formats/plots/sweep-plots.ts";
import { variedPlot } from "../../src/formats/plots/varied-plot.ts";
import { inParts } from "../../src/formats/tables/narrow-tables.ts";
import { converge, project } from "../../src/node/index.ts";
import { PLANE_WAVE } from "../support/helpers.ts";

const problem = { ...PLANE_WAVE, time: { end: 0.1, step: 0.01 } };
const labelsIn = (svg) => [...svg.matchAll(/>([^<>]+)<\/text>/g)].map(([, text]) => text);

test("names are drawn by name", () => {
  const rows = ["central", "ipdg"].map((flux, n) => ({ varied: { flux }, mass: n }));
  const { axis, svg } = variedPlot(rows, "mass", [{ title: "mass", value: ({ mass }) => mass }]);
  expect(axis).toBe("flux");
  expect(labelsIn(svg)).toEqual(expect.arrayContaining(["flux", "central", "ipdg"]));
  expect(svg.match(/<circle/g)).toHaveLength(2);
});

test("every part of a split table has the marks of the notes", () => {
  const header = ["cells", ...Array(4).fill(["a long title of a measure", "order"]).flat(), "note"];
  const { parts } = inParts({ header, rows: ["1", "2"].map((text) => header.map(() => text)) }, 1);
  expect(parts.map((part) => part.header)).toEqual(Array(4).fill([...header.slice(0, 3), "note"]));
});

test("the H1 error has its reference slope, even if another measure is limited", async () => {
  const result = await converge(problem, { cells: [8, 16], degree: [2], measures: ["l2", "h1"], jobs: 1 });
  const rows = result.rows.map((row) => ({ ...row, limit: "damping" }));
  expect(labelsIn(sweepFigures({ ...result, rows }).others[0].svg)).toContain("order 2");
});

test("a value that is repeated is run once", async () => {
  const { exact: _, ...unknown } = { ...problem, initial: "exp(i*x)" };
  const { rows } = await converge(unknown, { cells: [8, "2*4", 16, 8], jobs: 1 });
  expect(rows.map(({ cells }) => cells)).toEqual([8, 16]);
  expect(rows[0].error.l2).toBeGreaterThan(0);
});

test("a stalled row says what has stalled", async () => {
  const { rows } = await converge({ ...problem, initial: "exp(i*x)", exact: "exp(i*x)" }, { cells: [8, 16], jobs: 1 });
  expect(rows[1].note).toMatch(/^the error falls more slowly than expected, and the time step is not the cause/);
});

test("what a wave leaves behind is not shown as its peak", async () => {
  const figuresOf = async (later) => {
    const data = ["exp(-x^2)", `${later}*exp(-(50x)^2)`];
    const results = await Promise.all(data.map((initial) => project({ domain: [-4, 4], cells: 200, initial })));
    const history = { field: "u", x: "x", t: "t", times: [0, 1], solution: (n) => results[n].solution };
    return peakFigure(history, undefined, viewsOf([history])[0]).length;
  };
  expect([await figuresOf(1), await figuresOf(1e-6)]).toEqual([1, 0]);
});
