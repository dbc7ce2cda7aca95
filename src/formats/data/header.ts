/** Tells the header of a text file from its titles and comments. What may name the columns is never passed over. */
import type { WantedField } from "../../platform.ts";
import { quoted } from "../../problem/suggest.ts";
import { COMMENT, parseField } from "./fields.ts";
import { isHeader, isProse, namesColumn, type Reading, readings } from "./header-line.ts";
import { areNumbered, isPart, roleOf } from "./names.ts";
import { checkProse } from "./prose.ts";
import { refuse } from "./refuse.ts";
import { isCounter, type Roles, rolesByName, rolesByPosition } from "./samples.ts";
import type { TextColumn, TextTable } from "./text-table.ts";

const LONGEST_HEADER = 20_000;
const LABEL = /^\s*(?:col(?:umn)?s?|rows|fields|variables|format|header|names)(?: are)?\s*(?:[:=]|\s)\s*(?=[^\d\s:=])/i;

/** MATLAB shows a matrix under a line such as "1.0e+03 *". */
const COMMON_FACTOR = /^\s*[\d.]+e[+-]\d+ \*\s*$/;

function onlyCount(names: readonly string[]): boolean {
  return areNumbered(names.filter(Boolean));
}

/** The names with one for each column, if they fit. R leaves out the name of its row numbers. */
function fitted(names: string[], { columns }: TextTable): string[] | undefined {
  const filled = columns.findLastIndex(({ isEmpty }) => !isEmpty) + 1;
  if (names.length >= filled && names.length <= columns.length) return names;
  const skips = names.length === filled - 1 && (columns[0].isEmpty || (isCounter(columns[0]) && names[0] !== ""));
  return skips ? ["", ...names] : undefined;
}

function rolesOf(
  names: readonly string[],
  { columns, lines }: TextTable,
  wanted: WantedField,
): Roles<TextColumn> | string {
  const kept = [...names.keys()].filter((n) => !columns[n].isEmpty);
  if (names.some((name, n) => columns[n].isEmpty && ["re", "im", "phase"].includes(roleOf(name))))
    refuse(`the header names ${quoted(names.join(", "))}, but this row has ${kept.length} columns`, lines[0]);
  return rolesByName(
    kept.map((n) => names[n]),
    kept.map((n) => columns[n]),
    wanted,
    true,
  );
}

/** Names given by number, on one line or several: "1:x 2:re 3:im", or "column 1: x". */
function legend(preamble: readonly string[], count: number): { names: string[]; line: number } | undefined {
  const marker = /(?:^|[\s,;])(?:col(?:umn)?\.? ?|[$([])?(\d\d?)(?: ?[:=)\].-] *| +)(?=[\p{L}|])/iu;
  const entries = preamble.flatMap((text, line) => {
    const pieces = text.replace(COMMENT, "").split(marker);
    const names = pieces.filter((_, n) => n > 0 && n % 2 === 0);
    return names.map((name, n) => ({ number: pieces[2 * n + 1], name: name.replace(/[\s,;]+$/, ""), line }));
  });
  const runs = entries.map((_, start) => entries.slice(start, start + count));
  const run = runs.findLast((each) => each.length === count && areNumbered(each.map(({ number }) => number)));
  return run?.some(({ name }) => namesColumn(name))
    ? { names: run.map(({ name }) => name), line: run[0].line }
    : undefined;
}

/** A list of names that is longer or shorter than the rows is harmless only if it agrees with their usual order. */
function checkMiscounted(all: Reading[], isMeant: boolean, table: TextTable, line: number): void {
  const count = table.columns.filter(({ isEmpty }) => !isEmpty).length;
  const orders = all.map(({ names }) => names.map(roleOf).join().replace("coordinate", "x"));
  const agrees = orders.includes("x,value") || (orders.includes("x,re,im") && table.columns.some(({ im }) => im));
  const list = all.find(({ names }) => isMeant || (namesColumn(names[0]) && !isPart(roleOf(names[0]))));
  if (agrees || !list || (!isMeant && isProse(list.names))) return;
  refuse(
    `the header on line ${line + 1} names ${quoted(list.names.join(", "))}, but this row has ${count} columns`,
    table.lines[0],
  );
}

