/** A syntax tree as MathML. Every name is escaped, so nothing that a user wrote can become markup. */
import type * as math from "mathjs";
import { InputError } from "../../errors.ts";
import type { Names } from "../../problem/equation/names.ts";
import { Literal } from "../../problem/expression/parser.ts";
import { checkDepth } from "../../problem/expression/syntax.ts";
import { LETTERS } from "../latex.ts";
import { escapeMarkup } from "../table.ts";

/** Reversed, so that of two letters with one name the first is kept. */
const GREEK = new Map([...LETTERS].map(([letter, name]) => [name, letter] as const).reverse()).set("eps", "ε");
const SIGNS: Record<string, string> = { "-": "−", "<=": "≤", ">=": "≥", "==": "=", "!=": "≠" };
const RELATIONS: Record<string, string> = {
  smaller: "<",
  larger: ">",
  smallerEq: "≤",
  largerEq: "≥",
  equal: "=",
  unequal: "≠",
};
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

function unbracketed(node: math.MathNode): math.MathNode {
  return node.type === "ParenthesisNode" ? unbracketed((node as math.ParenthesisNode).content) : node;
}

function operatorOf(node: math.MathNode): string | undefined {
  return node.type === "OperatorNode" ? (node as math.OperatorNode).fn : undefined;
}

export function isSum(node: math.MathNode): boolean {
  return operatorOf(node) === "add" || operatorOf(node) === "subtract";
}

/** How many numbers and names it has. */
function lengthOf(node: math.MathNode): number {
  const { args } = unbracketed(node) as Partial<math.OperatorNode>;
  return args?.reduce((sum, arg) => sum + lengthOf(arg), 0) ?? 1;
}

function refuse(): never {
  throw new InputError("", "is no formula");
}

export class MathWriter {
  private depth = 0;
  /** In an exponent, a quotient stays on one line. */
  private isRaised = false;

  /** `measure` is what an integral is over. */
  constructor(
    private readonly names: Names,
    private readonly measure: string,
  ) {}

  /** The terms of a sum, each with its sign, so that a line can break between them. */
  terms(sum: math.MathNode): string[] {
    const terms: string[] = [];
    let node = sum as math.OperatorNode;
    for (; isSum(node); node = node.args[0] as math.OperatorNode)
      terms.unshift(operator(node.op) + this.write(node.args[1]));
    return [this.write(node), ...terms];
  }

  name(name: string): string {
    const { names } = this;
    const { field = 0, inSpace = 0, inTime = 0 } = names.derivative(name) ?? {};
    if (!inSpace && !inTime) return symbol(name);
    const subscript = symbol(names.x).repeat(inSpace) + symbol(names.t).repeat(inTime);
    return tag("msub", symbol(names.fields[field]), row(subscript));
  }

  write(node: math.MathNode): string {
    checkDepth(this.depth++ / 4, "");
    const written = this.byKind(node);
    this.depth--;
    return written;
  }

  private byKind(node: math.MathNode): string {
    switch (node.type) {
      case "ConstantNode": {
        const given: unknown = (node as math.ConstantNode).value;
        return given instanceof Literal && Number.isFinite(given.value) ? number(escapeMarkup(given.text)) : refuse();
      }
      case "SymbolNode":
        return this.name((node as math.SymbolNode).name);
      case "ParenthesisNode":
        return unbracketed(node).type === "SymbolNode" ? this.bare(node) : fenced("(", this.bare(node), ")");
      case "RelationalNode": {
        const { conditionals, params } = node as math.RelationalNode;
        return row(...params.map((side, n) => (n ? operator(RELATIONS[conditionals[n - 1]]) : "") + this.write(side)));
      }
      case "OperatorNode":
        return this.operation(node as math.OperatorNode);
      case "FunctionNode":
        return this.call(node as math.FunctionNode);
      default:
        return refuse();
    }
  }

  /** Where the layout groups already. */
  private bare(node: math.MathNode): string {
    return this.write(unbracketed(node));
  }

