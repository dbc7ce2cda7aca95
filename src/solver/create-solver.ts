import type { Invariants } from "../diagnostics/invariants.ts";
import { InputError, type Warning } from "../errors.ts";
import { asNumber, readOptions } from "../problem/arguments.ts";
import type { ProblemInput } from "../problem/input.ts";
import type { Solution } from "../space/solution.ts";
import { roundingAt } from "../time/term-scanner.ts";
import { asCheckpointed } from "./finer.ts";
import { loadProblem } from "./load.ts";
import type { Run } from "./run.ts";
import { putAway, SOLVER_OPTIONS, type SolverOptions, startRun } from "./start.ts";

export interface Solver {
  readonly time: number;
  readonly steps: number;
  /** Steps to exactly this time, which may lie past `time.end`. */
  advanceTo(time: number | string): void;
  /** A copy that the caller owns. */
  solution(): Solution;
  invariants(): Invariants;
  /** About the problem, and about any drift so far. */
  warnings(): Warning[];
  checkpoint(): Uint8Array;
  /** Ends the helper threads and gives up the solver's WebAssembly memory. A solver that is used again takes another. */
  dispose(): void;
}

function advance(run: Run, time: number): void {
  const { direction } = run.problem.schedule;
  if (!(Number.isFinite(time) && direction * (time - run.time) >= -roundingAt(run.time))) {
    const turn = direction > 0 ? "go back, unless time.end lies before time.start" : "turn round";
    throw new InputError(
      "time",
      `expected a time from ${run.time} ${direction > 0 ? "on" : "down"}, found ${time}; a solver does not ${turn}`,
    );
  }
  while (direction * (time - run.time) > 0) run.advanceBatch(time);
}

/** A solver to drive by hand. Once it exists it is synchronous, which suits an animation loop. */
export async function createSolver(problem: ProblemInput, ...rest: [options?: SolverOptions]): Promise<Solver> {
  const options = readOptions(rest, SOLVER_OPTIONS);
  let held: Run | { time: number; steps: number; reopen(): Run } = await startRun(
    asCheckpointed(await loadProblem(problem), options.checkpoint),
    options,
    1,
  );
  const run = (): Run => {
    if ("reopen" in held) held = held.reopen();
    return held;
  };
  return {
    get time() {
      return held.time;
    },
    get steps() {
      return held.steps;
    },
    advanceTo: (time) => advance(run(), asNumber(time, "time")),
    solution: () => run().solution(),
    invariants: () => run().invariants(),
    warnings: () => run().warnings(),
    checkpoint: () => run().checkpoint(),
    dispose() {
      if (!("reopen" in held)) held = { time: held.time, steps: held.steps, reopen: putAway(held) };
    },
  };
}
