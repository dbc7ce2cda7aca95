import { expect, test } from "vitest";
import { createSolver, solve } from "../../src/node/index.ts";
import { failureOf } from "../support/helpers.ts";

const RING = { domain: [0, "2pi"] };
const POISSON = {
  ...RING,
  equation: { u: "i u_t + u_xx - n u = 0", n: "n_xx = |u|^2 - 1" },
  initial: { u: "sqrt(1 + 0.8cos(x))" },
};
const FIXED = { cells: 15, degree: 8 };
const RUNS = [
  { tolerance: 1e-8, time: { end: 1 } },
  { ...FIXED, time: { end: 1 } },
  { ...FIXED, time: { end: 1, step: 0.002 } },
];

test.each([
  ["n_xx = u", "-cos(x)", {}],
  ["n_xx = u", "-cos(x)", { cells: 1, degree: 12 }, 1e-6],
  ["n_xx = u", "-cos(x)", { mesh: { jitter: 0.3 } }],
  ["n_xx = u", "-cos(x)", { boundary: "neumann", domain: [0, "pi"] }],
  ["n_x = u", "sin(x)", {}],
  ["-n_x = i u", "-i sin(x)", {}],
  ["n_xx + n_x = u", "(sin(x) - cos(x))/2", {}],
  ["(1 + t) n_xx = u", "-cos(x)/(1 + t)", {}],
  ["dx((2 + sin(x)) n_x) = -2u - sin(2x)", "cos(x)", {}],
])("%s gives %s, of mean 0 (%j)", async (n, exact, keys, most = 1e-9) => {
  const equation = { u: "u_t = u_xx + u", n };
  const problem = { ...RING, ...FIXED, equation, initial: { u: "cos(x)" }, exact: { u: "cos(x)", n: exact } };
  const { fields } = await solve({ ...problem, time: { end: 0.1 }, ...keys });
  expect(fields.n.error.l2).toBeLessThan(most);
});

test.each(RUNS)("Schrödinger–Poisson keeps a state that is known (%j)", async (keys) => {
  const { fields, warnings } = await solve({
    ...POISSON,
    equation: {
      ...POISSON.equation,
      u: "i u_t + u_xx - n u = (0.8cos(x) - (0.4sin(x)/(1 + 0.8cos(x)))^2 - 0.4cos(x)/(1 + 0.8cos(x))) u",
    },
    exact: { u: POISSON.initial.u, n: "-0.8cos(x)" },
    ...keys,
  });
  expect(Math.max(fields.u.error.l2, fields.n.error.l2)).toBeLessThan(1e-7);
  expect(warnings).toEqual([]);
});

test.each([
  ["n_xx = |u|^2 - 1", "1 + 1e-7 cos(x)"],
  ["n_xx = |u|^2 - integral(|u|^2)/(2pi)", "3"],
  ["n_xx = dx(|u|^2)", "3"],
])("a source that nearly cancels is no fault: %s from %s", async (n, u) => {
  await solve({ ...RING, equation: { ...POISSON.equation, n }, initial: { u }, ...RUNS[0] });
});

test.each(RUNS)("a source with a mean is refused, at the start or later (%j)", async (keys) => {
  const atStart = await failureOf(() => solve({ ...POISSON, initial: { u: "1.00001" }, ...keys }));
  expect([atStart.path, atStart.reason]).toEqual(["equation.n", expect.stringMatching(/no solution at t = 0:/)]);
  const equation = { ...POISSON.equation, u: "i u_t + u_xx - n u + 0.01i u = 0" };
  const later = await failureOf(() => solve({ ...POISSON, equation, ...keys }));
  expect(later.reason).toMatch(/no solution at t = (0\.|1)/);
});

test.each(RUNS)("a checkpoint goes on with the same bits (%j)", async (keys) => {
  const problem = { ...POISSON, ...keys };
  const first = await createSolver(problem);
  await first.advanceTo(0.5);
  const second = await createSolver(problem, { checkpoint: first.checkpoint() });
  for (const solver of [first, second]) await solver.advanceTo(1);
  expect(second.solution().coefficients).toEqual(first.solution().coefficients);
});

test("threads share the mean", async () => {
  const problem = { ...POISSON, cells: 4001, degree: 3, time: { end: 0.01, step: 0.005 } };
  const [one, two] = [await solve(problem, { threads: 1 }), await solve(problem, { threads: 2 })];
  expect(two.threads).toBe(2);
  expect(two.fields.n.solution.at(1).re).toBeCloseTo(one.fields.n.solution.at(1).re, 8);
});
