import { expect, test } from "vitest";
import { InputError } from "../../src/index.ts";
import { failureOf } from "../support/helpers.ts";
import { expectShape, expectStill, LINE, stateOf, TRAP } from "../support/stationary.ts";

const sech = (x) => 1 / Math.cosh(x);
const OSCILLATOR = { tolerance: 1e-10, domain: [0, 10], dispersion: 0.5, potential: "x^2/2" };
const TOWNES = { tolerance: 1e-10, radial: 2, domain: [0, 30], nonlinearity: "s" };

test("Townes' profile follows from its μ", async () => {
  const { invariants, solution, stationary, warnings } = await stateOf(TOWNES, { mu: -1 });
  expect(invariants.initial.mass).toBeCloseTo(11.7008965245597, 11);
  expect(solution.at(0).re).toBeCloseTo(2.20620086465075, 10);
  expect([stationary.mu, warnings]).toEqual([-1, []]);
});

test("a vortex in a trap has the μ of Bao and Du", async () => {
  const problem = { ...OSCILLATOR, radial: 2, potential: "x^2/2 + 1/(2x^2)", nonlinearity: "-200*s", tolerance: 1e-8 };
  expect((await stateOf(problem, { mass: 1 })).stationary.mu).toBeCloseTo(8.2967135, 7);
});

test.each([1, 2.5, 3])("a harmonic trap in %d dimensions has its Gaussian", async (radial) => {
  const result = await stateOf({ ...OSCILLATOR, radial }, { mass: Math.PI ** (radial / 2) });
  expect([result.stationary.mu, result.warnings]).toEqual([expect.closeTo(radial / 2, 11), []]);
  expectShape(result, (r) => Math.exp((-r * r) / 2), 8);
});

test("hydrogen's state with two nodes is 3s", async () => {
  const problem = { ...OSCILLATOR, radial: 3, domain: [0, 100], potential: "-1/x" };
  const result = await stateOf(problem, { mass: "27pi", nodes: 2 });
  expect([result.stationary.mu, result.warnings]).toEqual([expect.closeTo(-1 / 18, 12), []]);
  expectShape(result, (r) => (1 - (2 * r) / 3 + (2 * r * r) / 27) * Math.exp(-r / 3), 8);
});

test("a radial state is still in the run's scheme, on a coarse and uneven mesh", async () => {
  const problem = {
    radial: 3,
    domain: [0, 6],
    potential: "x^2",
    nonlinearity: "-50*s",
    cells: 9,
    mesh: { jitter: 0.2 },
  };
  await expectStill({ ...problem, initial: { stationary: { mass: 1 } } });
});

test.each([
  ["a bright soliton", LINE, { mu: -1 }, sech],
  ["one with negative dispersion", { ...LINE, dispersion: -1, nonlinearity: "-2*s" }, { mu: 1 }, sech],
  ["a dark one", { ...LINE, nonlinearity: "-2*s", boundary: "neumann" }, { mu: 2, nodes: 1 }, Math.tanh],
  ["one that a guess places", LINE, { mu: -1, guess: "50*sech(x - 3)" }, (x) => sech(x - 3)],
  ["an unstable one", { ...LINE, nonlinearity: "4*s^3", cells: 180 }, { mu: -1 }, (x) => sech(3 * x) ** (1 / 3)],
  [
    "a cubic-quintic one",
    { ...LINE, domain: [-60, 60], nonlinearity: "s - s^2" },
    { mu: -0.12 },
    (x) => Math.sqrt(0.48 / (1 + 0.6 * Math.cosh(2 * Math.sqrt(0.12) * x))),
  ],
])("%s follows from its μ", async (_, problem, stationary, shape) => {
  const result = await stateOf(problem, stationary);
  expect([result.stationary.mu, result.warnings]).toEqual([stationary.mu, []]);
  expectShape(result, shape, 7);
});

test("a condensate's μ gives back its mass", async () => {
  const problem = { ...TRAP, domain: [-16, 16], nonlinearity: "-400*s", cells: 64 };
  expect((await stateOf(problem, { mu: 35.5774608892 })).invariants.initial.mass).toBeCloseTo(1, 10);
});

test.each([
  ["i u_t + u_xx + 2|u|^2 u = 0", {}, { mass: 2 }, -1, sech],
  ["i u_t + u_xx - 0.2u_xxxx + s u = 0", {}, { mass: 4 }, -0.8, (x) => Math.sqrt(1.5) * sech(x / 2) ** 2],
  [
    "i u_t + dx(x^2 u_x) = 0",
    { domain: [1, "e"], boundary: "dirichlet" },
    { mass: 0.5 },
    Math.PI ** 2 + 0.25,
    (x) => Math.sin(Math.PI * Math.log(x)) / Math.sqrt(x),
  ],
])("%s has its exact state", async (equation, keys, stationary, mu, shape) => {
  const result = await stateOf({ tolerance: 1e-10, domain: [-30, 30], equation, ...keys }, stationary);
  expect([result.stationary.mu, result.warnings]).toEqual([expect.closeTo(mu, 10), []]);
  expectShape(result, shape, 8);
});

const written = (equation) => ({ domain: [-30, 30], equation });

test.each([
  [TOWNES, { mass: 11.8 }, /no ground state.*collapses/],
  [LINE, { mu: 1 }, /stationary.mu: found no state.*μ = 0,/],
  [{ ...TRAP, nonlinearity: "-s" }, { mu: 0.2 }, /stationary.mu: found no state.*μ = 0.5,/],
  [TRAP, { mu: 1, nodes: 1 }, /stationary.mu: found no state.*μ = 1.5,/],
  [LINE, { mu: -1, mass: 2 }, /stationary.mu: stands in place of mass/],
  [LINE, {}, /stationary.mass: expected a number, or mu/],
  [written("i u_t + u_xx + 0.1i u_xxx + s u = 0"), { mass: 1 }, /odd order/],
  [written("i u_t + (2 + sin(x)) u_xx + s u = 0"), { mass: 1 }, /dx\(p\(x\) u_x\)/],
  [written("i u_t + u_xx + i dx(s u) = 0"), { mass: 1 }, /does not cover a derivative/],
  [written("i u_t + u_xx + conj(u) = 0"), { mass: 1 }, /depends on the phase/],
])("%j with %j is refused", async (problem, stationary, reason) => {
  const failure = await failureOf(() => stateOf(problem, stationary));
  expect(failure).toBeInstanceOf(InputError);
  expect(failure.message).toMatch(reason);
});
