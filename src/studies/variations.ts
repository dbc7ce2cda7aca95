/** The versions of a problem that a sweep or a scan runs: one for each combination of the varied values. */
import { InputError } from "../errors.ts";
import { copied, wrongType } from "../problem/arguments.ts";
import { orRefusal, realConstant } from "../problem/expression/compile.ts";
import type { NumberInput, ProblemInput } from "../problem/input.ts";
import { LIMITS } from "../problem/limits.ts";
import { wholeNumber } from "../problem/numbers.ts";
import { fullKey, withKey } from "../problem/override.ts";
import { isMapping } from "../problem/schema.ts";

/** Values for parameters, or for any dotted key: a list, or a range `from:to:count`, which may be in a list too. */
export type Vary = Readonly<Record<string, readonly NumberInput[] | string>>;

export interface Dimension {
  name: string;
  key: string;
  /** Undefined leaves the key as the problem has it. */
  values: readonly unknown[] | undefined;
}

export interface Variation {
  problem: ProblemInput;
  /** The values of the dimensions that `vary` named. */
  varied: Record<string, NumberInput>;
}

export function asList<T>(value: unknown): T {
  return (ArrayBuffer.isView(value) ? Array.from(value as Float64Array) : copied(value)) as T;
}

export function asVary(value: unknown, path: string): Vary {
  if (!isMapping(value)) throw wrongType(path, "a mapping of names to lists", value);
  return Object.fromEntries(Object.entries(value).map(([name, values]) => [name, asList<NumberInput[]>(values)]));
}

/** A colon in an expression follows a question mark, and one in a mapping follows a brace. */
function isRange(value: unknown): value is string {
  return typeof value === "string" && /^[^?{]*:/.test(value);
}

/** Both ends are among the values, and 15 digits keep 0.3 from becoming 0.30000000000000004. */
function valuesIn(range: string, key: string): number[] {
  const parts = range.split(":");
  if (parts.length !== 3) throw new InputError(key, `expected a range as from:to:count, found "${range}"`);
  const [from, to] = parts.slice(0, 2).map((part) => realConstant(part, key, new Map()));
  const count = wholeNumber(parts[2], key, from === to ? 1 : 2, LIMITS.sweepRows);
  const digits = 14 - Math.floor(Math.log10(Math.max(Math.abs(from), Math.abs(to)) || 1));
  const rounded = (value: number): number => (digits >= 0 && digits <= 100 ? Number(value.toFixed(digits)) + 0 : value);
  const inside = (n: number): number => rounded(from + ((to - from) * n) / (count - 1));
  return Array.from({ length: count }, (_, n) => (n === 0 ? from : n === count - 1 ? to : inside(n)));
}

/** NaN for a value that is no constant, such as the name of a flux. */
export function numberOf(value: unknown): number {
  const number = orRefusal(() => realConstant(value as NumberInput, "", new Map()));
  return number instanceof InputError ? NaN : number;
}

/** With each value once. 20, "20" and "2*10" are one value. */
export function distinct({ values, ...dimension }: Dimension): Dimension {
  const keys = (values ?? []).map((value) => (Number.isNaN(numberOf(value)) ? value : numberOf(value)));
  const firsts = new Map(keys.map((key, n) => [key, n] as const).reverse());
  return { ...dimension, values: values?.filter((_, n) => firsts.get(keys[n]) === n) };
}

export function dimensionsOf(input: ProblemInput, vary: Vary): Dimension[] {
  return Object.entries(vary).map(([name, given]) => {
    const list = isRange(given) ? [given] : given;
    if (!(Array.isArray(list) && list.length))
      throw new InputError(name, "expected a list of at least one value, or a range as from:to:count");
    const key = fullKey(input, name);
    return { name, key, values: list.flatMap((value) => (isRange(value) ? valuesIn(value, key) : [value])) };
  });
}

/** The last dimension varies fastest. `named` are those among them that `vary` named. */
export function variationsOf(base: ProblemInput, dimensions: Dimension[], named = dimensions): Variation[] {
  const count = dimensions.reduce((product, { values }) => product * (values?.length ?? 1), 1);
  if (count > LIMITS.sweepRows)
    throw new InputError("", `the sweep has ${count} rows; the limit is ${LIMITS.sweepRows}`, "limit-exceeded");
  const choices = dimensions.reduce<unknown[][]>(
    (all, { values = [undefined] }) => all.flatMap((choice) => values.map((value) => [...choice, value])),
    [[]],
  );
  return choices.map((choice) => ({
    problem: dimensions.reduce((so, { key }, n) => (choice[n] === undefined ? so : withKey(so, key, choice[n])), base),
    varied: Object.fromEntries(named.map((each) => [each.name, choice[dimensions.indexOf(each)] as NumberInput])),
  }));
}
