import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import Papa from "papaparse";
import { expect, test } from "vitest";
import { rowFigures } from "../../src/formats/plots/scan-plots.ts";
import { scanText } from "../../src/formats/tables/scan-tables.ts";
import { converge, scan, solve } from "../../src/node/index.ts";
import { failureOf, PLANE_WAVE, temporaryFile, temporaryFolder, uwdg } from "../support/helpers.ts";

/** A soliton of the mass 2a, whose centre reaches 2vt. */
const SOLITON = {
  tolerance: 1e-6,
  domain: [-30, 30],
  parameters: { a: 1, v: 0 },
  nonlinearity: "2*s",
  initial: "a*sech(a*x)*exp(i*v*x)",
  observables: { centre: "x*s/(2a)" },
  time: { end: 0.25 },
};

test("a row has what a solve reports, for every combination, and the last name changes fastest", async () => {
  const sizes = [];
  const onRows = (rows) => sizes.push(rows.filter(({ invariants }) => invariants).length);
  const { rows } = await scan(SOLITON, { vary: { a: [1, "3/2"], v: "-0.1:0.2:4" }, jobs: 1, onRows });
  expect(rows.map(({ varied }) => `${varied.a} ${varied.v}`)).toEqual(
    ["1", "3/2"].flatMap((a) => [-0.1, 0, 0.1, 0.2].map((v) => `${a} ${v}`)),
  );
  for (const { varied, observables } of rows) expect(observables.final.centre.re).toBeCloseTo(varied.v / 2, 5);
  const { observables, invariants, outflow, stationary, warnings } = await solve({
    ...SOLITON,
    parameters: rows[7].varied,
  });
  expect(rows[7]).toMatchObject({
    observables,
    invariants,
    outflow,
    stationary,
    warnings,
    failure: null,
    verified: null,
  });
  expect(sizes).toEqual([1, 2, 3, 4, 5, 6, 7, 8]);
});

test("a stationary state needs no time, and a value that is refused fails only its row", async () => {
  const problem = { tolerance: 1e-7, domain: [-30, 30], nonlinearity: "2*s", initial: { stationary: { mass: 1 } } };
  const result = await scan(problem, { vary: { "initial.stationary.mass": [2, -1, 3] }, jobs: 1 });
  expect(result.rows).toMatchObject([
    { stationary: { mu: expect.closeTo(-1, 6) } },
    { stationary: null, invariants: null, failure: expect.stringContaining("positive") },
    { stationary: { mu: expect.closeTo(-2.25, 6) } },
  ]);
  const [main] = rowFigures(result);
  expect([main.name, main.caption, main.svg.match(/<circle/g).length]).toEqual([
    "scan",
    expect.stringContaining("μ"),
    2,
  ]);
});

test("warnings and failures reach every format, as text", async () => {
  const problem = { ...PLANE_WAVE, parameters: { mass: 1 }, initial: "exp(i*x/mass)", observables: { "=a|b": "u" } };
  const result = await scan(problem, { vary: { mass: [1, 2, 0] }, jobs: 1 });
  for (const format of ["text", "markdown", "latex", "csv"])
    expect(scanText(result, format)).toMatch(/between the periodic ends.*not finite/s);
  const { data } = Papa.parse(scanText(result, "csv").trim(), { header: true, dynamicTyping: true });
  const { invariants, observables } = result.rows[1];
  expect(data[1]).toMatchObject({
    "varied.mass": 2,
    mass: invariants.final.mass,
    "'=a|b_im": observables.final["=a|b"].im,
  });
});

test.each([
  [undefined, "vary"],
  [{ vary: { v: [] } }, "v"],
  [{ vary: { v: "0:1" } }, "parameters.v"],
  [{ vary: { v: "0:1:0.5" } }, "parameters.v"],
  [{ vary: { v: "0:1:1" } }, "parameters.v"],
  [{ vary: { speed: [1] } }, "speed"],
])("%j is refused", async (options, path) => {
  expect((await failureOf(() => scan(SOLITON, options))).path).toBe(path);
});

test("converge takes a range too", async () => {
  const { rows } = await converge(PLANE_WAVE, { vary: { "flux.beta1": "0:1:3" }, jobs: 1 });
  expect(rows.map(({ varied }) => varied["flux.beta1"])).toEqual([0, 0.5, 1]);
});

test("the command verifies its rows, keeps them, and draws its curves", () => {
  const [file, out] = [temporaryFile("soliton.json", JSON.stringify(SOLITON)), temporaryFolder()];
  const run = (command, values) => uwdg([command, file, "--vary", values, "--out", out, "--json", "--jobs", "1"]);
  expect(run("scan", "v=0:1:2").json().rows).toMatchObject([{ verified: true }, { verified: true }]);
  expect(run("scan", "v=0:1:3").stderr).toContain("2 of 3 runs are already in");
  expect(
    readdirSync(out)
      .filter((name) => name.startsWith("scan"))
      .sort(),
  ).toEqual(["scan-invariants.svg", "scan.csv", "scan.json", "scan.md", "scan.svg", "scan.tex"]);
  expect(readFileSync(join(out, "scan.svg"), "utf8").match(/<circle/g)).toHaveLength(3);
  expect(run("converge", "tolerance=1e-3,1e-4").json().failure.message).toContain("holds the results of scan");
});
