/** Runs a sweep's tasks as Slurm job arrays. Each task writes its outcome to the row store on the shared file system. */
import { existsSync } from "node:fs";
import { setTimeout } from "node:timers/promises";
import { AbortError, type InputCode, InputError, messageOf } from "../errors.ts";
import type { Executor, TaskListener } from "../studies/executor.ts";
import { type Failure, type Outcome, runTask, type Task } from "../studies/tasks.ts";
import { refreshFolder } from "./files.ts";
import { rowName } from "./row-store.ts";
import { submitArray } from "./slurm-array.ts";
import { hasQueuedJobs, type JobStatus, limitBehind, type Site, scancel, siteOf } from "./slurm-commands.ts";
import { type Job, JobRecord, namesOf } from "./slurm-jobs.ts";
import { SLURM } from "./sweep-files.ts";
import type { SweepOutput } from "./sweep-output.ts";

export { runSlurmTask, throttleOf } from "./slurm-array.ts";

export const POLL_SECONDS = { first: 0.25, growth: 1.3, longest: 15 };
const MAX_FAILED_POLLS = 20;
/** NFS remembers for up to 60 s, its default acdirmax, that a file was not there. */
const SETTLING_SECONDS = 65;
/** A refusal with nothing in the queue is final, unless the last job ended just after it. */
const MAX_IDLE_REFUSALS = 3;

export interface SlurmOptions {
  output: SweepOutput;
  sbatchOptions: readonly string[];
  /** The most tasks that may run at once. */
  throttle?: number;
}

/**
 * Throws if every task is refused, as it would be without Slurm. Each is stopped when it first reports progress, having
 * passed every check. Mostly the smallest passes, and is the only one tried.
 */
async function checkInput(tasks: readonly Task[], signal?: AbortSignal): Promise<void> {
  const refusals: NonNullable<Failure["input"]>[] = [];
  for (const task of tasks.toSorted((a, b) => a.cost - b.cost)) {
    const trial = new AbortController();
    const stop = AbortSignal.any(signal ? [signal, trial.signal] : [trial.signal]);
    // Any failure but bad input may be this machine's alone.
    const outcome = await runTask(task, () => trial.abort(), stop).catch(() => null);
    if (signal?.aborted) throw new AbortError(signal);
    if (!(outcome && "failure" in outcome && outcome.input)) return;
    refusals.push(outcome.input);
  }
  throw new InputError(refusals[0].path, refusals[0].reason, refusals[0].code as InputCode);
}

class Submission {
  private readonly options: SlurmOptions;
  private readonly tasks: readonly Task[];
  private readonly rows: string[];
  private readonly listener: TaskListener;
  private readonly site: Site;
  private readonly record: JobRecord;
  private readonly unfinished: Set<number>;
  /** Of the jobs that this command submitted: the task behind each element, and its log. */
  private readonly submitted = new Map<Job, { indices: number[]; logOf(element: number): string }>();
  /** When each job was first found to have left the queue. */
  private readonly ended = new Map<Job, number>();
  private readonly said = new Set<string>();
  private arraySize: number;
  private failedPolls = 0;
  private idleRefusals = 0;

  constructor(options: SlurmOptions, tasks: readonly Task[], listener: TaskListener, site: Site) {
    this.options = options;
    this.tasks = tasks;
    this.rows = tasks.map(rowName);
    this.listener = listener;
    this.site = site;
    this.record = new JobRecord(options.output.folder.file(SLURM));
    this.unfinished = new Set(tasks.keys());
    this.arraySize = Math.max(1, site.arraySize);
  }

  private readonly notify = (message: string): void => {
    if (!this.said.has(message)) this.options.output.folder.notify(message);
    this.said.add(message);
  };

  private saveJobs(jobs: Job[]): Promise<void> {
    this.options.output.folder.lock.check();
    return this.record.save(jobs);
  }

  private async finish(index: number, outcome: Outcome): Promise<void> {
    if (this.unfinished.delete(index)) await this.listener.onOutcome(index, outcome);
  }

  private async collect(): Promise<void> {
    const { store, startsAfresh } = this.options.output;
    if (startsAfresh) return;
    refreshFolder(store.path);
    for (const index of this.unfinished) {
      const outcome = store.load(this.rows[index]);
      if (outcome) await this.finish(index, outcome);
    }
  }

  private neededRows(): Set<string> {
    return new Set([...this.unfinished].map((index) => this.rows[index]));
  }

  /** The recorded jobs that may yet bring a result that is needed. */
  private awaited(): Job[] {
    const needed = this.neededRows();
    return this.record.jobs.filter(({ rows }) => rows?.some((row) => needed.has(row)) ?? needed.size);
  }

  /** The tasks that no job is working on, longest first. */
  private unsubmitted(): number[] {
    if (this.record.jobs.some(({ rows }) => !rows)) return [];
    const covered = new Set(this.record.jobs.flatMap(({ rows }) => rows));
    return [...this.unfinished]
      .filter((index) => !covered.has(this.rows[index]))
      .sort((a, b) => this.tasks[b].cost - this.tasks[a].cost);
  }

  private async submit(indices: number[]): Promise<void> {
    const { output, sbatchOptions, throttle } = this.options;
    output.folder.lock.check();
    const { logOf, ...address } = await submitArray(
      indices.map((index) => this.tasks[index]),
      {
        folder: output.folder.file(SLURM),
        store: output.store,
        sbatchOptions,
        throttle,
        isArray: this.site.arraySize > 0,
      },
    );
    const job = { ...address, home: this.site.name, rows: indices.map((index) => this.rows[index]) };
    this.submitted.set(job, { indices, logOf });
    try {
      await output.claim();
      await this.saveJobs([...this.record.jobs, job]);
    } catch (error) {
      // No later command would know of it.
      await scancel(job).catch(() => this.notify(`warning: Slurm job ${namesOf([job])} goes on`));
      throw error;
    }
    this.notify(`submitted ${indices.length} of the runs as Slurm job ${namesOf([job])}`);
  }

