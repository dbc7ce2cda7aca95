/** Slurm's commands: what is asked of them, and what their answers mean. */
import { spawn } from "node:child_process";
import { once } from "node:events";
import { text } from "node:stream/consumers";
import { InputError, messageOf, UwdgError } from "../errors.ts";
import { codeOf } from "./files.ts";

export interface JobAddress {
  id: string;
  /** Absent for the cluster that this machine belongs to. */
  cluster?: string;
}

/** Variables that would filter the queue, skip a job in cancelling, or send the question to another cluster. */
const QUERY_VARIABLES = /^(SQUEUE_|SCANCEL_|SCONTROL_|SLURM_CLUSTERS$)/;
/** sbatch keeps the user's defaults, but must return at once, and must not pass on an index or an array. */
const SUBMIT_VARIABLES = /^(SBATCH_WAIT|SBATCH_ARRAY_INX|SLURM_ARRAY_TASK_ID)$/;
/** The options that would keep sbatch from naming its job at once. Long ones may be shortened, and short ones joined. */
const SILENCING_OPTIONS = /^--(qu(i|ie|iet)|wait)$|(?<=^-[HOQWsv]*)[QW](?=[HOQWsv]*$)/g;
const DEFAULT_MAX_ARRAY_SIZE = 1001;
/** The states in which a task has ended without finishing. */
const FAILED_STATES = [
  "BOOT_FAIL",
  "CANCELLED",
  "DEADLINE",
  "FAILED",
  "NODE_FAIL",
  "OUT_OF_MEMORY",
  "PREEMPTED",
  "TIMEOUT",
];

async function run(command: string, args: readonly string[]): Promise<string> {
  const unwanted = command === "sbatch" ? SUBMIT_VARIABLES : QUERY_VARIABLES;
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !unwanted.test(name)));
  // In a process group of its own, Ctrl-C cannot cut sbatch off between submitting a job and naming it.
  const child = spawn(command, args, { env, detached: true, stdio: ["ignore", "pipe", "pipe"] });
  const [[status], stdout, stderr] = await Promise.all([
    once(child, "close"),
    text(child.stdout),
    text(child.stderr),
  ]).catch((error) => {
    throw codeOf(error) === "ENOENT"
      ? new InputError("--slurm", `${command} was not found; run this where Slurm's commands are installed`)
      : new UwdgError("slurm-failed", `${command} failed: ${messageOf(error)}`);
  });
  if (status !== 0) throw new UwdgError("slurm-failed", `${command} failed: ${stderr.trim().split("\n").join("; ")}`);
  return stdout;
}

function onCluster(cluster: string | undefined): string[] {
  return cluster ? [`--clusters=${cluster}`] : [];
}

export interface Site {
  name?: string;
  /** The most tasks in one array; 0 where arrays are switched off. */
  arraySize: number;
}

/** Of this machine's cluster. Where scontrol gives no answer, Slurm's default stands in. */
export async function siteOf(): Promise<Site> {
  const config = await run("scontrol", ["show", "config"]).catch(() => "");
  const indices = Number(/^MaxArraySize\s*=\s*(\d+)/m.exec(config)?.[1] ?? DEFAULT_MAX_ARRAY_SIZE);
  const tasks = Number(/\bmax_array_tasks=(\d+)/.exec(config)?.[1] ?? Infinity);
  return { name: /^ClusterName\s*=\s*(\S+)/m.exec(config)?.[1], arraySize: Math.min(indices, tasks) };
}

export async function sbatch(args: readonly string[]): Promise<JobAddress> {
  const audible = args.map((arg) => arg.replace(SILENCING_OPTIONS, ""));
  const reply = await run(
    "sbatch",
    audible.filter((arg, n) => arg === args[n] || arg.length > 1),
  );
  const [, id, cluster] = /^(\d+)(?:;(\S+))?$/m.exec(reply) ?? [];
  if (!id)
    throw new UwdgError(
      "slurm-failed",
      `sbatch gave no job number, so any job that it made ends at once: ${reply.trim()}`,
    );
  return { id, cluster };
}

/**
 * Why sbatch may have refused an array that it would take smaller, or later. Slurm has one sentence for every limit
 * of an account, and as a rule names the limit on the line before; "policy" is that sentence without a name.
 */
export function limitBehind(error: unknown): "array-size" | "queue-full" | "policy" | undefined {
  const message = messageOf(error);
  if (/Invalid job array specification/i.test(message)) return "array-size";
  if (/(Max|Grp)Submit|queue full|temporarily unable to accept|Resource temporarily unavailable/i.test(message))
    return "queue-full";
  return /job submit limit/i.test(message) && !/\b(QOS|Assoc)(Max|Min|Grp)/.test(message) ? "policy" : undefined;
}

export interface JobStatus {
  /** Some task is waiting, running or suspended. */
  isQueued: boolean;
  /** The state of each task that is known to have failed, by its index. */
  failures: Map<number, string>;
}

/** The user's jobs on one cluster. Asking by job number would fail once Slurm has forgotten the job. */
export async function squeue(cluster: string | undefined): Promise<Map<string, JobStatus>> {
  const options = ["--me", "--all", "--array", "--states=all", "--noheader", "--format=%F %K %T"];
  const jobs = new Map<string, JobStatus>();
  for (const line of (await run("squeue", [...options, ...onCluster(cluster)])).split("\n")) {
    const [id, index, state] = line.trim().split(/\s+/);
    if (!/^\d+$/.test(id)) continue;
    const status = jobs.get(id) ?? { isQueued: false, failures: new Map() };
    jobs.set(id, status);
    // A job that is no array has the index N/A.
    if (FAILED_STATES.includes(state)) status.failures.set(index === "N/A" ? 0 : Number(index), state);
    else if (state !== "COMPLETED") status.isQueued = true;
  }
  return jobs;
}

/** The last value that these options give to one of sbatch's, in its long or its short form. */
export function optionValue(options: readonly string[], long: string, short: string): string | undefined {
  const pattern = new RegExp(`(?:^|\0)(?:${long}[=\0]|${short}\0?)([^\0]+)`, "g");
  return [...options.join("\0").matchAll(pattern)].at(-1)?.[1];
}

/** Whether the user has any job where sbatch would submit with these options. */
export async function hasQueuedJobs(sbatchOptions: readonly string[]): Promise<boolean> {
  const { SBATCH_CLUSTERS, SLURM_CLUSTERS } = process.env;
  const clusters = optionValue(sbatchOptions, "--clusters?", "-M") ?? SBATCH_CLUSTERS ?? SLURM_CLUSTERS;
  const jobs = await squeue(clusters).catch(() => undefined);
  return [...(jobs?.values() ?? [])].some(({ isQueued }) => isQueued);
}

export async function scancel({ id, cluster }: JobAddress): Promise<void> {
  await run("scancel", [...onCluster(cluster), id]);
}
