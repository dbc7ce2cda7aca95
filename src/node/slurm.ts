/** Runs a sweep's tasks as Slurm job arrays. Each task writes its outcome to the row store on the shared file system. */
import { execFile } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { promisify } from "node:util";
import { AbortError, InputError, UwdgError } from "../errors.ts";
import type { Executor, TaskListener } from "../studies/executor.ts";
import { runTask, type Task } from "../studies/tasks.ts";
import { writeAtomically } from "./files.ts";
import { packageFile } from "./package-files.ts";
import { decode, encode, RowStore } from "./row-store.ts";

/** Paths reach the script as arguments, so it holds no text of the user's. */
const SCRIPT = '#!/bin/sh\nexec "$@" "$SLURM_ARRAY_TASK_ID"\n';
/** Slurm's default MaxArraySize allows the indices 0 to 1000. */
const ARRAY_SIZE = 1000;
const LONGEST_POLL_SECONDS = 15;
const MAX_FAILED_POLLS = 20;
/** A network file system may show a file a little after the task that wrote it has ended. */
const SETTLING_SECONDS = 3;

interface Job {
  id: string;
  cluster?: string;
}

async function slurm(command: string, args: string[]): Promise<string> {
  try {
    return (await promisify(execFile)(command, args, { maxBuffer: 2 ** 26 })).stdout;
  } catch (error) {
    const { code, stderr } = error as { code?: unknown; stderr?: string };
    if (code === "ENOENT")
      throw new InputError("--slurm", `${command} was not found; run this where Slurm's commands are installed`);
    throw new UwdgError("slurm-failed", `${command} failed: ${stderr?.trim().split("\n").join("; ")}`);
  }
}

function clusterOption(jobs: readonly Job[]): string[] {
  return jobs[0]?.cluster ? [`--clusters=${jobs[0].cluster}`] : [];
}

/** Asking by job number fails once Slurm has forgotten the job, so this lists all of the user's. */
async function isQueued(jobs: readonly Job[]): Promise<boolean> {
  const listed = (await slurm("squeue", ["--me", "--all", "--noheader", "--format=%F", ...clusterOption(jobs)])).split(
    /\s+/,
  );
  return jobs.some(({ id }) => listed.includes(id));
}

export interface SlurmOptions {
  /** For the script, the tasks and the logs. */
  folder: string;
  store: RowStore;
  sbatchOptions: readonly string[];
  notify(message: string): void;
}

class Submission {
  private readonly options: SlurmOptions;
  private readonly tasks: readonly Task[];
  private readonly listener: TaskListener;
  private readonly unfinished: Set<number>;
  private readonly logs = new Map<number, string>();
  private readonly record: string;

  constructor(options: SlurmOptions, tasks: readonly Task[], listener: TaskListener) {
    this.options = options;
    this.tasks = tasks;
    this.listener = listener;
    this.unfinished = new Set(tasks.keys());
    this.record = join(options.folder, "jobs.json");
  }

  private async collect(): Promise<void> {
    for (const index of this.unfinished) {
      const outcome = this.options.store.load(this.tasks[index]);
      if (outcome && this.unfinished.delete(index)) await this.listener.onOutcome(index, outcome);
    }
  }

  private async waitFor(jobs: readonly Job[]): Promise<void> {
    const { signal } = this.listener;
    for (
      let seconds = 0.5, failures = 0;
      this.unfinished.size;
      seconds = Math.min(LONGEST_POLL_SECONDS, 1.2 * seconds)
    ) {
      await setTimeout(1000 * seconds, undefined, { signal }).catch(() => {});
      if (signal?.aborted) {
        await slurm("scancel", [...clusterOption(jobs), ...jobs.map(({ id }) => id)]);
        throw new AbortError(signal);
      }
      await this.collect();
      try {
        if (!(await isQueued(jobs))) break;
        failures = 0;
      } catch (error) {
        if (++failures >= MAX_FAILED_POLLS) throw error;
      }
    }
    if (this.unfinished.size) await setTimeout(1000 * SETTLING_SECONDS);
    await this.collect();
    rmSync(this.record);
  }

  private async submit(indices: number[]): Promise<Job> {
    const { folder, store, sbatchOptions } = this.options;
    const batch = mkdtempSync(join(folder, "array-"));
    writeFileSync(join(batch, "job.sh"), SCRIPT);
    for (const [n, index] of indices.entries()) writeFileSync(join(batch, `${n}.json`), encode(this.tasks[index]));
    // In a file name pattern % is special, and a backslash cannot be written at all.
    const output = batch.includes("\\") ? "/dev/null" : join(batch.replaceAll("%", "%%"), "%a.log");
    const command = [
      join(batch, "job.sh"),
      process.execPath,
      packageFile("dist/node/cli.js"),
      "slurm-task",
      store.path,
      batch,
    ];
    const reply = await slurm("sbatch", [
      "--job-name=uwdg",
      `--output=${output}`,
      ...sbatchOptions,
      "--parsable",
      `--array=0-${indices.length - 1}`,
      ...command,
    ]);
    const [, id, cluster] = /^(\d+)(?:;(\S+))?$/m.exec(reply) ?? [];
    if (!id) throw new UwdgError("slurm-failed", `sbatch gave no job number: ${reply.trim()}`);
    for (const [n, index] of indices.entries())
      this.logs.set(index, `${id}_${n} ended without a result; its log is ${join(batch, `${n}.log`)}`);
    return { id, cluster };
  }

  async run(): Promise<void> {
    mkdirSync(this.options.folder, { recursive: true });
    if (existsSync(this.record)) {
      const earlier: Job[] = JSON.parse(readFileSync(this.record, "utf8"));
      this.options.notify(`waiting for the earlier Slurm job ${earlier.map(({ id }) => id).join(", ")}`);
      await this.waitFor(earlier);
    }
    const queue = [...this.unfinished].sort((a, b) => this.tasks[b].cost - this.tasks[a].cost);
    const jobs: Job[] = [];
    while (queue.length) {
      const indices = queue.splice(0, ARRAY_SIZE);
      const job = await this.submit(indices);
      jobs.push(job);
      await writeAtomically(this.record, JSON.stringify(jobs));
      this.options.notify(`submitted ${indices.length} of the runs as Slurm job ${job.id}`);
    }
    if (jobs.length) await this.waitFor(jobs);
    for (const index of this.unfinished)
      await this.listener.onOutcome(index, { failure: `Slurm task ${this.logs.get(index)}`, transient: true });
  }
}

export function slurmExecutor(options: SlurmOptions): Executor {
  return (tasks, listener) => new Submission(options, tasks, listener).run();
}

/** What one element of an array does. */
export async function runSlurmTask(storePath: string, batch: string, index: string): Promise<void> {
  const task = decode<Task>(readFileSync(join(batch, `${index}.json`), "utf8"));
  await new RowStore(storePath).save(task, await runTask(task, () => {}));
}
