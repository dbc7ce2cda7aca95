/** A table for other programs. Text is escaped for each format, so that it stays text. */
import Papa from "papaparse";
import { aligned, type Cell, isTextColumn, oneLine, shown, type Table, textTable } from "./table.ts";

export type TableFormat = "text" | "csv" | "markdown" | "latex";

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

  latex(table) {
    const [header, ...rows] = aligned(table, latex).map((row) => `${row.join(" & ")} \\\\`);
    const columns = table.header.map((_, column) => (isTextColumn(table, column) ? "l" : "r")).join("");
    return [`\\begin{tabular}{${columns}}`, "\\hline", header, "\\hline", ...rows, "\\hline", "\\end{tabular}"];
  },
};

export function formatTable(table: Table, format: TableFormat): string {
  return `${WRITERS[format](table).join("\n")}\n`;
}
