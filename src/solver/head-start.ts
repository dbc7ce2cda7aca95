/**
 * While a long run goes on, a worker takes its check along the trail so far, one leg at a time. Each leg ends in a checkpoint, from
 * which the check resumes once the run has ended. So the worker saves time, and changes no bit of the result.
 */
import { platform, type TaskPool } from "../platform.ts";
import type { Problem } from "../problem/problem.ts";
import { type Leg, type LegOutcome, stopsOf, type Trail } from "./check-run.ts";
import type { Run } from "./run.ts";

/** A worker takes about as long to start and to warm up. The run must have lasted a part of that, to tell how long it will. */
const WORKER_MILLISECONDS = 300;

/** JavaScript functions cannot be sent to a worker. */
function canBeSent({ written }: Problem): boolean {
  try {
    return !!structuredClone(written);
  } catch {
    return false;
  }
}

export class HeadStart {
  private pool: Promise<TaskPool | undefined> | undefined;
  private leg: Promise<void> | undefined;
  private isOver = false;
  /** When the present run was first seen, and how far its check has come. */
  private start: { clock: number; time: number } | undefined;
  private reached: number | undefined;

  private repaysWorker({ time, problem }: Run): boolean {
    this.start ??= { clock: performance.now(), time };
    const spent = performance.now() - this.start.clock;
    const left = (spent * (problem.schedule.end - time)) / (time - this.start.time);
    return !!this.pool || (spent > WORKER_MILLISECONDS / 4 && left > WORKER_MILLISECONDS);
  }

  /** After a batch of the run's steps. `foreseen` gives the check as it would be if the run ended here. */
  follow(run: Run, trail: Trail, foreseen: () => Problem): void {
    if (this.isOver || this.leg || run.time === run.problem.schedule.end || !this.repaysWorker(run)) return;
    const last = stopsOf(trail, run.problem).at(-1);
    if (last === undefined || last === this.reached) return;
    const finer = foreseen();
    this.isOver = !this.pool && (platform.cores() < 2 || run.figures().threads > 1 || !canBeSent(finer));
    if (this.isOver) return;
    const { written, tightenedTo, heldBand } = finer;
    this.leg = this.runLeg({ kind: "leg", written, tightenedTo, heldBand, trail }).finally(() => {
      this.leg = undefined;
    });
  }

  /** A worker that cannot start, or that fails, leaves the rest of the check to the caller's thread. */
  private async runLeg(leg: Leg): Promise<void> {
    this.pool ??= Promise.resolve(platform.createPool?.(2)).catch(() => undefined);
    const pool = await this.pool;
    const outcome = this.isOver ? null : await pool?.run(leg, () => {}).catch(() => null);
    const { landmarks, bytes, reached } = (outcome ?? {}) as LegOutcome;
    this.isOver ||= !bytes;
    if (!bytes || !landmarks) return;
    leg.trail.landmarks.splice(0, landmarks.length, ...landmarks);
    leg.trail.bytes = bytes;
    this.reached = reached;
  }

  /** Once the run has ended, waits for the leg that is under way. */
  async handOver(signal: AbortSignal | undefined): Promise<void> {
    const stop = (): void => void this.close();
    signal?.addEventListener?.("abort", stop);
    if (!signal?.aborted) await this.leg;
    signal?.removeEventListener?.("abort", stop);
    [this.start, this.reached] = [undefined, undefined];
  }

  async close(): Promise<void> {
    this.isOver = true;
    await (await this.pool)?.close();
  }
}
