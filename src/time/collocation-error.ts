/**
 * The error of a collocation step, from the Legendre coefficients a_m of its polynomial in time.
 *
 * A mode with z = λΔt has a_m ≈ c_m z^m, c_m = m!/(2m)!, and Radau's error in it is 2c_s z^s a_s. Gauss's is smaller.
 */
import { Vector } from "../../assembly/abi.ts";
import { SCRATCH } from "../discrete/discretisation.ts";
import { COEFFICIENTS, type Rounds } from "./collocation-rounds.ts";
import type { Batch } from "./method.ts";

const [ERROR, REST] = SCRATCH;

/** A vector of spurious modes is at most about this many times what the mesh fails to hold of it. */
const SPURIOUS_PER_LOSS = 10;

/** The trend misses what is faint and fast. */
const TREND_SAFETY = 100;
/** In units of `Batch.mostSpurious`. */
const [LEAST_CREDIT, MOST_CREDIT] = [0.02, 0.5];

/** c_m */
export function leadingCoefficient(m: number): number {
  return m ? leadingCoefficient(m - 1) / (4 * m - 2) : 1;
}

/** With z from the ratio of the last two coefficients. This sees the frequencies of f and of the source too. */
function byDecay(last: number, before: number, stages: number): number {
  return last && last * Math.min(1, 2 * leadingCoefficient(stages) * (((4 * stages - 2) * last) / before) ** stages);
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
 */
export function errorByDefect(rounds: Rounds, batch: Batch, start: number): number {
  const { space, tableau } = rounds;
  const { stages, eigenvalues, toLegendre } = tableau;
  const [lambda] = eigenvalues;
  const slopes = Array.from({ length: stages }, (_, n) => (n % 2 ? 1 : -1) * (n + 1) * (n + 2));
  rounds.mix(slopes, 1, COEFFICIENTS + 1, REST);
  space.applyExplicit(ERROR, Vector.Current, start);
  space.combine(REST, lambda, REST, { re: -lambda.im * batch.dt, im: lambda.re * batch.dt }, ERROR);
  space.combine(ERROR, 1, Vector.Current, 1, REST);
  rounds.increment(0, ERROR, start, batch.floor);
  const weight = toLegendre[stages * (stages + 1)];
  space.combine(ERROR, weight, ERROR, weight, REST);
  return bySolves(rounds, 1, null, batch.floor);
}

export interface StepErrors {
  error: number;
  /** What the step fails to follow, but belongs to the error in space. Following it would take steps of h². */
  spurious: number;
}

/** Sets spurious modes aside by their shape. `linear` is the norm of the error's vector, and `norms` are those of the coefficients. */
export function byShape({ space }: Rounds, batch: Batch, norms: number[], linear: number, start: number): StepErrors {
  const stages = norms.length - 1;
  let spurious = 0;
  if (linear > 1e-6 * batch.tolerance * norms[0]) {
    const loss = Math.min(space.loss(ERROR, null).norm, space.loss(Vector.Current, start).norm);
    spurious = Math.min(linear, SPURIOUS_PER_LOSS * loss, batch.mostSpurious * norms[0]);
  }
  const nonlinear = byDecay(Math.max(0, norms[stages] - 2 * spurious), norms[stages - 1], stages);
  return { error: Math.max(linear - spurious, nonlinear), spurious };
}

/** From a_s alone, which is cruder but suffers no cancellation. `walls` is a_s of the walls' data. */
export function stepError(
  rounds: Rounds,
  batch: Batch,
  norms: number[],
  walls: number[] | null,
  start: number,
): number {
  rounds.space.combine(ERROR, 1, COEFFICIENTS + norms.length - 1);
  const linear = bySolves(rounds, 0, walls, batch.floor);
  return byShape(rounds, batch, norms, linear, start).error;
}

/** Radau's error from the coefficients that stand clear of `noise`. Their ratios rise linearly if u has a singularity in complex time. */
function byTrend(norms: number[], noise: number): number {
  const stages = norms.length - 1;
  const top = norms.findLastIndex((norm) => norm > noise);
  if (top < 1) return 0;
  const turn = (m: number): number => ((4 * m - 2) * norms[m]) / norms[m - 1];
  const rise = top > 1 ? Math.max(0, Math.min(turn(top) - turn(top - 1), turn(top) / top)) : 0;
  let error = (2 * leadingCoefficient(stages) ** 2 * norms[top]) / leadingCoefficient(top);
  for (let m = top + 1; m <= 2 * stages; m++) error *= turn(top) + rise * (m - top);
  return Math.min(TREND_SAFETY * error, norms[stages]) || 0;
}

/**
 * Each change of mesh stirs up fast modes of a few tolerances. They hide the true error until Radau has damped them, and
 * shorter steps would only preserve them. So the error may be as large as a `credit` allows, and a little at any time,
 * the more the faster it is, since what a step wipes out cannot add up. Meanwhile the coefficients' trend gives the true error.
 */
export function onCredit(
  { mostSpurious, tolerance }: Batch,
  norms: number[],
  linear: number,
  credit: number,
): StepErrors {
  const anyTime = Math.max(LEAST_CREDIT, Math.min(MOST_CREDIT, (3 * linear) / norms[norms.length - 1] || 0));
  const spurious = Math.min(linear, Math.max(credit / 2, anyTime) * mostSpurious * norms[0]);
  const trend = byTrend(norms, Math.max(10 * spurious, Math.max(10 * tolerance, mostSpurious) * norms[0]));
  return { error: Math.max(trend, linear - spurious), spurious: Math.min(spurious, Math.max(0, linear - trend)) };
}
