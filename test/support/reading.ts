/** The value at `POINT` of a text, in each place where one can stand. */
import { expect } from "vitest";
import { readSystem } from "../../src/problem/equation/read.ts";
import { complexExpression } from "../../src/problem/expression/compile.ts";
import { evaluator } from "../../src/problem/expression/real.ts";
import { resolveParameters } from "../../src/problem/numbers.ts";
import { resolveObservables } from "../../src/problem/observables.ts";
import { POINT } from "./formulas.ts";

const { x, t, a, u, s } = POINT;
const parameters = resolveParameters({ a });
const context = { parameters, radial: null, periodic: true, domain: [0.5, 1], start: 0.1, end: 1 };
const valueAt = ({ re, im }) => evaluator([re, im])({ x, t, s, s0: s, re0: u[0], im0: u[1] });

/** Of all terms but i u_t, on the left. */
export function valueOfEquation(equation) {
  const [{ nonlinearity, potential, coupling, source }] = readSystem(equation, context).fields;
  const [f, steady, varying, rest, g] = [nonlinearity, potential.steady, potential.varying, coupling, source].map(
    valueAt,
  );
  const [re, im] = f.map((part, n) => part - steady[n] - varying[n]);
  return [re * u[0] - im * u[1], re * u[1] + im * u[0]].map((part, n) => part + rest[n] - g[n]);
}

export const PLACES = {
  expression: (text) => valueAt(complexExpression(text, { path: "", variables: ["s", "x", "t"], parameters })),
  observable: (text) => valueAt(resolveObservables({ text }, parameters, ["u"])[0].term),
  equation: (text) => valueOfEquation(`i u_t + (${text}) = 0`),
};

export function isNear(actual, expected) {
  return Math.hypot(actual[0] - expected[0], actual[1] - expected[1]) <= 1e-10 * (1 + Math.hypot(...expected));
}

export function expectNear(actual, expected, text) {
  expect(isNear(actual, expected), `${text} is ${actual}, not ${expected}`).toBe(true);
}
