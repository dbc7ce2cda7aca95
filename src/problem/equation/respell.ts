/** A guess at what an equation in another notation means, for its error message. It is never solved in its place. */
import { normalised, respelt } from "../expression/respell.ts";
import type { Names } from "./names.ts";

/** What papers call the one field that is u here. */
const USUAL_NAMES = /(?<![\p{L}\d])\\?(?:[pP]si|[ψΨ])(?![\p{L}\d])/gu;

/** `values` are the names of the variables, parameters and constants. */
export function respeltEquation(source: string, names: Names, values: readonly string[]): string {
  const { fields, x, t } = names;
  const anyOf = (words: readonly string[]): string => [...words].sort((a, b) => b.length - a.length).join("|");
  const variable = `(?:${anyOf([x, t])})`;
  const [start, end] = [String.raw`(?<![\p{L}_])`, String.raw`(?![\p{L}\d])`];
  const field = `((?:${anyOf(fields)})(?:_${variable}+)?)${end}`;
  const power = String.raw`(?: *\^(\d))? *`;
  const bracket = String.raw`(\((?:[^()]|\((?:[^()]|\([^()]*\))*\))*\))`;
  const derivative = (name: string, along: string, order = "1"): string => ` ${name}_${along.repeat(Number(order))} `;
  const rules: [string, string | ((...found: string[]) => string)][] = [
    [String.raw`\\partial`, "∂"],
    [String.raw`\\nabla`, "∇"],
    [String.raw`\\[lr]?vert`, "|"],
    [String.raw`\\(?=(?:${anyOf([...fields, x, t])})${end})`, ""],
    [String.raw`\\(?:left|right) *`, ""],
    [String.raw`([_^])\{([\p{L}\d]+)\}(?<=_.\p{L}*\}|\^\{\d\})`, "$1$2"],
    [String.raw`${start}${field}\(${variable}(?:, *${variable})?\)`, "$1"],
    [String.raw`\\[dt]?frac *\{([∂d][^{}]*)\} *\{([∂d][^{}]*)\}`, " $1/$2"],
    [
      `[∂d]${power}${field} */ *[∂d] *(${variable})${power}`,
      (_, __, name, along, order) => derivative(name, along, order),
    ],
    [`∂_?(${variable}+)${power}${field}`, (_, along, order, name) => derivative(name, along, order)],
    [String.raw`(?:∂_?|[∂d] */ *[∂d] *)(${variable}) *\(`, " d$1("],
    [`${bracket}_(${variable})\\2${end}`, " d$2(d$2$1)"],
    [`${bracket}_(${variable})${end}`, " d$2$1"],
    [
      String.raw`${bracket}(?:\^\*|\*(?=[-+ )=^]|$))`,
      (all, inside) => (new RegExp(start + field, "u").test(inside) ? ` conj${inside}` : all),
    ],
    [`${field}('+|[′″])`, (_, name, primes) => derivative(name, x, `${primes === "″" ? 2 : primes.length}`)],
    [String.raw`\\dot *\{? *${field}\}?`, ` $1_${t} `],
    [String.raw`(?:∇ *\^2|[Δ∆]|\\Delta) *${field}`, " laplacian($1)"],
    [String.raw`\\(?:bar|overline) *(?:\{ *${field} *\}|${field})`, " conj($1$2)"],
    [String.raw`${field}(?:\^\{?(?:\*|\\ast|\\star)\}?|\*(?=[-+ )=^]|$)|[∗\u0304\u0305])`, " conj($1)"],
    [
      `${start}(i?)(${anyOf(fields)})(${variable}+)${end}`,
      (all, i, name, along) => (values.includes(all) ? all : `${i} ${name}_${along}`),
    ],
    ["==", "="],
  ];
  let text = normalised(source).normalize("NFD");
  if (fields.join() === "u") text = text.replace(USUAL_NAMES, (name) => (values.includes(name) ? name : "u"));
  for (const [from, to] of rules) text = text.replace(new RegExp(from, "gu"), to as string);
  const known = [...values, ...names.all(), ...names.functions, ...(fields.includes("u") ? ["s"] : [])];
  return respelt(text.normalize("NFC"), known);
}
