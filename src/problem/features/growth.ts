/**
 * How far each node can move when the swept variable leaves a box by a complex z with |z| ≤ radius.
 * A node that moves too far, or is not analytic, is rough: all that is known of it is its range. So a term is an
 * analytic part, whose derivatives Cauchy's estimate bounds, plus a rough part of bounded height.
 */
import { Op } from "../../../assembly/abi.ts";
import { modulus, operationOf } from "../expression/operations.ts";
import { heightOf, logReachOf, logReachOfSum, STEEPNESS, times } from "../expression/reach.ts";
import { Intervals } from "./intervals.ts";
import { type Box, INPUT, type Program } from "./program.ts";

/** Powers up to this one form no pulse. */
export const LOW_DEGREE = 4;

export class Growth extends Intervals {
  /** Bounds |f(t + z) − f(t)| for the analytic part. */
  readonly reach: Float64Array;
  /** Bounds the height of the rough part. */
  readonly rough: Float64Array;
  /** How much each node is known, from samples, to vary. Less than that is never steep. */
  readonly swing: Float64Array;
  /** Bounds |log(f(t + z)/f(t))|, which stays small where f spans many orders of magnitude. */
  private readonly logReach: Float64Array;
  private radius = 0;
  private weight = 0;

  constructor(program: Program) {
    super(program);
    this.reach = new Float64Array(program.size);
    this.rough = new Float64Array(program.size);
    this.swing = new Float64Array(program.size);
    this.logReach = new Float64Array(program.size);
  }

  /** The height of all that samples two radii apart might not follow. */
  hidden(box: Box, radius: number): number {
    this.enclose(box);
    this.grow(radius, 0);
    return this.rough[this.program.re] + this.rough[this.program.im];
  }

  /** Whether Cauchy's estimate proves the term resolved by `points` Gauss points on any interval in the box that wide. */
  provesResolved(box: Box, width: number, points: number, tolerance: number): boolean {
    const { re, im } = this.program;
    this.enclose(box);
    const allowed = Math.max(tolerance, 4 * Number.EPSILON * Math.max(this.least(re), this.least(im)));
    for (let round = 0, radius = width, previous = Infinity; round < 4; round++) {
      // The error is at most max|ω| f⁽ⁿ⁾/n!, where the nodal polynomial has max|ω| ≈ √(πn) (width/4)ⁿ.
      const weight = Math.sqrt(Math.PI * (points + 0.5)) * (width / (4 * radius)) ** points;
      this.grow(radius, Math.max(weight, Number.MIN_VALUE));
      const analytic = weight * modulus(this.reach[re], this.reach[im]);
      const error = analytic + (1 + Math.sqrt(points)) * (this.rough[re] + this.rough[im]);
      if (error <= allowed) return true;
      if (!(error < previous && allowed > 0 && analytic > allowed / 2)) break;
      previous = error;
      radius *= 1.2 * ((2 * analytic) / allowed) ** (1 / Math.max(1, points - 1));
    }
    return false;
  }

  private grow(radius: number, weight: number): void {
    const { swept } = this.program;
    this.aim(radius, weight);
    for (let n = 0; n < swept.length; n++) this.growNode(swept[n]);
  }

  /** With a weight, a node is rough where its range is less than its weighted reach. With 0, where it is steep. */
  aim(radius: number, weight: number): void {
    this.radius = radius;
    this.weight = weight;
  }

