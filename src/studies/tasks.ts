/** The work for one row of a study, as plain data that can go to another thread or machine. */
import type { Invariants } from "../diagnostics/invariants.ts";
import { AbortError, InputError, UwdgError } from "../errors.ts";
import type { ProblemInput } from "../problem/input.ts";
import { withoutData } from "../problem/override.ts";
import type { EndState } from "../solver/finer.ts";
import type { Snapshot } from "../solver/solve.ts";
import { type Doubts, withOwnSteps } from "./auto-step.ts";
import { beyondNorms, type Measure, NORMS } from "./measure-names.ts";
import { type Figures, type Findings, type Finished, type Kind, runOnce } from "./one-run.ts";
import { findSpectrum, type Spectrum } from "./one-spectrum.ts";
import type { SolutionData } from "./orders.ts";
import type { Undamped } from "./undamped.ts";

export type { SolutionData };

export interface Task {
  kind: Kind | "modes";
  problem: ProblemInput;
  /** What to return besides the figures. */
  keep: "nothing" | "solution" | "snapshots" | "findings";
  /** Roughly the seconds that it takes. */
  cost: number;
  /** Those that are shown; by default the norms. */
  measures?: readonly Measure[];
  /** Whether it chooses its own steps and precision. */
  auto?: boolean;
  verify?: boolean;
  /** Of modes. */
  count?: number;
}

export interface Success extends Figures, Partial<EndState> {
  /** Of a task that chose its own steps. */
  doubts?: Doubts;
  undamped?: Undamped | null;
  findings?: Findings;
  spectrum?: Spectrum;
  snapshots?: { solution: SolutionData; invariants: Invariants }[];
}

export interface Failure {
  failure: string;
  /** The run was lost rather than failed, so it is worth another try. */
  transient?: true;
  /** Set if the cause was bad input. */
  input?: Pick<InputError, "path" | "reason" | "code">;
}

export type Outcome = Success | Failure;

export function keptState(run: Partial<EndState> | null | undefined): EndState | undefined {
  return run?.solution && { solution: run.solution, fields: run.fields };
}

async function runOrThrow(
  { kind, problem, keep, measures = NORMS, auto, verify, count }: Task,
  onFraction: (fraction: number) => void,
  signal?: AbortSignal,
): Promise<Success> {
  if (kind === "modes")
    return findSpectrum(problem, {
      count,
      verify: !!verify,
      signal,
      onProgress: ({ fraction }) => onFraction(fraction),
    });
  const snapshots: Snapshot[] = [];
  const onSnapshot = keep === "snapshots" ? (snapshot: Snapshot): unknown => snapshots.push(snapshot) : undefined;
  let left = 1;
  // Nobody knows how many runs a search takes, so each counts as half of what is left.
  const attempt = (input: ProblemInput): Promise<Finished> => {
    const [done, share] = [1 - left, auto ? left / 2 : 1];
    left -= share;
    const onProgress = ({ fraction }: { fraction: number }): void => onFraction(done + share * fraction);
    return runOnce(kind, input, beyondNorms(measures), { signal, onSnapshot, onProgress, verify });
  };
  // Where P* does not exist, that is better known before the run.
  if (kind === "solve" && measures.includes("star"))
    await runOnce("project", { ...withoutData(problem), projection: "flux", precision: "double" }, [], {});
  const {
    solution,
    fields,
    findings,
    stages: _,
    ...figures
  } = await (auto ? withOwnSteps(kind, problem, measures, attempt) : attempt(problem));
  return {
    ...figures,
    ...{ nothing: {}, solution: { solution, fields }, snapshots: { solution, snapshots }, findings: { findings } }[
      keep
    ],
  };
}

/** A run that fails gives a `Failure`; only an abort or a fault in a user's function throws. */
export async function runTask(
  task: Task,
  onFraction: (fraction: number) => void,
  signal?: AbortSignal,
): Promise<Outcome> {
  try {
    return await runOrThrow(task, onFraction, signal);
  } catch (error) {
    if (!(error instanceof UwdgError) || error instanceof AbortError) throw error;
    if (error.code === "out-of-memory") return { failure: error.message, transient: true };
    if (!(error instanceof InputError)) return { failure: error.message };
    return { failure: error.message, input: { path: error.path, reason: error.reason, code: error.code } };
  }
}
