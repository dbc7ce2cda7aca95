/** Tables of text and numbers, and how they look in a terminal and on a page. */

/** A number with the way to show it. CSV gets all its digits instead. */
export interface Figure {
  value: number;
  shown: string;
}

export type Cell = string | Figure | null;

export interface Table {
  header: string[];
  rows: Cell[][];
}

export function plain(value: number | null): Cell {
  return value === null ? null : { value, shown: String(Number(value.toPrecision(12))) };
}

export function scientific(value: number | null | undefined, digits = 3): Cell {
  return typeof value === "number"
    ? { value, shown: value.toExponential(digits - 1).replace(/e([+-])(\d)$/, "e$10$2") }
    : null;
}

export function fixed(value: number | null | undefined): Cell {
  return typeof value === "number" ? { value, shown: value.toFixed(2) } : null;
}

/** Control characters would break a row, or drive a terminal. */
export function oneLine(text: string): string {
  return text.replace(/\p{Cc}+/gu, " ");
}

export function escapeMarkup(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

export function shown(cell: Cell): string {
  return typeof cell === "string" ? oneLine(cell) : (cell?.shown ?? "-");
}

/** A mark for each distinct remark: a, b, …, z, aa, … */
export function noteMarks(remarks: readonly string[]): Map<string, string> {
  const letters = (n: number): string =>
    (n < 26 ? "" : letters(Math.floor(n / 26) - 1)) + String.fromCharCode(97 + (n % 26));
  return new Map([...new Set(remarks.filter(Boolean))].map((remark, n) => [remark, letters(n)]));
}

export function isTextColumn({ rows }: Table, column: number): boolean {
  return rows.some((row) => typeof row[column] === "string");
}

export function aligned(table: Table, render: (cell: Cell) => string): string[][] {
  const texts = [table.header, ...table.rows].map((row) => row.map(render));
  const widths = table.header.map((_, column) => texts.reduce((width, row) => Math.max(width, row[column].length), 0));
  const padded = (text: string, column: number): string =>
    isTextColumn(table, column) ? text.padEnd(widths[column]) : text.padStart(widths[column]);
  return texts.map((row) => row.map(padded));
}

export function textTable(table: Table): string {
  return aligned(table, shown)
    .map((row) => `${row.join("  ").trimEnd()}\n`)
    .join("");
}

export function htmlTable(table: Table): string {
  const row = (cells: Cell[], tag: string): string =>
    `<tr>${cells.map((cell, column) => `<${tag}${isTextColumn(table, column) ? "" : ' class="number"'}>${escapeMarkup(shown(cell))}</${tag}>`).join("")}</tr>`;
  return `<table>\n<thead>${row(table.header, "th")}</thead>\n${table.rows.map((cells) => row(cells, "td")).join("\n")}\n</table>`;
}

export const NORMS = ["l1", "l2", "linf"] as const;
export const NORM_TITLES = ["L1", "L2", "L∞"];
