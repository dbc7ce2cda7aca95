/**
 * Text to a syntax tree, by recursive descent. Equations, expressions and observables all have this grammar:
 *
 *     equation   = side "=" side
 *     side       = product {product that begins with a sign}
 *     formula    = all {"or" all}
 *     all        = comparison {"and" comparison}
 *     comparison = sum {("<" | "<=" | ">" | ">=" | "==" | "!=") sum}
 *     sum        = product {("+" | "-") product}
 *     product    = factor {["*" | "/"] factor}
 *     factor     = prefixed ["%"]
 *     prefixed   = ("+" | "-" | "not") prefixed | "not" comparison | power
 *     power      = atom ["^" prefixed | superscript]
 *     atom       = number ["j"] | name | name "(" formula {"," formula} ")" | "(" formula ")" | "|" formula "|"
 *
 * Spaces never change how a product is grouped. They only help ambiguity.ts to tell which products to refuse.
 */
import { InputError } from "../../errors.ts";
import { once } from "../../once.ts";
import { LIMITS } from "../limits.ts";
import { quoted } from "../suggest.ts";
import { checkNeighbours, mayBeConjugated } from "./ambiguity.ts";
import { CLOSING_BAR, isSign, type NestedToken, nestedTokens, startsValue } from "./nesting.ts";
import {
  type ChainKind,
  isCondition,
  type Source,
  SUPERSCRIPT,
  spanning,
  type Tree,
  treeOf,
  unbracketed,
  unsigned,
} from "./tree.ts";

const RELATIONS = ["<", "<=", ">", ">=", "==", "!="];

function chainOf(kind: ChainKind, parts: Tree[], operators: string[]): Tree {
  return parts.length === 1
    ? parts[0]
    : treeOf(kind, spanning(parts[0], parts[parts.length - 1]), "", parts, operators);
}

class Parser {
  private readonly tokens: NestedToken[];
  private position = 0;

  /** The parser of a definition goes on from the depth of its use, and shares the `meanings` found so far. */
  constructor(
    private readonly source: Source,
    private depth = 0,
    private readonly meanings = new Map<string, Tree>(),
  ) {
    const { length } = source.text;
    if (length > LIMITS.expressionLength)
      this.exceed(`the expression has ${length} characters; the limit is ${LIMITS.expressionLength}`);
    this.tokens = nestedTokens(source);
  }

  wholeFormula(): Tree {
    if (!this.next)
      throw new InputError(this.source.path, "expected an expression, found nothing", "invalid-expression");
    const tree = this.formula();
    if (this.next) this.refuseNext("a formula");
    return tree;
  }

  equation(): [left: Tree[], right: Tree[]] {
    const { source, tokens } = this;
    const outermost = tokens.filter(({ depth }) => depth === 0);
    const [equals, second] = outermost.filter(({ text }) => text === "=");
    const last = tokens[tokens.length - 1];
    if (!equals) source.refuse('expected one "=" between two sides, as in "… = 0"');
    if (second) source.refuse('an equation has one "=", but here is a second', spanning(second, last));
    if (equals === tokens[0] || equals === last) source.refuse('one side of "=" is empty');
    // In "u_t + x > 0 + u = 0", nothing shows where the comparison begins or ends.
    const at = outermost.findIndex(({ text }) => RELATIONS.includes(text) || /^(?:and|or|not)$/.test(text));
    if (at >= 0) {
      const endsTerm = (token: NestedToken): boolean => isSign(token) || token === equals;
      const start = outermost.slice(0, at).map(endsTerm).lastIndexOf(true) + 1;
      const end = outermost.findIndex((token, n) => n > at + 1 && endsTerm(token));
      const term = spanning(outermost[start], outermost[end - 1] ?? last);
      source.refuse(`"${outermost[at].text}" must stand inside brackets`, term);
    }
    const left = this.side();
    this.expect("=");
    const right = this.side();
    if (this.next) this.refuseNext("an operator");
    return [left, right];
  }

  private side(): Tree[] {
    const terms = [this.product()];
    while (isSign(this.next)) terms.push(this.product());
    return terms;
  }

