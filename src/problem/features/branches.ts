/** Whether a term really changes at a point where one of its switches does. */
import { Op } from "../../../assembly/abi.ts";
import { compute, modulus, operationOf } from "../expression/operations.ts";
import { Point } from "./point.ts";
import { isStep, Trait } from "./program.ts";

const ALGEBRAIC = [Op.Add, Op.Sub, Op.Mul, Op.Neg];
/** Distances from a break grow by this factor. */
const LADDER = 16;

interface Value {
  re: number;
  im: number;
  error: number;
  /** The way that each switch went. */
  states: number[];
}

function distance(p: Value, q: Value): number {
  return modulus(p.re - q.re, p.im - q.im);
}

/** How far apart two values certainly are. */
function gap(p: Value, q: Value): number {
  return distance(p, q) - 2 * (p.error + q.error);
}

/**
 * Evaluates a stand-in for the term, which is the same in the swept variable but has nothing narrow or flat in the
 * others. Formulas that agree at one arbitrary value of those then agree at all.
 */
export class Branches extends Point {
  private states: number[] = [];
  private frozen: number[] | undefined;

  /** Whether the formulas that hold at two points differ, when each is continued up to `reach` past the other. */
  differ(before: number, after: number, reach: number): boolean {
    const [left, right] = [this.valueAt(before).states, this.valueAt(after).states];
    const isSame = (p: number[], q: number[]): boolean => p.every((state, n) => Object.is(state, q[n]));
    if (isSame(left, right)) return false;
    let agree = false;
    for (let offset = 0.37 * reach; offset > after - before; offset /= LADDER) {
      for (const [at, own, other] of [
        [before - offset, left, right],
        [after + offset, right, left],
      ] as const) {
        const value = this.valueAt(at);
        if (!isSame(value.states, own)) continue;
        const apart = gap(value, this.valueAt(at, other));
        if (apart > 0) return true;
        agree ||= apart <= 0;
      }
    }
    return !agree;
  }

  /** Whether the values at two close points stay apart as they close in, or only one of them is a number. */
  jumps(before: number, after: number): boolean {
    const [left, right] = [this.valueAt(before), this.valueAt(after)];
    if (Number.isFinite(left.re + left.im) !== Number.isFinite(right.re + right.im)) return true;
    // Rounding may hide the difference at first.
    for (let step = 0, p = left, q = right, offset = after - before; step < 3; step++) {
      offset *= LADDER;
      const [r, s] = [this.valueAt(before - offset, left.states), this.valueAt(after + offset, right.states)];
      if (gap(p, q) > 0)
        return !(distance(p, q) < Math.max(0.9 * distance(r, s), distance(p, r) / 4, distance(q, s) / 4));
      [p, q] = [r, s];
    }
    return false;
  }

  /** Whether the term grows without bound towards a point, judged from as close to it as rounding allows. */
  diverges(at: number, closest: number): boolean {
    return [-closest, closest].some((offset) => {
      for (let step = 0; step < 10; step++, offset *= LADDER) {
        const [near, middle, far] = [1, LADDER, LADDER ** 2].map((factor) => this.valueAt(at + factor * offset));
        if (modulus(near.re, near.im) === Infinity) return true;
        // Equal distances would be a logarithm.
        if (gap(near, middle) > 0) return distance(near, middle) > 0.8 * distance(middle, far);
      }
      return false;
    });
  }

  private valueAt(at: number, frozen?: number[]): Value {
    this.states = [];
    this.frozen = frozen;
    this.evaluate(at, this.program.box(at, at));
    return { re: this.re, im: this.im, error: this.error, states: this.states };
  }

  protected override input(k: number, value: number): void {
    super.input(k, this.program.traits[k] & Trait.Wide ? arbitrary(k) : value);
  }

  protected override operate(k: number): void {
    const { program } = this;
    const op = program.ops[k];
    const isScaling = op === Op.Div && !(program.traits[program.second[k]] & Trait.Wide);
    if (ALGEBRAIC.includes(op) || isScaling) super.operate(k);
    else if (program.traits[k] & Trait.Wide) this.standIn(k, op);
    else this.branch(k, op);
  }

  private branch(k: number, op: Op): void {
    const { program, values, noise } = this;
    const [a, b, c] = [program.first[k], program.second[k], program.third[k]];
    let state: number;
    if (isStep(op)) state = compute(op, values[a], values[b]) + 0;
    else if (op === Op.Abs) state = values[a] < 0 ? -1 : 1;
    else if (op === Op.Select) state = values[a] !== 0 ? b : c;
    else if (op === Op.Min || op === Op.Max) state = values[a] < values[b] === (op === Op.Min) ? a : b;
    else {
      super.operate(k);
      return;
    }
    state = this.frozen?.[this.states.length] ?? state;
    this.states.push(state);
    if (isStep(op)) values[k] = state;
    else if (op === Op.Abs) this.set(k, state * values[a], noise[a]);
    else this.set(k, values[state], noise[state]);
  }

  private standIn(k: number, op: Op): void {
    const { program, values, noise } = this;
    const [i, j, l] = [program.first[k], program.second[k], program.third[k]];
    const [a, b, c] = [values[i], values[j], values[l]];
    const inherited = 3 * (noise[i] + noise[j] + noise[l]);
    if (!(program.traits[k] & Trait.Swept)) this.set(k, arbitrary(k), 0);
    else if (operationOf(op).tails) this.set(k, compute(op, Math.sin(a)), inherited);
    else if (operationOf(op).shape === "rising from 0") this.set(k, compute(op, Math.abs(a)), inherited / Math.abs(a));
    else if (isStep(op)) this.set(k, (2 + Math.sin(1 + a - b)) / 4, inherited);
    else if (op === Op.Min || op === Op.Max) this.set(k, a + (arbitrary(op) / 2) * (b - a), inherited);
    else if (op === Op.Select && program.traits[i] & Trait.Wide) this.set(k, c + a * (b - c), inherited);
    else if (op === Op.Select) this.branch(k, op);
    else super.operate(k);
  }
}

/** A number near 1 that stands in no simple relation to those of other seeds. */
function arbitrary(seed: number): number {
  return 1 + Math.sin(seed * seed + 1) / 3;
}
