import { InputError } from "../errors.ts";
import { sweepRecords, sweepTable } from "../formats/result-tables.ts";
import { formatTable, type TableFormat } from "../formats/table-formats.ts";
import { jsonText } from "../node/files.ts";
import type { SweepOutput } from "../node/sweep-output.ts";
import type { ProblemInput } from "../problem/input.ts";
import { withDataRead } from "../solver/solver.ts";
import { convergeOn } from "../studies/converge.ts";
import { type Executor, localExecutor } from "../studies/executor.ts";
import type { Sweep } from "../studies/sweep-plan.ts";
import { splitList } from "./option-values.ts";
import { splitAssignment, withProblem } from "./problem-argument.ts";
import { hideProgress, interruptSignal, notify, print, progressReporter, warn } from "./terminal.ts";

export interface ConvergeFlags {
  set?: string[];
  json?: boolean;
  cells?: string[];
  degree?: string[];
  step?: string[];
  vary?: string[];
  projection?: boolean;
  jobs?: string;
  out?: string;
  overwrite?: boolean;
  format: TableFormat;
  slurm?: boolean;
  sbatch?: string[];
}

async function chooseExecutor(
  { slurm, sbatch = [], jobs }: ConvergeFlags,
  output: SweepOutput | null,
): Promise<Executor> {
  if (sbatch.length && !slurm) throw new InputError("--sbatch", "needs --slurm");
  if (!slurm) return localExecutor(jobs);
  if (!output) throw new InputError("--slurm", "needs --out, a folder that the compute nodes can write to");
  const { slurmExecutor } = await import("../node/slurm.ts");
  return slurmExecutor({
    folder: output.folder.file("sweep-slurm"),
    store: output.store,
    sbatchOptions: sbatch,
    notify,
  });
}

async function run(name: string, given: ProblemInput, sweep: Sweep, flags: ConvergeFlags): Promise<void> {
  const signal = interruptSignal();
  const problem = await withDataRead(given);
  const output =
    flags.out === undefined
      ? null
      : new (await import("../node/sweep-output.ts")).SweepOutput(flags.out, problem, sweep, flags.overwrite);
  const execute = await chooseExecutor(flags, output);
  const onReuse = (found: number, total: number): unknown =>
    found && notify(`${found} of ${total} runs are already in ${flags.out}`);
  const result = await convergeOn(output?.wrap(execute, onReuse) ?? execute, problem, {
    ...sweep,
    signal,
    onProgress: await progressReporter(),
  });

  const { rows } = result;
  hideProgress();
  warn(
    rows.flatMap(({ cells, degree, step, warnings }) =>
      warnings.map(({ code, message }) => ({
        code,
        message: `degree ${degree}, ${cells} cells${result.axis === "step" ? `, step ${step}` : ""}: ${message}`,
      })),
    ),
  );
  const failed = rows.filter(({ failure }) => failure).length;
  if (failed) notify(`warning: ${failed} of ${rows.length} runs failed`);
  if (failed === rows.length) process.exitCode = 3;
  if (result.reference === "finer")
    notify("there is no exact solution, so each error is the distance to the next finer run");
  print(
    flags.json
      ? jsonText(result)
      : formatTable(flags.format === "csv" ? sweepRecords(rows) : sweepTable(rows), flags.format),
  );
  await output?.writeResults(result, name, given);
  if (output) notify(`Report: ${output.folder.file("report.html")}`);
}

export function convergeCommand(name: string, flags: ConvergeFlags): Promise<void> {
  const [cells, degree, step] = [flags.cells, flags.degree, flags.step].map((texts) => texts?.flatMap(splitList));
  const vary = Object.fromEntries(
    (flags.vary ?? []).map((text) => splitAssignment(text, "--vary")).map(([key, list]) => [key, splitList(list)]),
  );
  const fromOptions = {
    jobs: "--jobs",
    ...(cells && { cells: "--cells" }),
    ...(degree && { degree: "--degree" }),
    ...(step && { "time.step": "--step", step: "--step" }),
    ...Object.fromEntries(Object.keys(vary).map((key) => [key, "--vary"])),
  };
  return withProblem(
    name,
    flags.set ?? [],
    (problem) => run(name, problem, { cells, degree, step, vary, projection: flags.projection }, flags),
    fromOptions,
  );
}