  private formula(): Tree {
    return this.chain("logic", ["or"], () => this.chain("logic", ["and"], () => this.comparison()));
  }

  private comparison(): Tree {
    return this.chain("comparison", RELATIONS, () => this.sum());
  }

  private sum(): Tree {
    const sum = this.chain("sum", ["+", "-"], () => this.product());
    // On a calculator, 2 + 10% is 2.2. Only after 1 do both readings agree.
    const isShare = (term: Tree, n: number): boolean =>
      term.kind === "brackets" && term.text === "%" && n > (sum.parts[0].text === "1" ? 1 : 0);
    if (sum.kind === "sum" && sum.parts.some(isShare))
      this.source.refuse("a percentage in a sum is ambiguous: write it as a decimal", sum);
    return sum;
  }

  private chain(kind: ChainKind, allowed: readonly string[], part: () => Tree): Tree {
    const parts = [part()];
    const operators: string[] = [];
    while (this.next && allowed.includes(this.next.text)) {
      operators.push(this.take().text);
      parts.push(part());
    }
    return chainOf(kind, parts, operators);
  }

  private product(): Tree {
    const factors = [this.factor()];
    /** "" where two factors stand side by side. */
    const written: string[] = [];
    while (startsValue(this.next) || this.next?.text === "*" || this.next?.text === "/") {
      if (this.next?.text === "*") this.checkStar(factors[factors.length - 1]);
      written.push(startsValue(this.next) ? "" : this.take().text);
      factors.push(this.factor());
    }
    if (factors.length === 1) return factors[0];
    checkNeighbours(this.source, factors, written);
    const operators = written.map((operator) => operator || "*");
    return chainOf("product", factors, operators);
  }

  /** A star that clings to a field, but not to a factor after it, may be the conjugate's. */
  private checkStar(factor: Tree): void {
    const [star, after] = this.tokens.slice(this.position, this.position + 2);
    const size = unsigned(factor);
    if (factor.to === star.from && !(startsValue(after) && after.from === star.to) && mayBeConjugated(size))
      this.source.refuse("a star may be a conjugate or a product: write conj(…), or a*b", spanning(size, star));
  }

  private factor(): Tree {
    const tree = this.prefixed();
    if (this.next?.text !== "%") return tree;
    const span = spanning(tree, this.take());
    if (startsValue(this.next) || isSign(this.next)) this.source.refuse("a remainder is written mod(a, b)", span);
    return treeOf("brackets", span, "%", [chainOf("product", [tree, treeOf("number", span, "100")], ["/"])]);
  }

  private prefixed(): Tree {
    if (!isSign(this.next) && this.next?.text !== "not") return this.power();
    const prefix = this.take();
    const operand = this.nested(() => (prefix.text === "not" ? this.negated(prefix) : this.prefixed()));
    return treeOf("prefix", spanning(prefix, operand), prefix.text, [operand]);
  }

  /** `not t > 1` negates the comparison, as in speech. `not (t > 1)` is a value, which may be multiplied or compared. */
  private negated(not: NestedToken): Tree {
    const rest = this.tokens.slice(this.position);
    const end = rest.findIndex(({ text, depth }) => depth < not.depth + (/^(?:and|or|,)$/.test(text) ? 1 : 0));
    const clause = end < 0 ? rest : rest.slice(0, end);
    if (!clause.some(({ text, depth }) => depth === not.depth && RELATIONS.includes(text))) return this.prefixed();
    if (clause[0].text !== "(") return this.comparison();
    const operand = this.prefixed();
    if (isCondition(unbracketed(operand))) return operand;
    const last = clause[clause.length - 1];
    const whole = this.source.typed(spanning(operand, last));
    return this.source.refuse(`the reach of "not" is ambiguous: write not (${whole})`, spanning(not, last));
  }

  private power(): Tree {
    const base = this.atom();
    if (this.next?.kind === "superscript") {
      const raised = this.take();
      const size = treeOf("number", raised, raised.text.replace("-", ""));
      const exponent = size.text === raised.text ? size : treeOf("prefix", raised, "-", [size]);
      return treeOf("power", spanning(base, raised), SUPERSCRIPT, [base, exponent]);
    }
    if (!this.accept("^")) return base;
    const exponent = this.nested(() => this.prefixed());
    return treeOf("power", spanning(base, exponent), "^", [base, exponent]);
  }

