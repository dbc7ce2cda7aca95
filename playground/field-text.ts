/**
 * The text of a field as a value of the problem, and back. What cannot be read stays text, and the library says why.
 * Only slips that would leave no trace in the value are refused here, such as a name that is given twice.
 */
import { InputError } from "../src/errors.ts";
import { NAME, tokensOf } from "../src/problem/expression/tokens.ts";

/** A list is `a, b`, pairs are `a: 1, b = 2`, and lines are one value, or a `name: value` on each. */
export type Kind = "value" | "list" | "pairs" | "lines";

/** `u =` or `u(x, 0) =` at the start of a line. */
const DEFINITION = new RegExp(String.raw`^ *(${NAME})(?:\([^()]*\))? *=(?!=)`, "gmu");
const NAMED = /^[^:{}]+:/;

export function refuse(reason: string): never {
  throw new InputError("", reason);
}

/** Spaces never change what a formula means. */
export function hasSameWords(first: string, second: string): boolean {
  const wordsOf = (text: string): string =>
    linesOf(text)
      .map((line) => tokensOf(line).map((token) => token.text))
      .join("\n");
  return wordsOf(first) === wordsOf(second);
}

export function textFor(value: unknown, kind: Kind = "value"): string {
  if (typeof value === "number" && value && Math.abs(value) < 1e-3) return value.toExponential();
  if (typeof value !== "object" || value === null) return String(value ?? "").replace(/\s*\n\s*/g, " ");
  if (Array.isArray(value)) {
    const items = value.map((item) => textFor(item)).join(", ");
    return kind === "list" ? items : `[${items}]`;
  }
  const entries = Object.entries(value).map(([name, entry]) => `${name}: ${textFor(entry)}`);
  return kind === "lines" ? entries.join("\n") : kind === "pairs" ? entries.join(", ") : `{${entries.join(", ")}}`;
}

/** How many more brackets it opens than it closes. */
const depthOf = (text: string): number => text.replace(/[^([{]/g, "").length - text.replace(/[^)\]}]/g, "").length;

/** The parts, with each joined to the one before it wherever that `goesOn`. */
function joined(parts: string[], glue: string, goesOn: (before: string, part: string) => boolean): string[] {
  const wholes: string[] = [];
  for (const part of parts) {
    const last = wholes.length - 1;
    if (last >= 0 && goesOn(wholes[last], part)) wholes[last] += glue + part;
    else wholes.push(part);
  }
  return wholes;
}

/** Split at the commas outside brackets. */
function itemsOf(text: string): string[] {
  return joined(text.split(","), ",", (before) => depthOf(before) > 0).filter((item) => item.trim());
}

/** A line goes on in the next inside brackets, or where an operator joins them and they are not two equations. */
export function linesOf(text: string): string[] {
  const isEquation = (line: string): boolean => /(?<![<>=!])=(?!=)/.test(line);
  const lines = text.split("\n").flatMap((line) => line.trim() || []);
  return joined(
    lines,
    " ",
    (above, line) =>
      depthOf(above) > 0 ||
      /[-−+*/^=,]$/.test(above) ||
      (above.endsWith(":") && !NAMED.test(line)) ||
      (/^[-−+*/^=]/.test(line) && !(isEquation(above) && isEquation(line))),
  );
}

/** Like YAML's flow style, but a formula needs no quotes. */
export function plainValue(given: string): unknown {
  const text = given.trim();
  if (text && Number.isFinite(Number(text))) return Number(text);
  if (text === "true" || text === "false") return text === "true";
  if (/^"[^"]*"$|^'[^']*'$/.test(text)) return text.slice(1, -1);
  if (/^\[.*\]$/s.test(text)) return itemsOf(text.slice(1, -1)).map(plainValue);
  if (/^\{.*\}$/s.test(text)) return mappingOf(itemsOf(text.slice(1, -1)));
  return /^\w+ *:/.test(text) ? mappingOf(itemsOf(text)) : text;
}

export function mappingOf(entries: string[], separator = /:/): Record<string, unknown> {
  const mapping = new Map<string, unknown>();
  for (const entry of entries) {
    const at = `${entry}:`.search(separator);
    const name = entry.slice(0, at).replace(/^\s*["']?|["']?\s*$/g, "");
    if (mapping.has(name)) refuse(`${name} is given twice; remove one, or rename it`);
    mapping.set(name, plainValue(entry.slice(at + 1)));
  }
  return Object.fromEntries(mapping);
}

function valueOfLines(text: string): unknown {
  const lines = linesOf(text.replace(DEFINITION, "$1:"));
  const nameless = lines.find((line) => !NAMED.test(line));
  if (nameless === undefined) return mappingOf(lines);
  if (lines.length === 1) return plainValue(nameless);
  return refuse(
    `each of several lines needs its name, as in "name: ${nameless}"; join the lines of one formula with + or *`,
  );
}

export function valueFor(given: string, kind: Kind = "value"): unknown {
  const text = given.trim();
  if (!text) return undefined;
  if (kind === "list") {
    const inside = text.replace(/^\[(.*)\]$/, "$1");
    const spellings = [inside, inside.replace(/^\((.*)\)$/, "$1"), inside.replace(/^(\S+)\s+(\S+)$/, "$1,$2")];
    const items = spellings.map(itemsOf).find(({ length }) => length > 1);
    return items?.map(plainValue) ?? plainValue(text);
  }
  if (kind === "pairs") return mappingOf(itemsOf(text.replace(/[;\n]/g, ",").replace(/^\{(.*)\}$/, "$1")), /[:=]/);
  return kind === "value" ? plainValue(text) : valueOfLines(text);
}
