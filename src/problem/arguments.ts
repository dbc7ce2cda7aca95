/**
 * What programs hand to the library, checked and copied before the first await. From then on the caller may change
 * its own objects, and the code below may trust the types.
 */
import { InputError } from "../errors.ts";
import { realConstant } from "./expression/compile.ts";
import { describe, isMapping } from "./schema.ts";

/** Converts one argument or option, or refuses it. */
export type Reader<T> = (value: unknown, path: string) => T;

export function wrongType(path: string, expected: string, value: unknown): InputError {
  return new InputError(path, `expected ${expected}, found ${describe(value)}`);
}

/** A class may supply a key by a getter. Like the getter, its copy is not listed among the keys. */
function inheritedKeys(value: object): PropertyDescriptorMap {
  const parent = Object.getPrototypeOf(value);
  if (!parent || !Object.getPrototypeOf(parent)) return {};
  const own = Object.entries(Object.getOwnPropertyDescriptors(parent)).filter(([, key]) => key.get || key.enumerable);
  return { ...inheritedKeys(parent), ...Object.fromEntries(own) };
}

/** A deep copy of lists, typed arrays and mappings. Functions, and whatever the schema will refuse, stay as they are. */
export function copied<T>(value: T, ancestors: readonly unknown[] = []): T {
  if (typeof value !== "object" || value === null || ancestors.includes(value)) return value;
  // A Buffer's own `slice` makes no copy.
  if (ArrayBuffer.isView(value)) return "length" in value ? (Uint8Array.prototype.slice.call(value) as T) : value;
  const line = [...ancestors, value];
  if (Array.isArray(value)) return value.map((item) => copied(item, line)) as T;
  if (!isMapping(value)) return value;
  const copy = Object.fromEntries(Object.entries(value).map(([key, item]) => [key, copied(item, line)]));
  for (const [key, { enumerable }] of Object.entries(inheritedKeys(value)))
    if (!Object.hasOwn(copy, key)) Object.defineProperty(copy, key, { value: copied(value[key], line), enumerable });
  return copy as T;
}

/** Text, as from a form, is a constant expression. */
export function asNumber(value: unknown, path: string): number {
  if (typeof value === "number" && !Number.isNaN(value)) return value;
  if (typeof value === "string") return realConstant(value, path, new Map());
  throw wrongType(path, "a number", value);
}

export function asNumbers(value: unknown, path: string): Float64Array {
  if (typeof value !== "object" || value === null || !(Symbol.iterator in value || "length" in value))
    throw wrongType(path, "a list of numbers", value);
  if (value instanceof Float64Array && !value.includes(NaN)) return new Float64Array(value);
  return Float64Array.from(value as Iterable<unknown>, (item) => asNumber(item, path));
}

export function asBoolean(value: unknown, path: string): boolean {
  if (typeof value === "boolean" || value === 0 || value === 1) return Boolean(value);
  throw wrongType(path, "true or false", value);
}

/** `false` leaves out a callback, a signal or a checkpoint, as in `verbose && report`. */
export function asCallback<T>(value: unknown, path: string): T | undefined {
  if (value && typeof value !== "function") throw wrongType(path, "a function", value);
  return (value || undefined) as T | undefined;
}

/** A signal may come from another realm or a polyfill, so its class says nothing. */
export function asSignal(value: unknown, path: string): AbortSignal | undefined {
  if (value && typeof (value as AbortSignal).aborted !== "boolean") throw wrongType(path, "an AbortSignal", value);
  return (value || undefined) as AbortSignal | undefined;
}

export function asCheckpoint(value: unknown, path: string): Uint8Array | undefined {
  if (!value) return undefined;
  if (value instanceof ArrayBuffer) return new Uint8Array(value.slice(0));
  if (ArrayBuffer.isView(value)) return new Uint8Array(value.buffer, value.byteOffset, value.byteLength).slice();
  throw new InputError(path, `expected a Uint8Array, found ${describe(value)}`, "damaged-checkpoint");
}

/** Every option needs a reader, so a new one cannot go unchecked. */
export type Readers<Options> = { [Name in keyof Required<Options>]: Reader<Options[Name]> };

/** The options among the arguments that follow a problem. Null stands for none, and for an option left out. */
export function readOptions<Options>([given, list]: readonly unknown[], readers: Readers<Options>): Options {
  const options = {} as Options;
  // `problems.map(solve)` passes an index and the list.
  if (given === undefined || given === null || (typeof given === "number" && Array.isArray(list))) return options;
  if (!isMapping(given)) throw wrongType("options", "a mapping", given);
  for (const name in readers) {
    const value = given[name];
    if (value === undefined || value === null) continue;
    const read = readers[name](value, name);
    options[name] = typeof read === "function" ? read.bind(given) : read;
  }
  return options;
}
