/** One table in each output format. Text is escaped for the format, so that it stays text. */
import Papa from "papaparse";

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

export const TABLE_FORMATS = ["text", "csv", "markdown", "latex"] as const;
export type TableFormat = (typeof TABLE_FORMATS)[number];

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

const LATEX: Record<string, string> = {
  "\\": "\\textbackslash{}",
  "^": "\\textasciicircum{}",
  "~": "\\textasciitilde{}",
  "<": "\\textless{}",
  ">": "\\textgreater{}",
  "|": "\\textbar{}",
  "[": "{[}",
  "*": "{*}",
  "∞": "$\\infty$",
  π: "$\\pi$",
  Γ: "$\\Gamma$",
  Λ: "$\\Lambda$",
  β: "$\\beta$",
  "₁": "$_1$",
  "₂": "$_2$",
  "²": "$^2$",
  "−": "$-$",
  "≤": "$\\le$",
  "≥": "$\\ge$",
};

function latex(cell: Cell): string {
  if (typeof cell === "string")
    return oneLine(cell).replace(/./gu, (c) => LATEX[c] ?? ("#$%&_{}".includes(c) ? `\\${c}` : c));
  return cell ? `$${cell.shown.replace(/e(.*)/, (_, exponent) => `\\times10^{${Number(exponent)}}`)}$` : "--";
}

function shown(cell: Cell): string {
  return typeof cell === "string" ? oneLine(cell) : (cell?.shown ?? "-");
}

function isTextColumn({ rows }: Table, column: number): boolean {
  return rows.some((row) => typeof row[column] === "string");
}

function aligned(table: Table, render: (cell: Cell) => string): string[][] {
  const texts = [table.header, ...table.rows].map((row) => row.map(render));
  const widths = table.header.map((_, column) => texts.reduce((width, row) => Math.max(width, row[column].length), 0));
  const padded = (text: string, column: number): string =>
    isTextColumn(table, column) ? text.padEnd(widths[column]) : text.padStart(widths[column]);
  return texts.map((row) => row.map(padded));
}

const WRITERS: Record<TableFormat, (table: Table) => string[]> = {
  text: (table) => aligned(table, shown).map((row) => row.join("  ").trimEnd()),

  csv({ header, rows }) {
    const values = rows.map((row) => row.map((cell) => (typeof cell === "string" ? cell : cell?.value)));
    return [Papa.unparse([header, ...values], { newline: "\n", escapeFormulae: /^[=+\-@\t\r]/ })];
  },

  markdown(table) {
    const [header, ...rows] = aligned(table, (cell) => shown(cell).replace(/[\\`*_[\]<>|&~$]/g, "\\$&"));
    const rule = header.map(({ length }, column) => (isTextColumn(table, column) ? "-" : "-:").padStart(length, "-"));
    return [header, rule, ...rows].map((row) => `| ${row.join(" | ")} |`);
  },

  latex(table) {
    const [header, ...rows] = aligned(table, latex).map((row) => `${row.join(" & ")} \\\\`);
    const columns = table.header.map((_, column) => (isTextColumn(table, column) ? "l" : "r")).join("");
    return [`\\begin{tabular}{${columns}}`, "\\hline", header, "\\hline", ...rows, "\\hline", "\\end{tabular}"];
  },
};

export function formatTable(table: Table, format: TableFormat): string {
  return `${WRITERS[format](table).join("\n")}\n`;
}

export function htmlTable(table: Table): string {
  const row = (cells: Cell[], tag: string): string =>
    `<tr>${cells.map((cell, column) => `<${tag}${isTextColumn(table, column) ? "" : ' class="number"'}>${escapeMarkup(shown(cell))}</${tag}>`).join("")}</tr>`;
  return `<table>\n${[row(table.header, "th"), ...table.rows.map((cells) => row(cells, "td"))].join("\n")}\n</table>`;
}
