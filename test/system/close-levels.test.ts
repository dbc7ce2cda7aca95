/** The states of a deep double well, whose levels come in close pairs. The values of μ are from an independent spectral computation. */
import { expect, test } from "vitest";
import { solve } from "../../src/node/index.ts";
import { codesOf } from "../support/helpers.ts";

const stateOf = (nodes, { right = 10, repulsion = 0 } = {}) =>
  solve(
    {
      equation: `i u_t = -u_xx/2 + (x^2 - 16)^2/16 u + ${repulsion} |u|^2 u`,
      domain: [-10, right],
      boundary: "dirichlet",
      initial: { stationary: { mass: 1, nodes } },
      tolerance: 1e-8,
    },
    { verify: true },
  );

function expectParity({ solution, verified, warnings }, nodes) {
  expect([verified, warnings]).toEqual([true, []]);
  for (const x of [3, 3.7, 4.5]) expect(solution.at(-x).re).toBeCloseTo((-1) ** nodes * solution.at(x).re, 8);
}

test.each([
  [0, 1.398177085365],
  [1, 1.398177085368],
  [2, 4.127022906253],
  [3, 4.127022907285],
  [4, 6.745312795214],
  [5, 6.745312938803],
])("the state with %i nodes has its parity and its own level", async (nodes, mu) => {
  const result = await stateOf(nodes);
  expectParity(result, nodes);
  expect(result.stationary.mu).toBeCloseTo(mu, 10);
});

test.each([
  ["a higher state", 9, {}],
  ["the same between uneven walls", 9, { right: 11 }],
  ["a faintly nonlinear state", 5, { repulsion: 1e-3 }],
  ["a nonlinear state", 1, { repulsion: 1 }],
])("%s has its parity", async (_, nodes, changes) => expectParity(await stateOf(nodes, changes), nodes));

test("a faint attraction keeps its ground state in one well", async () => {
  const { solution, verified } = await stateOf(0, { repulsion: "(-1e-3)" });
  const [lower, higher] = [-4, 4].map((x) => Math.abs(solution.at(x).re)).sort((a, b) => a - b);
  expect([verified, lower < 1e-6 * higher]).toEqual([true, true]);
});

test("without a symmetry, a pair that rounding blurs is not verified", async () => {
  const { verified, warnings } = await stateOf(1, { right: 11 });
  expect([verified, codesOf(warnings)]).toEqual([false, ["close-levels", "tolerance-missed"]]);
});

test("a state in one well is not taken for the ground state of two", async () => {
  // Razavy's well. Its two lowest levels lie 3e-14 apart, so the true state is even.
  const potential = "(2.8e-5 cosh(2x) - 4)^2";
  const problem = { potential, domain: [-7.9, 8.2], boundary: "dirichlet", initial: { stationary: { mass: 1 } } };
  const { verified, warnings } = await solve({ ...problem, tolerance: 1e-5 }, { verify: true });
  expect([verified, codesOf(warnings)[0]]).toEqual([false, "close-levels"]);
});
