import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { edited, textOf } from "../../playground/editing.ts";
import { parseProblemFile } from "../../src/formats/problem-file.ts";

const FIELDS = [...readFileSync("playground/index.html", "utf8").matchAll(/data-path="(.*?)"/g)].map(
  ([, path]) => path,
);
const typed = (problem, field, text) => edited(problem, field, text, () => false).problem;

test("typing a field's own text into it leaves every example as it is", () => {
  for (const file of readdirSync("examples").filter((name) => name.endsWith(".yaml"))) {
    const { problem } = parseProblemFile(readFileSync(`examples/${file}`, "utf8"));
    // The short form becomes an equation.
    for (const field of FIELDS.filter((path) => path !== "equation" || problem.equation))
      expect(typed(problem, field, textOf(problem, field)), `${field} of ${file}`).toEqual(problem);
  }
});

test.each([
  ["domain", ["-2, 2", "[-2, 2]", "(-2, 2)", "-2 2"], { domain: [-2, 2] }],
  ["parameters", ["a = 1, b = pi/2", "a: 1\nb: pi/2", "{a:1, b:pi/2}"], { parameters: { a: 1, b: "pi/2" } }],
  ["initial", ["sech(x)", "u = sech(x)", "u(x, 0) = sech(x)"], { initial: "sech(x)" }],
  ["initial", ["if(x == 0, 1, 0)"], { initial: "if(x == 0, 1, 0)" }],
  ["initial", ["{stationary:{mass:1}}", "stationary: {mass: 1}"], { initial: { stationary: { mass: 1 } } }],
  ["boundary", ["left: open, right: neumann"], { boundary: { left: "open", right: "neumann" } }],
  ["equation", ["i A_t = n A\nn = |A|^2"], { equation: { A: "i A_t = n A", n: "n = |A|^2" } }],
  ["other", ["time.end: 3\nprojection: l2", "time: {end: 3}\nprojection: l2"], { time: { end: 3 }, projection: "l2" }],
])("%s takes %j", (field, texts, expected) => {
  for (const text of texts) expect(typed({}, field, text), text).toEqual(expected);
});

test("a tolerance takes over the mesh and the steps, and new data drop an example's exact solution", () => {
  const problem = { exact: "exp(i*(x - t))", degree: 2, time: { end: 1, step: 1e-4 } };
  const change = (field, text) => edited(problem, field, text, (exact) => exact === problem.exact);
  expect(change("tolerance", "1e-6")).toEqual({
    problem: { exact: problem.exact, tolerance: 1e-6, time: { end: 1 } },
    notice: expect.stringContaining("degree, time.step"),
  });
  expect(change("initial", "1").problem).toEqual({ ...problem, initial: 1, exact: undefined });
  expect(change("equation", "u_t = 0").problem).toMatchObject({ initial: problem.exact });
});
