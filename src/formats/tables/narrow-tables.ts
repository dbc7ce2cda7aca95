/** A wide table as several that fit a phone or a sheet of paper. */
import { shown, type Table } from "./table.ts";

/** Characters across a phone, with two for the gap after each column. */
const WIDEST = 52;

/** The title of the column that marks a row's note. */
export const NOTE = "note";

/** A column with one of these titles says something of the one before it, and stays with it. */
const FOLLOWING: readonly unknown[] = ["order", "undamped", "±"];

/** Shares out the columns from `first` on, so that each part `fits`. A part has at least one, with those that follow it. */
export function columnParts(titles: readonly unknown[], first: number, fits: (part: number[]) => boolean): number[][] {
  const groups: number[][] = [];
  for (let n = first; n < titles.length; n++)
    if (groups.length && FOLLOWING.includes(titles[n])) groups[groups.length - 1].push(n);
    else groups.push([n]);
  const parts: number[][] = [[]];
  for (const group of groups) {
    const last = parts[parts.length - 1];
    if (last.length && !fits([...last, ...group])) parts.push(group);
    else last.push(...group);
  }
  return parts;
}

/** Each part repeats the marks of notes, and the `leading` columns. Those of them that never change are named in `constants`. */
export function inParts({ header, rows }: Table, leading: number): { parts: Table[]; constants: string[] } {
  const widths = header.map((title, n) => 2 + Math.max(title.length, ...rows.map((row) => shown(row[n]).length)));
  const isConstant = (n: number): boolean =>
    rows.length > 1 && rows.every((row) => shown(row[n]) === shown(rows[0][n]));
  const settings = [...header.keys()].slice(0, leading);
  const keys = settings.filter((n) => !isConstant(n));
  const marks = header.at(-1) === NOTE && header.length > leading + 1 ? [header.length - 1] : [];
  const whole = (part: number[]): number[] => [...keys, ...part, ...marks];
  const fits = (part: number[]): boolean => whole(part).reduce((sum, n) => sum + widths[n], 0) <= WIDEST;
  return {
    parts: columnParts(header.slice(0, header.length - marks.length), leading, fits).map((part) => {
      const pick = <Entry>(row: Entry[]): Entry[] => whole(part).map((n) => row[n]);
      return { header: pick(header), rows: rows.map(pick) };
    }),
    constants: settings.filter(isConstant).map((n) => `${header[n]} ${shown(rows[0][n])}`),
  };
}
