/** What `converge` and `scan` share: a task for each row, run on whatever executor the caller has. */
import { type InputCode, InputError } from "../errors.ts";
import { asCallback, asNumber, asSignal, type Readers } from "../problem/arguments.ts";
import { Reports } from "../solver/reports.ts";
import { type Executor, localExecutor, runAll, type StudyOptions } from "./executor.ts";
import type { Outcome, Task } from "./tasks.ts";

export interface RowOptions<Row> extends StudyOptions {
  /** Workers, in Node; by default one for each core. */
  jobs?: number;
  /** The table so far, after each run. */
  onRows?(rows: Row[]): void;
}

export const ROW_OPTIONS: Readers<RowOptions<unknown>> = {
  signal: asSignal,
  onProgress: asCallback,
  onRows: asCallback,
  jobs: asNumber,
};

/** A run that fails marks its row, and the others go on. Input that is bad for every row is refused. */
export async function runRows<Row>(
  tasks: readonly Task[],
  execute: Executor,
  options: RowOptions<Row>,
  rowsOf: (outcomes: readonly (Outcome | undefined)[]) => Row[],
): Promise<Outcome[]> {
  const outcomes = await runAll(tasks, execute, options, (soFar) => options.onRows?.(rowsOf(soFar)));
  const refusals = outcomes.map((outcome) => ("failure" in outcome ? outcome.input : undefined));
  if (refusals[0] && refusals.every(Boolean))
    throw new InputError(refusals[0].path, refusals[0].reason, refusals[0].code as InputCode);
  return outcomes;
}

/** Runs a study for a caller of the library: on this machine, and without waiting for each callback. */
export async function runLocally<Row, Result>(
  { jobs, onProgress, onRows }: RowOptions<Row>,
  study: (execute: Executor, callbacks: RowOptions<Row>) => Promise<Result>,
): Promise<Result> {
  const reports = new Reports();
  const result = await study(localExecutor(jobs), {
    onProgress: (progress) => reports.send(onProgress, progress),
    onRows: onRows && ((rows) => reports.send(onRows, rows)),
  });
  await reports.finish();
  return result;
}
