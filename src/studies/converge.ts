/** Convergence sweeps: errors, orders, and the cause where an order stalls. */

import type { Warning } from "../errors.ts";
import { type Readers, readOptions } from "../problem/arguments.ts";
import type { ProblemInput } from "../problem/input.ts";
import { diagnosedRows } from "./diagnosis.ts";
import { type Executor, runAll } from "./executor.ts";
import { withOneProjection } from "./one-projection.ts";
import { type Row, Table } from "./rows.ts";
import { ROW_OPTIONS, type RowOptions, runLocally, runRows } from "./study.ts";
import { forSweep, SWEEP_OPTIONS, type Sweep } from "./sweep-options.ts";
import { planSweep, type SweepPlan } from "./sweep-plan.ts";
import type { Outcome, Task } from "./tasks.ts";
import { readVariedData, withSharedData } from "./varied-data.ts";

export interface ConvergeOptions extends Sweep, RowOptions<Row> {}

const CONVERGE_OPTIONS: Readers<ConvergeOptions> = { ...SWEEP_OPTIONS, ...ROW_OPTIONS };

/** `axis` is what is refined from one row to the next, and `measures` are the columns. */
export interface ConvergeResult extends Pick<SweepPlan, "axis" | "reference" | "measures"> {
  rows: Row[];
  /** About the sweep as a whole. Each row has its own too. */
  warnings: Warning[];
}

export async function convergeOn(
  execute: Executor,
  given: ProblemInput,
  options: ConvergeOptions,
  warnings: Warning[] = [],
): Promise<ConvergeResult> {
  const input = await withSharedData(given, options.vary);
  const plan = planSweep(input, options, await readVariedData(input, options.vary));
  const points = plan.series.flat();
  const positions = new Map(points.map((point, index) => [point, index]));
  let known: readonly (Outcome | undefined)[] = [];
  const table = new Table(plan, (point) => known[positions.get(point) as number]);
  known = await runRows(
    points.map(({ task }) => task),
    execute,
    options,
    (soFar) => {
      known = soFar;
      return table.entries().map(({ row }) => row);
    },
  );

  const again = (tasks: Task[]): Promise<Outcome[]> => runAll(tasks, execute, options);
  const rows = await diagnosedRows(await withOneProjection(table, again), again);
  return { rows, axis: plan.axis, reference: plan.reference, measures: [...plan.measures], warnings };
}

/** Solves a problem for every combination of the swept values. A run that fails marks its row, and the others go on. */
export async function converge(problem: ProblemInput, ...rest: [options?: ConvergeOptions]): Promise<ConvergeResult> {
  const options = readOptions(rest, CONVERGE_OPTIONS);
  const { problem: input, warnings } = forSweep(problem, options);
  return runLocally(options, (execute, callbacks) =>
    convergeOn(execute, input, { ...options, ...callbacks }, warnings),
  );
}