/** Whether a line names this many columns in a way that is understood, at least in part. */
export function namesColumns(line: string, delimiter: string, count: number): boolean {
  const text = line.slice(0, LONGEST_HEADER).replace(COMMENT, "").replace(LABEL, "");
  return readings(text, delimiter).some(({ names }) => Math.abs(names.length - count) <= 1 && names.some(namesColumn));
}

/** A row of data with a fault in it, which must not pass for a title. */
function isSpoiltRow({ names, isDelimited }: Reading): boolean {
  if (names.some(namesColumn) || onlyCount(names)) return false;
  const isNoValue = /^[+-]?(?:nan|inf|infinity|indeterminate|n\/?a|missing|[*#].*)$/i.test(names[0]);
  return isNoValue || (isDelimited ? names : names.slice(0, 1)).some(parseField);
}

function required(roles: Roles<TextColumn> | string, line: number): Roles<TextColumn> {
  return typeof roles === "string" ? refuse(roles, line) : roles;
}

/** By the nearest header above the data that is understood, or by position if there is no header at all. */
export function findRoles(table: TextTable, wanted: WantedField): Roles<TextColumn> {
  if (table.names && !onlyCount(table.names)) return required(rolesOf(table.names, table, wanted), table.lines[0]);
  const preamble = table.preamble.map((line) => line.slice(0, LONGEST_HEADER));
  const filled = table.columns.filter(({ isEmpty }) => !isEmpty);

  // These stand unless a line further up is understood, as the names above a row of units are.
  const doubts: (() => void)[] = [];
  let counted = table.names;
  for (let line = preamble.length - 1; line >= 0; line--) {
    const text = preamble[line].replace(COMMENT, "").replace(/\*\)\s*$/, "");
    if (COMMON_FACTOR.test(text)) refuse("a common factor is not applied; save the numbers in full", line);
    const isLabelled = /^(?!\s*format).*[:=]/i.test(LABEL.exec(text)?.[0] ?? "");
    const all = readings(text.replace(LABEL, ""), table.delimiter);
    const fitting = all.flatMap((reading) => {
      const names = fitted(reading.names, table);
      return names ? [{ ...reading, names }] : [];
    });
    if (!COMMENT.test(preamble[line]) && fitting.some(isSpoiltRow))
      refuse(`expected a header or numbers, found ${quoted(preamble[line])}`, line);
    if (!fitting.length) doubts.push(() => checkMiscounted(all, isLabelled, table, line));
    counted ??= fitting.find(({ names }) => onlyCount(names))?.names;

    const headers = fitting
      .filter((reading) => !onlyCount(reading.names) && (isLabelled || isHeader(reading, text)))
      .map(({ names }) => ({ names, roles: rolesOf(names, table, wanted) }));
    const best = headers.find(({ roles }) => typeof roles !== "string") ?? headers[0];
    if (!best) continue;
    if (typeof best.roles === "string" && !best.names.some((name) => isPart(roleOf(name)))) {
      doubts.push(() => required(best.roles, line));
      continue;
    }
    const roles = required(best.roles, line);
    // gnuplot calls every curve y, and says in a title what it is.
    if (best.names.includes("y")) checkProse(preamble, roles);
    return roles;
  }

  const listed = legend(preamble, filled.length);
  if (listed) return required(rolesByName(listed.names, filled, wanted), listed.line);
  for (const doubt of doubts) doubt();
  const roles = required(counted ? rolesOf(counted, table, wanted) : rolesByPosition(filled), table.lines[0]);
  checkProse(preamble, roles);
  return roles;
}
