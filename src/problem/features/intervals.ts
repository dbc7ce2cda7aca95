/**
 * Interval arithmetic: the range of every node over a box. Rounding is monotonic, so these hold the values as computed.
 * A range leaves out the points where the node is NaN, and is itself NaN if there are no others.
 */
import { Op } from "../../../assembly/abi.ts";
import { modulus, type Operation, operationOf } from "../expression/operations.ts";
import { times } from "../expression/reach.ts";
import { type Box, INPUT, type Program } from "./program.ts";

export class Intervals {
  readonly low: Float64Array;
  readonly high: Float64Array;

  constructor(protected readonly program: Program) {
    this.low = new Float64Array(program.values);
    this.high = new Float64Array(program.values);
  }

  /** The greatest absolute value. */
  most(k: number): number {
    return Math.max(-this.low[k], this.high[k]);
  }

  /** The least absolute value. */
  least(k: number): number {
    return Math.max(this.low[k], -this.high[k], 0);
  }

  width(k: number): number {
    return this.high[k] > this.low[k] ? this.high[k] - this.low[k] : 0;
  }

  /** A bound on the modulus of the whole term. */
  get largest(): number {
    return modulus(this.most(this.program.re), this.most(this.program.im));
  }

  /** The operand that a Min, Max or Select takes all over the box, or −1. */
  chosen(k: number): number {
    const { low, high, program } = this;
    const a = program.first[k];
    const b = program.second[k];
    if (program.ops[k] === Op.Select) return this.most(a) === 0 ? program.third[k] : this.least(a) === 0 ? -1 : b;
    const isMin = program.ops[k] === Op.Min;
    if (high[a] <= low[b]) return isMin ? a : b;
    return high[b] <= low[a] ? (isMin ? b : a) : -1;
  }

  /** Whether an Atan2 may cross its cut. */
  isCut(k: number): boolean {
    const y = this.program.first[k];
    return this.low[this.program.second[k]] < 0 && this.low[y] < 0 && this.high[y] >= 0;
  }

  enclose(box: Box): void {
    const { order } = this.program;
    for (let n = 0; n < order.length; n++) this.encloseNode(order[n], box);
  }

  encloseNode(k: number, box: Box): void {
    const { low, high, program } = this;
    const op = program.ops[k];
    const a = program.first[k];
    const b = program.second[k];
    if (op === INPUT) this.set(k, box[program.values[k]], box[program.values[k] + 1]);
    else if (op === Op.Select) this.select(k, b, program.third[k]);
    else if (op === Op.Less) this.set(k, high[a] < low[b] ? 1 : 0, low[a] < high[b] ? 1 : 0);
    else if (op === Op.Equal) {
      const mayBe = low[a] <= high[b] && low[b] <= high[a];
      this.set(k, mayBe && this.width(a) + this.width(b) === 0 ? 1 : 0, mayBe ? 1 : 0);
    } else if (Number.isNaN(low[a]) || Number.isNaN(low[b])) low[k] = high[k] = NaN;
    else this.operate(k, op, a, b);
  }

  private operate(k: number, op: Op, a: number, b: number): void {
    const { low, high } = this;
    switch (op) {
      case Op.Add:
        this.set(k, low[a] + low[b], high[a] + high[b]);
        break;
      case Op.Sub:
        this.set(k, low[a] - high[b], high[a] - low[b]);
        break;
      case Op.Mul:
        if (a === b) this.set(k, this.least(a) * this.least(a), this.most(a) * this.most(a));
        else {
          const p = times(low[a], low[b]);
          this.hull(k, p, times(low[a], high[b]), times(high[a], low[b]), times(high[a], high[b]));
        }
        break;
      case Op.Div:
        this.divide(k, a, b);
        break;
      case Op.Atan2:
        if (this.isCut(k)) this.set(k, -Math.PI, Math.PI);
        else {
          const p = Math.atan2(low[a], low[b]);
          this.hull(k, p, Math.atan2(low[a], high[b]), Math.atan2(high[a], low[b]), Math.atan2(high[a], high[b]));
        }
        break;
      default:
        this.byShape(k, operationOf(op), a, b);
    }
  }

  private byShape(k: number, { shape, value, crest = 0 }: Operation, a: number, b: number): void {
    const { low, high } = this;
    switch (shape) {
      case "rising":
        this.set(k, value(low[a], low[b]), value(high[a], high[b]));
        break;
      case "rising from 0":
        if (high[a] < 0) low[k] = high[k] = NaN;
        else this.set(k, value(Math.max(low[a], 0)), value(high[a]));
        break;
      case "falling":
        this.set(k, value(high[a]), value(low[a]));
        break;
      case "valley":
        this.set(k, value(this.least(a), this.least(b)), value(this.most(a), this.most(b)));
        break;
      case "peak":
        this.set(k, value(this.most(a)), value(this.least(a)));
        break;
      case "wave":
        this.wave(k, value, crest, low[a], high[a]);
        break;
      default:
        this.set(k, -Infinity, Infinity);
    }
  }

  /** An end that is ∞ − ∞ could be anything. */
  private set(k: number, low: number, high: number): void {
    this.low[k] = Number.isNaN(low) && !Number.isNaN(high) ? -Infinity : low;
    this.high[k] = Number.isNaN(high) && !Number.isNaN(low) ? Infinity : high;
  }

  private hull(k: number, p: number, q: number, r: number, s: number): void {
    this.low[k] = Math.min(p, q, r, s);
    this.high[k] = Math.max(p, q, r, s);
  }

  private select(k: number, b: number, c: number): void {
    const { low, high } = this;
    let only = this.chosen(k);
    if (only < 0 && Number.isNaN(Math.min(low[b], low[c]))) only = Number.isNaN(low[b]) ? c : b;
    if (only >= 0) this.set(k, low[only], high[only]);
    else this.set(k, Math.min(low[b], low[c]), Math.max(high[b], high[c]));
  }

  private divide(k: number, a: number, b: number): void {
    const { low, high } = this;
    if (low[b] < 0 && high[b] > 0) {
      const most = times(this.most(a), Infinity);
      this.set(k, -most, most);
      return;
    }
    const near = this.least(b);
    const far = this.most(b);
    const least = low[a] === 0 ? 0 : low[a] / (low[a] < 0 ? near : far);
    const greatest = high[a] === 0 ? 0 : high[a] / (high[a] > 0 ? near : far);
    if (low[b] < 0) this.set(k, -greatest, -least);
    else this.set(k, least, greatest);
  }

  private wave(k: number, value: Operation["value"], crest: number, from: number, to: number): void {
    if (!(to - from < 2 * Math.PI)) {
      this.set(k, -1, 1);
      return;
    }
    // In turns, with the crests at whole numbers.
    const start = from / (2 * Math.PI) - crest;
    const end = to / (2 * Math.PI) - crest;
    const p = value(from);
    const q = to > from ? value(to) : p;
    const hasTrough = to > from && Math.ceil(start - 0.5) <= end - 0.5;
    const hasCrest = to > from && Math.ceil(start) <= end;
    this.set(k, hasTrough ? -1 : Math.min(p, q), hasCrest ? 1 : Math.max(p, q));
  }
}
