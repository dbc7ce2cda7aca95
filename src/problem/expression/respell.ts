/** A guess at what a refused expression means, for its error message. It is never used in the expression's place. */
import type { InputError } from "../../errors.ts";
import { FUNCTIONS } from "./functions.ts";
import { NAME, withTokens } from "./tokens.ts";

/** The notation of Python, JavaScript, MATLAB, Julia, Mathematica and LaTeX. */
const NOTATIONS: readonly [RegExp, string][] = [
  [/^ *(?:=|lambda [\w, ]+:|@\([\w, ]*\))|\$/g, ""],
  [/\b(?:(?:np|jnp|numpy|scipy|special|sp|sympy|torch|c?math|Math|Base)\.)+|\bstd::/g, ""],
  [/\.(?=[*/^(])/g, ""],
  [/\*\^/g, "e"],
  [/&&?/g, " and "],
  [/~=/g, "!="],
  [/\\(?:left|right|[bB]igg?[lr]?)\b|\\[,;! ]/g, " "],
  [/\\(?:cdot|times)\b/g, "*"],
  [/\\[lr]?vert\b/g, "|"],
  [/\\(?:mathrm|operatorname|text)\{(\w+)\}/g, " $1 "],
  [/\\[dt]?frac *\{((?:[^{}]|\{[^{}]*\})*)\} *\{((?:[^{}]|\{[^{}]*\})*)\}/g, "(($1)/($2))"],
  [/\\(?=\p{L})/gu, " "],
  [/√ *([\p{L}\d.]+)|√/gu, "sqrt($1)"],
  [/sqrt\(\)/g, "sqrt"],
  [/[[{]/g, "("],
  [/[\]}]/g, ")"],
  [/\^ *\((\d+)\)/g, "^$1"],
];

const SYNONYMS = new Map(
  Object.entries({
    re: "real",
    im: "imag aimag",
    arg: "angle phase",
    conj: "conjugate conjg",
    abs: "fabs absolute",
    pow: "power",
    min: "minimum",
    max: "maximum",
    ceil: "ceiling",
    sign: "sgn",
    if: "where ifelse",
  }).flatMap(([name, others]) => others.split(" ").map((other) => [other, name] as const)),
);

const FIELD = "(?:u|psi|Psi|ψ|Ψ)";
const MODULUS = String.raw`(?:abs\( *${FIELD} *\)|\| *${FIELD} *\|)`;
const IN_TERMS_OF_S: readonly [RegExp, string][] = [
  [new RegExp(String.raw`${MODULUS} *\^ *2(?![\d.])|abs2\(${FIELD}\)`, "gu"), "s"],
  [new RegExp(String.raw`${MODULUS} *\^ *4(?![\d.])`, "gu"), "s^2"],
  [new RegExp(MODULUS, "gu"), "sqrt(s)"],
  [new RegExp(String.raw`${FIELD} *\* *conj\(${FIELD}\)|conj\(${FIELD}\) *\* *${FIELD}`, "gu"), "s"],
];

/** With plain spaces, symbols and exponents, so that each rule needs only one spelling. */
export function normalised(source: string): string {
  return withTokens(source.replace(/\s/g, " "), ({ kind, text }) =>
    kind === "superscript" ? `^${text} ` : kind === "name" ? undefined : text,
  );
}

/** Whether a guess differs by more than spaces. One that does not would only hide an ambiguity. */
export function isRespelt(source: string, guess: string): boolean {
  return normalised(source).replaceAll(" ", "") !== guess.replaceAll(" ", "");
}

function rewritten(text: string, rules: readonly [RegExp, string][]): string {
  return rules.reduce((spelt, [from, to]) => spelt.replace(from, to), text);
}

/** "ikx" as i, k and x. Only the last factor of a call is a function, and u_xt is not u_x times t. */
function factors(word: string, values: readonly string[], isCall: boolean): string[] | undefined {
  if (values.includes(word) || (isCall && FUNCTIONS.has(word))) return [word];
  for (const value of values.filter((name) => word.startsWith(name) && !/_\p{L}+$/u.test(name))) {
    const rest = factors(word.slice(value.length), values, isCall);
    if (rest) return [value, ...rest];
  }
  return undefined;
}

function respeltName(word: string, values: readonly string[], isCall: boolean): string {
  if (values.includes(word)) return word;
  const lower = word.toLowerCase();
  const name = SYNONYMS.get(lower) ?? lower.replace(/^arc/, "a");
  if (isCall && FUNCTIONS.has(name)) return name;
  if (["i", "j", "im"].includes(lower)) return "i";
  if (["pi", "e"].includes(lower)) return lower;
  return (word.length <= 12 && factors(word, values, isCall)?.join("*")) || word;
}

/** `values` are the names of the variables, parameters and constants. */
export function respelt(source: string, values: readonly string[]): string {
  const word = new RegExp(String.raw`([\^/] *)?([-+]?[\d.]*)(${NAME})(\^[\d.]+)?(?=( *\()?)`, "gu");
  const named = rewritten(normalised(source), NOTATIONS)
    .replace(word, (typed: string, operator = "", factor: string, name: string, power = "", bracket?: string) => {
      if (/\d/.test(factor) && /^j$/i.test(name)) return typed;
      const isCall = bracket !== undefined && !power;
      const spelt = factor + respeltName(name, values, isCall) + power;
      if (!operator || !spelt.includes("*")) return operator + spelt;
      // All the factors of e^iwt belong to the exponent, and those of 1/ab to the divisor.
      return isCall ? typed : `${operator}(${spelt})`;
    })
    .replace(/(?<![\p{L}_])e *\^ *\(/gu, "exp(");
  const text = values.includes("s") && !values.includes("u") ? rewritten(named, IN_TERMS_OF_S) : named;
  return text
    .replace(/ +/g, " ")
    .replace(/(?<=[(^*/]) | (?=[)^*/])/g, "")
    .trim();
}

/** The reason for a refusal, with the guess if that works, or if it gets further before its own `fault`. */
export function withGuess({ reason }: InputError, guess: string, fault: InputError | null): string {
  if (!fault) return `${reason.split(/; (?:did you mean|expected)/)[0]}; did you mean "${guess}"?`;
  const causeOf = (text: string): string => text.split(/[;:,] /)[0];
  if (causeOf(fault.reason) === causeOf(reason)) return reason;
  return `${reason}; spelt "${guess}", it has another fault: ${fault.reason}`;
}

export function isField(name: string): boolean {
  return new RegExp(`^(?:${FIELD}|rho|ρ)$`, "u").test(name);
}
