/** A problem's equations as text. The short form is written out, so that `equation` could stand in its place. */
import { InputError } from "../../errors.ts";
import { NAME, NUMBER, normalised, parseSyntax } from "../../problem/expression/syntax.ts";
import type { ProblemInput } from "../../problem/input.ts";
import { isMapping } from "../../problem/schema.ts";
import { isSum } from "./mathml.ts";

export const SHORT_KEYS = ["dispersion", "nonlinearity", "potential", "source"] as const;

export function formulaText(value: unknown): string {
  return isMapping(value) ? `${value.re} + ${value.im}*i` : String(value);
}

function needsBrackets(formula: string): boolean {
  try {
    const node = parseSyntax(formula, "", () => false);
    const { op = "*" } = node as { op?: string };
    return isSum(node) || node.type === "RelationalNode" || !"-*/^".includes(op);
  } catch (error) {
    if (error instanceof InputError) return true;
    throw error;
  }
}

/** s as |u|², and its whole powers as those of |u|. */
function withModulus(formula: string): string {
  const token = new RegExp(String.raw`(\^ *-? *)?(?:s *\^ *(\d+)(?![\d.]| *\^)|${NUMBER}|(${NAME})( *\^)?)`, "gu");
  return formula.replace(token, (text, raised?: string, power?: string, name?: string, caret?: string) => {
    if (raised || caret) return text;
    return power ? `|u|^${2 * Number(power)}` : name === "s" ? "|u|^2" : text;
  });
}

/** With its sign, and empty if it vanishes. */
function term(sign: 1 | -1, value: unknown, factor: string, spell = (formula: string): string => formula): string {
  const given = normalised(formulaText(value)).trim();
  if (given === "0") return "";
  const formula = needsBrackets(given) ? `(${given})` : given;
  const size = spell(formula.replace(/^- */, "")).replace(/^([\d.]+) *\* *(?=\|)/, "$1");
  return ` ${sign < 0 === formula.startsWith("-") ? "+" : "-"} ${size === "1" ? "" : `${size} `}${factor}`;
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
    term(1, dispersion, radial === undefined ? `u_${x}${x}` : "laplacian(u)"),
    term(1, nonlinearity, "u", withModulus),
    term(-1, potential, "u"),
  ];
  return { u: `i u_${t}${terms.join("")} = ${formulaText(source)}` };
}
