/** What the commands `converge` and `scan` share: workers or Slurm, stored rows, progress and the table. */
import { InputError, type Warning } from "../errors.ts";
import type { Origin } from "../formats/reports/statement.ts";
import type { StudyRow } from "../formats/tables/row-tables.ts";
import type { TableFormat } from "../formats/tables/table-formats.ts";
import { jsonText } from "../node/files.ts";
import type { StudyFiles } from "../node/study-files.ts";
import type { SweepOutput } from "../node/sweep-output.ts";
import type { ProblemInput } from "../problem/input.ts";
import { type Executor, localExecutor, type StudyOptions } from "../studies/executor.ts";
import type { Sweep } from "../studies/sweep-options.ts";
import type { Vary } from "../studies/variations.ts";
import { withSharedData } from "../studies/varied-data.ts";
import { splitList } from "./option-values.ts";
import { withOutputFolder } from "./out-option.ts";
import { splitAssignment } from "./problem-argument.ts";
import { interruptSignal, notify, print, showProgress, warn } from "./terminal.ts";

export interface StudyFlags {
  set?: string[];
  json?: boolean;
  vary?: string[];
  jobs?: string;
  out?: string;
  overwrite?: boolean;
  format: TableFormat;
  slurm?: boolean;
  sbatch?: string[];
}

export interface Study<Result extends { rows: StudyRow[] }> {
  command: "converge" | "scan";
  sweep: Sweep;
  run(execute: Executor, problem: ProblemInput, options: StudyOptions): Promise<Result>;
  text(result: Result, format: TableFormat): string;
  /** Picks from a module that loads only for --out. */
  files(module: typeof import("../node/study-files.ts")): StudyFiles<Result>;
  warnings(result: Result): Warning[];
  /** What the reader of the table should know. */
  remark(result: Result): string | false;
}

export function varyOf({ vary = [] }: StudyFlags): Vary {
  const assignments = vary.map((text) => splitAssignment(text, "--vary"));
  return Object.fromEntries(assignments.map(([name, list]) => [name, splitList(list)]));
}

/** The options that set each key, for `withProblem`. */
export function placesOf(vary: Vary): Record<string, string> {
  return { jobs: "--jobs", ...Object.fromEntries(Object.keys(vary).map((key) => [key, "--vary"])) };
}

async function executorFor(output: SweepOutput, { slurm, sbatch = [], jobs }: StudyFlags): Promise<Executor> {
  if (!slurm) return localExecutor(jobs);
  const { slurmExecutor, throttleOf } = await import("../node/slurm.ts");
  return slurmExecutor({ output, sbatchOptions: sbatch, throttle: throttleOf(jobs, sbatch) });
}

function printResult<Result extends { rows: StudyRow[] }>(
  result: Result,
  flags: StudyFlags,
  study: Study<Result>,
): void {
  warn(study.warnings(result));
  if (result.rows.every(({ failure }) => failure)) process.exitCode = 3;
  const remark = study.remark(result);
  if (remark) notify(remark);
  print(flags.json ? jsonText(result) : study.text(result, flags.format));
}

export async function runStudy<Result extends { rows: StudyRow[] }>(
  origin: Origin,
  given: ProblemInput,
  flags: StudyFlags,
  study: Study<Result>,
): Promise<void> {
  const { out, overwrite } = flags;
  if (flags.sbatch?.length && !flags.slurm) throw new InputError("--sbatch", "needs --slurm");
  if (flags.slurm && out === undefined)
    throw new InputError("--slurm", "needs --out, a folder that the compute nodes can write to");
  const signal = interruptSignal();
  const problem = await withSharedData(given, study.sweep.vary);
  if (out === undefined)
    return printResult(
      await study.run(localExecutor(flags.jobs), problem, { signal, onProgress: showProgress }),
      flags,
      study,
    );

  const { SweepOutput } = await import("../node/sweep-output.ts");
  const files = study.files(await import("../node/study-files.ts"));
  await withOutputFolder(out, overwrite, signal, async (folder) => {
    const output = new SweepOutput(folder, problem, { ...study.sweep, command: study.command }, overwrite);
    output.reserve(files);
    const onReuse = (found: number, total: number): unknown =>
      found && notify(`${found} of ${total} runs are already in ${out}`);
    const execute = output.wrap(await executorFor(output, flags), onReuse);
    const result = await study.run(execute, problem, { signal: folder.signal, onProgress: showProgress });
    printResult(result, flags, study);
    const report = await output.writeResults(files, result, origin, given);
    notify(report ? `Report: ${report}` : `no run gave a result, so the earlier results in ${out} stay`);
  });
}
