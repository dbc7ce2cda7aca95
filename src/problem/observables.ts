/** The key `observables`: integrands of x, t, the fields and their first derivatives. */
import { SMALLEST_S } from "../../assembly/abi.ts";
import { InputError } from "../errors.ts";
import { inputOf, inputValue } from "./equation/system.ts";
import { complexExpression, type Parameters, variableNames } from "./expression/compile.ts";
import * as C from "./expression/complex.ts";
import { namesReached } from "./expression/definitions.ts";
import * as R from "./expression/real.ts";
import type { ProblemInput } from "./input.ts";

export interface Observable {
  name: string;
  /** Of x, t and inputs, which `withSolution` replaces: input 2n is field n, and input 2n + 1 its derivative. */
  integrand: C.Expression;
}

const LONGEST_NAME = 200;

/** `solutionOf` gives a field (order 0) or its derivative (order 1), and is asked once for each that is used. */
export function withSolution(
  term: C.Expression,
  solutionOf: (field: number, order: number) => C.Expression,
): C.Expression {
  const inputs: C.Expression[] = [];
  return C.substitute(term, (name) => {
    const input = inputOf(name);
    if (input === undefined) return undefined;
    inputs[input] ??= solutionOf(input >> 1, input & 1);
    return name.startsWith("re") ? inputs[input].re : inputs[input].im;
  });
}

export function solutionNames(fields: readonly string[], x: string): Map<string, C.Expression> {
  const names = new Map<string, C.Expression>();
  const u = fields.indexOf("u");
  if (u >= 0) {
    const { re, im } = inputValue(2 * u);
    // Never quite zero, as in f, so that s log s has a value where u vanishes.
    const density = R.add(R.add(R.mul(re, re), R.mul(im, im)), R.constant(SMALLEST_S));
    names
      .set("u", { re, im })
      .set("ux", inputValue(2 * u + 1))
      .set("s", C.real(density));
  }
  for (const [n, field] of fields.entries())
    names.set(field, inputValue(2 * n)).set(`${field}_${x}`, inputValue(2 * n + 1));
  return names;
}

export function resolveObservables(
  input: ProblemInput["observables"] = {},
  parameters: Parameters,
  fields: readonly string[] = ["u"],
): Observable[] {
  const solution = solutionNames(fields, variableNames(parameters).x);
  return Object.entries(input).map(([name, value]) => {
    if (name.length > LONGEST_NAME)
      throw new InputError("observables", `a name may have ${LONGEST_NAME} characters at most`, "limit-exceeded");
    const [path, text] = [`observables.${name}`, String(value)];
    const ambiguous = namesReached(text, parameters.definitions).find(
      (used) => /^ux?$/.test(used) && solution.has(used) && parameters.has(used),
    );
    if (ambiguous)
      throw new InputError(path, `${ambiguous} stands for the solution here, and is also a parameter; rename that`);
    return { name, integrand: complexExpression(text, { path, variables: ["x", "t"], parameters, fields: solution }) };
  });
}
