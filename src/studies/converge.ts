/** Convergence sweeps: errors, orders, and the cause where an order stalls. */
import { type InputCode, InputError } from "../errors.ts";
import { asCallback, asNumber, asSignal, type Readers, readOptions } from "../problem/arguments.ts";
import type { ProblemInput } from "../problem/input.ts";
import { withDataRead } from "../solver/load.ts";
import { Reports } from "../solver/reports.ts";
import { diagnosedRows } from "./diagnosis.ts";
import { onEarlierMesh } from "./earlier-meshes.ts";
import { type Executor, localExecutor, runAll, type StudyOptions } from "./executor.ts";
import { withOneProjection } from "./one-projection.ts";
import { type Row, Table } from "./rows.ts";
import { needsFixedMesh, SWEEP_OPTIONS, type Sweep } from "./sweep-options.ts";
import { planSweep, type SweepPlan } from "./sweep-plan.ts";
import type { Outcome, Task } from "./tasks.ts";

export interface ConvergeOptions extends Sweep, StudyOptions {
  /** Workers, in Node; by default one for each core. */
  jobs?: number;
  /** The table so far, after each run. */
  onRows?(rows: Row[]): void;
}

const CONVERGE_OPTIONS: Readers<ConvergeOptions> = {
  ...SWEEP_OPTIONS,
  signal: asSignal,
  onProgress: asCallback,
  onRows: asCallback,
  jobs: asNumber,
};

/** `axis` is what is refined from one row to the next, and `measures` are the columns. */
export interface ConvergeResult extends Pick<SweepPlan, "axis" | "reference" | "measures"> {
  rows: Row[];
}

export async function convergeOn(
  execute: Executor,
  input: ProblemInput,
  options: ConvergeOptions,
): Promise<ConvergeResult> {
  const plan = planSweep(await withDataRead(input), options);
  const points = plan.series.flat();
  const positions = new Map(points.map((point, index) => [point, index]));
  let known: readonly (Outcome | undefined)[] = [];
  const table = new Table(plan, (point) => known[positions.get(point) as number]);
  const outcomes = await runAll(
    points.map(({ task }) => task),
    execute,
    options,
    (soFar) => {
      known = soFar;
      options.onRows?.(table.entries().map(({ row }) => row));
    },
  );

  const refusals = outcomes.map((outcome) => ("failure" in outcome ? outcome.input : undefined));
  if (refusals[0] && refusals.every(Boolean))
    throw new InputError(refusals[0].path, refusals[0].reason, refusals[0].code as InputCode);

  const again = (tasks: Task[]): Promise<Outcome[]> => runAll(tasks, execute, options);
  const rows = await diagnosedRows(await withOneProjection(table, again), again);
  return { rows, axis: plan.axis, reference: plan.reference, measures: [...plan.measures] };
}

/** Solves a problem for every combination of the swept values. A run that fails marks its row, and the others go on. */
export async function converge(problem: ProblemInput, ...rest: [options?: ConvergeOptions]): Promise<ConvergeResult> {
  const { jobs, onProgress, onRows, ...options } = readOptions(rest, CONVERGE_OPTIONS);
  const reports = new Reports();
  const result = await convergeOn(localExecutor(jobs), needsFixedMesh(options) ? onEarlierMesh(problem) : problem, {
    ...options,
    onProgress: (progress) => reports.send(onProgress, progress),
    onRows: onRows && ((rows) => reports.send(onRows, rows)),
  });
  await reports.finish();
  return result;
}
