import { InputError } from "../errors.ts";
import type { Origin } from "../formats/statement.ts";
import { sweepText } from "../formats/sweep-tables.ts";
import { ABOUT_DIFFERENCES, sweepWarnings } from "../formats/sweep-words.ts";
import type { TableFormat } from "../formats/table-formats.ts";
import { jsonText } from "../node/files.ts";
import type { SweepOutput } from "../node/sweep-output.ts";
import type { ProblemInput } from "../problem/input.ts";
import { withDataRead } from "../solver/load.ts";
import { type ConvergeResult, convergeOn } from "../studies/converge.ts";
import { type Executor, localExecutor } from "../studies/executor.ts";
import type { Measure } from "../studies/measure-names.ts";
import { needsFixedMesh, type Sweep } from "../studies/sweep-options.ts";
import { forSweep } from "./fixed-mesh.ts";
import { splitList } from "./option-values.ts";
import { withOutputFolder } from "./out-option.ts";
import { splitAssignment, withProblem } from "./problem-argument.ts";
import { hideProgress, interruptSignal, notify, print, progressReporter, warn } from "./terminal.ts";

export interface ConvergeFlags {
  set?: string[];
  json?: boolean;
  cells?: string[];
  degree?: string[];
  step?: string[];
  vary?: string[];
  measure?: string[];
  projection?: boolean;
  jobs?: string;
  out?: string;
  overwrite?: boolean;
  format: TableFormat;
  slurm?: boolean;
  sbatch?: string[];
}

async function executorFor(output: SweepOutput, { slurm, sbatch = [], jobs }: ConvergeFlags): Promise<Executor> {
  if (!slurm) return localExecutor(jobs);
  const { slurmExecutor, throttleOf } = await import("../node/slurm.ts");
  return slurmExecutor({ output, sbatchOptions: sbatch, throttle: throttleOf(jobs, sbatch) });
}

function printResult(result: ConvergeResult, sweep: Sweep, flags: ConvergeFlags): void {
  hideProgress();
  warn(sweepWarnings(result, sweep));
  if (result.rows.every(({ failure }) => failure)) process.exitCode = 3;
  if (result.reference === "finer") notify(ABOUT_DIFFERENCES);
  print(flags.json ? jsonText(result) : sweepText(result, flags.format));
}

async function run(origin: Origin, given: ProblemInput, sweep: Sweep, flags: ConvergeFlags): Promise<void> {
  const { out, overwrite } = flags;
  if (flags.sbatch?.length && !flags.slurm) throw new InputError("--sbatch", "needs --slurm");
  if (flags.slurm && out === undefined)
    throw new InputError("--slurm", "needs --out, a folder that the compute nodes can write to");
  const signal = interruptSignal();
  const problem = await withDataRead(given);
  const options = { ...sweep, signal, onProgress: await progressReporter() };
  if (out === undefined)
    return printResult(await convergeOn(localExecutor(flags.jobs), problem, options), sweep, flags);

  const { SweepOutput } = await import("../node/sweep-output.ts");
  await withOutputFolder(out, overwrite, signal, async (folder) => {
    const output = new SweepOutput(folder, problem, sweep, overwrite);
    const onReuse = (found: number, total: number): unknown =>
      found && notify(`${found} of ${total} runs are already in ${out}`);
    const execute = output.wrap(await executorFor(output, flags), onReuse);
    const result = await convergeOn(execute, problem, { ...options, signal: folder.signal });
    printResult(result, sweep, flags);
    const report = await output.writeResults(result, origin, given);
    notify(report ? `Report: ${report}` : `no run gave a result, so the earlier results in ${out} stay`);
  });
}

export function convergeCommand(name: string, flags: ConvergeFlags): Promise<void> {
  const { projection, set = [] } = flags;
  const [cells, degree, step, measures] = [flags.cells, flags.degree, flags.step, flags.measure].map((texts) =>
    texts?.flatMap(splitList),
  );
  const vary = Object.fromEntries(
    (flags.vary ?? []).map((text) => splitAssignment(text, "--vary")).map(([key, list]) => [key, splitList(list)]),
  );
  const fromOptions = {
    jobs: "--jobs",
    measures: "--measure",
    ...(cells && { cells: "--cells" }),
    ...(degree && { degree: "--degree" }),
    ...(step && { "time.step": "--step", step: "--step" }),
    ...Object.fromEntries(Object.keys(vary).map((key) => [key, "--vary"])),
  };
  const sweep = { cells, degree, step, vary, projection, measures: measures as Measure[] | undefined };
  const { out, overwrite } = flags;
  const swept = (problem: ProblemInput): ProblemInput =>
    needsFixedMesh(sweep) ? forSweep(problem, name, set, overwrite ? undefined : out) : problem;
  return withProblem(name, set, (problem, origin) => run(origin, swept(problem), sweep, flags), fromOptions);
}
