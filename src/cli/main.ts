/** The command line, on the thread that supervisor.ts starts. Each command loads on demand, to keep start-up short. */
import { workerData } from "node:worker_threads";
import { Command, CommanderError, Option } from "commander";
import { AbortError, InputError, messageOf, UwdgError } from "../errors.ts";
import { version } from "../node/package-files.ts";
import { installNodePlatform } from "../node/platform.ts";
import { NumericalError } from "../time/failure.ts";
import { LocatedError } from "./problem-argument.ts";
import { lacksAddresses } from "./relaunch.ts";
import { ask, print } from "./terminal.ts";

const collect = (value: string, earlier: string[] = []): string[] => [...earlier, value];

const program = new Command("uwdg")
  .description("Solves the one-dimensional nonlinear Schrödinger equation by the ultra-weak DG method.")
  .version(version())
  .addHelpText(
    "after",
    "\nTry:\n  uwdg solve parting-solitons --out results\n  uwdg converge plane-wave --step auto --cells 20,40,80 --degree 1,2,3",
  )
  .configureOutput({
    writeOut: print,
    writeErr: (text) => ask("printError", text),
    getOutHelpWidth: () => workerData.columns,
    getErrHelpWidth: () => workerData.columns,
  })
  .exitOverride();

function command(signature: string, description: string): Command {
  return program.command(signature).description(description).option("--json", "print one JSON document");
}

function problemCommand(name: string, description: string): Command {
  return command(name, description)
    .argument("<problem>", "a YAML or JSON file, or the name of an example")
    .option("--set <key=value>", "override a dotted key of the problem; repeatable", collect);
}

function withOutput(target: Command, description: string): Command {
  return target.option("--out <folder>", description).option("--overwrite", "replace earlier results in that folder");
}

withOutput(problemCommand("solve", "solve a problem"), "write data, plots, a report and checkpoints here")
  .addOption(new Option("--resume", "go on from the checkpoint in that folder").conflicts("overwrite"))
  .option("--checkpoint-every <seconds>", "time between checkpoints (default: 60)")
  .option("--plot-times <t,…>", "plot the profiles of the snapshots nearest to these times", collect)
  .option("--grid <n>", "write the CSV and the npz on n evenly spaced points")
  .option("--probe <x,…>", "report the final solution at these points", collect)
  .option(
    "--verify",
    "measure the error, and solve more finely until it is within tolerance (default, with a tolerance)",
  )
  .option("--no-verify", "make one run, and leave its error unmeasured")
  .option("--estimate", "measure the error by a second, finer run, with or without a tolerance")
  .option("--threads <n>", "threads for this run (default: as many as pay)")
  .action(async (name, flags) => (await import("./solve.ts")).solveCommand(name, flags));

withOutput(
  problemCommand("modes", "find the levels and resonances of a linear equation, or the stability of a state"),
  "write data, plots and a report here",
)
  .option("--count <n>", "how many modes to list (default: 6)")
  .option("--near <ω>", "list the modes nearest to this frequency, such as 3.4-0.01i (default: the lowest)")
  .option("--verify", "measure each frequency's error on a finer mesh (default, with a tolerance)")
  .option("--no-verify", "leave the errors unmeasured")
  .action(async (name, flags) => (await import("./modes.ts")).modesCommand(name, flags));

function studyCommand(name: string, description: string): Command {
  return withOutput(problemCommand(name, description), "keep finished rows, tables and plots here")
    .option("--vary <name=a,b,…>", "values of a parameter or a dotted key, or from:to:count; repeatable", collect)
    .option("--jobs <n>", "workers (default: one for each core); with --slurm, the most tasks to run at once")
    .addOption(
      new Option("--format <format>", "of the table").choices(["text", "csv", "markdown", "latex"]).default("text"),
    )
    .option("--slurm", "run the missing rows as a Slurm job array")
    .option("--sbatch <option>", "pass an option to sbatch, as in --sbatch=--time=30; repeatable", collect);
}

