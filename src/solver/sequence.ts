/** The runs of one call that measures its error. They share the caller's progress, and its checkpoint. */
import { InputError } from "../errors.ts";
import type { Problem } from "../problem/problem.ts";
import { type CheckpointHeader, decodeCheckpoint, encodeCheckpoint } from "./checkpoint.ts";
import { toleranceOf } from "./finer.ts";
import { addLandmarkIfDue, type Landmark, measureGaps } from "./landmarks.ts";
import { type MarchOptions, solveOnce } from "./march.ts";
import type { SolveOptions, SolveResult } from "./result.ts";

export interface CallOptions extends SolveOptions {
  /** Before `verify` starts the run again. */
  onRestart?(): void;
}

/** What a run's checkpoint holds of its check. That takes longer than the run itself, so it must be able to resume too. */
interface Check {
  landmarks: Landmark[];
  /** The finer run's own checkpoint. */
  bytes?: Uint8Array;
  /** As the caller asked for them. The runs that follow a resumed one need them to give the same bits. */
  threads?: number;
}

type Header = CheckpointHeader & { check?: Omit<Check, "bytes"> & { bytes: number } };

/** Nobody knows how many runs will follow, so each takes a share of the progress that is left. */
const SHARES = { run: 0.5, check: 0.8 };

function withCheck(checkpoint: Uint8Array, { bytes = new Uint8Array(), ...rest }: Check): Uint8Array {
  const saved = decodeCheckpoint(checkpoint);
  const padded = new Float64Array(Math.ceil(bytes.length / 8));
  new Uint8Array(padded.buffer).set(bytes);
  const header: Pick<Header, "check"> = { check: { ...rest, bytes: bytes.length } };
  return encodeCheckpoint({ ...saved, ...header, arrays: { ...saved.arrays, check: padded } });
}

function checkIn(checkpoint: Uint8Array): Check {
  const saved = decodeCheckpoint(checkpoint);
  const { landmarks = [], bytes = 0, threads } = (saved as Header).check ?? {};
  const { check } = saved.arrays;
  return { landmarks, threads, bytes: bytes ? new Uint8Array(check.buffer, check.byteOffset, bytes) : undefined };
}

export class Sequence {
  private readonly options: CallOptions;
  private readonly began: number;
  private attempt = -1;
  private progressLeft = 1;
  /** The latest checkpoint of the run that the caller sees. */
  private saved: Uint8Array | undefined;
  private state: Check;

  constructor(options: CallOptions, began: number) {
    const stored: Check = options.checkpoint ? checkIn(options.checkpoint) : { landmarks: [] };
    const threads = options.threads ?? stored.threads;
    this.options = { ...options, threads };
    this.began = began;
    this.state = { ...stored, threads };
  }

  /** Whether the caller sees more of a run than its result. */
  get isWatched(): boolean {
    return !!(this.options.onSnapshot || this.options.onCheckpoint);
  }

  /** The most by which the last check strayed from its run on the way, in the L2 norm of one field. */
  widestGap(ofField: number): number {
    return Math.max(0, ...this.state.landmarks.map(({ gap, field = 0 }) => (field === ofField ? gap : 0)));
  }

  private progress(share: number): SolveOptions["onProgress"] {
    const { attempt, progressLeft: left, options } = this;
    const { onProgress } = options;
    this.progressLeft *= 1 - share;
    const [from, to] = [1 - left, 1 - this.progressLeft];
    const within = (fraction: number): number => Math.min(to, from + (to - from) * fraction);
    return onProgress && ((progress) => onProgress({ ...progress, attempt, fraction: within(progress.fraction) }));
  }

  /** A run that the caller sees. Only the first goes on from the caller's checkpoint. */
  solve(problem: Problem): Promise<SolveResult> {
    const { onSnapshot, onCheckpoint, checkpoint, verify } = this.options;
    const attempt = ++this.attempt;
    if (attempt) {
      this.state = { landmarks: [], threads: this.options.threads };
      this.options.onRestart?.();
    }
    const options: MarchOptions = {
      ...this.options,
      checkpoint: attempt ? undefined : checkpoint,
      onProgress: this.progress(SHARES.run),
      onBatch: verify && toleranceOf(problem) ? (run) => addLandmarkIfDue(this.state.landmarks, run) : undefined,
      onSnapshot: onSnapshot && ((snapshot) => onSnapshot({ ...snapshot, attempt })),
      onCheckpoint:
        onCheckpoint &&
        ((bytes) => {
          this.saved = bytes;
          return onCheckpoint(withCheck(bytes, this.state));
        }),
    };
    return solveOnce(problem, options, attempt ? performance.now() : this.began);
  }

  /** A finer run to compare the last one with. */
  async check(finer: Problem): Promise<SolveResult> {
    const { signal, threads, onCheckpoint, checkpointSeconds } = this.options;
    const { saved } = this;
    const { landmarks, bytes: checkpoint } = this.state;
    const reference = {
      ...finer,
      schedule: { ...finer.schedule, snapshots: [...new Set(landmarks.map(({ time }) => time))] },
    };
    const options: SolveOptions = {
      signal,
      threads,
      onProgress: this.progress(SHARES.check),
      onSnapshot: (snapshot) => measureGaps(landmarks, snapshot),
      checkpointSeconds,
      onCheckpoint: onCheckpoint && saved && ((bytes) => onCheckpoint(withCheck(saved, { landmarks, bytes, threads }))),
    };
    try {
      return await solveOnce(reference, { ...options, checkpoint }, performance.now());
    } catch (error) {
      // The stored check was of another reference.
      if (!(checkpoint && error instanceof InputError && error.code === "checkpoint-mismatch")) throw error;
      return solveOnce(reference, options, performance.now());
    }
  }

  async finish({ time, steps }: SolveResult): Promise<void> {
    await this.options.onProgress?.({ time, steps, fraction: 1, attempt: this.attempt });
  }
}
