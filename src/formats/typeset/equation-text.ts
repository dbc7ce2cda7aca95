/** A problem's equations as text. The short form is written out, so that `equation` could stand in its place. */
import { InputError } from "../../errors.ts";
import { orRefusal } from "../../problem/expression/compile.ts";
import { FUNCTIONS } from "../../problem/expression/functions.ts";
import { parseFormula } from "../../problem/expression/parser.ts";
import { isCondition, isSigned, Source, splitSign, type Tree } from "../../problem/expression/tree.ts";
import type { ProblemInput } from "../../problem/input.ts";
import { isMapping } from "../../problem/schema.ts";

export const SHORT_KEYS = ["dispersion", "nonlinearity", "potential", "source"] as const;

export function formulaText(value: unknown): string {
  return isMapping(value) ? `${value.re} + ${value.im}*i` : String(value);
}

/** Null for what is no formula. Any name but a function's may be a parameter. */
function parsed(text: string): Tree | null {
  const roleOf = (name: string) => (FUNCTIONS.has(name) || /^[jd]$/i.test(name) ? undefined : "variable");
  const tree = orRefusal(() => parseFormula(new Source(text, "", roleOf)));
  return tree instanceof InputError ? null : tree;
}

/** A part of the text, with s as |u|² and its whole powers as those of |u|. Within another power, s stays. */
function withModulus(text: string, tree: Tree): string {
  const isDensity = (part: Tree): boolean => part.kind === "name" && part.text === "s";
  if (isDensity(tree)) return "|u|^2";
  const { kind, parts } = tree;
  if (kind === "power" && isDensity(parts[0]) && parts[1].kind === "number" && /^\d+$/.test(parts[1].text))
    return `|u|^${2 * Number(parts[1].text)}`;
  let [written, done] = ["", tree.from];
  for (const [n, part] of parts.entries()) {
    if (part.from < done || (kind === "power" && part.kind !== "brackets" && part.kind !== "call")) continue;
    const gap = text.slice(done, part.from);
    // With its stars written out, a product that comes to hold fields stays unambiguous.
    const isFactor = kind === "product" && tree.operators[n - 1] === "*";
    const star = isSigned(part) ? " * " : parts[n - 1]?.kind === "number" ? gap : "*";
    written += (isFactor ? star : gap) + withModulus(text, part);
    done = part.to;
  }
  return written + text.slice(done, tree.to);
}

/** With its sign, and empty if it vanishes. */
function term(sign: "+" | "-", value: unknown, factor: string): string {
  const text = formulaText(value).replace(/\s+/g, " ").trim();
  if (text === "0") return "";
  const tree = parsed(text);
  if (!tree) return ` ${sign} (${text}) ${factor}`;
  const [own, size] = splitSign(tree);
  const spelt = withModulus(text, size).replace(/^([\d.]+) *\* *(?=\|)/, "$1");
  const coefficient = size.kind === "sum" || isCondition(size) ? `(${spelt})` : spelt;
  return ` ${(sign === "-") === (own === "-") ? "+" : "-"} ${coefficient === "1" ? "" : `${coefficient} `}${factor}`;
}

/** By field. The problem need not be a valid one. */
export function equationTexts(problem: ProblemInput): Record<string, string> {
  const { equation, dispersion = 1, nonlinearity = 0, potential = 0, source = 0, radial, variables } = problem;
  if (equation !== undefined)
    return Object.fromEntries(
      Object.entries(isMapping(equation) ? equation : { u: equation }).map(([field, text]) => [field, String(text)]),
    );
  const { x = "x", t = "t" } = variables ?? {};
  const terms = [
    term("+", dispersion, radial === undefined ? `u_${x}${x}` : "laplacian(u)"),
    term("+", nonlinearity, "u"),
    term("-", potential, "u"),
  ];
  const [right, tree] = [formulaText(source), parsed(formulaText(source))];
  return { u: `i u_${t}${terms.join("")} = ${tree && isCondition(tree) ? `(${right})` : right}` };
}
