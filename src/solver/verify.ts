/** `verify`: measures a run's error, and solves the problem again with a tighter tolerance until that is small enough. */
import type { Problem } from "../problem/problem.ts";
import { type Attempt, aimOf, attempt, firstAimFor, TIGHTEST_AIM } from "./attempt.ts";
import { holding } from "./band.ts";
import { toleranceOf, withTolerance } from "./finer.ts";
import { refine } from "./refine.ts";
import type { SolveResult } from "./result.ts";
import type { Sequence } from "./sequence.ts";
import { isMet, obstacleTo, warningsOf } from "./verdict.ts";

/** The error is about proportional to the tolerance, but only within a factor of a few. */
const SAFETY = 0.2;

/** The problem for the attempt after a miss. */
function tighterThan(last: Attempt, asked: Problem, tolerance: number): Problem {
  const inProportion = Number((SAFETY * aimOf(last) * Math.min(1, tolerance / last.relative)).toPrecision(1));
  // Where holding the band was not enough, the aim itself must lie below its seed.
  const belowSeed = last.problem.heldBand && last.band ? tolerance * Math.exp(-last.band.exponent) : Infinity;
  const aim = Math.max(TIGHTEST_AIM, Math.min(inProportion, last.safeAim, firstAimFor(belowSeed)));
  return holding(withTolerance(asked, aim), last.band);
}

/** `resumed` is the problem as a checkpoint had it. `isPrecise` asks for the error's own digits. */
export async function verify(
  asked: Problem,
  resumed: Problem | undefined,
  sequence: Sequence,
  isPrecise: boolean,
): Promise<SolveResult> {
  const tolerance = toleranceOf(asked) as number;
  const first = resumed ?? withTolerance(asked, firstAimFor(tolerance));
  const { runs, last, failure } = await refine(await attempt(asked, first, sequence, isPrecise), (last, attempts) =>
    isMet(last, tolerance) || obstacleTo(attempts)
      ? null
      : attempt(asked, tighterThan(last, asked, tolerance), sequence, isPrecise),
  );
  // The snapshots and the checkpoint are now those of the run that failed.
  const run = failure && sequence.isWatched ? await sequence.solve(last.problem) : last.run;
  const cause = isMet(last, tolerance) ? null : failure ? `a finer run failed: ${failure.message}` : obstacleTo(runs);
  return {
    ...run,
    estimatedError: last.error,
    verified: !cause,
    warnings: [
      ...run.warnings.filter(({ code }) => cause || code !== "unstable"),
      ...warningsOf(last, tolerance, cause),
    ],
  };
}
