/** The text of a field as a value of the problem, and back. What cannot be read stays text, and the library says why. */
import { parse, stringify } from "yaml";
import { splitList } from "../src/cli/option-values.ts";
import { NAME, namesIn } from "../src/problem/expression/tokens.ts";
import { isMapping } from "../src/problem/schema.ts";

/** A list is `a, b`, pairs are `a: 1, b = 2`, and lines are one value, or a `name: value` on each. */
export type Kind = "value" | "list" | "pairs" | "lines";

/** `u =` or `u(x, 0) =` at the start of a line. */
const DEFINITION = new RegExp(String.raw`^ *(${NAME})(?:\([^()]*\))? *=(?!=)`, "gmu");

export function textFor(value: unknown, kind: Kind = "value"): string {
  if (typeof value === "number" && value && Math.abs(value) < 1e-3) return value.toExponential();
  if (typeof value !== "object" || value === null) return String(value ?? "");
  if (kind === "list" && Array.isArray(value)) return value.map((item) => textFor(item)).join(", ");
  if (isMapping(value) && (kind === "pairs" || kind === "lines"))
    return Object.entries(value)
      .map(([name, entry]) => `${name}: ${textFor(entry)}`)
      .join(kind === "pairs" ? ", " : "\n");
  return stringify(value, { collectionStyle: "flow", flowCollectionPadding: false, lineWidth: 0 }).trim();
}

function plainValue(given: string): unknown {
  const text = given.trim().replace(/^\w+ *:.*/s, "{$&}");
  if (text && Number.isFinite(Number(text))) return Number(text);
  if (!/^[{[]|^(true|false)$/.test(text)) return text;
  try {
    // YAML reads {mass:1} as one word.
    return parse(text.replace(/:(?=\S)/g, ": "), { logLevel: "error" });
  } catch {
    return given.trim();
  }
}

function mappingOf(entries: string[], separator: RegExp): Record<string, unknown> {
  const pairs = entries
    .filter((entry) => entry.trim())
    .map((entry) => {
      const at = `${entry}:`.search(separator);
      return [entry.slice(0, at).trim(), plainValue(entry.slice(at + 1))];
    });
  return Object.fromEntries(pairs);
}

export function mappingOfLines(text: string): Record<string, unknown> {
  return mappingOf(text.split(/\n(?=[^:{}\n]+:)/), /:/);
}

export function valueFor(given: string, kind: Kind = "value"): unknown {
  const text = given.trim();
  if (!text) return undefined;
  if (kind === "list") {
    const inside = text.replace(/^\[(.*)\]$/, "$1");
    const spellings = [inside, inside.replace(/^\((.*)\)$/, "$1"), inside.replace(/^(\S+) +(\S+)$/, "$1,$2")];
    return spellings.map(splitList).find(({ length }) => length > 1) ?? plainValue(text);
  }
  if (kind === "pairs")
    return mappingOf(splitList(text.replace(/[;\n]/g, ",").replace(/^\{(.*)\}$/, "$1")).map(String), /[:=]/);
  if (kind === "value") return plainValue(text);
  const lines = text.replace(DEFINITION, "$1:");
  return /^[^{]*:/.test(lines) ? mappingOfLines(lines) : plainValue(lines);
}

/** A line that begins with a sign goes on from the one above. One without `name:` is of the field whose rate it has. */
export function equationFor(text: string, t: string): string | Record<string, string> {
  const equations = new Map<string, string>();
  for (const line of text.trim().split(/\n(?!\s*[-+=][^=\n]*$|\s*=)/m)) {
    if (!line.trim()) continue;
    const [, named, rest = line] = new RegExp(`^\\s*(${NAME})\\s*:(.*)$`, "su").exec(line) ?? [];
    const names = namesIn(rest);
    const rate = names.find((name) => name.endsWith(`_${t}`))?.slice(0, -t.length - 1);
    const field = named ?? rate ?? (equations.size && rest.includes("=") ? names[0]?.split("_")[0] : null) ?? "u";
    equations.set(field, `${equations.get(field) ?? ""} ${rest}`.trim());
  }
  return equations.size > 1 || (equations.size && !equations.has("u"))
    ? Object.fromEntries(equations)
    : (equations.get("u") ?? "");
}
