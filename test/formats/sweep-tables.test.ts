import Papa from "papaparse";
import { expect, test } from "vitest";
import { sweepFigures } from "../../src/formats/plots/sweep-plots.ts";
import { sweepText } from "../../src/formats/tables/sweep-tables.ts";
import { asMathematics } from "../../src/formats/typeset/latex-formula.ts";
import { converge } from "../../src/node/index.ts";
import { PLANE_WAVE } from "../support/helpers.ts";

const problem = { ...PLANE_WAVE, time: { end: 0.1, step: 0.05 } };
const result = await converge(problem, {
  cells: [8, 16],
  degree: [1, 6],
  vary: { "flux.beta1": ["1/h^2"] },
  measures: ["l2"],
  jobs: 1,
});

test("LaTeX groups the degree, and puts constants and remarks under the table", () => {
  const [head, body, foot] = sweepText(result, "latex").split(/\\midrule|\\bottomrule/);
  expect(head).toMatch(/\\toprule.*\n\$k\$ +& projection +& \$N\$ +& \$L\^2\\mbox\{ error\}\$ +& order \\\\/);
  const starts = body
    .trim()
    .split("\n")
    .map((line) => line.split("&")[0].trim());
  expect(starts).toEqual(["$1$", "", "\\addlinespace", "$6$", ""]);
  expect(body).toMatch(/\\textsuperscript\{b\}\} \\\\\n$/);
  expect(foot).toContain(String.raw`${"$"}{\beta}_{1}$ = $1 / {h}^{2}$, $\Delta t$ = $5.00\times10^{-2}$`);
  expect(foot).toMatch(/\\textsuperscript\{a\}\\,warning: the mesh/);
  expect(foot).toMatch(/\\textsuperscript\{b\}\\,time error: half the step gives \$[\d.]+\\times10\^/);
});

test.each([
  ["2pi*3", { latex: String.raw`2\,{\pi}\cdot 3` }],
  ["h^(k + 1)/sqrt(2)", { latex: String.raw`{h}^{k + 1} / \sqrt{2}` }],
  ["my_name*x", { latex: String.raw`\mbox{my\_name}\,x` }],
  ["alternating-reversed", "alternating-reversed"],
  ['"\\input"', '"\\input"'],
  ["$x$ & #", "$x$ & #"],
])("%s in LaTeX", (text, expected) => expect(asMathematics(text)).toEqual(expected));

test("CSV keeps the note and the cost", () => {
  const { data } = Papa.parse(sweepText(result, "csv").trim(), { header: true, dynamicTyping: true });
  const { limit, note, h, unknowns, steps, seconds, precision, expectedOrder, error } = result.rows[3];
  expect(data[3]).toMatchObject({ limit, note, h, unknowns, steps, seconds, precision, expectedOrder, l2: error.l2 });
});

test("the error is drawn against time", () => {
  expect(sweepFigures(result).cost[0].svg.match(/<circle/g)).toHaveLength(4);
});
