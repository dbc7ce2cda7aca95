/** A term as flat arrays of operations, simplified for a study of how it varies along one variable. */
import { Op } from "../../../assembly/abi.ts";
import type { Expression } from "../expression/complex.ts";
import { type Callback, fold, type Real, type Variable } from "../expression/real.ts";

export interface Sweep {
  along: "x" | "t";
  /** The range of each other variable. One that is left out is 0. */
  across: Partial<Record<Variable, readonly [number, number]>>;
}

/** The least and the greatest value of each input in turn. The swept variable comes first. */
export type Box = number[];

/** The leaves borrow two codes that no graph holds. */
const CONSTANT = Op.Stop;
export const INPUT = Op.Copy;

/** What a node takes over from its operands. */
export enum Trait {
  Swept = 1,
  /** It depends on another variable, whose range is more than a point. */
  Wide = 2,
  HasX = 4,
  HasT = 8,
  /** It may be constant on a whole interval of the swept variable. */
  Plateau = 16,
}

const PLATEAUS = [Op.Abs, Op.Min, Op.Max, Op.Floor, Op.Less, Op.Equal, Op.Select, Op.Atan2, Op.Call];
/** The first two nodes are these constants. */
export const ZERO = 0;
const ONE = 1;
const KEY_BASE = 2 ** 23;

export function isStep(op: Op): boolean {
  return op === Op.Less || op === Op.Floor || op === Op.Equal;
}

export class Program {
  readonly ops: Op[] = [];
  /** The operands of each node. Those that it lacks are the constant 0. */
  readonly first: number[] = [];
  readonly second: number[] = [];
  readonly third: number[] = [];
  /** A constant's value, or an input's place in a box. */
  readonly values: number[] = [];
  readonly traits: number[] = [];
  /** As a polynomial in the swept variable; infinite for anything else. */
  readonly degrees: number[] = [];
  readonly callbacks: Callback[] = [];
  /** The nodes that the term needs, operands first and without the constants; and those of them that are swept. */
  readonly order: number[] = [];
  readonly swept: number[] = [];
  readonly re: number;
  readonly im: number;
  private readonly ranges: Box = [0, 0];
  private readonly known = new Map<number | string, number>();
  private readonly constants = new Map<number, number>();

  constructor(
    term: Expression,
    private readonly sweep: Sweep,
  ) {
    this.constant(0);
    this.constant(1);
    [this.re, this.im] = fold<number>([term.re, term.im], (node, args) => this.lower(node, args));
    const isNeeded = this.ops.map((_, k) => k === this.re || k === this.im);
    for (let k = this.size - 1; k > ONE; k--) {
      if (isNeeded[k]) isNeeded[this.first[k]] = isNeeded[this.second[k]] = isNeeded[this.third[k]] = true;
    }
    for (let k = 0; k < this.size; k++) {
      if (!isNeeded[k] || this.ops[k] === CONSTANT) continue;
      this.order.push(k);
      if (this.traits[k] & Trait.Swept) this.swept.push(k);
    }
  }

  get size(): number {
    return this.ops.length;
  }

  get degree(): number {
    return Math.max(this.degrees[this.re], this.degrees[this.im]);
  }

  get isOpaque(): boolean {
    return this.callbacks.length > 0;
  }

  /** [from, to], with the whole range of the other variables. */
  box(from: number, to: number): Box {
    const box = this.ranges.slice();
    box[0] = from;
    box[1] = to;
    return box;
  }

  /** Whether the node varies with the swept variable and with no other. */
  isPure(k: number): boolean {
    return (this.traits[k] & (Trait.Swept | Trait.Wide)) === Trait.Swept;
  }

  private lower(node: Real, [a = ZERO, b = ZERO, c = ZERO]: number[]): number {
    if (node.kind === "constant") return this.constant(node.value);
    if (node.kind === "variable") return this.input(node.name);
    if (!node.callback) return this.simplified(node.op, a, b, c) ?? this.operation(node.op, a, b, c);
    this.callbacks[this.size] = node.callback;
    return this.append(Op.Call, a, b, c);
  }