  /** Needs the node's range. */
  growNode(k: number): void {
    const { program, reach, rough, logReach, low, high } = this;
    const op = program.ops[k];
    const a = program.first[k];
    const b = program.second[k];
    const c = program.third[k];
    const da = reach[a];
    const db = reach[b];
    const carried = rough[a] + rough[b] + rough[c];
    if (op === INPUT) this.settle(k, this.radius, Infinity, 0, Infinity);
    else if (da + db + reach[c] + carried === 0 || Number.isNaN(low[k])) this.settle(k, 0, 0, 0, Infinity);
    else if (op === Op.Add || op === Op.Sub) {
      const sign = low[a] >= 0 ? 1 : high[a] <= 0 ? -1 : 0;
      const isAlike = sign !== 0 && (sign > 0 === (op === Op.Add) ? low[b] >= 0 : high[b] <= 0);
      const log = isAlike ? logReachOfSum(Math.max(logReach[a], logReach[b])) : Infinity;
      this.settle(k, da + db, log, carried, Infinity);
    } else if (op === Op.Mul) {
      const d = times(this.most(a), db) + times(this.most(b) + db, da);
      const h = times(this.most(a), rough[b]) + times(this.most(b), rough[a]);
      const isTame = da === 0 || db === 0 || program.degrees[k] <= LOW_DEGREE;
      const log = logReach[a] + logReach[b];
      this.settle(k, d, log, h, isTame ? Infinity : heightOf(this.most(k), log));
    } else if (op === Op.Div) {
      const excess = Math.expm1(logReach[b]);
      const d = times(da, (1 + excess) / this.least(b)) + times(this.most(k), excess);
      const h = carried && (rough[a] + times(this.most(k), rough[b])) / this.least(b);
      const hasPole = excess === Infinity || (db > 0 && this.least(b) === 0);
      if (hasPole) this.roughen(k, Math.max(STEEPNESS * this.most(k), this.swing[k]));
      else this.settle(k, d, logReach[a] + logReach[b], h, heightOf(this.most(k), logReach[b]));
    } else this.growSwitch(k, op, a, b);
  }

  private growSwitch(k: number, op: Op, a: number, b: number): void {
    const { reach, rough, logReach } = this;
    switch (op) {
      case Op.Neg:
      case Op.Abs:
        if (op === Op.Abs && this.low[a] < 0 && this.high[a] > 0) this.roughen(k, reach[a]);
        else this.settle(k, reach[a], logReach[a], rough[a], Infinity);
        break;
      case Op.Min:
      case Op.Max:
      case Op.Select: {
        const only = this.chosen(k);
        const c = op === Op.Select ? this.program.third[k] : a;
        const d = Math.max(reach[b], reach[c]);
        if (only >= 0) this.settle(k, reach[only], logReach[only], rough[only], Infinity);
        else if (op !== Op.Select || reach[a] + rough[a] > 0) this.roughen(k, d);
        else this.settle(k, d, Math.max(logReach[b], logReach[c]), Math.max(rough[b], rough[c]), Infinity);
        break;
      }
      case Op.Atan2:
      case Op.Hypot: {
        // Both continue through log(b ± ia).
        const distance = modulus(this.least(a), this.least(b));
        const log = logReachOf((reach[a] + reach[b]) / distance);
        const h = rough[a] + rough[b];
        if (op === Op.Hypot) this.settle(k, this.most(k) * Math.expm1(log), log, h, heightOf(this.most(k), log));
        else if (this.isCut(k)) this.roughen(k, 0);
        else this.settle(k, log, Infinity, h / distance, 0.5);
        break;
      }
      default:
        this.growFunction(k, op, a);
    }
  }

  private growFunction(k: number, op: Op, a: number): void {
    const bounds = operationOf(op).reach?.({
      d: this.reach[a],
      log: this.logReach[a],
      h: this.rough[a],
      distance: this.least(a),
      farthest: this.most(a),
      highest: this.high[a],
      least: this.least(k),
      size: this.most(k),
    });
    if (!bounds || bounds.height === null) this.roughen(k, bounds?.reach ?? 0);
    else this.settle(k, bounds.reach, bounds.logReach ?? Infinity, bounds.rough, bounds.height);
  }

  /** Keeps the bounds of an analytic node, unless its reach is too much for its height. */
  private settle(k: number, reach: number, logReach: number, rough: number, height: number): void {
    const width = this.width(k);
    const limit = this.weight > 0 ? width / this.weight : Math.max(STEEPNESS * height, this.swing[k]);
    if (!(reach <= limit) || (reach === Infinity && this.weight > 0)) this.roughen(k, limit);
    else {
      this.reach[k] = reach;
      this.logReach[k] = reach > 0 ? Math.min(logReach, logReachOf(reach / this.least(k))) : 0;
      this.rough[k] = Number.isNaN(rough) ? width : Math.min(rough, width);
    }
  }

  /** In a bound on the error, a rough node counts as a constant. Otherwise it keeps a finite reach to compare by. */
  private roughen(k: number, reach: number): void {
    this.reach[k] = this.weight > 0 ? 0 : reach;
    this.logReach[k] = this.reach[k] > 0 ? logReachOf(reach / this.least(k)) : 0;
    this.rough[k] = this.width(k);
  }
}
