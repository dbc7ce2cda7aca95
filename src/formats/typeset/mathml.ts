/** A syntax tree as MathML. Every name is escaped, so nothing that a user wrote can become markup. */
import type { Names } from "../../problem/equation/names.ts";
import { isCondition, isSigned, splitSign, type Tree, unbracketed } from "../../problem/expression/tree.ts";
import { LETTERS } from "../tables/latex.ts";
import { escapeMarkup } from "../tables/table.ts";

/** Reversed, so that of two letters with one name the first is kept. */
const GREEK = new Map([...LETTERS].map(([letter, name]) => [name, letter] as const).reverse()).set("eps", "ε");
const SIGNS: Record<string, string> = { "-": "−", "<=": "≤", ">=": "≥", "==": "=", "!=": "≠" };
/** Numbers and names in an exponent of e. A longer one is set as exp(…). */
const LONGEST_EXPONENT = 6;
const THIN_SPACE = '<mspace width="0.17em"></mspace>';

const tag = (name: string, ...children: string[]): string => `<${name}>${children.join("")}</${name}>`;
const row = (...children: string[]): string => tag("mrow", ...children);

export function operator(sign: string, form: "infix" | "prefix" = "infix"): string {
  return `<mo form="${form}">${escapeMarkup(SIGNS[sign] ?? sign)}</mo>`;
}

/** Only tall contents get tall brackets. */
function fenced(opening: string, inside: string, closing: string): string {
  const fence = (sign: string): string =>
    `<mo lspace="0" rspace="0" stretchy="${/<mfrac|<mtable/.test(inside)}">${sign}</mo>`;
  return row(fence(opening), inside, fence(closing));
}

function number(text: string): string {
  const [mantissa, exponent] = text.toLowerCase().split("e");
  if (exponent === undefined) return tag("mn", mantissa);
  const power = tag("msup", tag("mn", "10"), tag("mn", String(Number(exponent)).replace("-", "−")));
  return mantissa === "1" ? power : row(tag("mn", mantissa), operator("×"), power);
}

/** beta2 and beta_2 are β₂. */
function symbol(name: string): string {
  const [, stem, index] = /^(\p{L}+)(?:_|(?=\d+$))(.+)$/u.exec(name) ?? [];
  if (stem) return tag("msub", symbol(stem), symbol(index));
  return /^\d+$/.test(name) ? tag("mn", name) : tag("mi", escapeMarkup(GREEK.get(name) ?? name));
}

/** How many numbers and names it has. */
function lengthOf({ parts }: Tree): number {
  return parts.reduce((sum, part) => sum + lengthOf(part), 0) || 1;
}

function isPowerOfE({ text, parts }: Tree): boolean {
  return text === "exp" && parts.length === 1 && lengthOf(parts[0]) <= LONGEST_EXPONENT;
}

const inBrackets = (inside: string): string => fenced("(", inside, ")");
const isQuotient = ({ kind, operators }: Tree): boolean => kind === "product" && operators.at(-1) === "/";

export class MathWriter {
  /** In an exponent, a quotient stays on one line. */
  private isRaised = false;

  /** `measure` is what an integral is over. */
  constructor(
    private readonly names: Names,
    private readonly measure: string,
  ) {}

  /** The terms of a sum, each with its sign, so that a line can break between them. */
  terms(sum: Tree): string[] {
    if (sum.kind !== "sum") return [this.write(sum)];
    return sum.parts.map((term, n) => (n ? this.signed(sum.operators[n - 1], term) : this.write(term)));
  }

  /** A term after its sign. One that has a second sign gets brackets. */
  signed(sign: string, term: Tree, form: "infix" | "prefix" = "infix"): string {
    return operator(sign, form) + (splitSign(term)[0] ? inBrackets(this.write(term)) : this.write(term));
  }

  name(name: string): string {
    const { names } = this;
    const { field = 0, inSpace = 0, inTime = 0 } = names.derivative(name) ?? {};
    if (!inSpace && !inTime) return symbol(name);
    const subscript = symbol(names.x).repeat(inSpace) + symbol(names.t).repeat(inTime);
    return tag("msub", symbol(names.fields[field]), row(subscript));
  }

