/** Runs a study's tasks, longest first, on a pool of workers where the host has one. */
import { AbortError } from "../errors.ts";
import { platform } from "../platform.ts";
import { LIMITS } from "../problem/limits.ts";
import { wholeNumber } from "../problem/numbers.ts";
import type { Problem } from "../problem/problem.ts";
import { longestStepOf } from "../problem/schedule.ts";
import { meanWidth } from "../space/mesh.ts";
import { expectedSolves } from "../time/methods.ts";
import { type Outcome, runTask, type Task } from "./tasks.ts";

export interface TaskListener {
  signal?: AbortSignal;
  onFraction(index: number, fraction: number): void;
  onOutcome(index: number, outcome: Outcome): unknown;
}

/** Reports an outcome for every task. */
export type Executor = (tasks: readonly Task[], listener: TaskListener) => Promise<void>;

/** Starting workers takes about this long. */
const SECONDS_FOR_A_POOL = 0.3;
const EXTENDED_COST = 20;
/** Of a search for steps, in runs at the usual tolerance. */
const SEARCH_COST = 4;

export function estimateSeconds(problem: Problem, kind: Task["kind"], auto = false): number {
  const { mesh, degree, schedule, precision } = problem;
  // The error of a single wave across the domain.
  const mayNeedDigits = auto && (4 / (degree * mesh.cells)) ** (degree + 1) < 1e-13;
  const weight = (auto ? SEARCH_COST : 1) * (precision === "extended" || mayNeedDigits ? EXTENDED_COST : 1);
  const unknowns = weight * problem.fields.length * mesh.cells * (degree + 1);
  if (kind === "project") return 5e-7 * unknowns;
  const step = longestStepOf(problem, meanWidth(mesh));
  return unknowns * (1e-6 + expectedSolves(schedule, step) * (5 + degree / 2) * 1e-9);
}

/** Each mode takes some tens of solves, on each of a few meshes. */
export function secondsForModes({ mesh, degree, fields }: Problem, count: number): number {
  return 2e-5 * count * fields.length * mesh.cells * (degree + 1);
}

function holdsFunction(value: unknown): boolean {
  return (
    typeof value === "function" ||
    (typeof value === "object" &&
      value !== null &&
      !ArrayBuffer.isView(value) &&
      Object.values(value).some(holdsFunction))
  );
}

export function localExecutor(jobs?: number | string): Executor {
  const wanted = jobs === undefined ? undefined : wholeNumber(jobs, "jobs", 1, LIMITS.threads);
  return async (tasks, { signal, onFraction, onOutcome }) => {
    const queue = [...tasks.keys()].sort((a, b) => tasks[b].cost - tasks[a].cost);
    const isLong = tasks.reduce((sum, { cost }) => sum + cost, 0) > SECONDS_FOR_A_POOL;
    const workers = tasks.some(holdsFunction) ? 1 : Math.min(tasks.length, wanted ?? (isLong ? platform.cores() : 1));
    const pool = workers > 1 ? await platform.createPool?.(workers) : undefined;
    const stop = (): void => void pool?.close();

    async function drain(): Promise<void> {
      for (let index = queue.shift(); index !== undefined && !signal?.aborted; index = queue.shift()) {
        const report = onFraction.bind(null, index);
        const outcome = await (pool ? pool.run(tasks[index], report) : runTask(tasks[index], report, signal));
        if (!signal?.aborted) await onOutcome(index, outcome as Outcome);
        await platform.pause();
      }
    }

    signal?.addEventListener?.("abort", stop);
    try {
      await Promise.all(Array.from({ length: pool?.size ?? 1 }, drain));
    } finally {
      queue.length = 0;
      signal?.removeEventListener?.("abort", stop);
      await pool?.close();
    }
    if (signal?.aborted) throw new AbortError(signal);
  };
}

export interface StudyOptions {
  signal?: AbortSignal;
  /** The share of the work that is done. Reruns that diagnose a stall count again from 0. */
  onProgress?(progress: { fraction: number }): void;
}

/** The tasks' outcomes, in their order. `onOutcome` sees those so far. */
export async function runAll(
  tasks: readonly Task[],
  execute: Executor,
  { signal, onProgress }: StudyOptions,
  onOutcome?: (outcomes: readonly (Outcome | undefined)[]) => void,
): Promise<Outcome[]> {
  const outcomes = Array<Outcome>(tasks.length);
  const fractions = tasks.map(() => 0);
  const total = tasks.reduce((sum, { cost }) => sum + cost, 0);
  let done = 0;
  const onFraction = (index: number, fraction: number): void => {
    done += (fraction - fractions[index]) * tasks[index].cost;
    fractions[index] = fraction;
    onProgress?.({ fraction: Math.min(1, done / total) });
  };
  await execute(tasks, {
    signal,
    onFraction,
    onOutcome(index, outcome) {
      outcomes[index] = outcome;
      onFraction(index, 1);
      onOutcome?.(outcomes);
    },
  });
  return outcomes;
}
