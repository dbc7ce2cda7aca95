/** A problem as text under dotted keys, so that stored results can be matched to it and a mismatch can be named. */
import crc32 from "crc-32";
import type { ProblemInput } from "./input.ts";
import { isMapping } from "./schema.ts";

export type Identity = Record<string, string>;

const LONGEST_LIST = 16;

function textOf(value: unknown): string {
  if (!Array.isArray(value) && !ArrayBuffer.isView(value))
    return String(value)
      .trim()
      .replace(/\s*([^\w\s.])\s*/g, "$1")
      .replace(/\s+/g, " ");
  const list = value as ArrayLike<unknown>;
  if (list.length <= LONGEST_LIST) return `[${Array.from(list, textOf).join(", ")}]`;
  const isNumeric = ArrayBuffer.isView(value) || value.every((entry) => typeof entry === "number");
  const bytes = isNumeric
    ? new Uint8Array(Float64Array.from(list as ArrayLike<number>).buffer)
    : new TextEncoder().encode(Array.from(list).join());
  return `${list.length} numbers with checksum ${crc32.buf(bytes) >>> 0}`;
}

export function identityOf(problem: ProblemInput): Identity {
  const entries = (value: unknown, path: string): [string, string][] => {
    if (!isMapping(value)) return value === undefined ? [] : [[path, textOf(value)]];
    return Object.keys(value).flatMap((key) => entries(value[key], path ? `${path}.${key}` : key));
  };
  return Object.fromEntries(entries(problem, ""));
}

/** Drops some keys, and all under them. */
export function without(identity: Identity, keys: readonly string[]): Identity {
  return Object.fromEntries(
    Object.entries(identity).filter(([path]) => !keys.some((key) => path === key || path.startsWith(`${key}.`))),
  );
}

export function firstDifference(stored: Identity, present: Identity): { key: string; text: string } | null {
  const key = Object.keys({ ...present, ...stored }).find((name) => stored[name] !== present[name]);
  const shown = (value = "not set"): string => value.slice(0, 60);
  return key === undefined
    ? null
    : { key, text: `${key} was ${shown(stored[key])}, and is now ${shown(present[key])}` };
}
