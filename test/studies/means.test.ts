import Papa from "papaparse";
import { expect, test } from "vitest";
import { meanFigures } from "../../src/formats/plots/scan-plots.ts";
import { scanText } from "../../src/formats/tables/scan-tables.ts";
import { scan } from "../../src/node/index.ts";

// u is the constant (a + ib)c, so its integral is that too.
const problem = {
  domain: [0, 1],
  parameters: { a: 0, b: 0, c: 1 },
  initial: "(a + i*b)*c",
  observables: { total: "u" },
  cells: 2,
  time: { end: 0.01 },
};
const near = (value) => expect.closeTo(value, 10);
const result = await scan(problem, { vary: { a: [1, 2, 6, "1/0", 2], c: [1, "2"] }, mean: "parameters.a", jobs: 1 });

test("means leave out the rows that failed or came twice, and have their standard errors", () => {
  // 1, 2 and 6 have the mean 3 and the sample variance 7.
  const total = (c) => ({ re: near(3 * c), im: near(0), standardError: near(c * Math.sqrt(7 / 3)) });
  expect(result.means).toEqual([
    { varied: { c: 1 }, count: 3, observables: { total: total(1) } },
    { varied: { c: "2" }, count: 3, observables: { total: total(2) } },
  ]);
  expect(result.rows).toHaveLength(8);
});

test("the standard error of a complex mean counts both parts, and one row has none", async () => {
  const meanOver = async (b) => (await scan(problem, { vary: { b }, mean: "b", jobs: 1 })).means[0].observables.total;
  expect(await meanOver([1, 3])).toEqual({ re: near(0), im: near(2), standardError: near(1) });
  expect((await meanOver([1])).standardError).toBeNull();
});

test("tables and the plot show the means", () => {
  const { data } = Papa.parse(scanText(result, "csv").trim(), { header: true, dynamicTyping: true });
  expect(data[1]).toEqual({
    c: 2,
    count: 3,
    total_re: near(6),
    total_im: near(0),
    total_standardError: near(Math.sqrt(28 / 3)),
  });
  expect(scanText(result, "text")).toMatch(/failed.*\n\nc +count +total +±\n1 +3 +3\.0+ +1\.5e\+00\n/s);
  const [{ caption, svg }] = meanFigures(result);
  expect(caption).toMatch(/^The means over a, against c/);
  expect(svg.match(/marker-start/g)).toHaveLength(2);
});

test.each([
  [problem, "b", /mean: expected one of the varied keys \(a\), found "b"/],
  [problem, ["a"], /mean: expected the name of a varied key/],
  [{ ...problem, observables: undefined }, "a", /mean: averages the observables, and the problem has none/],
])("a mean that cannot be taken is refused: %#", (given, mean, message) =>
  expect(scan(given, { vary: { a: [1, 2] }, mean })).rejects.toThrow(message),
);
