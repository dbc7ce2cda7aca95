/**
 * The error of a collocation step, from the Legendre coefficients a_m of its polynomial in time.
 *
 * A mode with z = λΔt has a_m ≈ c_m z^m, c_m = m!/(2m)!, and Radau's error in it is 2c_s z^s a_s. Gauss's is smaller.
 *
 * The solves give each mode its own z: the product of K_j = τ_j L/(I − τ_j L) is 2c_s z^s for a slow mode, and 1 for a fast one.
 * They act on a_s, or on the defect u′ − p′ at the step's start, of which L a_s is a multiple for a free wave. The defect also
 * knows that a mode which f or a source drives is no faster than what drives it.
 */
import type { Allowance, StepReport } from "./semidiscretisation.ts";

/** The trend misses what is faint and fast. */
const TREND_SAFETY = 8;
/** A coefficient shows the trend if it is this many times the noise. */
const CLEARANCE = 10;

/** c_m */
export function leadingCoefficient(m: number): number {
  return m ? leadingCoefficient(m - 1) / (4 * m - 2) : 1;
}

/**
 * Radau's error from the coefficients that stand clear of the noise. This sees the frequencies of f and of the source too.
 * The coefficients' ratios rise linearly if u has a singularity in complex time.
 */
function errorByTrend(norms: number[], noise: number): number {
  const stages = norms.length - 1;
  const top = norms.findLastIndex((norm) => norm > CLEARANCE * noise);
  if (top < 1) return 0;
  const turn = (m: number): number => ((4 * m - 2) * norms[m]) / norms[m - 1];
  const rise = top > 1 ? Math.max(0, Math.min(turn(top) - turn(top - 1), turn(top) / top)) : 0;
  let error = (2 * leadingCoefficient(stages) ** 2 * norms[top]) / leadingCoefficient(top);
  for (let m = top + 1; m <= 2 * stages; m++) error *= turn(top) + rise * (m - top);
  return Math.min(TREND_SAFETY * error, norms[stages]) || 0;
}

export interface StepPolynomial {
  /** Of its Legendre coefficients. */
  norms: number[];
  /** The norm of the error that the solves give. */
  bySolves: number;
  /** The most of that which has the shape of the scheme's spurious modes. It is asked for only if it matters. */
  spurious(): number;
}

/** The part of the error that is waves too fast to follow: the noise, a rough tail, or spurious modes, which would take steps of h². */
function fastPart(
  { bySolves, spurious }: StepPolynomial,
  { noise, mostSpurious, tail }: Allowance,
  size: number,
): number {
  const free = Math.max(noise * size, tail);
  if (bySolves <= free) return bySolves;
  const byShape = Math.min(spurious(), mostSpurious * size);
  return Math.min(bySolves, Math.max(free, byShape));
}

/**
 * By how much less than in full an error is amplified. That works through the mass, which an error e in waves of the size A
 * changes by 2Ae. Since e = 2a_s²/A, the last coefficient gives A. Its root allows for the energy, in which fast waves weigh more.
 */
function reliefOf(error: number, last: number, amplification: number): number {
  const size = Math.min(1, (2 * last * last) / error) || 0;
  return amplification / (1 + (amplification - 1) * Math.sqrt(size));
}

/**
 * Splits a step's error into the truncation error and the fast waves that it damps, both relative to `size`. Those waves hide
 * the truncation error, so that comes from the trend too.
 */
export function splitError(
  polynomial: StepPolynomial,
  allowance: Allowance,
  size: number,
): Required<Pick<StepReport, "error" | "errorWithFewerStages" | "damped">> {
  const { norms, bySolves } = polynomial;
  const { noise, tail, tolerance } = allowance;
  const fast = fastPart(polynomial, allowance, size);
  const trend = errorByTrend(norms, Math.max(fast, tail, 2 * noise * size, tolerance * size));
  const [before, last] = norms.slice(-2);
  const relief = reliefOf(Math.max(trend, bySolves) / size, last / size, allowance.amplification);
  const own = tolerance * size;
  // Fast waves that have a limit widen what the solves' error may be. Taking them off would hide it up to that limit, and then spring it on the step.
  const bySolvesAlone =
    allowance.mostSpurious < Infinity
      ? (bySolves * own) / (relief * own + Math.max(fast, noise * size, tail))
      : bySolves - fast;
  const error = Math.max(trend / relief, bySolvesAlone) / size || 0;
  return {
    error,
    errorWithFewerStages: last && error * (before / last) ** 2,
    damped: Math.min(fast, Math.max(0, bySolves - trend)) / size || 0,
  };
}
