/** A table for other programs. Text is escaped for each format, so that it stays text. */
import Papa from "papaparse";
import { latexTabulars } from "./latex-tables.ts";
import { aligned, isTextColumn, shown, type Table, textTable } from "./table.ts";

export type TableFormat = "text" | "csv" | "markdown" | "latex";

const WRITERS: Record<TableFormat, (table: Table) => string[]> = {
  text: (table) => [textTable(table).trimEnd()],

  csv({ header, rows }) {
    const values = rows.map((row) => row.map((cell) => (typeof cell === "string" ? cell : cell?.value)));
    return [Papa.unparse([header, ...values], { newline: "\n", escapeFormulae: /^[=+\-@\t\r]/ })];
  },

  markdown(table) {
    const [header, ...rows] = aligned(table, (cell) => shown(cell).replace(/[\\`*_[\]<>|&~$]/g, "\\$&"));
    const rule = header.map(({ length }, column) => (isTextColumn(table, column) ? "-" : "-:").padStart(length, "-"));
    return [header, rule, ...rows].map((row) => `| ${row.join(" | ")} |`);
  },

  latex: (table) => [latexTabulars(table).trimEnd()],
};

export function formatTable(table: Table, format: TableFormat): string {
  return `${WRITERS[format](table).join("\n")}\n`;
}
