/** Finds the breaks of a term, by halving every interval on which one of its switches is not decided. */
import { Op } from "../../../assembly/abi.ts";
import { modulus, operationOf } from "../expression/operations.ts";
import { lineOf } from "./boxes.ts";
import { Branches } from "./branches.ts";
import type { Tools } from "./inspection.ts";
import { rounding } from "./point.ts";
import { type Box, type Program, Trait, ZERO } from "./program.ts";
import { type Break, sampledJumps } from "./sampled-jumps.ts";

const SWITCHES = [Op.Less, Op.Floor, Op.Abs, Op.Min, Op.Max, Op.Atan2];
/** Anything smaller may be zero by underflow. */
const TINY = 1e-290;
/** Fewer halvings than this reach a simple zero. Beyond them, sharper ranges pay. */
const PLAIN_HALVINGS = 120;
/** All the breaks of one call share this many budgets, and each may use up one. */
const BUDGETS = 100;

const isRoot = (op: Op): boolean => !!operationOf(op).branchesAtZero;

/** The nodes that can break the term at a fixed place. Equal and Select change only where one of these does. */
export function switchesOf(program: Program): number[] {
  return program.swept.filter((k) =>
    program.ops[k] === Op.Div
      ? program.isPure(program.second[k])
      : program.isPure(k) && (SWITCHES.includes(program.ops[k]) || isRoot(program.ops[k])),
  );
}

export function hasMovingJump({ program, growth }: Tools): boolean {
  const both = Trait.HasX | Trait.HasT;
  growth.enclose(program.box(-Infinity, Infinity));
  const { ops, first, second, third } = program;
  const moves = (k: number): boolean => {
    if ((program.traits[k] & both) !== both) return false;
    return ops[k] === Op.Atan2 ? growth.isCut(k) : (ops[k] === Op.Less || ops[k] === Op.Floor) && growth.width(k) > 0;
  };
  // The root of a real number asks for its sign, but is continuous.
  const isRealRoot = (k: number): boolean =>
    ops[k] === Op.Select && [second[k], third[k]].every((j) => j === ZERO || ops[j] === Op.Sqrt);
  const used = program.order.filter((k) => !isRealRoot(k)).flatMap((k) => [first[k], second[k], third[k]]);
  return [program.re, program.im, ...used].some(moves);
}

export class BreakFinder {
  private readonly isLive: Uint8Array;
  private branches: Branches | undefined;

  constructor(
    private readonly tools: Tools,
    private readonly switches: readonly number[],
  ) {
    this.isLive = new Uint8Array(tools.program.size);
  }

  find(from: number, to: number, most: number, reverse: boolean): Break[] {
    const { program, budget, point } = this.tools;
    const found: Break[] = [];
    const length = to - from;
    const finest = rounding(0, length) / 2 ** 20;
    const box = program.box(from + rounding(from, length), to - rounding(to, length));
    // What is left to search runs from `near`, through the marks from last to first.
    let near = box[reverse ? 1 : 0];
    const marks = [box[reverse ? 0 : 1]];
    let halvings = 0;
    let spare = BUDGETS * budget.passes;
    while (marks.length > 0 && found.length < most) {
      const far = marks[marks.length - 1];
      const start = reverse ? far : near;
      const end = reverse ? near : far;
      if (!(start < end)) {
        marks.pop();
        continue;
      }
      if (!budget.allows(1)) {
        const rest = sampledJumps(reverse ? program.box(from, near) : program.box(near, to), point);
        return found.concat(reverse ? rest.reverse() : rest).slice(0, most);
      }
      box[0] = start;
      box[1] = end;
      this.tools.growth.enclose(box);
      let trigger = this.firstUndecided();
      if (trigger >= 0 && halvings++ > PLAIN_HALVINGS && this.isSettledSharply(box, length)) trigger = -1;
      const middle =
        start < 0 && end > 0 ? 0 : start + (end - start) * (start === 0 ? 1 / 64 : end === 0 ? 63 / 64 : 0.5);
      if (trigger < 0) near = far;
      else if (start < middle && middle < end && end - start > finest) marks.push(middle);
      else {
        const { before, at, after } = this.bracket(trigger, start, end, length);
        near = reverse ? before : after;
        const isJump = before > from && after < to ? this.classify(before, at, after, length) : undefined;
        budget.allows(50);
        if (isJump === undefined) continue;
        found.push({ at, isJump });
        spare -= budget.spent;
        halvings = 0;
        budget.renew(Math.min(spare, budget.passes));
      }
    }
    return found;
  }

