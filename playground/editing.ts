/** The problem as the texts of the page's fields, and what an edit of one does to it. */
import type { Problem } from "uwdg";
import { equationTexts, SHORT_KEYS } from "../src/formats/typeset/equation-text.ts";
import { isMapping } from "../src/problem/schema.ts";
import { equationFor, type Kind, mappingOfLines, textFor, valueFor } from "./field-text.ts";

/** The keys that have a field. All the others share the field `other`. */
const KINDS: Record<string, Kind> = {
  equation: "lines",
  parameters: "pairs",
  initial: "lines",
  exact: "lines",
  domain: "list",
  boundary: "value",
  radial: "value",
  variables: "pairs",
  observables: "lines",
  tolerance: "value",
  snapshots: "list",
  cells: "value",
  degree: "value",
  flux: "value",
  "time.start": "value",
  "time.end": "value",
  "time.step": "value",
  "time.method": "value",
};
/** What a tolerance chooses for itself. */
const FIXED_SCHEME = ["cells", "degree", "flux", "projection", "time.step", "time.tolerance"];
/** Of those that an example's exact solution rests on. */
const STATEMENT = ["equation", "initial", "radial"];

export interface Edit {
  problem: Problem;
  /** What else the edit changed. */
  notice?: string;
}

type Keys = Map<string, unknown>;

/** With the keys of `time` at the top, as `time.end`. */
function keysOf({ time, ...problem }: Problem): Keys {
  const ofTime = Object.entries(isMapping(time) ? time : {}).map(([key, value]) => [`time.${key}`, value] as const);
  return new Map<string, unknown>([...Object.entries(problem), ...ofTime]);
}

function problemOf(keys: Keys): Problem {
  const given = [...keys].filter(([, value]) => value !== undefined);
  const time = given.flatMap(([key, value]) => (key.startsWith("time.") ? [[key.slice("time.".length), value]] : []));
  const others = given.filter(([key]) => !key.startsWith("time."));
  return Object.fromEntries([...others, ...(time.length ? [["time", Object.fromEntries(time)]] : [])]);
}

/** The field that shows a key, or a part of one. */
export function fieldOf({ equation }: Problem, path: string): string {
  if (equation === undefined && SHORT_KEYS.some((key) => key === path)) return "equation";
  return Object.keys(KINDS).find((key) => `${path}.`.startsWith(`${key}.`)) ?? "other";
}

export function textOf(problem: Problem, field: string): string {
  const keys = keysOf(problem);
  if (field === "other")
    return textFor(Object.fromEntries([...keys].filter(([key]) => fieldOf(problem, key) === field)), "lines");
  if (field !== "equation") return textFor(keys.get(field), KINDS[field]);
  const texts = equationTexts(problem);
  return Object.keys(texts).join() === "u" ? texts.u : textFor(texts, "lines");
}

function withField(problem: Problem, field: string, text: string): Keys {
  const keys = keysOf(problem);
  for (const key of keys.keys()) if (key !== field && fieldOf(problem, key) === field) keys.delete(key);
  if (field === "equation") return keys.set(field, equationFor(text, String(problem.variables?.t ?? "t")));
  if (field === "other") {
    // A key that has a field of its own goes there, once it has a value.
    for (const [key, value] of keysOf(mappingOfLines(text) as unknown as Problem))
      if (value !== "" || fieldOf(problem, key) === field) keys.set(key, value);
    return keys;
  }
  const value = valueFor(text, KINDS[field]);
  const namesTheOnlyField = isMapping(value) && Object.keys(value).join() === "u" && !isMapping(problem.equation);
  return keys.set(field, namesTheOnlyField && ["initial", "exact"].includes(field) ? value.u : value);
}

/** `isBorrowed` tells an exact solution that came with an example, and that the user cannot be expected to have read. */
export function edited(problem: Problem, field: string, text: string, isBorrowed: (exact: unknown) => boolean): Edit {
  const keys = withField(problem, field, text);
  let notice: string | undefined;
  if (STATEMENT.includes(field) && problem.exact !== undefined && isBorrowed(problem.exact)) {
    const isKept = field !== "initial" && problem.initial === undefined;
    if (isKept) keys.set("initial", problem.exact);
    keys.delete("exact");
    notice = `The example's exact solution no longer applies, so it ${isKept ? "now only gives the initial data" : "is removed"}.`;
  }
  if (field === "tolerance" && problem.tolerance === undefined && keys.get(field) !== undefined) {
    const dropped = FIXED_SCHEME.filter((key) => keys.delete(key));
    if (dropped.length) notice = `The tolerance now chooses ${dropped.join(", ")}. Back restores them.`;
  }
  return { problem: problemOf(keys), notice };
}
