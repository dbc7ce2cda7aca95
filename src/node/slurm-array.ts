/** One job array: its folder of tasks, and what each of its elements does. */
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { wholeNumber } from "../problem/numbers.ts";
import { runTask, type Task } from "../studies/tasks.ts";
import { makeFolder, writeFailure } from "./files.ts";
import { packageFile } from "./package-files.ts";
import { decode, encode, RowStore } from "./row-store.ts";
import { type JobAddress, optionValue, sbatch } from "./slurm-commands.ts";
import { ARRAY_PREFIX } from "./sweep-files.ts";

/** Paths reach the script as arguments, so it holds no text of the user's. Outside an array, the index is 0. */
const SCRIPT = '#!/bin/sh\nexec "$@" "$((SLURM_ARRAY_TASK_ID + 0))"\n';
const LARGEST_ARRAY = 4_000_000;

export interface ArrayOptions {
  /** For the script, the tasks and the logs. */
  folder: string;
  store: RowStore;
  sbatchOptions: readonly string[];
  /** The most tasks that may run at once. */
  throttle?: number;
  /** False for a plain job of one task. */
  isArray: boolean;
}

/** The indices of an array are uwdg's to choose, but a throttle that is written Slurm's way is kept. */
export function throttleOf(jobs: string | undefined, sbatchOptions: readonly string[]): number | undefined {
  const limit = jobs ?? optionValue(sbatchOptions, "--array", "-a")?.split("%")[1];
  return limit === undefined
    ? undefined
    : wholeNumber(limit, jobs === undefined ? "--sbatch" : "--jobs", 1, LARGEST_ARRAY);
}

function writeTasks(folder: string, tasks: readonly Task[]): string {
  try {
    makeFolder(folder);
    const batch = mkdtempSync(join(folder, ARRAY_PREFIX));
    writeFileSync(join(batch, "job.sh"), SCRIPT);
    for (const [n, task] of tasks.entries()) writeFileSync(join(batch, `${n}.json`), encode(task));
    return batch;
  } catch (cause) {
    throw writeFailure(folder, cause);
  }
}

/** The file of each task's errors, as Slurm makes it of a pattern. What only the running task knows stays a pattern. */
function logOf(pattern: string, known: Record<string, string | undefined>): string {
  return pattern.replace(/%(\d*)(.)/g, (whole, width, letter) =>
    letter === "%" ? "%" : (known[letter]?.padStart(/[Aaj]/.test(letter) ? Number(width) : 0, "0") ?? whole),
  );
}

export interface SubmittedArray extends JobAddress {
  logOf(task: number): string;
}

export async function submitArray(tasks: readonly Task[], options: ArrayOptions): Promise<SubmittedArray> {
  const { folder, store, sbatchOptions, throttle, isArray } = options;
  const batch = writeTasks(folder, tasks);
  // In a file name pattern % is special, and a backslash cannot be written at all.
  const ownLog = batch.includes("\\") ? "/dev/null" : join(batch.replaceAll("%", "%%"), isArray ? "%a.log" : "0.log");
  // An option overrides a variable, so uwdg's own options give way to both.
  const given = (long: string, short: string, variable: string): string | undefined =>
    optionValue(sbatchOptions, long, short) ?? (process.env[variable] || undefined);
  const name = given("--job(?:-name)?", "-J", "SBATCH_JOB_NAME") ?? "uwdg";
  const output = given("--out(?:put)?", "-o", "SBATCH_OUTPUT") ?? ownLog;
  const log = given("--err(?:or)?", "-e", "SBATCH_ERROR") ?? output;
  try {
    const address = await sbatch([
      `--job-name=${name}`,
      `--output=${output}`,
      ...sbatchOptions,
      "--parsable",
      ...(isArray ? [`--array=0-${tasks.length - 1}${throttle ? `%${throttle}` : ""}`] : []),
      ...[join(batch, "job.sh"), process.execPath, packageFile("dist/node/cli.js"), "slurm-task", store.path, batch],
    ]);
    const known = { A: address.id, j: isArray ? undefined : address.id, x: name, u: process.env.USER };
    const directory = optionValue(sbatchOptions, "--chdir", "-D") ?? "";
    return { ...address, logOf: (task) => resolve(directory, logOf(log, { ...known, a: String(task) })) };
  } catch (error) {
    // If only the reply was lost, the job finds no task and ends at once.
    rmSync(batch, { recursive: true, force: true });
    throw error;
  }
}

export async function runSlurmTask(storePath: string, batch: string, index: string): Promise<void> {
  const task = decode<Task>(readFileSync(join(batch, `${index}.json`), "utf8"));
  await new RowStore(storePath).save(task, await runTask(task, () => {}));
}
