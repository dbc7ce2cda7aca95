/** A solver to drive by hand, and to change on its way. */
import type { Invariants } from "../diagnostics/invariants.ts";
import { Observer } from "../diagnostics/observables/observer.ts";
import { watchSteadyFunction } from "../diagnostics/steady-functions.ts";
import { InputError, type Warning } from "../errors.ts";
import { platform } from "../platform.ts";
import { asNumber, copied, readOptions, wrongType } from "../problem/arguments.ts";
import type { ByField, InitialInput, ProblemInput } from "../problem/input.ts";
import type { Problem } from "../problem/problem.ts";
import { initialEntries, isByField, isMapping } from "../problem/schema.ts";
import type { Solution } from "../space/solution.ts";
import { roundingAt } from "../time/forcing.ts";
import { withInitial, withParameters } from "./change.ts";
import type { RunFigures } from "./figures.ts";
import { asCheckpointed, withTolerance } from "./finer.ts";
import { isFile, loadProblem, withDataRead } from "./load.ts";
import { snapshotOf } from "./march.ts";
import { putAway, restartRun } from "./reopen.ts";
import type { Snapshot } from "./result.ts";
import type { Run } from "./run.ts";
import { SOLVER_OPTIONS, type SolverOptions, startRun } from "./start.ts";

type Data = Exclude<InitialInput, { file: string }>;

export interface Solver<Field extends string = string, Energy = number | null> {
  readonly time: number;
  readonly steps: number;
  /** Steps to exactly this time, which may lie past `time.end`. */
  advanceTo(time: number | string): void;
  /** Of the first field: a copy that the caller owns. */
  solution(): Solution;
  invariants(): Invariants<Energy>;
  /** The mass that has left through each open end, or null without one. */
  outflow(): RunFigures["outflow"];
  /** Every field, the invariants and the observables, as `onSnapshot` gets them. */
  snapshot(): Snapshot<Field, Energy>;
  /** From now on, with these values of some parameters. JavaScript functions are read again. */
  update(changes?: Pick<ProblemInput, "parameters">): void;
  /** From now on, from this field, which an expression may make of the present ones. Fields that a mapping leaves out stay as they are. */
  setSolution(initial: Data | ByField<Data>): void;
  /** A file has to be waited for. */
  setSolution(initial: InitialInput | ByField<InitialInput>): Promise<void>;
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

function updated(problem: Problem, changes: unknown): Problem {
  if (!isMapping(changes)) throw wrongType("update", "a mapping with the key parameters", changes);
  const other = Object.keys(changes).find((key) => key !== "parameters");
  if (other !== undefined) {
    const reason = "update takes only parameters, as in update({parameters: {a: 2}})";
    throw new InputError(other, reason, "unknown-key");
  }
  const values = changes.parameters ?? {};
  if (!isMapping(values)) throw wrongType("parameters", "a mapping of names to numbers", values);
  const changed = withParameters(problem, copied(values) as Record<string, number>);
  return problem.tightenedTo ? withTolerance(changed, problem.tightenedTo) : changed;
}

/** With the present solution of each field that a mapping leaves out. */
function completed(run: Run, initial: ProblemInput["initial"]): ProblemInput["initial"] {
  const { fields, written } = run.problem;
  if (written.equation === undefined || !isByField(initial)) return initial;
  const present = run.solutions().flatMap((solution, n) => (fields[n].evolves ? [[fields[n].name, solution]] : []));
  return { ...Object.fromEntries(present), ...initial };
}

/** Once it exists it is synchronous, which suits an animation loop. */
export async function createSolver(problem: ProblemInput, ...rest: [options?: SolverOptions]): Promise<Solver> {
  const options = readOptions(rest, SOLVER_OPTIONS);
  let held: Run | { time: number; steps: number; reopen(): Run } = await startRun(
    asCheckpointed(await loadProblem(problem), options.checkpoint),
    options,
    1,
  );
  let checkFunction = watchSteadyFunction(held.problem, held.edges);
  const run = (): Run => {
    if ("reopen" in held) held = held.reopen();
    return held;
  };

  function change(changed: Problem, keepsSolution: boolean): void {
    restartRun(run(), changed, keepsSolution, (next) => {
      held = next;
    });
    checkFunction = watchSteadyFunction(changed, run().edges);
  }

  function setSolution(given: ProblemInput["initial"]): Promise<void> | undefined {
    const set = ({ initial }: ProblemInput): void =>
      change(
        withInitial(run().problem, completed(run(), initial), {
          solutions: () => run().solutions(),
          breaks: run().tree?.roots ?? [],
        }),
        false,
      );
    const input = { ...run().problem.written, initial: copied(given) };
    if (platform.readInitial && initialEntries(input).some(isFile)) return withDataRead(input).then(set);
    set(input);
  }

  return {
    get time() {
      return held.time;
    },
    get steps() {
      return held.steps;
    },
    advanceTo(time) {
      checkFunction();
      advance(run(), asNumber(time, "time"));
    },
    solution: () => run().solution(),
    invariants: () => run().invariants(),
    outflow: () => run().outflow(),
    snapshot: () => snapshotOf(run(), new Observer(run().problem.observables, run().problem.radial)),
    update: (changes) => change(updated(run().problem, changes ?? {}), true),
    setSolution: setSolution as Solver["setSolution"],
    warnings: () => run().warnings(),
    checkpoint: () => run().checkpoint(),
    dispose() {
      if (!("reopen" in held)) held = { time: held.time, steps: held.steps, reopen: putAway(held) };
    },
  };
}
