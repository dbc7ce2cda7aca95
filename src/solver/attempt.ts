/** One attempt of `verify`: a run, and the finer run that checks it. */
import { leastShare } from "../discrete/field-scales.ts";
import type { Problem } from "../problem/problem.ts";
import { holding, TIGHTEST_TOLERANCE } from "./band.ts";
import { type Estimate, estimateError, totalOf } from "./estimate.ts";
import { onMovingMesh, toleranceOf, withTolerance } from "./finer.ts";
import type { Band } from "./growth-watch.ts";
import type { SolveResult } from "./result.ts";
import type { Sequence } from "./sequence.ts";

export interface Attempt extends Estimate {
  problem: Problem;
  run: SolveResult;
  /** The error, relative to the largest norm of the run, or that of a field if it is larger. NaN if it is not known. */
  relative: number;
  /** Whose error that is: a field's name, or "the solution". */
  worst: string;
  /** What the run has seen to grow. */
  band: Band | null;
  /** What a run gives up at this aim stays within the tolerance, however the equation amplifies it outside that band. */
  safeAim: number;
}

/**
 * The first run aims at this share of the tolerance. A run's error is about its aim, and often a little more. Aiming lower costs
 * about a third of a run, and a second attempt four runs or more.
 */
const FIRST_AIM = 0.3;
/** It leaves room for a reference. */
export const TIGHTEST_AIM = 1e-13;
/**
 * How much tighter the reference is than the run. The first is made for every run, so it is cheap, and may be off by a
 * tenth of the tolerance. After a miss the problem is known to amplify errors, those of the reference too.
 */
const MARGINS = { first: 10, later: 30 };
/** Runs that were this far apart on the way prove nothing by agreeing at the end. */
const PARTED = 0.02;

/** What the error of each field is measured against: its own largest norm, within reason. */
function scalesOf({ fields }: SolveResult, tolerance: number): number[] {
  const each = Object.values(fields);
  const strongest = Math.max(...each.map(({ evolves, scale }) => (evolves ? scale : 0)));
  return each.map(({ scale }) => Math.max(scale, leastShare(tolerance) * strongest));
}

/** The largest relative error: of the whole, or of one of several fields. */
function worstOf(
  run: SolveResult,
  { error, ofFields }: Estimate,
  scales: number[],
): Pick<Attempt, "relative" | "worst"> {
  const whole = { relative: error === null ? NaN : error && error / run.largestNorm, worst: "the solution" };
  const each = Object.keys(run.fields).map((worst, n) => ({ relative: ofFields[n] / scales[n], worst }));
  return each.length > 1 ? each.reduce((a, b) => (b.relative > a.relative ? b : a), whole) : whole;
}

export function aimOf({ problem }: Attempt): number {
  return toleranceOf(problem) as number;
}

export function firstAimFor(tolerance: number): number {
  return Number((FIRST_AIM * tolerance).toPrecision(2));
}

/** Runs `problem`, which is the one that was `asked` with a tighter aim. `isPrecise` asks for the error's own digits. */
export async function attempt(
  asked: Problem,
  problem: Problem,
  sequence: Sequence,
  isPrecise: boolean,
): Promise<Attempt> {
  const [tolerance, aim] = [asked, problem].map(toleranceOf) as number[];
  const isFirst = aim >= firstAimFor(tolerance);
  const usual = Math.max(TIGHTEST_TOLERANCE, aim / (isFirst ? MARGINS.first : MARGINS.later));
  const findsDigits = isPrecise && isFirst && usual > TIGHTEST_AIM;
  const run = await sequence.solve(
    problem,
    findsDigits ? undefined : ({ cells }) => onMovingMesh(asked, cells.max, usual),
  );

  const { watch } = sequence;
  const band = watch?.band ?? null;
  const amplification = watch?.amplification(run, !!holding(withTolerance(asked, usual), band).heldBand) ?? 1;
  const safeAim = Math.max(TIGHTEST_AIM, firstAimFor(tolerance / amplification));
  const estimate = await estimateError(
    asked,
    run,
    (reference) => sequence.check(reference),
    findsDigits && usual < safeAim ? undefined : Math.min(usual, safeAim),
  );

  const scales = scalesOf(run, tolerance);
  const ofFields = estimate.ofFields.map((error, field) => {
    const gap = sequence.widestGap(field);
    return gap > Math.max(PARTED, 10 * tolerance) * scales[field] ? Math.max(error, gap) : error;
  });
  const error = estimate.error === null ? null : Math.max(estimate.error, totalOf(run, ofFields));
  const measured = { ...estimate, error, ofFields };
  return { ...measured, problem, run, band, safeAim, ...worstOf(run, measured, scales) };
}
