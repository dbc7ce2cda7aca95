/** What a user writes for an expression (a number, text or a function) to a graph. */
import { brief, InputError } from "../../errors.ts";
import type { ExpressionInput, UserFunction } from "../input.ts";
import { quoted } from "../suggest.ts";
import * as C from "./complex.ts";
import type { Definitions } from "./definitions.ts";
import { evaluate, type Language, refuseName, usualCall } from "./formula.ts";
import { type Definition, FUNCTIONS } from "./functions.ts";
import { parseFormula } from "./parser.ts";
import * as R from "./real.ts";
import { isField, isRespelt, respelt, withGuess } from "./respell.ts";
import { namesIn } from "./tokens.ts";
import { type Role, Source } from "./tree.ts";

/** What the user calls x and t. */
export interface VariableNames {
  x: string;
  t: string;
}

/** The names that a problem defines: its constants, its own names for x and t if it has any, and its definitions. */
export type Parameters = ReadonlyMap<string, C.Expression> & {
  readonly variables?: VariableNames;
  readonly definitions?: Definitions;
};

export interface Scope {
  path: string;
  /** In the order in which a JavaScript function receives them. */
  variables: readonly R.Variable[];
  parameters: Parameters;
  /** The names of the solution, where it may be used. A parameter hides one of the same name. */
  fields?: ReadonlyMap<string, C.Expression>;
  /** The value of `integral(…)`, where that may be used. A parameter or a definition of that name hides it. */
  integral?: (integrand: C.Expression) => C.Expression;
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

/** The role of a name that is among these values. */
export function roleAmong(values: Parameters, name: string): Role | undefined {
  const value = values.get(name);
  return value && (C.isConstant(value) ? "constant" : "variable");
}

/** The result of reading, or else the error that refuses the input. */
export function orRefusal<Result>(read: () => Result): Result | InputError {
  try {
    return read();
  } catch (error) {
    if (error instanceof InputError) return error;
    throw error;
  }
}

const WITH_INTEGRAL: Language<C.Expression>["functions"] = new Map<string, Pick<Definition, "arity">>([
  ...FUNCTIONS,
  ["integral", { arity: [1, 1] }],
]);

/** A formula that is refused gets the spelling that works, where one can be found. */
function fromText(source: string, scope: Scope, branches: C.Branches): C.Expression {
  const { path, variables, parameters, fields, integral } = scope;
  const given = valuesInScope(variables, parameters);
  const values = fields ? new Map([...fields, ...given]) : given;
  const roleOf = (name: string): Role | undefined =>
    roleAmong(given, name) ?? (fields?.has(name) ? "field" : undefined);
  const known = (): string[] => [...values.keys(), ...(parameters.definitions?.keys() ?? [])];
  const attempt = (text: string): C.Expression | InputError =>
    orRefusal(() =>
      evaluate<C.Expression>(parseFormula(new Source(text, path, roleOf, parameters.definitions)), {
        path,
        functions: integral ? WITH_INTEGRAL : FUNCTIONS,
        lookUp: (name) => values.get(name) ?? refuseName(path, name, known()),
        number: (value) => value,
        call: (name, args) =>
          integral && name === "integral" ? integral(args[0]) : usualCall(path, name, args, branches),
      }),
    );
  const result = attempt(source);
  if (!(result instanceof InputError)) return result;
  if (result.code !== "invalid-expression" || result.path !== path) throw result;

  const guess = respelt(source, known());
  const second = isRespelt(source, guess) ? attempt(guess) : result;
  let reason = withGuess(result, guess, second instanceof InputError ? second : null);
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
  // A sweep's values come here before any schema has seen them.
  if (typeof input !== "string") throw new InputError(path, "expected a number, or a constant expression as text");
  const value = R.constantValue(realExpression(input, { path, variables: [], parameters })) ?? NaN;
  if (!Number.isFinite(value))
    throw new InputError(path, `expected a finite real number, but ${quoted(input)} is ${value}`);
  return value;
}
