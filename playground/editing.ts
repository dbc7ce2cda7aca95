/** The problem as the texts of the page's fields, and what an edit of one does to it. */
import type { Problem } from "uwdg";
import { InputError } from "../src/errors.ts";
import { equationTexts, SHORT_KEYS } from "../src/formats/typeset/equation-text.ts";
import { orRefusal } from "../src/problem/expression/compile.ts";
import { isMapping } from "../src/problem/schema.ts";
import { equationFor } from "./equation-lines.ts";
import { hasSameWords, type Kind, linesOf, mappingOf, textFor, valueFor } from "./field-text.ts";

/** The keys that have a field. All the others share the field `other`. */
const KINDS: Record<string, Kind> = {
  equation: "lines",
  parameters: "pairs",
  definitions: "lines",
  initial: "lines",
  noise: "pairs",
  exact: "lines",
  manufactured: "value",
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
/** The fields that an example's exact solution rests on. */
const STATEMENT = ["equation", "definitions", "radial", "initial", "noise"];
/** The texts that have a slip, by field. The library knows no such key, so nothing can run the problem without them. */
const UNREAD = "unread";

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

export function unreadOf(problem: Problem): Record<string, string> {
  const unread = keysOf(problem).get(UNREAD);
  const entries = Object.entries(isMapping(unread) ? unread : {});
  const isField = (name: string): boolean => name === "other" || Object.hasOwn(KINDS, name);
  return Object.fromEntries(entries.flatMap(([name, text]) => (isField(name) ? [[name, String(text)]] : [])));
}

/** The field that shows a key, or a part of one. */
export function fieldOf({ equation }: Problem, path: string): string {
  if (equation === undefined && SHORT_KEYS.some((key) => key === path)) return "equation";
  return Object.keys(KINDS).find((key) => `${path}.`.startsWith(`${key}.`)) ?? "other";
}

export function textOf(problem: Problem, field: string): string {
  const unread = unreadOf(problem);
  if (field in unread) return unread[field];
  const keys = keysOf(problem);
  keys.delete(UNREAD);
  if (field === "other")
    return textFor(Object.fromEntries([...keys].filter(([key]) => fieldOf(problem, key) === field)), "lines");
  if (field !== "equation") return textFor(keys.get(field), KINDS[field]);
  const texts = equationTexts(problem);
  return Object.keys(texts).join() === "u" ? textFor(texts.u) : textFor(texts, "lines");
}

function withField(problem: Problem, field: string, text: string): Keys {
  const keys = keysOf(problem);
  for (const key of keys.keys()) if (key !== field && fieldOf(problem, key) === field) keys.delete(key);
  if (field === "equation") return keys.set(field, equationFor(text, problem));
  if (field === "other") {
    // A key that has a field of its own goes there, once it has a value.
    for (const [key, value] of keysOf(mappingOf(linesOf(text)) as unknown as Problem))
      if (value !== "" || fieldOf(problem, key) === field) keys.set(key, value);
    return keys;
  }
  const value = valueFor(text, KINDS[field]);
  const namesTheOnlyField = isMapping(value) && Object.keys(value).join() === "u" && !isMapping(problem.equation);
  return keys.set(field, namesTheOnlyField && ["initial", "exact"].includes(field) ? value.u : value);
}

/** Why a field's text cannot be read, if it cannot. */
export function slipIn(problem: Problem, field: string, text: string): string | undefined {
  const keys = orRefusal(() => withField(problem, field, text));
  return keys instanceof InputError ? keys.reason : undefined;
}

/** Texts that had a slip are read again, since that of an equation may lie in another field, such as `variables`. */
function withText(problem: Problem, field: string, text: string): Keys {
  const unread = new Map(Object.entries(unreadOf(problem)).filter(([name]) => name !== field));
  let read = problem;
  for (const [name, typed] of [[field, text], ...unread]) {
    const keys = orRefusal(() => withField(read, name, typed));
    if (keys instanceof InputError) unread.set(name, typed);
    else {
      unread.delete(name);
      read = problemOf(keys);
    }
  }
  return keysOf(read).set(UNREAD, unread.size ? Object.fromEntries(unread) : undefined);
}

/** `isBorrowed` tells an exact solution that came with an example, and that the user cannot be expected to have read. */
export function edited(problem: Problem, field: string, text: string, isBorrowed: (exact: unknown) => boolean): Edit {
  const keys = withText(problem, field, text);
  const changed = STATEMENT.filter((name) => !hasSameWords(textOf(problem, name), textOf(problemOf(keys), name)));
  let notice: string | undefined;
  if (changed.length && !keys.get("manufactured") && problem.exact !== undefined && isBorrowed(problem.exact)) {
    const isKept = !changed.includes("initial") && problem.initial === undefined;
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
