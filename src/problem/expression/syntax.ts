/** Text to a syntax tree, by the parser of mathjs. Nothing of mathjs evaluates anything. */
import type { MathNode } from "mathjs";
import { InputError, messageOf } from "../../errors.ts";
import { once } from "../../once.ts";
import { LIMITS } from "../limits.ts";
import { quoted } from "../suggest.ts";
import { createParser } from "./parser.ts";

let parser: ((text: string) => MathNode) | undefined;

/** Sweeps and animations read the same formulas again and again. */
const trees = new Map<string, MathNode>();
const MOST_TREES = 64;

/** Spellings from other languages, and what a paste from a paper brings. */
const SPELLINGS: readonly [RegExp, string][] = [
  [/\s/g, " "],
  [/\*\*/g, "^"],
  [/[−–]/g, "-"],
  [/[×·⋅]/g, "*"],
  [/π/g, " pi "],
  [/²/g, "^2 "],
  [/³/g, "^3 "],
  [/≤/g, "<="],
  [/≥/g, ">="],
  [/(?<![\p{L}_\d.])([\d.]+)[dD]([+-]\d)/gu, "$1e$2"],
];

export const NAME = String.raw`[\p{L}_][\p{L}_\d]*`;
export const NUMBER = String.raw`(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?`;
const TOKEN = new RegExp(`(${NUMBER})([jJ](?![\\p{L}_\\d]))?|(${NAME})`, "gu");

export function normalised(source: string): string {
  return SPELLINGS.reduce((spelt, [from, to]) => spelt.replace(from, to), source);
}

/** The names that an expression may refer to. The j of 2j is one, since it may be a parameter. */
export function namesIn(source: string): string[] {
  return [...normalised(source).matchAll(TOKEN)].flatMap(([, , unit, name]) => unit ?? name ?? []);
}

export function checkLength(source: string, path: string): void {
  if (source.length <= LIMITS.expressionLength) return;
  const reason = `the expression has ${source.length} characters; the limit is ${LIMITS.expressionLength}`;
  throw new InputError(path, reason, "limit-exceeded");
}

export function checkDepth(depth: number, path: string): void {
  if (depth <= LIMITS.expressionDepth) return;
  throw new InputError(path, `the expression nests more than ${LIMITS.expressionDepth} deep`, "limit-exceeded");
}

/** `isValue` tells the names that a bracket multiplies, as in x(1 − x), from those that it calls. */
export function parseSyntax(source: string, path: string, isValue: (name: string) => boolean): MathNode {
  const fail = (reason: string): never => {
    throw new InputError(path, `${reason} in ${quoted(source)}`, "invalid-expression");
  };
  checkLength(source, path);
  let text = normalised(source).replace(TOKEN, (token, number?: string, unit?: string) =>
    // As in Python and MATLAB, 2j is one number, so 1/2j is 1/(2i).
    unit && !isValue(unit) ? `(i*${number})` : token,
  );
  if (!text.trim()) fail("expected an expression, found nothing");
  if (text.includes("#")) fail('unexpected "#"');
  if (text.includes("|")) fail("write abs(…) for |…|");
  if (/\^ *[+-]?[\d.]+(?:e[+-]?\d+)?(?!e[+-]?\d)[\p{L}]/u.test(text)) {
    fail("an exponent such as ^2x is ambiguous: write ^(2*x) or ^2*x");
  }

  let depth = 0;
  for (const character of text) {
    if ("([{".includes(character)) checkDepth(++depth, path);
    else if (")]}".includes(character)) depth--;
  }
  text = text.replace(/([\p{L}_][\p{L}_\d]*) *\(/gu, (call, name: string) => (isValue(name) ? `(${name})(` : call));

  parser ??= createParser();
  try {
    if (trees.size >= MOST_TREES) trees.clear();
    return once(trees, text, () => (parser as (text: string) => MathNode)(text));
  } catch (error) {
    if (error instanceof RangeError) checkDepth(Infinity, path);
    return fail(
      messageOf(error)
        .replace(/ \(char \d+\)$/, "")
        .replace(/^./, (first) => first.toLowerCase()),
    );
  }
}
