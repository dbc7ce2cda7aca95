/** A user's formula as LaTeX mathematics. It is rebuilt from its syntax tree, so nothing in it can become a command. */
import { InputError } from "../../errors.ts";
import { orRefusal } from "../../problem/expression/compile.ts";
import { parseFormula } from "../../problem/expression/parser.ts";
import { Source, type Tree, unbracketed } from "../../problem/expression/tree.ts";
import { LETTERS, latexNumber, latexText, type Mathematics } from "../tables/latex.ts";

const LONGEST_FORMULA = 1000;
const SIGNS: Record<string, string> = {
  "<=": "\\le",
  ">=": "\\ge",
  "==": "=",
  "!=": "\\ne",
  and: "\\land",
  or: "\\lor",
};

/** Null for a word that is no symbol. beta1 is β₁. */
export function latexSymbol(name: string): string | null {
  const [, stem, index] = /^(\p{L}+)_?(\d*)$/u.exec(name) ?? [];
  const command = LETTERS.get(stem) ?? [...LETTERS.values()].find((each) => each === stem);
  const letter = command ? `{\\${command}}` : /^[a-z]$/i.test(stem ?? "") ? stem : null;
  return letter && (index ? `${letter}_{${index}}` : letter);
}

/** As a base or a divisor. 2e3 and 2j are one number in the text, but products when they are set. */
function closed(tree: Tree): string {
  const latex = written(tree);
  return ["imaginary", "prefix"].includes(tree.kind) || (tree.kind === "number" && latex.includes("^"))
    ? `(${latex})`
    : latex;
}

function link(operator: string, previous: string | undefined, part: Tree): string {
  if (operator !== "*") return ` ${SIGNS[operator] ?? operator} ${operator === "/" ? closed(part) : written(part)}`;
  const factor = written(part);
  // Side by side, 2·3 would read as 23, and a/b·c as a/(bc).
  return (/^\{?[\d+-]/.test(factor) || previous === "/" ? "\\cdot " : "\\,") + factor;
}

function written({ kind, text, parts, operators }: Tree): string {
  switch (kind) {
    case "number":
    case "imaginary":
      return latexNumber(String(Number(text))) + (kind === "imaginary" ? "\\,i" : "");
    case "name":
      return latexSymbol(text) ?? `\\mbox{${latexText(text)}}`;
    case "brackets":
      return `(${written(parts[0])})`;
    case "call": {
      const inside = parts.map(written).join(", ");
      if (text === "sqrt") return `\\sqrt{${inside}}`;
      return text === "abs" ? `|${inside}|` : `\\mathop{\\textrm{${latexText(text)}}}(${inside})`;
    }
    case "prefix":
      return text === "not" ? `\\lnot(${written(unbracketed(parts[0]))})` : text + written(parts[0]);
    case "power":
      return `{${closed(parts[0])}}^{${written(unbracketed(parts[1]))}}`;
    default:
      return written(parts[0]) + operators.map((each, n) => link(each, operators[n - 1], parts[n + 1])).join("");
  }
}

/** A name such as alternating-reversed, and whatever is no formula, stays text. */
export function asMathematics(text: string): Mathematics | string {
  const isName = /^[a-z][a-z\d]+(-[a-z]{2,})*$/.test(text) && !latexSymbol(text);
  if (isName || text.length > LONGEST_FORMULA) return text;
  const roleOf = (name: string) => (latexSymbol(name) && !/^j$/i.test(name) ? "constant" : undefined);
  const tree = orRefusal(() => parseFormula(new Source(text, "", roleOf)));
  return tree instanceof InputError ? text : { latex: written(tree) };
}