  private atom(): Tree {
    if (!startsValue(this.next)) this.refuseNext("a value");
    const token = this.take();
    if (token.kind === "number") return this.number(token);
    if (token.kind === "name") return this.nameOrCall(token);
    const inside = this.nested(() => this.formula());
    if (token.text === "(") return treeOf("brackets", spanning(token, this.expect(")")), "", [inside]);
    const span = spanning(token, this.expect(CLOSING_BAR));
    if (inside.kind === "call" && this.source.text[inside.from] === "|")
      this.source.refuse("double bars are not read: a norm is sqrt(integral(|…|^2))", span);
    return treeOf("call", span, "abs", [inside]);
  }

  private number(token: NestedToken): Tree {
    const { source, next } = this;
    const fortran = /^(\d+)((d).+)/i.exec(source.typed(token));
    if (fortran && source.isValue(fortran[3]))
      source.refuse(`the number is ambiguous: write ${token.text} or ${fortran[1]}*${fortran[2]}`, token);
    if (next?.from !== token.to) return treeOf("number", token, token.text);
    if (/^e[+-]\S/.test(source.text.slice(token.to, token.to + 3)))
      source.refuse("expected the digits of an exponent, or ^ after e", { from: token.from, to: token.to + 3 });
    // As in Python and MATLAB, 2j is one number, so 1/2j is 1/(2i).
    const isImaginary = /^j$/i.test(next.text) && !source.isValue(next.text);
    return treeOf(isImaginary ? "imaginary" : "number", spanning(token, isImaginary ? this.take() : token), token.text);
  }

  private nameOrCall(name: NestedToken): Tree {
    const definition = this.source.definitionOf(name.text);
    if (definition) return this.defined(name, definition);
    const role = this.source.roleOf(name.text);
    if (role || !this.accept("(")) return { ...treeOf("name", name, name.text), holds: role ?? "constant" };
    const args: Tree[] = [];
    do args.push(this.nested(() => this.formula()));
    while (this.accept(","));
    return treeOf("call", spanning(name, this.expect(")")), name.text, args);
  }

  private defined(name: NestedToken, definition: Source): Tree {
    const { next, meanings } = this;
    if (next?.text === "(" && next.from === name.to)
      this.source.refuse(`${name.text} takes no arguments; for a product, write ${name.text}*(…)`, name);
    const parse = (): Tree => new Parser(definition, this.depth, meanings).wholeFormula();
    const meaning = once(meanings, name.text, () => this.nested(parse));
    return { ...treeOf("name", name, name.text), holds: meaning.holds, meaning };
  }

  private nested(read: () => Tree): Tree {
    if (++this.depth > LIMITS.expressionDepth)
      this.exceed(`the expression nests more than ${LIMITS.expressionDepth} deep`);
    const tree = read();
    this.depth--;
    return tree;
  }

  private get next(): NestedToken | undefined {
    return this.tokens[this.position];
  }

  private take(): NestedToken {
    return this.tokens[this.position++];
  }

  private accept(text: string): boolean {
    return this.next?.text === text && !!this.take();
  }

  private expect(text: string): NestedToken {
    if (this.next?.text === ",") this.source.refuse("a comma may only part the arguments of a function");
    return this.next?.text === text ? this.take() : this.refuseNext("an operator");
  }

  private refuseNext(expected: string): never {
    const { source, next, tokens, position } = this;
    const around = spanning(tokens[Math.max(0, position - 1)], next ?? tokens[position - 1]);
    return source.refuse(`expected ${expected}, found ${next ? quoted(source.typed(next)) : "the end"}`, around);
  }

  private exceed(reason: string): never {
    throw new InputError(this.source.path, reason, "limit-exceeded");
  }
}

export function parseFormula(source: Source): Tree {
  return new Parser(source).wholeFormula();
}

/** The terms of each side. A term's sign belongs to its first factor. */
export function parseEquation(source: Source): [left: Tree[], right: Tree[]] {
  return new Parser(source).equation();
}
