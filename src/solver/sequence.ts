/** The runs of one call that measures its error. They share the caller's progress, and its checkpoint. */
import { InputError } from "../errors.ts";
import type { Problem } from "../problem/problem.ts";
import { decodeCheckpoint, encodeCheckpoint } from "./checkpoint.ts";
import { solveOnce } from "./march.ts";
import type { SolveOptions, SolveResult } from "./result.ts";

export interface CallOptions extends SolveOptions {
  /** Before `verify` starts the run again. */
  onRestart?(): void;
}

/** Nobody knows how many runs will follow, so each takes a share of the progress that is left. */
const SHARES = { run: 0.5, check: 0.8 };

/** A finer run takes longer than the run itself, so it must be able to resume too. Its checkpoint rides in the run's. */
function withCheck(checkpoint: Uint8Array, check: Uint8Array | undefined): Uint8Array {
  if (!check) return checkpoint;
  const saved = decodeCheckpoint(checkpoint);
  const padded = new Float64Array(Math.ceil(check.length / 8));
  new Uint8Array(padded.buffer).set(check);
  return encodeCheckpoint({ ...saved, checkBytes: check.length, arrays: { ...saved.arrays, check: padded } });
}

function checkIn(checkpoint: Uint8Array): Uint8Array | undefined {
  const { checkBytes, arrays } = decodeCheckpoint(checkpoint);
  return checkBytes ? new Uint8Array(arrays.check.buffer, arrays.check.byteOffset, checkBytes) : undefined;
}

export class Sequence {
  private readonly options: CallOptions;
  private readonly began: number;
  private attempt = -1;
  private progressLeft = 1;
  /** The latest checkpoint of the run, and that of its check if the caller's had one. */
  private saved: Uint8Array | undefined;
  private storedCheck: Uint8Array | undefined;

  constructor(options: CallOptions, began: number) {
    this.options = options;
    this.began = began;
    this.storedCheck = options.checkpoint && checkIn(options.checkpoint);
  }

  /** Whether the caller sees more of a run than its result. */
  get isWatched(): boolean {
    return !!(this.options.onSnapshot || this.options.onCheckpoint);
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
    const { onSnapshot, onCheckpoint, checkpoint } = this.options;
    const attempt = ++this.attempt;
    if (attempt) {
      this.storedCheck = undefined;
      this.options.onRestart?.();
    }
    const options: SolveOptions = {
      ...this.options,
      checkpoint: attempt ? undefined : checkpoint,
      onProgress: this.progress(SHARES.run),
      onSnapshot: onSnapshot && ((snapshot) => onSnapshot({ ...snapshot, attempt })),
      onCheckpoint:
        onCheckpoint &&
        ((bytes) => {
          this.saved = bytes.slice();
          return onCheckpoint(withCheck(bytes, this.storedCheck));
        }),
    };
    return solveOnce(problem, options, attempt ? performance.now() : this.began);
  }

  /** A finer run to compare the last one with. */
  async check(reference: Problem): Promise<SolveResult> {
    const { signal, threads, onCheckpoint, checkpointSeconds } = this.options;
    const { saved, storedCheck } = this;
    const options: SolveOptions = {
      signal,
      threads,
      onProgress: this.progress(SHARES.check),
      checkpointSeconds,
      onCheckpoint: onCheckpoint && saved && ((bytes) => onCheckpoint(withCheck(saved, bytes))),
    };
    try {
      return await solveOnce(reference, { ...options, checkpoint: storedCheck }, performance.now());
    } catch (error) {
      // The stored check was of another reference.
      if (!(storedCheck && error instanceof InputError && error.code === "checkpoint-mismatch")) throw error;
      return solveOnce(reference, options, performance.now());
    }
  }

  async finish({ time, steps }: SolveResult): Promise<void> {
    await this.options.onProgress?.({ time, steps, fraction: 1, attempt: this.attempt });
  }
}
