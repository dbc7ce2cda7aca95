/** What the time loop asks of the terms that vary in time. */

/** Equal steps. */
export interface Steps {
  origin: number;
  dt: number;
  count: number;
}

/** How well adaptive steps must follow the terms. */
export interface Demand {
  points: number;
  tolerance: number;
  /** The root mean square of u. */
  size: number;
}

export interface Forcing {
  /** Whether any term does. */
  readonly varies: boolean;
  /** The first time after `from` that no step may cross, or `to`. A fixed step stops at jumps alone. */
  nextStop(from: number, to: number, fixedStep: number | null): number;
  /** How many of the steps, from the first, miss nothing. They must not cross a break. */
  clearSteps(steps: Steps, demand: Demand): number;
}

/** Within this of a time, two times are one. */
export function roundingAt(time: number, other = 0): number {
  return 4 * Number.EPSILON * Math.max(Math.abs(time), Math.abs(other));
}

/** Terms may jump at the ends of a span, so they are evaluated this far inside. */
export function insetAt(time: number): number {
  return 2 * roundingAt(time) || 1e-300;
}