  /** Takes out switches that are known to leave the term smooth. */
  private simplified(op: Op, a: number, b: number, c: number): number | undefined {
    const { ops, first, second, traits } = this;
    if (op === Op.Equal && ops[a] === Op.Max && this.values[b] === Infinity) {
      // The scale in a complex quotient, which cancels.
      ops[a] = CONSTANT;
      this.values[a] = 1;
      first[a] = second[a] = traits[a] = this.degrees[a] = ZERO;
      return ZERO;
    }
    // Without plateaus, equality holds at single points, and those do not count.
    const isNeverFlat = (trait: number): boolean => (trait & (Trait.Swept | Trait.Plateau)) === Trait.Swept;
    if (op === Op.Equal && isNeverFlat(traits[a] | traits[b])) return a === b ? ONE : ZERO;
    if (op === Op.Equal && a === ZERO && b === ZERO) return ONE;
    if (op === Op.Select && ops[a] === CONSTANT) return this.values[a] === 0 ? c : b;
    if (op === Op.Select && isNeverFlat(traits[a])) return b;
    if (op !== Op.Mul || a !== b) return undefined;
    const square = (k: number): number => this.operation(Op.Mul, k, k);
    if (ops[a] === Op.Abs) return square(first[a]);
    return ops[a] === Op.Hypot ? this.operation(Op.Add, square(first[a]), square(second[a])) : undefined;
  }

  private constant(value: number): number {
    let k = this.constants.get(value);
    if (k === undefined) {
      k = this.append(CONSTANT, ZERO, ZERO, ZERO);
      this.values[k] = value;
      this.constants.set(value, k);
    }
    return k;
  }

  private input(name: Variable): number {
    const known = this.known.get(name);
    if (known !== undefined) return known;
    const k = this.append(INPUT, ZERO, ZERO, ZERO);
    this.known.set(name, k);
    this.traits[k] = name === "x" ? Trait.HasX : name === "t" ? Trait.HasT : 0;
    if (name === this.sweep.along) {
      this.traits[k] |= Trait.Swept;
      this.degrees[k] = 1;
      return k;
    }
    const [start, end] = this.sweep.across[name] ?? [0, 0];
    this.values[k] = this.ranges.length;
    this.ranges.push(Math.min(start, end), Math.max(start, end));
    if (start !== end) this.traits[k] |= Trait.Wide;
    return k;
  }

  /** Equal operations share a node, so that a square is known for one. A Max may yet turn out to be a scale. */
  private operation(op: Op, a: number, b: number, c = ZERO): number {
    if (op === Op.Max || op === Op.Select) return this.append(op, a, b, c);
    const key = op + 64 * (a + KEY_BASE * b);
    const k = this.known.get(key) ?? this.append(op, a, b, c);
    this.known.set(key, k);
    return k;
  }

  private append(op: Op, a: number, b: number, c: number): number {
    let trait = op === CONSTANT ? 0 : this.traits[a] | this.traits[b] | this.traits[c];
    if (trait & Trait.Swept && PLATEAUS.includes(op)) trait |= Trait.Plateau;
    this.degrees.push(trait & Trait.Swept ? this.degreeOf(op, a, b, c) : 0);
    this.traits.push(trait);
    this.first.push(a);
    this.second.push(b);
    this.third.push(c);
    this.values.push(0);
    return this.ops.push(op) - 1;
  }

  private degreeOf(op: Op, a: number, b: number, c: number): number {
    const { degrees } = this;
    if (op === Op.Add || op === Op.Sub || op === Op.Neg) return Math.max(degrees[a], degrees[b]);
    if (op === Op.Mul) return degrees[a] + degrees[b];
    if (op === Op.Div && degrees[b] === 0) return degrees[a];
    return op === Op.Select && degrees[a] === 0 ? Math.max(degrees[b], degrees[c]) : Infinity;
  }
}
