/** The syntax tree of a formula, and the text that it was read from. */
import { InputError } from "../../errors.ts";
import { quoted } from "../suggest.ts";
import { NO_DEFINITIONS } from "./definitions.ts";
import type { Span } from "./tokens.ts";

/** What a name stands for. A derivative of a field, and s beside the field u, count as fields. */
export type Role = "constant" | "variable" | "field";

export class Source {
  /** A name with no role is a function's, or unknown. A bracket after it holds arguments, and after any other, a factor. */
  constructor(
    readonly text: string,
    readonly path: string,
    readonly roleOf: (name: string) => Role | undefined,
    readonly definitions = NO_DEFINITIONS,
    /** The name that this text defines. Within it, a function of that name keeps its meaning. */
    private readonly defined?: string,
  ) {}

  /** The text that a name stands for, if it is a definition. */
  definitionOf(name: string): Source | undefined {
    const text = name === this.defined ? undefined : this.definitions.get(name);
    return text === undefined
      ? undefined
      : new Source(text, `definitions.${name}`, this.roleOf, this.definitions, name);
  }

  isValue(name: string): boolean {
    return !!(this.roleOf(name) ?? this.definitionOf(name));
  }

  typed({ from, to }: Span): string {
    return this.text.slice(from, to);
  }

  /** An error that quotes a part of the text after its first clause, and holds its range. */
  refuse(reason: string, span: Span = { from: 0, to: this.text.length }): never {
    const message = reason.replace(/(?=[;:] |$)/, () => `, in ${quoted(this.typed(span))}`);
    throw new InputError(this.path, message, "invalid-expression", [span.from, span.to]);
  }

  /** Quotes the word around a symbol that has no meaning. */
  refuseSymbol(symbol: Span): never {
    const from = symbol.from - (this.text.slice(0, symbol.from).split(/\s/).pop() as string).length;
    const to = symbol.to + this.text.slice(symbol.to).search(/\s|$/);
    return this.refuse(`expected a formula, but ${quoted(this.typed(symbol))} is not an operator`, { from, to });
  }
}

export type ChainKind = "logic" | "comparison" | "sum" | "product";

export interface Tree extends Span {
  /**
   * The parts of a call are its arguments, and bars are a call of abs. Those of a power are the base and the exponent.
   * A chain has two or more, so a long sum is not deep.
   */
  kind: "number" | "imaginary" | "name" | "brackets" | "call" | "prefix" | "power" | ChainKind;
  parts: Tree[];
  /** The digits of a number, the name of a value or a function, or the operator of a prefix or a power. */
  text: string;
  /** In a chain, what stands between part n and part n + 1. Factors side by side have `*`. */
  operators: string[];
  /** The highest role of any name in it. */
  holds: Role;
  /** What a defined name stands for. All its uses in one text have the same tree. */
  meaning?: Tree;
}

/** The `text` of a power such as x², whose exponent has a plain end. */
export const SUPERSCRIPT = "²";

export function spanning(first: Span, last: Span): Span {
  return { from: first.from, to: last.to };
}

export function treeOf(
  kind: Tree["kind"],
  span: Span,
  text: string,
  parts: Tree[] = [],
  operators: string[] = [],
): Tree {
  let holds: Role = "constant";
  for (const part of parts) if (holds === "constant" || part.holds === "field") holds = part.holds;
  return { kind, parts, text, operators, holds, from: span.from, to: span.to };
}

export function isSigned({ kind, text }: Tree): boolean {
  return kind === "prefix" && text !== "not";
}

export function unsigned(tree: Tree): Tree {
  return isSigned(tree) ? unsigned(tree.parts[0]) : tree;
}

export function unbracketed(tree: Tree): Tree {
  return tree.kind === "brackets" ? unbracketed(tree.parts[0]) : tree;
}

export function isCondition({ kind, text }: Tree): boolean {
  return kind === "logic" || kind === "comparison" || (kind === "prefix" && text === "not");
}

/** The sign that a term begins with, or "", and the term without it. */
export function splitSign(term: Tree): [sign: string, size: Tree] {
  if (isSigned(term)) return [term.text, term.parts[0]];
  if (term.kind !== "product") return ["", term];
  const [sign, first] = splitSign(term.parts[0]);
  return [sign, { ...term, from: first.from, parts: [first, ...term.parts.slice(1)] }];
}