  private raised(node: math.MathNode): string {
    const wasRaised = this.isRaised;
    this.isRaised = true;
    const written = this.bare(node);
    this.isRaised = wasRaised;
    return written;
  }

  private operation(node: math.OperatorNode): string {
    const { op, fn, args } = node;
    const [a, b] = args;
    if (isSum(node)) return row(...this.terms(node));
    if (!b) return fn === "factorial" ? refuse() : row(operator(op, "prefix"), this.write(a));
    if (fn === "pow") return tag("msup", this.write(a), this.raised(b));
    if (fn === "divide") return this.quotient(a, b);
    if (fn !== "multiply") return row(this.write(a), operator(op), this.write(b));
    const [left, right] = args.map((factor) => this.factor(factor));
    if (operatorOf(b)?.startsWith("unary")) return row(left, THIN_SPACE, fenced("(", right, ")"));
    // Side by side, 2·3 would read as 23, and a/b·c on one line as a/(bc).
    const needsDot = /^(<\w+>)*<mn>/.test(right) || (this.isRaised && operatorOf(a) === "divide");
    return row(left, needsDot ? operator("⋅") : THIN_SPACE, right);
  }

  /** A fraction needs no brackets, unless it has a sign. */
  private factor(node: math.MathNode): string {
    const inside = unbracketed(node) as math.OperatorNode;
    const isFraction = !this.isRaised && operatorOf(inside) === "divide";
    const written = this.write(isFraction ? inside : node);
    return isFraction && inside !== node && !written.startsWith("<mfrac") ? fenced("(", written, ")") : written;
  }

  private quotient(a: math.MathNode, b: math.MathNode): string {
    if (this.isRaised) return row(this.write(a), '<mo lspace="0" rspace="0">/</mo>', this.write(b));
    if (operatorOf(a) !== "unaryMinus") return tag("mfrac", this.bare(a), this.bare(b));
    return row(operator("-", "prefix"), this.quotient((a as math.OperatorNode).args[0], b));
  }

  private call({ fn, args }: math.FunctionNode): string {
    if (fn.type !== "SymbolNode") refuse();
    const { x, t, functions } = this.names;
    const [dx, dt] = functions;
    if (fn.name === "exp" && args.length === 1 && lengthOf(args[0]) <= LONGEST_EXPONENT)
      return row(tag("msup", tag("mi", "e"), this.raised(args[0])));
    const parts = args.map((arg) => this.write(arg));
    const inside = row(parts.join(operator(",")));
    const bracketed = fenced("(", inside, ")");
    const operand = args.length === 1 && args[0].type === "SymbolNode" ? inside : bracketed;
    if (fn.name === "if" && args.length === 3) {
      const line = (...cells: string[]): string => tag("mtr", ...cells.map((cell) => tag("mtd", cell)));
      const cases = [line(parts[1], tag("mtext", "if\u00a0") + parts[0]), line(parts[2], tag("mtext", "otherwise"))];
      // Without a closing brace, a factor that follows would seem to belong to the cases.
      return fenced("{", tag("mtable", ...cases), "}");
    }
    switch (args.length === 1 && fn.name) {
      case "abs":
        return fenced("|", inside, "|");
      case "sqrt":
        return tag("msqrt", inside);
      case "conj":
        return row(tag("msup", operand, tag("mo", "∗")));
      case "laplacian":
        return row(tag("msup", '<mi mathvariant="normal">∇</mi>', tag("mn", "2")), operand);
      case "integral": {
        const integrand = isSum(args[0]) ? bracketed : inside;
        return row(tag("mo", "∫"), integrand, THIN_SPACE, '<mi mathvariant="normal">d</mi>', symbol(this.measure));
      }
      case dx:
      case dt:
        return row(tag("msub", tag("mi", "∂"), symbol(fn.name === dx ? x : t)), bracketed);
    }
    return row(tag("mi", escapeMarkup(fn.name)), bracketed);
  }
}
