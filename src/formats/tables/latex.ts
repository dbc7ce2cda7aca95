/** Text and numbers as LaTeX. Text is escaped, so that it stays text. */
import { oneLine } from "./table.ts";

/** Already LaTeX, without its dollar signs. */
export interface Mathematics {
  latex: string;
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
