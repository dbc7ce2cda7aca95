import { readSystem } from "../../../src/problem/equation/read.ts";
import { inputOf } from "../../../src/problem/equation/system.ts";
import { derivative } from "../../../src/problem/expression/calculus.ts";
import { complexExpression } from "../../../src/problem/expression/compile.ts";
import * as C from "../../../src/problem/expression/complex.ts";
import * as R from "../../../src/problem/expression/real.ts";
import { resolveParameters } from "../../../src/problem/numbers.ts";

const PARAMETERS = { a: 0.7, b: "2/3", eps: 0.2, beta2: -1.3, beta3: 0.1, gamma: 1.1, sigma: 1.5, zero: 0 };

export function contextOf({ parameters = PARAMETERS, variables = undefined, ...others } = {}) {
  const defaults = { radial: null, periodic: true, domain: [-10, 10], start: 0, end: 2 };
  return { ...defaults, parameters: resolveParameters(parameters, variables), ...others };
}

export const read = (equation, options = {}) => readSystem(equation, contextOf(options));

export const dx = (z, order = 1) => (order === 0 ? z : dx(C.map(z, derivative), order - 1));

export const compiled = (text, values = {}) =>
  complexExpression(text, {
    path: "",
    variables: ["x", "t"],
    parameters: new Map([...resolveParameters(PARAMETERS), ...Object.entries(values)]),
  });

/** Smooth fields, all different. */
export const FIELDS = ["(1 + x/3) exp(0.7i x) + 0.2i", "sin(x) + i cos(x/2)^2", "2 + x^2/5 + i x"].map((text) =>
  compiled(text),
);
export const INTEGRAL = 1.7;

export const valueAt = (z, at = { x: 0.8, t: 0.3 }) => R.evaluator(C.parts(z))(at);

/** All terms of a field's equation but i u_t, on the left, with exact derivatives of the given fields. */
export function leftSide({ fields, auxiliaries }, index, radial = null, values = FIELDS) {
  const inputs = values.slice(0, fields.length);
  const withInputs = (z) =>
    C.substitute(z, (name) => {
      const input = inputs[name === "s" ? index : inputOf(name)];
      if (!input) return undefined;
      return name[0] === "s" ? C.mul(input, C.conj(input)).re : input[name.slice(0, 2)];
    });
  for (const { kind, of } of auxiliaries) inputs.push(kind === "integral" ? C.number(INTEGRAL) : dx(withInputs(of)));
  const { derivatives, nonlinearity, potential, source, coupling } = fields[index];
  const [u, weight] = [inputs[index], compiled(`x^${(radial ?? 1) - 1}`)];
  const terms = derivatives.map(({ order, outer, inner }) => {
    if (order === 2) return C.mul(outer, C.div(dx(C.mul(weight, C.mul(inner, dx(u)))), weight));
    return C.mul(outer, dx(C.mul(inner, u), order));
  });
  const rate = C.sub(withInputs(nonlinearity), C.add(potential.steady, potential.varying));
  return [...terms, C.mul(rate, u), withInputs(coupling), C.neg(source)].reduce(C.add);
}
