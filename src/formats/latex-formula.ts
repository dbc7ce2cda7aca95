/** A user's formula as LaTeX mathematics. It is rebuilt from its syntax tree, so nothing in it can become a command. */
import type { ConstantNode, FunctionNode, MathNode, OperatorNode, ParenthesisNode, SymbolNode } from "mathjs";
import { InputError } from "../errors.ts";
import { Literal } from "../problem/expression/parser.ts";
import { parseSyntax } from "../problem/expression/syntax.ts";
import { LETTERS, latexNumber, latexText, type Mathematics } from "./latex.ts";

const LONGEST_FORMULA = 1000;
const RELATIONS: Record<string, string> = { "<=": "\\le", ">=": "\\ge", "==": "=", "!=": "\\ne" };

/** Null for a word that is no symbol. beta1 is β₁. */
export function latexSymbol(name: string): string | null {
  const [, stem, index] = /^(\p{L}+)_?(\d*)$/u.exec(name) ?? [];
  const command = LETTERS.get(stem) ?? [...LETTERS.values()].find((each) => each === stem);
  const letter = command ? `{\\${command}}` : /^[a-z]$/i.test(stem ?? "") ? stem : null;
  return letter && (index ? `${letter}_{${index}}` : letter);
}

function unsupported(): never {
  throw new InputError("", "is no formula");
}

/** Where braces group already. */
function bare(node: MathNode): string {
  return written(node.type === "ParenthesisNode" ? (node as ParenthesisNode).content : node);
}

function operation({ op, args: [a, b] }: OperatorNode): string {
  if (!b) return op === "-" || op === "+" ? `${op}${written(a)}` : unsupported();
  if (op === "^") return `{${written(a)}}^{${bare(b)}}`;
  const [left, right] = [a, b].map(written);
  if (op === "*") return `${left}${/^\{?[\d+-]/.test(right) ? "\\cdot " : "\\,"}${right}`;
  return /^[-+/<>]$/.test(op) || op in RELATIONS ? `${left} ${RELATIONS[op] ?? op} ${right}` : unsupported();
}

function call({ fn, args }: FunctionNode): string {
  const inside = args.map(written).join(", ");
  if (fn.name === "sqrt") return `\\sqrt{${inside}}`;
  if (fn.name === "abs") return `|${inside}|`;
  return /^[a-z\d]+$/i.test(fn.name ?? "?") ? `\\mathop{\\mathrm{${fn.name}}}(${inside})` : unsupported();
}

function written(node: MathNode): string {
  switch (node.type) {
    case "ConstantNode": {
      const given: unknown = (node as ConstantNode).value;
      return given instanceof Literal ? latexNumber(String(given.value)) : unsupported();
    }
    case "SymbolNode": {
      const { name } = node as SymbolNode;
      return latexSymbol(name) ?? `\\mbox{${latexText(name)}}`;
    }
    case "ParenthesisNode":
      return `(${bare(node)})`;
    case "OperatorNode":
      return operation(node as OperatorNode);
    case "FunctionNode":
      return call(node as FunctionNode);
    default:
      return unsupported();
  }
}

/** A name such as alternating-reversed, and whatever is no formula, stays text. */
export function asMathematics(text: string): Mathematics | string {
  const isName = /^[a-z][a-z\d]+(-[a-z]{2,})*$/.test(text) && !latexSymbol(text);
  if (isName || text.length > LONGEST_FORMULA) return text;
  try {
    return { latex: written(parseSyntax(text, "", (name) => latexSymbol(name) !== null)) };
  } catch (error) {
    if (error instanceof InputError) return text;
    throw error;
  }
}
