/** The polynomial through the Gauss points of a line, for every node of a term, and how a probe departs from it. */
import { Op } from "../../../assembly/abi.ts";
import { compute, modulus, operationOf } from "../expression/operations.ts";
import { LOW_DEGREE } from "./growth.ts";
import type { Point } from "./point.ts";
import { type Box, isStep, type Program } from "./program.ts";

/** Samples have missed a node that departs from their polynomial by this share of what they show of it. */
const MISSED = 0.25;
/** A jump that lies between samples is seen, though no polynomial follows it. */
const MISSED_JUMP = 2;

/** Tricomi's formula, which is good to under a hundredth of the gaps. No verdict needs more. */
function gaussPoint(q: number, count: number): number {
  return -(1 - (count - 1) / (8 * count ** 3)) * Math.cos((Math.PI * (q + 0.75)) / (count + 0.5));
}

export class Interpolant {
  /** Where the samples are. */
  readonly nodes: number[] = [];
  /** The range of each node's samples and probes. */
  readonly least: number[];
  readonly greatest: number[];
  private readonly weights: number[] = [];
  private readonly basis: number[] = [];
  /** As [node of the term][sample]. */
  private readonly samples: number[];
  /** The departure beyond which a node counts as missed. */
  private readonly limits: number[];
  private readonly apparent: number[];
  private line: Box = [];
  /** The rounding error of the samples. */
  noise = 0;
  private lebesgue = 0;

  constructor(
    private readonly program: Program,
    private readonly point: Point,
    private readonly count: number,
    /** Without a break, the switches of the swept variable alone are known to do no harm. */
    private readonly hasBreak: boolean,
  ) {
    this.samples = Array(program.size * count).fill(NaN);
    this.least = program.values.slice();
    this.greatest = program.values.slice();
    this.limits = program.values.slice();
    this.apparent = program.values.slice();
  }

  /** Returns false if the term is not finite at the samples, so that there is no polynomial. */
  fit(from: number, to: number, line: Box): boolean {
    const { program, point, count, nodes, samples } = this;
    this.line = line;
    this.noise = 0;
    this.least.fill(Infinity);
    this.greatest.fill(-Infinity);
    for (let q = 0; q < count; q++) {
      nodes[q] = from + ((to - from) * (1 + gaussPoint(q, count))) / 2;
      this.evaluate(nodes[q]);
      if (!(point.error < 1e-9 * modulus(point.re, point.im) + Number.MIN_VALUE)) {
        // The trouble may be at a single point, as in sin(x)/x.
        nodes[q] += (0.05 * (to - from)) / count ** 2;
        this.evaluate(nodes[q]);
        if (!Number.isFinite(point.re + point.im)) return false;
      }
      this.noise = Math.max(this.noise, point.error);
      for (let k = 0; k < program.size; k++) samples[k * count + q] = point.values[k];
    }
    // The points themselves are rounded, which shows through the slope.
    const slope = (count * (this.spread(program.re) + this.spread(program.im))) / (to - from);
    this.noise += Number.EPSILON * Math.max(-from, to) * slope;
    for (let q = 0; q < count; q++) {
      let product = 1;
      for (let p = 0; p < count; p++) if (p !== q) product *= (4 * (nodes[q] - nodes[p])) / (to - from);
      this.weights[q] = 1 / product;
    }
    this.setLimits();
    return true;
  }

  /** How far the term is from its polynomial at a point, beyond rounding. */
  error(at: number): number {
    const { program, count, basis } = this;
    this.evaluate(at);
    let sum = 0;
    for (let q = 0; q < count; q++) {
      basis[q] = this.weights[q] / (at - this.nodes[q]);
      sum += basis[q];
    }
    this.lebesgue = 0;
    for (let q = 0; q < count; q++) {
      basis[q] /= sum;
      this.lebesgue += Math.abs(basis[q]);
    }
    return this.beyondRounding(this.polynomial(program.re), this.polynomial(program.im));
  }

  /** How much the term would change, at the last probe, if each node that the samples miss were as they suggest. */
  missed(): number {
    const { program, apparent } = this;
    const { values, noise } = this.point;
    for (const k of program.order) apparent[k] = values[k];
    for (const k of program.swept) {
      const [a, b, c] = [program.first[k], program.second[k], program.third[k]];
      const suggested = this.polynomial(k);
      if (Math.abs(values[k] - suggested) > this.limits[k] + 4 * this.lebesgue * noise[k]) apparent[k] = suggested;
      else if (apparent[a] !== values[a] || apparent[b] !== values[b] || apparent[c] !== values[c]) {
        const value = compute(program.ops[k], apparent[a], apparent[b], apparent[c]);
        apparent[k] = Number.isFinite(value) ? value : suggested;
      }
    }
    return this.beyondRounding(apparent[program.re], apparent[program.im]);
  }

  spread(k: number): number {
    return this.greatest[k] > this.least[k] ? this.greatest[k] - this.least[k] : 0;
  }

  private evaluate(at: number): void {
    const { least, greatest } = this;
    const { values, noise } = this.point;
    this.point.evaluate(at, this.line);
    for (const k of this.program.swept) {
      if (values[k] + noise[k] < least[k]) least[k] = values[k] + noise[k];
      if (values[k] - noise[k] > greatest[k]) greatest[k] = values[k] - noise[k];
    }
  }

  private setLimits(): void {
    const { program, count } = this;
    const jumps: boolean[] = Array(program.size).fill(false);
    // Two or three points follow even a root or a low power only loosely.
    const share = Math.max(MISSED, 6 / count ** 2);
    for (const k of program.swept) {
      const op = program.ops[k];
      const a = program.first[k];
      const spread = this.spread(k);
      const mayJump = isStep(op) || op === Op.Call || (op === Op.Atan2 && spread > Math.PI);
      const inherits = jumps[a] || jumps[program.second[k]] || jumps[program.third[k]];
      // The parts of a smooth whole, such as a complex root, may have kinks.
      const isKink = op === Op.Abs && program.isPure(k) && this.least[a] < 0 && this.greatest[a] > 0;
      jumps[k] = inherits || (isKink && !this.hasBreak) || (mayJump && (spread > 0 || op === Op.Call));
      const isHarmless = isStep(op) && program.isPure(k) && !this.hasBreak;
      if (program.degrees[k] <= LOW_DEGREE || isHarmless) this.limits[k] = Infinity;
      else if (jumps[k]) this.limits[k] = MISSED_JUMP * spread;
      else if (operationOf(op).shape === "wave") this.limits[k] = 2 * MISSED;
      else this.limits[k] = (operationOf(op).tails === "level" ? MISSED : share) * spread;
    }
  }

  private polynomial(k: number): number {
    const { count, basis, samples } = this;
    // About the first sample, so that a constant comes out exactly.
    const base = samples[k * count];
    let sum = 0;
    for (let q = 1; q < count; q++) sum += basis[q] * (samples[k * count + q] - base);
    return base + sum;
  }

  private beyondRounding(re: number, im: number): number {
    const { point } = this;
    return modulus(point.re - re, point.im - im) - 2 * (point.error + this.lebesgue * this.noise);
  }
}
