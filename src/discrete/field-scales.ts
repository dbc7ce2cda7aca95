/** In a system, errors are weighted so that each field counts relative to its own scale: its largest norm, within reason. */
import type { Problem } from "../problem/problem.ts";

/** A field weaker than this share of the strongest is measured as if it were so strong, since it may be rounding alone. */
const WEAKEST = 1e-6;
/** No field is asked for an error below this share of the strongest. */
const ROUNDING = 1e-14;

/** The least share of the strongest field's norm against which another field's error is measured. */
export function leastShare(tolerance: number): number {
  return Math.min(1, Math.max(WEAKEST, ROUNDING / tolerance));
}

export class FieldScales {
  /** The largest squared norm of each field so far. Checkpoints store it. */
  readonly largest: Float64Array;
  /** Of each field's squared error. The strongest has 1. */
  readonly weights: Float64Array;
  /** [i][j]: what field i gets of an error of unit norm in field j; see error-feeds.ts. */
  feeds: number[][] = [];
  /** The largest squared norms, each raised to what the others feed it. */
  squaredScales: Float64Array;
  private readonly evolving: number[];
  /** The least share of the strongest field's mass that another counts as having. */
  readonly least: number;

  constructor({ fields, schedule }: Problem) {
    this.largest = new Float64Array(fields.length);
    this.squaredScales = this.largest;
    this.weights = new Float64Array(fields.length).fill(1);
    this.evolving = fields.flatMap(({ evolves }, n) => (evolves ? n : []));
    this.least = leastShare(schedule.tolerance) ** 2;
  }

  /** Weighs the fields for a step that would leave them with these masses. */
  consider(massOf: (field: number) => number): void {
    if (this.largest.length === 1) return;
    const masses = this.squaredScales.map((known, n) => Math.max(known, massOf(n) || 0));
    const strongest = Math.max(...this.evolving.map((n) => masses[n]));
    this.weights.set(masses.map((mass) => strongest / Math.max(mass, this.least * strongest) || 1));
  }

  restore(largest: Float64Array): void {
    const strongest = Math.max(...this.evolving.map((n) => largest[n]));
    const scales = largest.slice();
    // An error passes along a chain of fields, one link in each sweep.
    for (let sweep = 1; sweep < this.feeds.length; sweep++) {
      for (const [i, row] of this.feeds.entries())
        for (let j = 0; j < row.length; j++)
          scales[i] = Math.max(scales[i], Math.min(strongest, row[j] ** 2 * scales[j]) || 0);
    }
    this.largest.set(largest);
    this.squaredScales = scales;
    this.consider(() => 0);
  }

  /** Notes the masses after a step that stands. */
  record(massOf: (field: number) => number): void {
    this.restore(this.largest.map((largest, n) => Math.max(largest, massOf(n))));
  }
}
