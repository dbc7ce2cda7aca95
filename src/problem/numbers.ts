/** The constants of a problem: its parameters, and the numbers that may use them. */
import { InputError } from "../errors.ts";
import { CONSTANTS, complexExpression, type Parameters, realConstant } from "./expression/compile.ts";
import { type Expression, parts } from "./expression/complex.ts";
import { FUNCTIONS } from "./expression/functions.ts";
import { constantValue } from "./expression/real.ts";
import type { NumberInput, ProblemInput } from "./input.ts";
import { LIMITS } from "./limits.ts";

const RESERVED = [
  ..."sxthk",
  ...CONSTANTS.keys(),
  ...FUNCTIONS.keys(),
  ..."and or not xor to in end true false null undefined NaN Infinity".split(" "),
];

/** Each parameter may use those before it. */
export function resolveParameters(input: ProblemInput["parameters"] = {}): Parameters {
  const entries = Object.entries(input);
  if (entries.length > LIMITS.parameters) {
    throw new InputError(
      "parameters",
      `there are ${entries.length}; the limit is ${LIMITS.parameters}`,
      "limit-exceeded",
    );
  }
  const parameters = new Map<string, Expression>();
  for (const [name, text] of entries) {
    const path = `parameters.${name}`;
    if (RESERVED.includes(name))
      throw new InputError(path, `${name} already has a meaning in expressions; choose another name`);
    if (!/^[\p{L}_][\p{L}_\d]*$/u.test(name) || name.includes("π")) {
      throw new InputError(path, "expected a name made of letters, digits and _");
    }
    const value = complexExpression(text, { path, variables: [], parameters });
    if (!parts(value).every((part) => Number.isFinite(constantValue(part))))
      throw new InputError(path, "expected a finite number");
    parameters.set(name, value);
  }
  return parameters;
}

export function wholeNumber(
  input: NumberInput,
  path: string,
  least: number,
  most: number,
  parameters: Parameters = new Map(),
): number {
  const value = realConstant(input, path, parameters);
  if (Number.isInteger(value) && value >= least && value <= most) return value;
  const reason = `expected a whole number from ${least} to ${most}, found ${value}`;
  throw new InputError(path, reason, value > most ? "limit-exceeded" : "invalid-value");
}

export function realList(input: ArrayLike<NumberInput>, path: string, parameters: Parameters): number[] {
  return Array.from(input, (value, index) => realConstant(value, `${path}.${index}`, parameters));
}

export function checkIncreasing(values: ArrayLike<number>, path: string): void {
  for (let n = 1; n < values.length; n++) {
    if (values[n] > values[n - 1] && Number.isFinite(values[n] - values[n - 1])) continue;
    throw new InputError(path, `expected increasing numbers, but ${values[n]} follows ${values[n - 1]}`);
  }
}
