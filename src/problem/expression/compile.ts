/** What a user writes for an expression (a number, text or a function) to a graph. */
import { brief, InputError } from "../../errors.ts";
import type { ExpressionInput, UserFunction } from "../input.ts";
import { quoted } from "../suggest.ts";
import * as C from "./complex.ts";
import { readFormula, refuseName, usualCalls } from "./formula.ts";
import * as R from "./real.ts";
import { isField, respelt } from "./respell.ts";
import { namesIn, normalised } from "./syntax.ts";

/** What the user calls x and t. */
export interface VariableNames {
  x: string;
  t: string;
}

/** The names that a problem defines: its constants, and its own names for x and t if it has any. */
export type Parameters = ReadonlyMap<string, C.Expression> & { readonly variables?: VariableNames };

export interface Scope {
  path: string;
  /** In the order in which a JavaScript function receives them. */
  variables: readonly R.Variable[];
  parameters: Parameters;
}

export const CONSTANTS: Parameters = new Map([
  ["pi", C.real(R.PI)],
  ["e", C.real(R.E)],
  ["i", C.I],
]);

export function variableNames({ variables }: Parameters): VariableNames {
  return variables ?? { x: "x", t: "t" };
}

/** By the user's names. A parameter hides a variable of the same name. */
export function valuesInScope(variables: readonly R.Variable[], parameters: Parameters): Map<string, C.Expression> {
  const names: Partial<Record<R.Variable, string>> = { ...variableNames(parameters) };
  return new Map([
    ...variables.map((name) => [names[name] ?? name, C.real(R.variable(name))] as const),
    ...parameters,
    ...CONSTANTS,
  ]);
}

/** `values` holds every name in scope. It takes precedence over the functions. */
function fromFormula(source: string, path: string, values: Parameters, branches: C.Branches): C.Expression {
  return readFormula(source, path, {
    isValue: (name) => values.has(name),
    lookUp: (name) => values.get(name) ?? refuseName(path, name, [...values.keys()]),
    number: (value) => value,
    call: usualCalls(path, branches),
  });
}

/** A formula that is refused gets the spelling that works, where one can be found. */
function fromText(source: string, { path, variables, parameters }: Scope, branches: C.Branches): C.Expression {
  const values = valuesInScope(variables, parameters);
  const attempt = (text: string): C.Expression | InputError => {
    try {
      return fromFormula(text, path, values, branches);
    } catch (error) {
      if (error instanceof InputError) return error;
      throw error;
    }
  };
  const result = attempt(source);
  if (!(result instanceof InputError)) return result;
  if (result.code !== "invalid-expression") throw result;

  const guess = respelt(source, [...values.keys()]);
  const second = attempt(guess);
  const isRespelt = guess.replaceAll(" ", "") !== normalised(source).replaceAll(" ", "");
  let reason = result.reason;
  const cause = reason.startsWith("unknown") ? reason.split("; ")[0] : `expected a formula, found ${quoted(source)}`;
  if (!(second instanceof InputError)) reason = `${cause}; did you mean "${guess}"?`;
  else if (isRespelt && second.reason !== reason)
    reason = `${cause}; spelt ${quoted(guess)}, it has another fault: ${second.reason}`;
  if (values.has("s") && !values.has("u") && namesIn(source).some((name) => isField(name) && !values.has(name)))
    reason = `f is a function of s, and s is |u|²: ${reason}`;
  throw new InputError(path, reason, "invalid-expression");
}

function fromFunction(fn: UserFunction, { path, variables }: Scope, mustBeReal: boolean): C.Expression {
  const callback: R.Callback = (a, b, c) => {
    const call = fn as (...args: number[]) => unknown;
    const value = variables.length === 1 ? call(a) : variables.length === 2 ? call(a, b) : call(a, b, c);
    if (typeof value === "number") return { re: value, im: 0 };
    const { re, im } = (value ?? {}) as Partial<R.ComplexNumber>;
    if (typeof re !== "number" || typeof im !== "number") {
      throw new InputError(path, "the function must return a number or {re, im}");
    }
    if (mustBeReal && im !== 0)
      throw new InputError(path, `must be real, but has imaginary part ${brief(im)} at ${brief(a)}`);
    return { re, im };
  };
  return C.called(callback, ...variables);
}

function compile(input: ExpressionInput, scope: Scope, mustBeReal: boolean): C.Expression {
  if (typeof input === "number") return C.number(input);
  if (typeof input === "function") return fromFunction(input, scope, mustBeReal);
  if (typeof input === "object") return C.number(input.re, input.im);
  // Most strings in a problem are plain numbers, which need no parser.
  if (/^[+-]?\d{1,20}(\.\d{0,20})?(e[+-]?\d{1,2})?$/i.test(input)) return C.real(R.constant(Number(input), input));
  return fromText(input, scope, mustBeReal ? C.REAL_ONLY : C.PRINCIPAL);
}

export function complexExpression(input: ExpressionInput, scope: Scope): C.Expression {
  return compile(input, scope, false);
}

export function realExpression(input: ExpressionInput, scope: Scope): R.Real {
  const value = compile(input, scope, true);
  if (typeof input !== "function" && !C.isReal(value)) throw new InputError(scope.path, "must be real, but is complex");
  return value.re;
}

/** Roots and logarithms of real arguments stay real, as in `realExpression`, but the value may be complex. */
export function mostlyRealExpression(input: Exclude<ExpressionInput, UserFunction>, scope: Scope): C.Expression {
  return compile(input, scope, true);
}

export function realConstant(input: number | string, path: string, parameters: Parameters): number {
  if (typeof input === "number") return input;
  const value = R.constantValue(realExpression(input, { path, variables: [], parameters })) ?? NaN;
  if (!Number.isFinite(value))
    throw new InputError(path, `expected a finite real number, but ${quoted(input)} is ${value}`);
  return value;
}
