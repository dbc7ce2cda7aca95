/** Samples of a function from a text file, as spreadsheets and the usual languages write it. */
import type { Samples } from "../../problem/input.ts";
import { samplesOfArrays } from "./arrays.ts";
import { findRoles, namesColumns } from "./header.ts";
import { isOctaveText, parseOctaveText } from "./octave.ts";
import { ONLY_U } from "./own-columns.ts";
import { refuse } from "./refuse.ts";
import { samplesOf } from "./samples.ts";
import { readTable } from "./text-table.ts";

/** The forms of ASCII that East Asian keyboards type. */
const FULL_WIDTH = /[\uff01-\uff5e]/g;

/** A list of lists, as Mathematica, JSON and Python print it, with each inner list on a line. */
function unnested(text: string): string {
  const inner = /^\s*(?:\{\s*\{(.*)\}\s*\}|\[\s*\[(.*)\]\s*\])\s*$/s.exec(text);
  return inner ? (inner[1] ?? inner[2]).replace(/\s+/g, " ").replace(/[}\]] ?,? ?[{[]/g, "\n") : text;
}

export function parseColumns(text: string, wanted = ONLY_U): Samples {
  if (isOctaveText(text)) return samplesOfArrays(parseOctaveText(text), wanted);
  const table = readTable(
    unnested(text).replace(FULL_WIDTH, (character) => character.normalize("NFKC")),
    namesColumns,
  );
  const roles = findRoles(table, wanted);
  const firstLineWith = (mark: "point" | "comma"): number =>
    Math.min(...[roles.x, roles.first, roles.second].map((column) => column?.marks[mark] ?? Infinity));
  const mixed = Math.max(firstLineWith("point"), firstLineWith("comma"));
  if (mixed < Infinity)
    refuse("the numbers have both points and commas; write them without thousands separators", mixed);
  return samplesOf(roles, wanted, (entry) =>
    table.lines.length > 1 ? `line ${table.lines[entry] + 1}` : `entry ${entry + 1}`,
  );
}
