/** How every report opens: what was solved. In a study that is the problems of its rows, which the file's own need not be among. */
import type { ProblemInput } from "../../problem/input.ts";
import { fullKey, withKey } from "../../problem/override.ts";
import { type StudyRow, variedCell } from "../tables/row-tables.ts";
import { shown } from "../tables/table.ts";
import { Facts, type Line, type Phrase } from "./facts.ts";
import type { Block, Fact, Typeset } from "./report.ts";

/** Where a problem came from. */
export interface Origin {
  name: string;
  /** The comment at the top of its file. */
  description: string;
  /** The values of --set. */
  changes: readonly string[];
}

function abridged<Item>(items: Item[], most: number, gap: Item): Item[] {
  return items.length > most ? [...items.slice(0, Math.min(3, most - 2)), gap, ...items.slice(-1)] : items;
}

function distinct<Item>(items: readonly Item[]): Item[] {
  return [...new Map(items.map((item) => [JSON.stringify(item), item])).values()];
}

/** Those that the rows solved, but for the values of parameters, which change no formula. */
function problemsOf(given: ProblemInput, rows: readonly StudyRow[]): ProblemInput[] {
  const changes = rows
    .filter(({ failure }) => !failure)
    .map(({ varied }) => Object.entries(varied).filter(([name]) => !fullKey(given, name).startsWith("parameters.")));
  const problems = distinct(changes).map((own) => own.reduce((so, [key, value]) => withKey(so, key, value), given));
  return problems.length ? problems : [given];
}

/** Each line once, in every version that some problem has. */
function versionsOf(lines: readonly Line[]): { name: string; versions: Phrase[] }[] {
  const found = new Map<string, { name: string; versions: Phrase[] }>();
  for (const { name, of, phrase } of lines) {
    const key = JSON.stringify([name, of]);
    if (!found.has(key)) found.set(key, { name, versions: [] });
    if (phrase.length) found.get(key)?.versions.push(phrase);
  }
  return [...found.values()].map(({ name, versions }) => ({ name, versions: abridged(distinct(versions), 4, ["…"]) }));
}

/** `isTimeless` is for modes, which have no span of time. */
export function statement(
  given: ProblemInput,
  { description, changes }: Origin,
  rows: readonly StudyRow[] = [],
  { isTimeless = false } = {},
): Block[] {
  const valuesOf = (name: string): string[] => distinct(rows.map((row) => shown(variedCell(row.varied[name]))));
  const varied = new Map(
    Object.keys(rows[0]?.varied ?? {}).map((name) => [
      fullKey(given, name),
      `${name} = ${abridged(valuesOf(name), 8, "…").join(", ")}`,
    ]),
  );
  const problems = problemsOf(given, rows).map((problem) => new Facts(problem, { varied, isTimeless }));

  const equations = versionsOf(problems.flatMap((facts) => facts.equations())).flatMap(({ versions }) =>
    versions.map(([part], n): Block => ({ typeset: `${n ? "or&ensp;" : ""}${(part as Typeset).typeset ?? "…"}` })),
  );
  const facts = versionsOf(problems.flatMap((each) => each.lines())).flatMap(({ name, versions }) =>
    versions.map((phrase, n): Fact => [n ? "or" : name, ...phrase]),
  );
  const changed = changes.length ? `Changed from the file: ${changes.join(", ")}.` : "";
  return [...[description, changed].filter(Boolean).map((text) => ({ text })), ...equations, { facts }];
}
