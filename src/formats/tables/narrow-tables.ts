/** A wide table as several that fit a phone or a sheet of paper. */
import { shown, type Table } from "./table.ts";

/** Characters across a phone, with two for the gap after each column. */
const WIDEST = 52;

/**
 * Each part repeats the `leading` columns, but for those that have one value throughout, which are named in `constants`.
 * A column that `follows` stays with the one before it.
 */
export function inParts(
  { header, rows }: Table,
  leading: number,
  follows: (title: string) => boolean = () => false,
): { parts: Table[]; constants: string[] } {
  const columns = [...header.keys()];
  const widthOf = (some: number[]): number =>
    some.reduce((sum, n) => sum + 2 + Math.max(header[n].length, ...rows.map((row) => shown(row[n]).length)), 0);
  const isConstant = (n: number): boolean =>
    rows.length > 1 && rows.every((row) => shown(row[n]) === shown(rows[0][n]));
  const keys = columns.slice(0, leading).filter((n) => !isConstant(n));

  const groups: number[][] = [];
  for (const n of columns.slice(leading))
    if (groups.length && follows(header[n])) groups[groups.length - 1].push(n);
    else groups.push([n]);
  const parts: number[][] = [[]];
  for (const group of groups) {
    const last = parts[parts.length - 1];
    if (last.length && widthOf([...keys, ...last, ...group]) > WIDEST) parts.push(group);
    else last.push(...group);
  }
  return {
    parts: parts.map((part) => {
      const pick = <Entry>(row: Entry[]): Entry[] => [...keys, ...part].map((n) => row[n]);
      return { header: pick(header), rows: rows.map(pick) };
    }),
    constants: columns
      .slice(0, leading)
      .filter(isConstant)
      .map((n) => `${header[n]} ${shown(rows[0][n])}`),
  };
}
