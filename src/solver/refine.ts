/**
 * Solving again more finely. `estimate`, `verify` and the sweeps all go through this loop, with the problems of
 * finer.ts, and differ only in when they are content.
 */
import { InputError, type UwdgError } from "../errors.ts";
import { NumericalError } from "../time/failure.ts";

export interface Refined<Run> {
  /** From the coarsest to the finest. */
  runs: Run[];
  last: Run;
  /** Why a finer run than the last gave no result. */
  failure: UwdgError | null;
}

/** Unlike an abort, or a full disk in a callback. */
function isOfRun(error: unknown): error is UwdgError {
  return (
    error instanceof InputError || error instanceof NumericalError || (error as UwdgError)?.code === "out-of-memory"
  );
}

/**
 * Makes one run after another: `next` judges those so far, and starts a finer one or returns null. A finer run that
 * fails ends the search, and costs none of the earlier results.
 */
export async function refine<Run>(
  first: Run,
  next: (last: Run, runs: readonly Run[]) => Promise<Run | null> | null,
): Promise<Refined<Run>> {
  const runs = [first];
  let failure: UwdgError | null = null;
  try {
    for (let run = await next(first, runs); run; run = await next(run, runs)) runs.push(run);
  } catch (error) {
    if (!isOfRun(error)) throw error;
    failure = error;
  }
  return { runs, last: runs[runs.length - 1], failure };
}
