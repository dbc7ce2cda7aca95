/** The words of a formula: numbers, names and symbols, each with its place in the text. */

/** The characters from the first index up to the second. */
export interface Span {
  from: number;
  to: number;
}

export interface Token extends Span {
  kind: "number" | "name" | "superscript" | "symbol";
  /** In the standard spelling: `^` for `**`, `pi` for `π`, `1e-3` for Fortran's `1d-3`, and `-2` for `⁻²`. */
  text: string;
}

/** π is a name of its own even beside other letters, as in 2πx. */
export const NAME = String.raw`(?:(?!π)[\p{L}_])(?:(?!π)[\p{L}_\d])*`;

function pattern(name: string, flags: string): RegExp {
  const number = String.raw`(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+|[dD][+-]\d+)?`;
  return new RegExp(String.raw`(${number})|(${name}|π)|(⁻?[⁰¹²³⁴⁵⁶⁷⁸⁹]+)|\*\*|[<>=!]=|\S`, flags);
}

const ASCII_TOKEN = pattern(String.raw`[A-Za-z_]\w*`, "g");
let unicodeToken: RegExp | undefined;

/** Made only when it is needed, since the class of all letters is slow to compile. */
function anyToken(): RegExp {
  unicodeToken ??= pattern(NAME, "gu");
  return unicodeToken;
}

/** Spellings from other languages, and what a paste from a paper brings. */
const SPELLINGS = new Map(
  Object.entries({ "**": "^", "−": "-", "–": "-", "×": "*", "·": "*", "⋅": "*", "≤": "<=", "≥": ">=", π: "pi" }),
);
export const KEYWORDS = ["and", "or", "not"];

function tokenOf(match: RegExpExecArray): Token {
  const { 0: typed, 1: number, 2: name, 3: superscript, index: from } = match;
  const to = from + typed.length;
  if (number) return { kind: "number", text: number.replace(/d/i, "e"), from, to };
  if (superscript) return { kind: "superscript", text: typed.normalize("NFKC").replace("−", "-"), from, to };
  return { kind: name && !KEYWORDS.includes(name) ? "name" : "symbol", text: SPELLINGS.get(typed) ?? typed, from, to };
}

/** Of any text. A character that means nothing is a symbol, which the parser refuses. */
export function tokensOf(text: string): Token[] {
  const token = /[^\s!-~]/.test(text) ? anyToken() : ASCII_TOKEN;
  const tokens: Token[] = [];
  for (let match = token.exec(text); match; match = token.exec(text)) tokens.push(tokenOf(match));
  return tokens;
}

/** The names that a text may refer to. The j of 2j is one, since it may be a parameter. */
export function namesIn(text: string): string[] {
  return tokensOf(text)
    .filter(({ kind }) => kind === "name")
    .map((token) => token.text);
}

/** The text with some tokens replaced, and all else as it was typed. */
export function withTokens(text: string, replacement: (token: Token) => string | undefined): string {
  let [result, done] = ["", 0];
  for (const token of tokensOf(text)) {
    result += text.slice(done, token.from) + (replacement(token) ?? text.slice(token.from, token.to));
    done = token.to;
  }
  return result + text.slice(done);
}
