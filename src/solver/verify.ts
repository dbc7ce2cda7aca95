/** `verify`: measures a run's error, and solves the problem again with a tighter tolerance until that is small enough. */
import { leastShare } from "../discrete/field-scales.ts";
import { brief, type Warning } from "../errors.ts";
import type { Problem } from "../problem/problem.ts";
import { type Estimate, estimateError, totalOf, unresolvedPart } from "./estimate.ts";
import { normOf, TIGHTEST_TOLERANCE, toleranceOf, withTolerance } from "./finer.ts";
import { refine } from "./refine.ts";
import type { SolveResult } from "./result.ts";
import type { Sequence } from "./sequence.ts";

interface Attempt extends Estimate {
  problem: Problem;
  run: SolveResult;
  /** The error, relative to the largest norm of the run, or that of a field if it is larger. NaN if it is not known. */
  relative: number;
  /** Whose error that is: a field's name, or "the solution". */
  worst: string;
}

/**
 * How much tighter the reference is than the run. The first is made for every run, so it is cheap, and may be off by a
 * tenth of the tolerance. After a miss the problem is known to amplify errors, those of the reference too.
 */
const MARGINS = { first: 10, later: 30 };
/** The error is about proportional to the tolerance, but only within a factor of a few. */
const SAFETY = 0.2;
/** It leaves room for a reference. */
const TIGHTEST = 1e-13;
const MOST_ATTEMPTS = 4;
/** Past this relative error, two runs are simply unlike, and their distance no longer falls with the tolerance. */
const SATURATED = 0.1;
/** Runs that were this far apart on the way prove nothing by agreeing at the end. */
const PARTED = 0.02;

/** What the error of each field is measured against: its own largest norm, within reason. */
function scalesOf({ fields }: SolveResult, tolerance: number): number[] {
  const each = Object.values(fields);
  const strongest = Math.max(...each.map(({ evolves, scale }) => (evolves ? scale : 0)));
  return each.map(({ scale }) => Math.max(scale, leastShare(tolerance) * strongest));
}

/** The largest relative error: of the whole, or of one of several fields that evolve. */
function worstOf(
  run: SolveResult,
  { error, ofFields }: Estimate,
  scales: number[],
): Pick<Attempt, "relative" | "worst"> {
  const whole = { relative: error === null ? NaN : error && error / run.largestNorm, worst: "the solution" };
  const each = Object.entries(run.fields).flatMap(([worst, { evolves }], n) =>
    evolves ? { relative: ofFields[n] / scales[n], worst } : [],
  );
  return each.length > 1 ? each.reduce((a, b) => (b.relative > a.relative ? b : a), whole) : whole;
}

function aimOf({ problem }: Attempt): number {
  return toleranceOf(problem) as number;
}

/** Why a tighter tolerance is not worth a try, or null. */
function obstacleTo(attempts: readonly Attempt[]): string | null {
  const [last, , earlier] = attempts.toReversed();
  const { problem, run, relative, doubt } = last;
  if (last.error === null) return `the finer run ${doubt}`;
  if (problem.schedule.step) return "time.step is given, and uwdg keeps to it; shorten it, or leave it out";
  if (run.warnings.some(({ code }) => code === "rounding")) return "x or t has too few digits so far from 0";
  if (unresolvedPart(run) || doubt)
    return "the data or the terms are too rough for any mesh within mesh.maxCells; smooth them, and match the data to the ends";

  // Cells are halved, so the error falls in stairs, and one try that gains nothing says little.
  const hasStalled = earlier && relative > earlier.relative / 2 && relative < SATURATED;
  if (!hasStalled && aimOf(last) > TIGHTEST && attempts.length < MOST_ATTEMPTS) return null;
  const growth = (relative / aimOf(last)).toExponential(0).replace("+", "");
  const tried = `though the last run aimed at ${brief(aimOf(last), 1)}`;
  if (run.warnings.some(({ code }) => code.endsWith("-mismatch")))
    return `the data do not match at the ends, and the waves from there are too short to follow, ${tried}`;
  if (relative < 1e4 * Number.EPSILON) return `rounding in double precision leaves that much, ${tried}`;
  return `the problem is probably unstable: it amplifies errors, those of rounding too, about ${growth} times, ${tried}. A shorter run would do better`;
}

function warningsOf(attempt: Attempt, tolerance: number, cause: string | null): Warning[] {
  const { run, error, relative, worst, doubt } = attempt;
  const warnings: Warning[] = [];
  if (cause) {
    const found =
      error === null
        ? "the error could not be measured"
        : `the measured error is ${doubt ? "roughly " : ""}${brief(relative, 2)} of ${worst}'s largest norm`;
    warnings.push({
      code: "tolerance-missed",
      message: `the tolerance of ${brief(tolerance)} is not ${relative > tolerance ? "met" : "verified"}: ${found}; ${cause}`,
    });
  }
  // Through open ends the solution is meant to leave, and the outflow is then the answer.
  if (error !== null && relative < SATURATED && !run.outflow && normOf(run) < 2 * error)
    warnings.push({
      code: "below-error",
      message: `what is left of the solution, ${brief(normOf(run) / run.largestNorm, 2)} of its largest norm, is lost in the error; the tolerance is relative to that largest norm, so lower it to see the rest`,
    });
  return warnings;
}

/** `resumed` is the problem with the tolerance that a checkpoint had reached. `isPrecise` asks for the error's own digits. */
export async function verify(
  asked: Problem,
  resumed: Problem,
  sequence: Sequence,
  isPrecise: boolean,
): Promise<SolveResult> {
  const tolerance = toleranceOf(asked) as number;
  const isMet = ({ relative, doubt }: Attempt): boolean => relative <= tolerance && !doubt;

  async function attempt(problem: Problem): Promise<Attempt> {
    const run = await sequence.solve(problem);
    const aim = toleranceOf(problem) as number;
    const finer = Math.max(TIGHTEST_TOLERANCE, aim / (aim === tolerance ? MARGINS.first : MARGINS.later));
    const estimate = await estimateError(
      problem,
      run,
      (reference) => sequence.check(reference),
      isPrecise && aim === tolerance && finer > TIGHTEST ? undefined : finer,
    );
    const scales = scalesOf(run, tolerance);
    const ofFields = estimate.ofFields.map((error, field) => {
      const gap = sequence.widestGap(field);
      return gap > Math.max(PARTED, 10 * tolerance) * scales[field] ? Math.max(error, gap) : error;
    });
    const error = estimate.error === null ? null : Math.max(estimate.error, totalOf(run, ofFields));
    const measured = { ...estimate, error, ofFields };
    return { ...measured, problem, run, ...worstOf(run, measured, scales) };
  }

  const { runs, last, failure } = await refine(await attempt(resumed), (last, attempts) => {
    if (isMet(last) || obstacleTo(attempts)) return null;
    const aim = Number(((SAFETY * aimOf(last) * tolerance) / last.relative).toPrecision(1));
    return attempt(withTolerance(asked, Math.max(TIGHTEST, aim)));
  });
  // The snapshots and the checkpoint are now those of the run that failed.
  const run = failure && sequence.isWatched ? await sequence.solve(last.problem) : last.run;
  const cause = isMet(last) ? null : failure ? `a finer run failed: ${failure.message}` : obstacleTo(runs);
  return {
    ...run,
    estimatedError: last.error,
    verified: !cause,
    warnings: [...run.warnings, ...warningsOf(last, tolerance, cause)],
  };
}
