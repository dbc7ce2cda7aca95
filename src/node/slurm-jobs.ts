/** sweep-slurm/jobs.json: the jobs that may still be queued, so that a later command can wait for them or end them. */
import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { InputError, messageOf, UwdgError } from "../errors.ts";
import { ifPresent, writeAtomically } from "./files.ts";
import { conflict } from "./folder-lock.ts";
import { type JobAddress, type JobStatus, scancel, siteOf, squeue } from "./slurm-commands.ts";

export interface Job extends JobAddress {
  /** The cluster that it was submitted from. Several may share the folder. */
  home?: string;
  /** The row that each task computes. The earliest records lack them. */
  rows?: string[];
}

export function namesOf(jobs: readonly Job[]): string {
  return jobs.map(({ id, cluster }) => (cluster ? `${id} on ${cluster}` : id)).join(", ");
}

export class JobRecord {
  jobs: Job[] = [];
  private readonly file: string;

  constructor(folder: string) {
    this.file = join(folder, "jobs.json");
  }

  async load(): Promise<void> {
    const text = ifPresent(() => readFileSync(this.file, "utf8")) ?? "[]";
    try {
      this.jobs = JSON.parse(text);
      if (!this.jobs.every(({ id }) => /^\d+$/.test(id))) throw new Error("a job has no number");
    } catch {
      throw conflict(`${this.file} is damaged; cancel any job of this sweep that is still queued, and delete the file`);
    }
    const here = this.jobs.some(({ home }) => home) && (await siteOf()).name;
    for (const job of this.jobs) {
      if (here && job.home && job.home !== here) job.cluster ??= job.home;
    }
  }

  async save(jobs: Job[]): Promise<void> {
    this.jobs = jobs;
    if (jobs.length) await writeAtomically(this.file, JSON.stringify(jobs));
    else rmSync(this.file, { force: true });
  }

  /** Each cluster numbers its own jobs, so each is asked for its own. A job that it has forgotten has no status. */
  async statuses(): Promise<Map<Job, JobStatus | undefined>> {
    const statuses = new Map<Job, JobStatus | undefined>();
    for (const cluster of new Set(this.jobs.map((job) => job.cluster))) {
      const queue = await squeue(cluster);
      for (const job of this.jobs) if (job.cluster === cluster) statuses.set(job, queue.get(job.id));
    }
    return statuses;
  }

  /** Refuses to overwrite a sweep whose jobs could not be cancelled from here. */
  async checkCancellable(): Promise<void> {
    await this.load();
    await this.statuses().catch((error) => {
      const why = error instanceof InputError ? error.reason : messageOf(error);
      throw conflict(
        `Slurm job ${namesOf(this.jobs)} may still be writing here, and ${why}; or, if it has ended, delete ${this.file}`,
      );
    });
  }

  /** A job that cannot be cancelled stays in the record, and the others are still tried. */
  async cancel(jobs: readonly Job[], notify: (message: string) => void): Promise<void> {
    const failures = new Map<Job, unknown>();
    for (const job of jobs) {
      await scancel(job).then(
        () => notify(`cancelled Slurm job ${namesOf([job])}`),
        (error) => failures.set(job, error),
      );
    }
    await this.save(this.jobs.filter((job) => !jobs.includes(job) || failures.has(job)));
    const [cause] = failures.values();
    if (cause)
      throw new UwdgError("slurm-failed", `Slurm job ${namesOf([...failures.keys()])} goes on: ${messageOf(cause)}`);
  }

  async cancelQueued(notify: (message: string) => void): Promise<void> {
    if (!this.jobs.length) return;
    const statuses = await this.statuses().catch(() => undefined);
    if (statuses) this.jobs = this.jobs.filter((job) => statuses.get(job)?.isQueued);
    await this.cancel(this.jobs, notify);
  }
}
