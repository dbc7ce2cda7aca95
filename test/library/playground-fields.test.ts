import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { edited, textOf } from "../../playground/editing.ts";
import { checked } from "../../playground/slips.ts";
import { parseProblemFile } from "../../src/formats/problem-file.ts";
import { solve } from "../../src/index.ts";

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
  ["equation", ["n = |u|^2\ni u_t = n u"], { equation: { n: "n = |u|^2", u: "i u_t = n u" } }],
  ["equation", ["i u_t = v u\n-v_xx = |u|^2"], { equation: { u: "i u_t = v u", v: "-v_xx = |u|^2" } }],
  ["equation", ["i u_t = v\nv_tt = i u"], { equation: { u: "i u_t = v", v: "v_tt = i u" } }],
  ["equation", ["i dt(u) = v\ni dt(v) = u"], { equation: { u: "i dt(u) = v", v: "i dt(v) = u" } }],
  [
    "equation",
    ['equation: {u: "u_t = v", v: "v_t = u"}', "v: v_t = u\nu_t = v"],
    { equation: { u: "u_t = v", v: "v_t = u" } },
  ],
  ["equation", ["i u_t\n+ u_xx = 0", "i u_t +\nu_xx\n= 0"], { equation: "i u_t + u_xx = 0" }],
  ["initial", ["sech(x)\n+ 1", "u: sech(x) +\n1"], { initial: "sech(x) + 1" }],
  ["definitions", ["P = |u|^2 u\nV(x) = x^2"], { definitions: { P: "|u|^2 u", V: "x^2" } }],
  ["noise", ["rms: 0.1, band: 2, real: true"], { noise: { rms: 0.1, band: 2, real: true } }],
  ["observables", ["peak: {max: |u|^2}", "peak: max: |u|^2"], { observables: { peak: { max: "|u|^2" } } }],
  ["observables", ["a: {at: 0, value: max(s, 1)}"], { observables: { a: { at: 0, value: "max(s, 1)" } } }],
  ["other", ["time.end: 3\nprojection: l2", "time: {end: 3}\nprojection: l2"], { time: { end: 3 }, projection: "l2" }],
])("%s takes %j", (field, texts, expected) => {
  for (const text of texts) expect(typed({}, field, text), text).toEqual(expected);
});

const SOLITON = { domain: [-9, 9], equation: "i u_t + u_xx + 2|u|^2 u = 0", initial: "sech(x)", time: { end: 1 } };

test.each([
  ["initial", "sech(x)\nsech(x - 2)", /^initial: each of several lines needs its name/],
  ["exact", "u: 1\n2", /^exact: each of several lines/],
  ["initial", "u: 1\nu = 2", /^initial: u is given twice/],
  ["initial", "stationary: {mass: 1, mass: 2}", /^initial: mass is given twice/],
  ["parameters", "a: 1, a: 2", /^parameters: a is given twice/],
  ["other", "quadrature: 5\nquadrature: 6", /^other: quadrature is given twice/],
  ["equation", "i u_t = u\ni u_t = v", /^equation: two lines are equations of u/],
  ["equation", "i u_t = u\n|u|^2 u", /^equation: "\|u\|\^2 u" has no field of its own/],
])("a slip in %s is kept as it was typed, and cannot be run: %j", async (field, text, message) => {
  const slipped = typed(typed(SOLITON, field, text), "time.end", "2");
  expect(textOf(slipped, field)).toBe(text);
  expect(() => checked(slipped)).toThrow(message);
  await expect(solve(slipped)).rejects.toMatchObject({ code: "unknown-key" });
  expect(checked(typed(slipped, field, textOf(SOLITON, field)))).toEqual({ ...SOLITON, time: { end: 2 } });
});

test("a parameter is blamed for having the name of a field, and singular data for their energy", async () => {
  const system = typed({ ...SOLITON, parameters: { v: 2 } }, "equation", "i u_t = v\ni v_t = u");
  expect(() => checked(system)).toThrow(/^parameters: v is now a field/);
  await expect(solve({ ...SOLITON, tolerance: 1e-4, initial: "1/(x - 1.1)" })).rejects.toThrow(
    /^initial: .* near x = 1\.1$/,
  );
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
  expect(edited({ ...problem, manufactured: true }, "equation", "u_t = 0", () => true).problem.exact).toBe(
    problem.exact,
  );
});
