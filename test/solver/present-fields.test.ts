import { expect, onTestFinished, test } from "vitest";
import { createSolver, solve } from "../../src/index.ts";
import { l2Distance } from "../../src/space/common-mesh.ts";
import { failureOf } from "../support/helpers.ts";

const SOLITON = { domain: [-30, 30], nonlinearity: "2*s", initial: "sech(x)", time: { end: 2 }, tolerance: 1e-9 };

async function solverOf(problem) {
  const solver = await createSolver(problem);
  onTestFinished(() => solver.dispose());
  return solver;
}

const dataOf = async (problem, initial) => (await solve({ ...problem, initial, time: { end: 0 } })).solution;

test.each([
  ["0.9 u/(1 + |u|^2)", "0.9 sech(x) exp(i/2)/(1 + sech(x)^2)"],
  ["conj(u) exp(i t x)", "sech(x) exp(i (x - 1)/2)"],
  ["u/sqrt(integral(s))", "sech(x) exp(i/2)/sqrt(2)"],
  ["integral(x^2 s) exp(-x^2)", "(pi^2/6) exp(-x^2)"],
  ["u (x > 0.3)", "sech(x) exp(i/2) (x > 0.3)"],
  ["u + sech(500 (x - 11))", "sech(x) exp(i/2) + sech(500 (x - 11))"],
])("setSolution takes %s", async (text, result) => {
  const solver = await solverOf(SOLITON);
  solver.advanceTo(0.5);
  solver.setSolution(text);
  expect(l2Distance(solver.solution(), await dataOf(SOLITON, result))).toBeLessThan(1e-8);
});

test.each([{}, { boundary: "open" }, { tolerance: undefined, cells: 90, degree: 10 }])(
  "conjugation turns time round, and a checkpoint goes on from it, with %j",
  async (keys) => {
    const problem = { ...SOLITON, initial: "sech(x) exp(i x)", ...keys };
    const solver = await solverOf(problem);
    solver.advanceTo(1);
    solver.setSolution("conj(u)");
    const checkpoint = solver.checkpoint();
    solver.advanceTo(2);
    expect(l2Distance(solver.solution(), await dataOf(problem, "sech(x) exp(-i x)"))).toBeLessThan(1e-6);
    expect(l2Distance((await solve(problem, { checkpoint })).solution, solver.solution())).toBeLessThan(1e-12);
  },
);

test("all expressions read the fields as they were, with followers, slopes and definitions", async () => {
  const problem = {
    equation: { a: "i a_t + a_xx = n a", b: "i b_t + b_xx = 0", c: "i c_t = 0", n: "n = |b|^2" },
    definitions: { density: "|a|^2" },
    initial: { a: "sin(x)", b: 2, c: "cos(x)" },
    domain: [0, "2pi"],
    time: { end: 1 },
    tolerance: 1e-10,
  };
  const solver = await solverOf(problem);
  solver.setSolution({ a: "b + n + integral(density)", b: "a_x" });
  const { a, b, c, n } = solver.snapshot().fields;
  expect([a, b, c, n].map(({ solution }) => solution.at(1).re)).toEqual(
    [6 + Math.PI, Math.cos(1), Math.cos(1), Math.cos(1) ** 2].map((value) => expect.closeTo(value, 8)),
  );
});

test("integral has the radial measure, and a parameter hides a field's name", async () => {
  const solver = await solverOf({
    ...SOLITON,
    domain: [0, 10],
    radial: 2,
    initial: "exp(-x^2/2)",
    parameters: { u: 3 },
  });
  solver.setSolution("u integral(s) exp(-x^2)");
  expect(solver.solution().at(0).re).toBeCloseTo(3 * Math.PI, 7);
});

test.each(["w u", "integral(1/x^2) u", "u/(x > 0)"])("%s is refused, and the solver stays as it was", async (text) => {
  const solver = await solverOf(SOLITON);
  const before = solver.solution();
  expect((await failureOf(() => solver.setSolution(text))).path).toBe("initial");
  expect(solver.solution()).toEqual(before);
});
