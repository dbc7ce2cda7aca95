/**
 * The error of a collocation step, from the Legendre coefficients a_m of its polynomial in time.
 *
 * A mode with z = λΔt has a_m ≈ c_m z^m, c_m = m!/(2m)!, and Radau's error in it is 2c_s z^s a_s. Gauss's is smaller.
 */
import { Vector } from "../../assembly/abi.ts";
import { type Discretisation, SCRATCH } from "../discrete/discretisation.ts";
import { COEFFICIENTS, type Rounds } from "./collocation-rounds.ts";
import type { Batch, Outcome } from "./method.ts";

const [ERROR, REST] = SCRATCH;

/** A vector of spurious modes is at most about this many times what the mesh fails to hold of it. */
const SPURIOUS_PER_LOSS = 10;

/** What rounding leaves in the defect. */
const ROUNDING = 8 * Number.EPSILON;
/** The trend misses what is faint and fast. */
const TREND_SAFETY = 100;
/** A coefficient shows the trend if it is this many times the noise. */
const CLEARANCE = 10;

/** c_m */
export function leadingCoefficient(m: number): number {
  return m ? leadingCoefficient(m - 1) / (4 * m - 2) : 1;
}

/**
 * Each mode's own z, from the solves: the product of K_j = τ_j L/(I − τ_j L) is 2c_s z^s for a slow mode, and 1 for a fast one.
 * Applies those from `first` on to the error's vector, and returns its norm.
 */
function bySolves(rounds: Rounds, first: number, walls: number[] | null, floor: number): number {
  for (let j = first; j < rounds.tableau.stages; j++) rounds.increment(j, ERROR, j === first ? walls : null, floor);
  return rounds.space.norm(ERROR);
}

/**
 * For a free wave, L a_s is a multiple of the defect δ = u′ − p′ at the step's start. The defect also knows that a mode which
 * f or a source drives is no faster than what drives it. The first K takes it as (I − τL)⁻¹τδ = K(u + w) + w, w = τ(iE − p′).
 * It expects E(u) in the first scratch vector.
 */
export function errorByDefect(rounds: Rounds, batch: Batch, start: number, norm: number): number {
  const { space, tableau } = rounds;
  const { stages, eigenvalues, toLegendre } = tableau;
  const [lambda] = eigenvalues;
  const slopes = Array.from({ length: stages }, (_, n) => (n % 2 ? 1 : -1) * (n + 1) * (n + 2));
  rounds.mix(slopes, 1, COEFFICIENTS + 1, REST);
  if (rounds.shift) space.combine(ERROR, 1, ERROR, -rounds.shift, Vector.Current);
  space.combine(REST, lambda, REST, { re: -lambda.im * batch.dt, im: lambda.re * batch.dt }, ERROR);
  space.combine(ERROR, 1, Vector.Current, 1, REST);
  rounds.increment(0, ERROR, start, batch.floor);
  const weight = toLegendre[stages * (stages + 1)];
  space.combine(ERROR, weight, ERROR, weight, REST);
  return Math.max(0, bySolves(rounds, 1, null, batch.floor) - ROUNDING * norm);
}

/** From a_s alone, which is cruder but suffers no cancellation. `walls` is a_s of the walls' data. */
export function errorByLastCoefficient(rounds: Rounds, batch: Batch, walls: number[] | null): number {
  rounds.space.combine(ERROR, 1, COEFFICIENTS + rounds.tableau.stages);
  return bySolves(rounds, 0, walls, batch.floor);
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
  /** The norm of the linear part's error, whose vector one of the two functions above has left in place. */
  linear: number;
  start: number;
}

/**
 * Splits a step's error into the truncation error and the fast waves that it damps, both relative to `size`. Waves count as
 * fast up to the batch's noise, or if their shape shows them to be the scheme's spurious modes, which would take steps of h².
 * They hide the truncation error, so that comes from the trend too.
 */
export function splitError(
  space: Discretisation,
  { noise, mostSpurious, tail, tolerance }: Batch,
  { norms, linear, start }: StepPolynomial,
  size: number,
): Required<Pick<Outcome, "estimate" | "estimateWithFewerStages" | "damped">> {
  const byShape = (): number =>
    SPURIOUS_PER_LOSS * Math.min(space.loss(ERROR, null).norm, space.loss(Vector.Current, start).norm);
  const free = Math.max(noise * size, tail);
  const fast = linear <= free ? linear : Math.min(linear, Math.max(free, Math.min(mostSpurious * size, byShape())));
  const trend = errorByTrend(norms, Math.max(fast, tail, 2 * noise * size, tolerance * size));
  const estimate = Math.max(trend, linear - fast) / size || 0;
  const [before, last] = norms.slice(-2);
  return {
    estimate,
    estimateWithFewerStages: last && estimate * (before / last) ** 2,
    damped: Math.min(fast, Math.max(0, linear - trend)) / size || 0,
  };
}