studyCommand("scan", "solve a problem for each value of its parameters, and tabulate what it reports")
  .option("--verify", "measure each row's error, and hold it within tolerance (default, with a tolerance)")
  .option("--no-verify", "make one run for each row")
  .option("--mean <key>", "also average the observables over this varied key, such as noise.seed")
  .option("--modes <n>", "find n frequencies and the growth rate for each row, in place of a run")
  .action(async (name, flags) => (await import("./scan.ts")).scanCommand(name, flags));

studyCommand("converge", "measure errors and orders over a sweep")
  .option("--cells <n,…>", "numbers of cells (default: the problem's, doubled three times)", collect)
  .option("--degree <k,…>", "degrees", collect)
  .option("--step <dt,…>", "time steps, or auto for steps and a precision that leave only the error in space", collect)
  .option(
    "--measure <name,…>",
    "the columns: l1, l2, linf (the default three), h1, mean, uhat, utilde, jump, star",
    collect,
  )
  .option("--projection", "measure the projection P* of the initial data alone")
  .action(async (name, flags) => (await import("./converge.ts")).convergeCommand(name, flags));

withOutput(
  command("flux [name]", "analyse a flux: stability, the projection P*, the order to expect and the frequencies"),
  "draw the dispersion relation here",
)
  .option("--alpha1 <expression>", "of h and k (default: 0)")
  .option("--alpha2 <expression>", "(default: -conj(alpha1))")
  .option("--beta1 <expression>", "(default: 0)")
  .option("--beta2 <expression>", "(default: 0)")
  .option("--degree <k>", "(default: 3)")
  .option("--cells <n>", "(default: 128)")
  .option("--length <L>", "of the domain (default: 2pi)")
  .option("--wavenumber <κ,…>", "give the scheme's frequencies for these wavenumbers", collect)
  .action(async (name, flags) => (await import("./flux.ts")).fluxCommand(name, flags));

problemCommand("matrix", "write the mass matrix and the operator in Matrix Market form")
  .requiredOption("--out <folder>", "write mass.mtx and operator.mtx here")
  .option("--overwrite", "replace earlier results in that folder")
  .action(async (name, flags) => (await import("./matrix.ts")).matrixCommand(name, flags));

withOutput(
  command("paper", "recompute the tables and examples of Chen, Li and Cheng"),
  "write the tables, figures and a report here",
)
  .option("--table <n,…>", "only these tables, without the two examples", collect)
  .option("--jobs <n>", "workers (default: one for each core)")
  .action(async (flags) => (await import("./paper.ts")).paperCommand(flags));

command("examples [name]", "list the built-in examples, or print one to start from").action(async (name, flags) =>
  (await import("./examples.ts")).examplesCommand(name, flags),
);

command("playground", "serve the interactive page on 127.0.0.1")
  .option("--port <n>", "0 picks a free one", "8321")
  .action(async (flags) => (await import("./playground.ts")).playgroundCommand(flags));

program
  .command("slurm-task <store> <batch> <index>", { hidden: true })
  .action(async (store, batch, index) => (await import("../node/slurm.ts")).runSlurmTask(store, batch, index));

program.hook("preAction", (_, action) => {
  const hasWorkers = action.options.some(({ long }) => long === "--jobs");
  if (!lacksAddresses(hasWorkers ? Number(action.opts().jobs) || undefined : 1)) return;
  ask("relaunch");
  process.exit();
});

function exitStatus(error: unknown): number {
  if (error instanceof InputError || error instanceof CommanderError) return 2;
  return error instanceof NumericalError ? 3 : error instanceof AbortError ? 130 : 1;
}

function fail(thrown: unknown): void {
  if (thrown instanceof CommanderError && thrown.exitCode === 0) return;
  const error = thrown instanceof LocatedError ? thrown.inner : thrown;
  const code = error instanceof UwdgError ? error.code : error instanceof CommanderError ? "usage" : "internal";
  const { path, time } = error as Partial<InputError & NumericalError>;
  ask("fail", { code, message: messageOf(thrown), path, line: (thrown as LocatedError).line, time });
  process.exitCode = exitStatus(error);
}

installNodePlatform();
program.parseAsync().catch(fail);
