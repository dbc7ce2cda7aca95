/** Bounds on how far a function moves when its argument a moves to a + z, for complex z. The scanner of features uses them. */

/** What is known of f(a) over a box. */
export interface Neighbourhood {
  /** Bounds on |z|, and on |log((a + z)/a)|. */
  d: number;
  log: number;
  /** The height of the part of a that is not analytic. */
  h: number;
  /** The least and the greatest |a|, and the greatest a. */
  distance: number;
  farthest: number;
  highest: number;
  /** The least and the greatest |f|. */
  least: number;
  size: number;
}

export interface Reach {
  /** Bounds |f(a + z) − f(a)|. */
  reach: number;
  /** Bounds |log(f(a + z)/f(a))|, if anything does. */
  logReach?: number;
  /** The height of the part of f that is not analytic: h times the slope. */
  rough: number;
  /** f is steep if its reach is several times this. Null where it is not analytic at all. */
  height: number | null;
}

/**
 * Samples two radii apart follow a node that moves by at most this many times its height.
 * That is 2.8 radians of a wave between them, or 2.2 widths of a sech.
 */
export const STEEPNESS = 3;
const LOG_STEEPNESS = Math.log1p(STEEPNESS);

/** A product in which zero beats infinity. */
export function times(a: number, b: number): number {
  return a === 0 || b === 0 ? 0 : a * b;
}

/** The height by which to judge a node of that size. One whose logarithm moves little is not steep, even if it overflows. */
export function heightOf(size: number, logReach: number): number {
  return logReach < LOG_STEEPNESS ? Infinity : Math.min(size, 1e300);
}

/** Of a sum of terms of one sign, given that of the terms: they cannot cancel before their phases reach ±π/2. */
export function logReachOfSum(terms: number): number {
  if (terms <= 1) return terms;
  return terms < Math.PI / 2 ? Math.max(terms, -Math.log(Math.cos(terms))) : Infinity;
}

/** Of a function that moves by this fraction of its value. */
export function logReachOf(fraction: number): number {
  if (fraction < 0.1) return fraction / (1 - fraction);
  return fraction < 1 ? -Math.log(1 - fraction) : Infinity;
}

/** The reach of sech, at least `distance` from its peak, when its argument's is d. */
export function sechReach(distance: number, d: number): number {
  const near = d < Math.PI / 2 ? ((1 + Math.sin(d)) / Math.cos(d) - 1) / Math.cosh(distance) : Infinity;
  return d > 1 && distance > d ? Math.min(near, 2 / Math.sinh(distance - d)) : near;
}

/** Of sin, cos, sinh and cosh, by their addition theorems. `slope` bounds |f′|. */
function reachByAddition({ d, h, size }: Neighbourhood, slope: number, height: number, logReach = Infinity): Reach {
  const excess = Math.expm1(d);
  const even = excess < Infinity ? (excess / 2) * (excess / (1 + excess)) : Infinity;
  return { reach: times(size, even) + times(slope, excess - even), logReach, rough: times(slope, h), height };
}

export function waveReach(at: Neighbourhood): Reach {
  return reachByAddition(at, Math.sqrt(1 - at.least ** 2), 1);
}

export function hyperbolicReach(at: Neighbourhood, slope: number, logReach?: number): Reach {
  return reachByAddition(at, slope, heightOf(Math.max(at.size, slope), at.d), logReach);
}

/** Of erf and erfc. */
export function errorFunctionReach({ d, h, distance }: Neighbourhood): Reach {
  const steepest = Math.max(distance, d);
  const reach = (2 / Math.sqrt(Math.PI)) * d * Math.exp(d * d + steepest * (2 * d - steepest));
  const slope = (2 / Math.sqrt(Math.PI)) * Math.exp(-distance * distance);
  return { reach, rough: times(slope, h), height: slope / (1 + distance) };
}