  /** After sbatch has refused even one task: returns if there will be room once some job has ended. */
  private async awaitRoom(refusal: unknown): Promise<void> {
    const limit = limitBehind(refusal);
    const { output, sbatchOptions } = this.options;
    if (limit === "array-size") throw refusal;
    if (limit === "queue-full") await output.folder.cancelEarlierJobs();
    const isBusy = this.record.jobs.length > 0 || (limit === "queue-full" && (await hasQueuedJobs(sbatchOptions)));
    this.idleRefusals = isBusy ? 0 : this.idleRefusals + 1;
    if (this.idleRefusals >= MAX_IDLE_REFUSALS) throw refusal;
    if (isBusy)
      this.notify(`Slurm takes no more jobs for now, so the other runs wait for room (${messageOf(refusal)})`);
  }

  /** Limits of accounts cannot be read without the accounting database, so a refused array is halved until it fits. */
  private async submitMissing(): Promise<void> {
    // A throttle holds within one array, so with one the arrays go in turn.
    const isThrottled = (): boolean => !!this.options.throttle && this.awaited().some((job) => !this.ended.has(job));
    for (let queue = this.unsubmitted(); queue.length && !isThrottled() && !this.listener.signal?.aborted; ) {
      const indices = queue.slice(0, this.arraySize);
      try {
        await this.submit(indices);
        queue = queue.slice(indices.length);
        this.idleRefusals = 0;
        this.arraySize = Math.min(2 * this.arraySize, Math.max(1, this.site.arraySize));
      } catch (error) {
        if (!limitBehind(error)) throw error;
        if (indices.length === 1) return this.awaitRoom(error);
        this.arraySize = Math.ceil(indices.length / 2);
        if (limitBehind(error) === "array-size") this.site.arraySize = this.arraySize;
      }
    }
  }

  /** Whether nothing more can come of a job. A task that failed has no result to wait for. */
  private isOver(job: Job, status: JobStatus | undefined): boolean {
    const isAwaited = this.awaited().includes(job);
    // A job that has just given its last result is still listed for a moment.
    if (!isAwaited) return this.submitted.has(job) || !status?.isQueued;
    if (status?.isQueued) {
      this.ended.delete(job);
      return false;
    }
    const needed = this.neededRows();
    if (job.rows?.every((row, n) => !needed.has(row) || status?.failures.has(n))) return true;
    if (!this.ended.has(job)) this.ended.set(job, performance.now());
    const seconds = (performance.now() - (this.ended.get(job) as number)) / 1000;
    if (seconds > 3)
      this.notify(`Slurm job ${namesOf([job])} has ended; waiting up to ${SETTLING_SECONDS} s for its results to show`);
    return seconds >= SETTLING_SECONDS;
  }

  /** What an earlier command's job has left undone is submitted again. What this one's has, has failed. */
  private async retire(job: Job, status: JobStatus | undefined): Promise<void> {
    await this.saveJobs(this.record.jobs.filter((other) => other !== job));
    const { indices = [], logOf = String } = this.submitted.get(job) ?? {};
    for (const [n, index] of indices.entries()) {
      const state = status?.failures.has(n) ? ` (${status.failures.get(n)})` : "";
      const log = existsSync(logOf(n)) ? `its log is ${logOf(n)}` : `Slurm was to write its log as ${logOf(n)}`;
      const failure = `Slurm task ${job.id}_${n} ended without a result${state}; ${log}`;
      await this.finish(index, { failure, transient: true });
    }
  }

  private async poll(): Promise<void> {
    const statuses = await this.record.statuses().catch((error) => {
      if (error instanceof InputError || ++this.failedPolls >= MAX_FAILED_POLLS) throw error;
    });
    if (statuses) this.failedPolls = 0;
    await this.collect();
    for (const [job, status] of statuses ?? []) {
      if (!this.isOver(job, status)) continue;
      await this.collect();
      await this.retire(job, status);
    }
  }

  private async follow(): Promise<void> {
    const { signal } = this.listener;
    for (let seconds = POLL_SECONDS.first; this.unfinished.size; ) {
      await this.submitMissing();
      await setTimeout(1000 * seconds, undefined, { signal }).catch(() => {});
      if (signal?.aborted) throw new AbortError(signal);
      await this.poll();
      seconds = Math.min(POLL_SECONDS.longest, POLL_SECONDS.growth * seconds);
    }
  }

  async run(): Promise<void> {
    if (!this.options.output.startsAfresh) await this.record.load();
    if (this.awaited().length) this.notify(`waiting for the earlier Slurm job ${namesOf(this.awaited())}`);
    try {
      await this.follow();
    } catch (error) {
      const { jobs } = this.record;
      if (!jobs.length) throw error;
      this.options.output.folder.lock.check();
      // Only Ctrl-C is the user's wish. Other signals come from a logout or a time limit.
      if (this.listener.signal?.reason === "SIGINT") await this.record.cancel(jobs, this.notify);
      else this.notify(`Slurm job ${namesOf(jobs)} goes on; the same command, without --overwrite, picks it up`);
      throw error;
    }
  }
}

export function slurmExecutor(options: SlurmOptions): Executor {
  return async (tasks, listener) => {
    await checkInput(tasks, listener.signal);
    await new Submission(options, tasks, listener, await siteOf()).run();
  };
}
