/** What `verify` makes of its attempts: whether the tolerance is met, whether to try again, and what to tell the user. */
import { brief, type Warning } from "../errors.ts";
import { type Attempt, aimOf, TIGHTEST_AIM } from "./attempt.ts";
import { unresolvedPart } from "./estimate.ts";
import { normOf } from "./finer.ts";
import type { SolveResult } from "./result.ts";

const MOST_ATTEMPTS = 4;
/** Past this relative error, two runs are simply unlike, and their distance no longer falls with the tolerance. */
const SATURATED = 0.1;
/** What rounding may add up to in a run and its iterations, before it is amplified. */
const ROUNDING = 1e-13;
/** Where rounding alone may pass the tolerance, the check is no better than the run. They must then agree too well for chance. */
const BEYOND_CHANCE = 0.1;

/** The warnings of errors that every run shares, so that no finer one shows them. */
const SHARED_ERRORS: Record<string, string | undefined> = {
  "close-levels": "the stationary state cannot be told from another that is close to it",
  "ignored-wall": "the solution does not meet the condition at a wall",
};

function sharedError({ warnings }: SolveResult): string | undefined {
  return warnings.map(({ code }) => SHARED_ERRORS[code]).find(Boolean);
}

export function isMet({ relative, doubt, run, band }: Attempt, tolerance: number): boolean {
  const isNoisy = !!band && ROUNDING * Math.exp(band.exponent) > tolerance;
  return relative <= (isNoisy ? BEYOND_CHANCE : 1) * tolerance && !doubt && !sharedError(run);
}

/** Why a tighter tolerance is not worth a try, or null. */
export function obstacleTo(attempts: readonly Attempt[]): string | null {
  const [last, , earlier] = attempts.toReversed();
  const { problem, run, relative, doubt } = last;
  if (last.error === null) return `the finer run ${doubt}`;
  const shared = sharedError(run);
  if (shared) return shared;
  if (problem.schedule.step) return "time.step is given, and uwdg keeps to it; shorten it, or leave it out";
  if (run.warnings.some(({ code }) => code === "rounding")) return "x or t has too few digits so far from 0";
  if (unresolvedPart(run) || doubt)
    return "the data or the terms are too rough for any mesh within mesh.maxCells; smooth them, and match the data to the ends";

  // Cells are halved, so the error falls in stairs, and one try that gains nothing says little.
  const hasStalled = earlier && relative > earlier.relative / 2 && relative < SATURATED;
  if (!hasStalled && aimOf(last) > TIGHTEST_AIM && attempts.length < MOST_ATTEMPTS) return null;
  const growth = (relative / aimOf(last)).toExponential(0).replace("+", "");
  const tried = `though the last run aimed at ${brief(aimOf(last), 1)}`;
  if (run.warnings.some(({ code }) => code.endsWith("-mismatch")))
    return `the data do not match at the ends, and the waves from there are too short to follow, ${tried}`;
  if (relative < 1e4 * Number.EPSILON) return `rounding in double precision leaves that much, ${tried}`;
  return `the problem is probably unstable: it amplifies errors, those of rounding too, about ${growth} times, ${tried}. A shorter run would do better`;
}

export function warningsOf(attempt: Attempt, tolerance: number, cause: string | null): Warning[] {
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