  /** Narrows each range to its chord and a bound on its curvature, which settles near misses like t² − 2t + 1.001. */
  private isSettledSharply(box: Box, length: number): boolean {
    const { program, growth, point, budget } = this.tools;
    budget.allows(6);
    const line = lineOf(box, 0.5);
    point.evaluate(box[0], line);
    const atStart = Array.from(point.values);
    point.evaluate(box[1], line);
    const [width, scale] = [box[1] - box[0], Math.min(1, length) / 4];
    // The best radius is the term's own scale, which is unknown.
    return [scale, Math.cbrt(width * scale ** 2), Math.cbrt(width ** 2 * scale)].some((radius) => {
      if (radius < width) return false;
      const weight = (width / (2 * radius)) ** 2;
      growth.aim(radius, weight);
      for (const k of program.order) {
        growth.encloseNode(k, box);
        if (!program.isPure(k)) continue;
        growth.growNode(k);
        const bound = weight * growth.reach[k] + growth.rough[k];
        const bulge = bound < point.noise[k] / 4 ? 0 : bound;
        const low = Math.min(atStart[k], point.values[k]) - bulge;
        const high = Math.max(atStart[k], point.values[k]) + bulge;
        if (low > growth.low[k]) growth.low[k] = low;
        if (high < growth.high[k]) growth.high[k] = high;
      }
      return this.firstUndecided() < 0;
    });
  }

  private firstUndecided(): number {
    let isMarked = false;
    for (const k of this.switches) {
      if (!this.isUndecided(k)) continue;
      if (!isMarked) this.markLive();
      isMarked = true;
      if (this.isLive[k]) return k;
    }
    return -1;
  }

  private isUndecided(k: number): boolean {
    const { program, growth } = this.tools;
    const { low, high } = growth;
    const a = program.first[k];
    const b = program.second[k];
    switch (program.ops[k]) {
      case Op.Less:
      case Op.Floor:
        return low[k] < high[k];
      case Op.Min:
      case Op.Max:
        return low[a] <= high[b] && low[b] <= high[a] && growth.width(a) + growth.width(b) > TINY;
      case Op.Div:
        return growth.least(b) === 0 && growth.most(b) > TINY;
      case Op.Atan2:
        if (growth.isCut(k)) return growth.most(a) > TINY;
    }
    return growth.least(a) + growth.least(b) === 0 && growth.most(a) + growth.most(b) > TINY;
  }

  /** Marks the nodes that can move the term in the box last enclosed. */
  private markLive(): void {
    const { isLive } = this;
    const { program, growth } = this.tools;
    isLive.fill(0);
    isLive[program.re] = isLive[program.im] = 1;
    for (let n = program.swept.length - 1; n >= 0; n--) {
      const k = program.swept[n];
      const op = program.ops[k];
      // A constant of the formula, such as a product with a switch that is off, hides all below it.
      const isOff = op === Op.Mul && (growth.most(program.first[k]) === 0 || growth.most(program.second[k]) === 0);
      if (!isLive[k] || isOff || ((op === Op.Less || op === Op.Floor) && growth.width(k) === 0)) continue;
      const only = op === Op.Select || op === Op.Min || op === Op.Max ? growth.chosen(k) : -1;
      if (only >= 0) isLive[only] = 1;
      else isLive[program.first[k]] = isLive[program.second[k]] = isLive[program.third[k]] = 1;
    }
  }

  /** The zone around neighbouring numbers in which rounding hides the side of a switch, and the break's place in it. */
  private bracket(k: number, start: number, end: number, length: number): Record<"before" | "at" | "after", number> {
    const { program, point } = this.tools;
    const { values, noise } = point;
    const [op, a, b] = [program.ops[k], program.first[k], program.second[k]];
    const line = lineOf(program.box(start, end), 0.5);
    const level = (at: number): number => {
      point.evaluate(at, line);
      if (op === Op.Floor) return values[a] - Math.round(values[a]);
      if (op === Op.Hypot) return modulus(values[a], values[b]);
      return op === Op.Div ? values[b] : op === Op.Atan2 ? values[a] : values[a] - values[b];
    };
    const at = Math.abs(level(start)) <= Math.abs(level(end)) ? start : end;
    const least = rounding(at, length);
    const [before, after] = [-least, least].map((closest) => {
      for (let offset = closest; Math.abs(offset) < 2 ** 28 * least; offset *= 2) {
        if (Math.abs(level(at + offset)) > (op === Op.Div ? 0 : noise[a]) + noise[b]) return at + offset;
      }
      return at + closest;
    });
    if (before < 0 && after > 0) return { before, at: 0, after };
    // Where the level only touches zero, the zone is wide and the break is in its middle.
    const touches = after - before > 16 * least && level(before) * level(after) > 0;
    return { before, at: touches ? (before + after) / 2 : at, after };
  }

  /** Whether the term jumps in the bracket; undefined if it is smooth there. */
  private classify(before: number, at: number, after: number, length: number): boolean | undefined {
    const { program, growth } = this.tools;
    this.branches ??= new Branches(program);
    if (this.branches.jumps(before, after)) return true;
    growth.enclose(program.box(before, after));
    this.markLive();
    const active = this.switches.filter((k) => this.isLive[k] && this.isUndecided(k)).map((k) => program.ops[k]);
    const mayDiverge = active.includes(Op.Div) || active.includes(Op.Log);
    if (mayDiverge && this.branches.diverges(at, after - before)) return true;
    if (active.some(isRoot)) return false;
    return this.branches.differ(before, after, Math.max(1, length)) ? false : undefined;
  }
}