  write(tree: Tree): string {
    const { kind, text, parts, operators } = tree;
    switch (kind) {
      case "number":
        return number(text);
      case "imaginary":
        return row(number(text), THIN_SPACE, tag("mi", "i"));
      case "name":
        return this.name(text);
      case "brackets":
        return unbracketed(tree).kind === "name" ? this.bare(tree) : inBrackets(this.bare(tree));
      case "call":
        return this.call(tree);
      case "prefix":
        return text === "not"
          ? row(operator(text, "prefix"), inBrackets(this.bare(parts[0])))
          : row(this.signed(text, parts[0], "prefix"));
      case "power":
        return tag("msup", this.closed(parts[0]), this.raised(parts[1]));
      case "product":
        return this.product(tree);
      case "sum":
        return row(...this.terms(tree));
      default:
        return row(...parts.map((part, n) => (n ? operator(operators[n - 1]) : "") + this.write(part)));
    }
  }

  /** Where the layout groups already. */
  private bare(tree: Tree): string {
    return this.write(unbracketed(tree));
  }

  private raised(tree: Tree): string {
    const wasRaised = this.isRaised;
    this.isRaised = true;
    const written = this.bare(tree);
    this.isRaised = wasRaised;
    return written;
  }

  /** As a base or a divisor. What is one piece in the text but several when it is set, as 2e3 and exp(x) are, gets brackets. */
  private closed(tree: Tree): string {
    const { kind, text } = tree;
    const isOpen =
      kind === "call"
        ? isPowerOfE(tree) || text === "conj" || this.names.functions.includes(text)
        : kind === "imaginary" || kind === "prefix" || (kind === "number" && /e/i.test(text));
    return isOpen ? inBrackets(this.write(tree)) : this.write(tree);
  }

  /** Each slash makes a fraction of all that stands before it. */
  private product(tree: Tree): string {
    const [sign, { parts, operators }] = splitSign(tree);
    let written = operators[0] === "/" && !this.isRaised ? this.bare(parts[0]) : this.factor(parts[0]);
    for (const [n, between] of operators.entries()) {
      const part = parts[n + 1];
      if (between === "*") {
        const factor = this.factor(part);
        // Side by side, 2·3 would read as 23, and a/b·c on one line as a/(bc).
        const needsDot = /^(<\w+>)*<mn>/.test(factor) || (this.isRaised && operators[n - 1] === "/");
        written += (needsDot ? operator("⋅") : THIN_SPACE) + factor;
      } else if (this.isRaised) written += `<mo lspace="0" rspace="0">/</mo>${this.closed(part)}`;
      else written = tag("mfrac", row(written), this.bare(part));
    }
    return row(sign && operator(sign, "prefix"), written);
  }

  /** A fraction needs no brackets, and a sign does. */
  private factor(tree: Tree): string {
    const inside = unbracketed(tree);
    if (!this.isRaised && isQuotient(inside) && !splitSign(inside)[0]) return this.write(inside);
    return isSigned(tree) ? inBrackets(this.write(tree)) : this.write(tree);
  }

  private call(tree: Tree): string {
    const { text: name, parts: args } = tree;
    const { x, t, functions } = this.names;
    const [dx, dt] = functions;
    if (isPowerOfE(tree)) return row(tag("msup", tag("mi", "e"), this.raised(args[0])));
    const parts = args.map((arg) => this.write(arg));
    const inside = row(parts.join(operator(",")));
    const bracketed = inBrackets(inside);
    const operand = args[0].kind === "name" ? inside : bracketed;
    if (name === "if" && args.length === 3) {
      const line = (...cells: string[]): string => tag("mtr", ...cells.map((cell) => tag("mtd", cell)));
      const cases = [line(parts[1], tag("mtext", "if\u00a0") + parts[0]), line(parts[2], tag("mtext", "otherwise"))];
      // Without a closing brace, a factor that follows would seem to belong to the cases.
      return fenced("{", tag("mtable", ...cases), "}");
    }
    if (name === dx && args.length === 2)
      return row(tag("msubsup", tag("mi", "∂"), symbol(x), this.raised(args[1])), inBrackets(parts[0]));
    switch (args.length === 1 && name) {
      case "abs":
        return fenced("|", inside, "|");
      case "sqrt":
        return tag("msqrt", inside);
      case "conj":
        return row(tag("msup", operand, tag("mo", "∗")));
      case "laplacian":
        return row(tag("msup", '<mi mathvariant="normal">∇</mi>', tag("mn", "2")), operand);
      case "integral": {
        const integrand = args[0].kind === "sum" || isCondition(args[0]) ? bracketed : inside;
        return row(tag("mo", "∫"), integrand, THIN_SPACE, '<mi mathvariant="normal">d</mi>', symbol(this.measure));
      }
      case dx:
      case dt:
        return row(tag("msub", tag("mi", "∂"), symbol(name === dx ? x : t)), bracketed);
    }
    return row(tag("mi", escapeMarkup(name)), bracketed);
  }
}
