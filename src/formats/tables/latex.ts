/** Tables for a paper, in the style of the package booktabs. Text is escaped, so that it stays text. */
import { type Cell, noteMarks, oneLine } from "./table.ts";

/** Already LaTeX, without its dollar signs. */
export interface Mathematics {
  latex: string;
}

export interface LatexTable {
  header: (Cell | Mathematics)[];
  rows: (Cell | Mathematics)[][];
  /** So many leading columns name a group of rows, and show only in its first. */
  grouped?: number;
  /** A remark for each row, or "". They become notes under the table. */
  remarks?: string[];
  /** A line before the notes, in pieces. */
  legend?: (Cell | Mathematics)[];
}

const ESCAPES: Record<string, string> = {
  "\\": "\\textbackslash{}",
  "^": "\\textasciicircum{}",
  "~": "\\textasciitilde{}",
  "<": "\\textless{}",
  ">": "\\textgreater{}",
  "|": "\\textbar{}",
  "[": "{[}",
  "*": "{*}",
};

const GREEK_NAMES =
  "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau upsilon phi chi psi omega " +
  "Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega";
const OTHER_LETTER_NAMES = "epsilon phi vartheta varrho varsigma varpi mu hbar hbar ell";
const SIGN_NAMES = "infty le ge approx ne times cdot pm surd partial nabla int to prime";

const named = (characters: string, names: string): [string, string][] =>
  names.split(" ").map((name, n) => [characters[n], name]);

/** The letters of mathematics, each with its name, which is its command too. */
export const LETTERS = new Map([
  ...named("αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΥΦΨΩ", GREEK_NAMES),
  ...named("ϵϕϑϱςϖµħℏℓ", OTHER_LETTER_NAMES),
]);

const MATHEMATICS = new Map([
  ...[...LETTERS, ...named("∞≤≥≈≠×·±√∂∇∫→′", SIGN_NAMES)].map(([sign, name]) => [sign, `\\${name}`] as const),
  ...[..."₀₁₂₃₄₅₆₇₈₉"].map((sign, digit) => [sign, `_${digit}`] as const),
  ...[..."⁰¹²³⁴⁵⁶⁷⁸⁹"].map((sign, digit) => [sign, `^${digit}`] as const),
  ...[..."ΑΒΕΖΗΙΚΜΝΟΡΤΧο"].map((sign, n) => [sign, "ABEZHIKMNOPTXo"[n]] as const),
  ["−", "-"],
]);

/** What pdflatex sets as text with its default fonts. */
const PLAIN = /[ -~À-ÏÑ-ÖØ-Ýß-ïñ-öø-ýÿĆćČčĚěŁłŃńŇňŐőŒœŘřŚśŠšŮůŰűŹ-ž–—‘’“”…°]/;

/** A character that pdflatex has no glyph for would stop it, so its code point stands in. */
function escaped(character: string): string {
  if (MATHEMATICS.has(character)) return `$${MATHEMATICS.get(character)}$`;
  if ("#$%&_{}".includes(character)) return `\\${character}`;
  if (PLAIN.test(character)) return ESCAPES[character] ?? character;
  const simpler = character.normalize("NFKC");
  if (simpler !== character) return simpler.replace(/./gsu, escaped);
  return `\\texttt{U+${character.codePointAt(0)?.toString(16).toUpperCase().padStart(4, "0")}}`;
}

export function latexText(text: string): string {
  return oneLine(text).normalize().replace(/./gsu, escaped);
}

/** From a number as JavaScript writes it. */
export function latexNumber(shown: string): string {
  return shown.replace(/e(.*)/, (_, exponent) => `\\times10^{${Number(exponent)}}`).replace(/^(-?)1\\times/, "$1");
}

function latex(cell: Cell | Mathematics): string {
  if (typeof cell === "string") return latexText(cell);
  return cell ? `$${"latex" in cell ? cell.latex : latexNumber(cell.shown)}$` : "--";
}

/** With its powers of ten set as mathematics. */
function latexNote(text: string): string {
  return latexText(text).replace(/(?<![\w.])\d[\d.]*e[+-]\d+(?!\w)/g, (number) => `$${latexNumber(number)}$`);
}

/** Roughly, in em. */
function widthOf(rows: string[][]): number {
  const glyphs = (cell: string): number => cell.replace(/\\[a-z]+/gi, "x").replace(/[${}^_]/g, "").length;
  return rows[0].reduce((sum, _, n) => sum + 1.2 + 0.5 * Math.max(...rows.map((row) => glyphs(row[n]))), -1.2);
}

export function latexLines({ header, rows, grouped = 0, remarks = [], legend = [] }: LatexTable): string[] {
  const notes = noteMarks(remarks);
  const mark = (remark: string): string => `\\textsuperscript{${notes.get(remark)}}`;
  const texts = [header, ...rows].map((row) => row.map(latex));
  const groups = texts.map((row) => row.slice(0, grouped).join("&"));
  const widths = header.map((_, column) => texts.reduce((width, row) => Math.max(width, row[column].length), 0));
  const [titles, ...body] = texts.map((row, n) => {
    const isFirst = groups[n] !== groups[n - 1];
    const cells = row.map((text, column) => (column < grouped && !isFirst ? "" : text).padEnd(widths[column]));
    const remark = remarks[n - 1] ? `\\rlap{\\,${mark(remarks[n - 1])}}` : "";
    return [...(isFirst && n > 1 ? ["\\addlinespace"] : []), `${cells.join(" & ").trimEnd()}${remark} \\\\`];
  });

  // The notes take no width, so that they never stretch a column.
  const footer = [legend.map(latex).join(""), ...[...notes.keys()].map((note) => `${mark(note)}\\,${latexNote(note)}`)];
  const box = `\\parbox[t]{${Math.max(20, widthOf(texts)).toFixed(0)}em}`;
  const below = footer
    .filter(Boolean)
    .map(
      (text) =>
        `\\multicolumn{${header.length}}{l}{\\rlap{${box}{\\footnotesize\\raggedright ${text}\\strut\\par}}} \\\\`,
    );
  const columns = header.map((_, column) => (rows.some((row) => typeof row[column] === "string") ? "l" : "r")).join("");
  return [
    `\\begin{tabular}{${columns}}`,
    "\\toprule % needs \\usepackage{booktabs}",
    ...titles,
    "\\midrule",
    ...body.flat(),
    "\\bottomrule",
    ...(below.length ? ["\\addlinespace[2pt]", ...below] : []),
    "\\end{tabular}",
  ];
}

/** A tabular as a float, without the spaces that line up its columns. */
export function latexFloat(tabular: string, caption: string): string {
  return `\\begin{table}\n\\centering\n\\caption{${latexText(caption)}}\n${tabular.replace(/ {2,}/g, " ")}\\end{table}\n`;
}
