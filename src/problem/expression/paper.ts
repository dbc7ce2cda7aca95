/**
 * Notation as on paper, with bars and with products by a space, written out for the parser: `1/2 |u|^2u` becomes
 * `1/2*abs(u)^2*u`. What readers could take in two ways is refused. Every piece remembers its place in the source.
 */
import { InputError } from "../../errors.ts";
import { quoted } from "../suggest.ts";
import { pairBars } from "./bars.ts";
import { checkDepth, checkLength, NAME, NUMBER, normalised } from "./syntax.ts";

/** The characters from the first index up to the second. */
export interface Span {
  from: number;
  to: number;
}

export interface Piece extends Span {
  /** A group is in brackets or between bars, with its function's name if it has one. */
  kind: "number" | "name" | "group" | "operator";
  /** As the parser takes it. */
  text: string;
  hasField: boolean;
}

/** What a name stands for. A derivative and s count as fields. */
export type Role = "field" | "variable" | "constant" | undefined;

const TOKEN = new RegExp(
  String.raw`([\d.]+[dD][+-]\d+|${NUMBER}(?:[jJ](?![\p{L}_\d]))?)|(${NAME})|\*\*|[<>=!]=|\S`,
  "gu",
);
const OPERATOR = /^(?:[-+*/^(),|]|[<>=]=?|!=|and|or|not)$/;

const isOperand = (piece?: Piece): boolean => !!piece && piece.kind !== "operator";
const isSign = (piece?: Piece): boolean => piece?.text === "+" || piece?.text === "-";
const spanning = (first: Span, last: Span): Span => ({ from: first.from, to: last.to });

export class PaperText {
  constructor(
    private readonly source: string,
    readonly path: string,
    private readonly roleOf: (name: string) => Role,
  ) {}

  /** An error that quotes a part of the source after its first clause, and holds its range. */
  refuse(reason: string, { from, to }: Span = { from: 0, to: this.source.length }): never {
    const message = reason.replace(/(?=[;:] |$)/, () => `, in ${quoted(this.source.slice(from, to))}`);
    throw new InputError(this.path, message, "invalid-expression", [from, to]);
  }

  /** The whole text as one formula. */
  formula(): string {
    return this.joined(this.outermost());
  }

  /** The terms of an equation, each with its sign. */
  sides(): [left: Piece[], right: Piece[]] {
    const pieces = this.outermost();
    const [equals, second] = pieces.filter(({ text }) => text === "=");
    if (!equals) this.refuse('expected one "=" between two sides, as in "… = 0"');
    if (second) this.refuse('an equation has one "=", but here is a second', spanning(second, pieces.at(-1) as Piece));
    const at = pieces.indexOf(equals);
    if (at === 0 || at === pieces.length - 1) this.refuse('one side of "=" is empty');
    return [this.terms(pieces.slice(0, at)), this.terms(pieces.slice(at + 1))];
  }

  private terms(pieces: Piece[]): Piece[] {
    const terms: Piece[][] = [];
    pieces.forEach((piece, n) => {
      if (n === 0 || (isSign(piece) && isOperand(pieces[n - 1]))) terms.push([]);
      terms[terms.length - 1].push(piece);
    });
    return terms.map((term) => {
      const span = spanning((isSign(term[0]) && term[1]) || term[0], term[term.length - 1]);
      const stray = term.find((piece) => !isOperand(piece) && !"+-*/^".includes(piece.text));
      if (stray) this.refuse(`"${stray.text}" must stand inside brackets`, span);
      return { ...this.group(term, "", ""), ...span };
    });
  }

  private tokens(): Piece[] {
    checkLength(this.source, this.path);
    // A character may be respelt as several, as ² is; `places` leads back from each of those.
    const spelt = this.source.split("").map(normalised);
    const places = spelt.flatMap((text, place) => Array<number>(text.length).fill(place));
    return [...spelt.join("").matchAll(TOKEN)].map(({ 0: token, 1: number, 2: name, index }) => {
      const text = normalised(token);
      const span = { from: places[index], to: places[index + token.length - 1] + 1 };
      const kind = OPERATOR.test(text) ? "operator" : number ? "number" : "name";
      if (kind === "name" && !name) this.refuse(`unexpected ${quoted(token)}`, this.wordAround(span));
      return { kind, text, hasField: this.roleOf(text) === "field", ...span };
    });
  }

  private wordAround({ from, to }: Span): Span {
    const before = this.source.slice(0, from).split(/\s/).pop() as string;
    return { from: from - before.length, to: to + this.source.slice(to).search(/\s|$/) };
  }

  /** The pieces outside all brackets and bars. */
  private outermost(): Piece[] {
    const levels: Piece[][] = [[]];
    for (const token of this.tokens()) {
      if (token.text === "(") checkDepth(levels.push([]) - 1, this.path);
      if (token.text !== ")") {
        levels[levels.length - 1].push(token);
        continue;
      }
      if (levels.length === 1) this.refuse("a bracket is closed that was not opened", { from: 0, to: token.to });
      const [opening, ...inside] = levels.pop() as Piece[];
      const group = { ...this.group(this.withoutBars(inside), "(", ")"), ...spanning(opening, token) };
      const outer = levels[levels.length - 1];
      const name = outer.at(-1);
      if (name?.kind === "name" && !this.roleOf(name.text))
        outer[outer.length - 1] = { ...group, text: name.text + group.text, from: name.from };
      else outer.push(group);
    }
    if (levels.length > 1) this.refuse("a bracket is not closed", { from: levels[1][0].from, to: this.source.length });
    return this.withoutBars(levels[0]);
  }

