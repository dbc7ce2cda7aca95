/** Tables for a paper, in the style of the package booktabs. One that would run off the page is cut into several. */
import { latexNumber, latexText, type Mathematics } from "./latex.ts";
import { columnParts } from "./narrow-tables.ts";
import { type Cell, noteMarks } from "./table.ts";

export interface LatexTable {
  header: (Cell | Mathematics)[];
  rows: (Cell | Mathematics)[][];
  /** So many columns tell the rows apart, and each part of a wide table repeats them. */
  leading?: number;
  /** So many of those name a group of rows, and show only in its first. */
  grouped?: number;
  /** A remark for each row, or "". They become notes under the table. */
  remarks?: string[];
  /** A line before the notes, in pieces. */
  legend?: (Cell | Mathematics)[];
}

/** What a page of the class article holds: its width in em, and rows beside a caption and some notes. */
const [TEXT_WIDTH, MOST_ROWS] = [34.5, 30];
/** LaTeX holds back only so many floats. */
const MOST_FLOATS = 16;
export const BETWEEN_TABULARS = "\\par\\medskip\n";

function latex(cell: Cell | Mathematics): string {
  if (typeof cell === "string") return latexText(cell);
  return cell ? `$${"latex" in cell ? cell.latex : latexNumber(cell.shown)}$` : "--";
}

/** With its powers of ten set as mathematics. */
function latexNote(text: string): string {
  return latexText(text).replace(/(?<![\w.])\d[\d.]*e[+-]\d+(?!\w)/g, (number) => `$${latexNumber(number)}$`);
}

/** In em, as Computer Modern has them. Whatever is not listed is as wide as a digit. */
const GLYPH_WIDTHS: [glyphs: RegExp, width: number][] = [
  [/[.,ijlf]/, 0.28],
  [/[ rst()]/, 0.39],
  [/[-A-Zmw]/, 0.78],
  [/[×+=]/, 1.22],
];
const [COLUMN_GAP, SCRIPT_SIZE] = [1.2, 0.8];

function widthOf(text: string): number {
  const run = (glyphs: string): number =>
    [...glyphs].reduce((sum, glyph) => sum + (GLYPH_WIDTHS.find(([some]) => some.test(glyph))?.[1] ?? 0.51), 0);
  const glyphs = text
    .replaceAll("\\times", "×")
    .replace(/\\(mbox|mathop|textrm|overline)/g, "")
    .replace(/\\[a-z]+/gi, "x");
  const scripts = (glyphs.match(/\^\{[-\d]+\}/g) ?? []).join("");
  const visible = (some: string): string => some.replace(/[${}^_\\]/g, "");
  return run(visible(glyphs)) - (1 - SCRIPT_SIZE) * run(visible(scripts));
}

/** One tabular. `texts` has the header first, `marks` the mark of each row's note, and `footer` the lines below. */
interface Part {
  texts: string[][];
  alignment: string;
  grouped: number;
  marks: string[];
  footer: string[];
  width: number;
}

function tabular({ texts, alignment, grouped, marks, footer, width }: Part): string {
  const groups = texts.map((row) => row.slice(0, grouped).join("&"));
  const lengths = texts[0].map((_, column) => Math.max(...texts.map((row) => row[column].length)));
  const [titles, ...body] = texts.map((row, n) => {
    const isFirst = groups[n] !== groups[n - 1];
    const cells = row.map((text, column) => (column < grouped && !isFirst ? "" : text).padEnd(lengths[column]));
    const mark = marks[n - 1] ? `\\rlap{\\,${marks[n - 1]}}` : "";
    return [...(isFirst && n > 1 ? ["\\addlinespace"] : []), `${cells.join(" & ").trimEnd()}${mark} \\\\`];
  });
  // The notes take no width, so that they never stretch a column.
  const box = `\\parbox[t]{${Math.max(20, width - COLUMN_GAP).toFixed(0)}em}`;
  const below = footer.map(
    (text) =>
      `\\multicolumn{${lengths.length}}{l}{\\rlap{${box}{\\footnotesize\\raggedright ${text}\\strut\\par}}} \\\\`,
  );
  return [
    `\\begin{tabular}{${alignment}}`,
    "\\toprule % needs \\usepackage{booktabs}",
    ...titles,
    "\\midrule",
    ...body.flat(),
    "\\bottomrule",
    ...(below.length ? ["\\addlinespace[2pt]", ...below] : []),
    "\\end{tabular}\n",
  ].join("\n");
}

/** The tabulars of each page. Its notes stand under its last. */
function pagesOf({ header, rows, leading = 1, grouped = 0, remarks = [], legend = [] }: LatexTable): string[][] {
  const texts = [header, ...rows].map((row) => row.map(latex));
  const widths = header.map((_, n) => COLUMN_GAP + texts.reduce((most, row) => Math.max(most, widthOf(row[n])), 0));
  const keys = [...header.keys()].slice(0, leading);
  const widthOfAll = (columns: number[]): number => columns.reduce((sum, n) => sum + widths[n], 0);
  const parts = columnParts(header, leading, (part) => widthOfAll([...keys, ...part]) <= TEXT_WIDTH);
  const alignments = header.map((_, n) => (rows.some((row) => typeof row[n] === "string") ? "l" : "r"));
  const letters = noteMarks(remarks);
  const mark = (remark: string): string => remark && `\\textsuperscript{${letters.get(remark)}}`;

  const stretches = Math.ceil(rows.length / MOST_ROWS) || 1;
  const length = Math.ceil(rows.length / stretches);
  return Array.from({ length: stretches }, (_, stretch) => {
    const own = <Row>(all: Row[]): Row[] => all.slice(stretch * length, (stretch + 1) * length);
    const notes = [...new Set(own(remarks))].filter(Boolean).map((note) => `${mark(note)}\\,${latexNote(note)}`);
    const tabulars = parts.map((part, n) => {
      const columns = [...keys, ...part];
      return tabular({
        texts: [texts[0], ...own(texts.slice(1))].map((row) => columns.map((column) => row[column])),
        alignment: columns.map((column) => alignments[column]).join(""),
        grouped,
        marks: own(remarks).map(mark),
        footer: n === parts.length - 1 ? [legend.map(latex).join(""), ...notes].filter(Boolean) : [],
        width: widthOfAll(columns),
      });
    });
    // The rules and the header of a tabular take the room of three rows.
    const perPage = Math.floor((MOST_ROWS + 3) / (length + 3));
    return Array.from({ length: Math.ceil(parts.length / perPage) }, (_, n) =>
      tabulars.slice(n * perPage, (n + 1) * perPage),
    );
  }).flat();
}

/** One tabular, or several, to be put into the user's own float. */
export function latexTabulars(table: LatexTable): string {
  return pagesOf(table).flat().join(BETWEEN_TABULARS);
}

/** A float for each page, without the spaces that line up the columns. */
export function latexFloats(table: LatexTable, caption: string): string {
  const floats = pagesOf(table).map((tabulars, n) => {
    const body = tabulars.join(BETWEEN_TABULARS).replace(/ {2,}/g, " ");
    const flush = (n + 1) % MOST_FLOATS ? "" : "\\clearpage\n";
    return `\\begin{table}\n\\centering\n\\caption{${n ? "Continued." : latexText(caption)}}\n${body}\\end{table}\n${flush}`;
  });
  return floats.join("");
}
