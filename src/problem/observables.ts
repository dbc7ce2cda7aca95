/** The key `observables`: expressions of x, t, the fields and their first derivatives. */
import { SMALLEST_S } from "../../assembly/abi.ts";
import { brief, InputError } from "../errors.ts";
import { inputOf, inputValue } from "./equation/system.ts";
import {
  complexExpression,
  mostlyRealExpression,
  type Parameters,
  realConstant,
  type Scope,
  variableNames,
} from "./expression/compile.ts";
import * as C from "./expression/complex.ts";
import { namesReached } from "./expression/definitions.ts";
import * as R from "./expression/real.ts";
import { type Region, vanishes } from "./expression/zero-test.ts";
import { rounding } from "./features/point.ts";
import type { NumberInput, ProblemInput } from "./input.ts";

/** The integral of a term, its largest value, or its value at a point. */
export type Observable = {
  name: string;
  /** Of x, t and inputs, which `withSolution` replaces: input 2n is field n, and input 2n + 1 its derivative. */
  term: C.Expression;
} & ({ kind: "integral" } | { kind: "max" } | { kind: "point"; at: number });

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

/** Where a problem is posed, and which of its fields are real by their equations. */
interface Setting extends Region {
  realFields: readonly boolean[];
}

function resolvePlace(input: NumberInput, path: string, parameters: Parameters, [a, b]: Region["domain"]): number {
  const at = realConstant(input, path, parameters);
  if (at >= a - rounding(a, b - a) && at <= b + rounding(b, b - a)) return at;
  throw new InputError(path, `is ${brief(at)}, which lies outside the domain [${brief(a)}, ${brief(b)}]`);
}

function realPartOf(term: C.Expression, path: string, setting: Setting): C.Expression {
  const { re, im } = withSolution(term, (field, order) => {
    const value = inputValue(2 * field + order);
    return setting.realFields[field] ? C.real(value.re) : value;
  });
  if (vanishes(im, setting)) return C.real(re);
  throw new InputError(path, "must be real to have a largest value; take re(…) or |…| of what may be complex");
}

export function resolveObservables(
  input: ProblemInput["observables"] = {},
  parameters: Parameters,
  fields: readonly string[],
  setting: Setting,
): Observable[] {
  const solution = solutionNames(fields, variableNames(parameters).x);
  const scopeFor = (text: NumberInput, path: string): Scope => {
    const ambiguous = namesReached(String(text), parameters.definitions).find(
      (used) => /^ux?$/.test(used) && solution.has(used) && parameters.has(used),
    );
    if (ambiguous)
      throw new InputError(path, `${ambiguous} stands for the solution here, and is also a parameter; rename that`);
    return { path, variables: ["x", "t"], parameters, fields: solution };
  };
  return Object.entries(input).map(([name, given]): Observable => {
    if (name.length > LONGEST_NAME)
      throw new InputError("observables", `a name may have ${LONGEST_NAME} characters at most`, "limit-exceeded");
    const path = `observables.${name}`;
    if (typeof given !== "object")
      return { name, kind: "integral", term: complexExpression(given, scopeFor(given, path)) };
    if ("max" in given) {
      const scope = scopeFor(given.max, `${path}.max`);
      return { name, kind: "max", term: realPartOf(mostlyRealExpression(given.max, scope), scope.path, setting) };
    }
    const at = resolvePlace(given.at, `${path}.at`, parameters, setting.domain);
    return { name, kind: "point", at, term: complexExpression(given.value, scopeFor(given.value, `${path}.value`)) };
  });
}