  private withoutBars(pieces: Piece[]): Piece[] {
    const places = pieces.flatMap(({ text }, n) => (text === "|" ? n : []));
    if (places.length === 0) return pieces;
    const opens = pairBars(
      places.map((n) => {
        const [before, bar, after] = [pieces[n - 1], pieces[n], pieces[n + 1]];
        return {
          mayClose: isOperand(before),
          followsBar: before?.text === "|",
          mayOpen: isOperand(after) || isSign(after) || after?.text === "|",
          hasSpaceBefore: before?.to !== bar.from,
          hasSpaceAfter: after?.from !== bar.to,
        };
      }),
    );
    if (typeof opens === "string") {
      const fault = opens === "unpaired" ? "do not pair up" : "can be read in two ways";
      this.refuse(`the bars ${fault}: write abs(…)`, spanning(pieces[places[0]], pieces[places[places.length - 1]]));
    }
    const levels: Piece[][] = [[]];
    for (const piece of pieces) {
      if (piece.text !== "|") levels[levels.length - 1].push(piece);
      else if (opens.shift()) levels.push([piece]);
      else {
        const [opening, ...inside] = levels.pop() as Piece[];
        const span = spanning(opening, piece);
        if (inside.length === 1 && this.source[inside[0].from] === "|")
          this.refuse("double bars are not read: a norm is sqrt(integral(|…|^2))", span);
        levels[levels.length - 1].push({ ...this.group(inside, "abs(", ")"), ...span });
      }
    }
    return levels[0];
  }

  private group(pieces: Piece[], opening: string, closing: string): Omit<Piece, keyof Span> {
    const hasField = pieces.some((piece) => piece.hasField);
    return { kind: "group", text: opening + this.joined(pieces) + closing, hasField };
  }

  private joined(pieces: Piece[]): string {
    const texts = pieces.map((piece, n) => {
      const [before, after] = [pieces[n - 1], pieces[n + 1]];
      const trails = before?.hasField && before.to === piece.from && !(isOperand(after) && after.from === piece.to);
      if (piece.text === "*" && trails)
        this.refuse("a star may be a conjugate or a product: write conj(…), or a*b", spanning(before, piece));
      if (!isOperand(before) || !isOperand(piece)) return piece.text;
      this.checkNeighbours(before, piece);
      this.checkProduct(pieces, n);
      return `* ${piece.text}`;
    });
    return texts.join(" ");
  }

  /** Values side by side that are likely not a product: u(x, t), or |u|2 whose exponent was lost in a paste. */
  private checkNeighbours(left: Piece, right: Piece): void {
    const touch = left.to === right.from;
    const span = spanning(left, right);
    if (right.kind === "number" && (touch || left.hasField || left.kind === "number"))
      this.refuse("expected ^ or * before the number", span);
    if (left.kind !== "name" || !touch || !right.text.startsWith("(") || right.hasField) return;
    if (left.hasField || (this.roleOf(left.text) === "constant" && this.roleOf(right.text.slice(1, -1)) === "variable"))
      this.refuse(`${left.text} takes no arguments; a product is written with a space or *`, span);
  }

  /** The factor at n follows an exponent or a divisor, and might be meant as a part of it. */
  private checkProduct(pieces: Piece[], n: number): void {
    const [left, right] = [pieces[n - 1], pieces[n]];
    const touch = left.to === right.from;
    const operatorBefore = (k: number): number => (isSign(pieces[k - 1]) && !isOperand(pieces[k - 2]) ? k - 2 : k - 1);
    const refuse = (at: number, what: string): never => {
      let [first, last] = [at - 1, n];
      while (what === "quotient" && first > 1 && pieces[first - 1].text === "^") first -= 2;
      while (pieces[last + 1]?.text === "^" && isOperand(pieces[last + 2])) last += 2;
      const typed = (from: number, to: number): string => this.source.slice(pieces[from].from, pieces[to].to);
      const [head, tail] = [typed(first, at), typed(n, last)];
      const spellings = `(${typed(first, n - 1)}) ${tail} or ${head}(${typed(at + 1, n - 1)} ${tail})`;
      return this.refuse(`the ${what} is ambiguous: write ${spellings}`, spanning(pieces[first], pieces[last]));
    };
    let at = operatorBefore(n - 1);
    if (at > 0 && pieces[at].text === "^" && touch && left.kind === "number" && !right.text.startsWith("(")) {
      const isPlain = pieces[at].to === left.to || (right.hasField && pieces[at - 1].text !== "e");
      if (!isPlain) refuse(at, "exponent");
    }
    while (pieces[at]?.text === "^") at = operatorBefore(at - 1);
    if (at < 1 || pieces[at].text !== "/") return;
    // A divisor in brackets ends there, unless another bracket follows.
    if (left.text.startsWith("(") && !touch && !right.text.startsWith("(")) return;
    // Nobody divides by u_xx in 1/2 u_xx, nor by x² in 1/2 x^2; but u/2|u| and x/2 pi have two readings.
    const isFraction = at === n - 2 && left.kind === "number" && pieces[at - 1].kind === "number" && !touch;
    const isMonomial = this.roleOf(right.text) === "variable" && pieces[n + 1]?.text === "^";
    let first = at - 1;
    while (first > 0 && !isSign(pieces[first - 1])) first--;
    const isRatio = touch && left.kind !== "group" && pieces.slice(first, at).some(({ hasField }) => hasField);
    if (right.hasField ? isRatio : !(isFraction && isMonomial)) refuse(at, "quotient");
  }
}
