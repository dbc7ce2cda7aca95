/** What a report says was solved. */
import { parseHTML } from "linkedom";
import { expect, test } from "vitest";
import { report } from "../../src/formats/reports/report.ts";
import { statement } from "../../src/formats/reports/statement.ts";

const PROBLEM = { domain: [0, 1], initial: "sin(x)", nonlinearity: "7s", time: { end: 9 } };

function stated(problem, varied = [], options = {}) {
  const rows = varied.map((each) => ({ varied: each, failure: each.boundary === "no such" ? "refused" : null }));
  const blocks = statement(problem, { name: "", description: "", changes: [] }, rows, options);
  const { document } = parseHTML(report("", blocks, ""));
  const texts = (selector) => [...document.querySelectorAll(selector)].map((each) => each.textContent);
  return { equations: texts(".equation"), facts: texts("dt").map((name, n) => `${name}: ${texts("dd")[n]}`) };
}

test("a study states the equations of its rows, and not that of the file", () => {
  const { equations } = stated(PROBLEM, [{ nonlinearity: "2s" }, { nonlinearity: "s^2" }]);
  expect(equations).toEqual(["iut+uxx+2|u|2u=0", "or\u2002iut+uxx+|u|4u=0"]);
});

test("many versions of a line are abridged, and the other lines are stated once", () => {
  const { equations, facts } = stated(
    PROBLEM,
    [1, 2, 3, 4, 5].map((end) => ({ "time.end": end })),
  );
  expect(equations).toHaveLength(1);
  expect(facts.filter((fact) => /^(Domain|or)/.test(fact))).toEqual([
    "Domain: x from 0 to 1; t from 0 to 1",
    "or: x from 0 to 1; t from 0 to 2",
    "or: …",
    "or: x from 0 to 1; t from 0 to 5",
  ]);
});

test("a row that failed solved nothing", () => {
  const { facts } = stated(PROBLEM, [{ boundary: "no such" }, { boundary: "open" }]);
  expect(facts.filter((fact) => /^(Ends|or)/.test(fact))).toEqual(["Ends: open at both ends"]);
});

test("s is defined where the problem uses it", () => {
  expect(stated(PROBLEM).facts.at(-1)).toBe("Notation: s=|u|2");
  expect(stated({ ...PROBLEM, nonlinearity: 0 }).facts.join()).not.toContain("Notation");
});

test("modes have no span of time, and need no initial data", () => {
  expect(stated({ domain: [0, 1], time: { end: 9 } }, [], { isTimeless: true }).facts).toEqual([
    "Domain: x from 0 to 1",
    "Ends: periodic",
  ]);
});

test("noise, a factor of the initial data, and each kind of observable are stated", () => {
  const problem = {
    domain: [0, 1],
    initial: { stationary: { mass: 2 }, times: "tanh(x)" },
    noise: { rms: 0.1, band: 5, seed: 3 },
    observables: { a: "x", b: { max: "abs(u)" }, c: { at: 0.5, value: "u" } },
  };
  expect(stated(problem).facts.slice(2)).toEqual([
    expect.stringMatching(/^Initial data: u is the stationary state with mass 2, times tanh/),
    "Noise: complex Gaussian noise is added to u, with a root mean square of 0.1 and wavenumbers up to 5, from the seed 3",
    "Observable: a: the integral of x",
    "Observable: b: the largest value of |u|",
    "Observable: c: u at x=0.5",
  ]);
  expect(stated(problem, [{ "noise.seed": 1 }, { "noise.seed": 2 }]).facts.join()).not.toContain("the seed");
});

test("definitions follow the equation, but for one that is varied", () => {
  const problem = { domain: [0, 1], equation: "i u_t = V u + W u", definitions: { V: "x", W: "2x" } };
  expect(stated(problem).equations[1]).toMatch(/^where\sV=x,\sW=2x$/);
  expect(stated(problem, [{ V: "3x" }, { V: "4x" }]).equations.slice(1)).toEqual([
    expect.stringMatching(/^where\sW=2x$/),
  ]);
});

test("a manufactured problem states its source, and the walls that take their data from exact", () => {
  const boundary = { left: "neumann", right: { dirichlet: 2 } };
  const { equations, facts } = stated({ domain: [0, 1], exact: "2x", manufactured: true, boundary });
  expect(equations).toEqual(["iut+uxx=g"]);
  expect(facts[0]).toMatch(/^Added source: g=iut\+uxx\sat the exact solution$/);
  expect(facts).toContain("Ends: the slope of u is that of the exact solution on the left, u is 2 on the right");
});
