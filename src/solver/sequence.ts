/** The runs of one call that measures its error. They share the caller's progress, and its checkpoint. */
import type { Problem } from "../problem/problem.ts";
import { holding } from "./band.ts";
import { solveCheck, type Trail } from "./check-run.ts";
import { addStops } from "./check-stops.ts";
import { type CheckpointHeader, decodeCheckpoint, encodeCheckpoint } from "./checkpoint.ts";
import type { RunFigures } from "./figures.ts";
import { GrowthWatch } from "./growth-watch.ts";
import { HeadStart } from "./head-start.ts";
import { addLandmarkIfDue } from "./landmarks.ts";
import { type MarchOptions, solveOnce } from "./march.ts";
import type { SolveOptions, SolveResult } from "./result.ts";
import type { Run } from "./run.ts";

export interface CallOptions extends SolveOptions {
  /** Before `verify` starts the run again. */
  onRestart?(): void;
}

interface Check extends Trail {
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
  const { landmarks = [], bytes = 0, ...rest } = (saved as Header).check ?? {};
  const { check } = saved.arrays;
  return { ...rest, landmarks, bytes: bytes ? new Uint8Array(check.buffer, check.byteOffset, bytes) : undefined };
}

/** The finer problem that a run would be checked against, if it ended with these figures. */
type Foresight = (figures: RunFigures) => Problem;

export class Sequence {
  /** Of the last run that the caller saw. */
  watch: GrowthWatch | undefined;
  private readonly headStart = new HeadStart();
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

  /** A finer problem, made to hold whatever has been seen to grow. */
  private held(finer: Problem): Problem {
    return holding(finer, this.watch?.band);
  }

  private leaveTrail(run: Run, foreseen?: Foresight): void {
    const { state, watch } = this;
    state.stops = addStops(state.stops, run, watch?.growth?.last.bound ?? 0);
    addLandmarkIfDue(state.landmarks, run, !!watch?.growth?.exponents.largest);
    // A caller who has counted the threads gets no more.
    if (foreseen && !state.threads) this.headStart.follow(run, state, () => this.held(foreseen(run.figures())));
  }

  /** A run that the caller sees. Only the first goes on from the caller's checkpoint. */
  async solve(problem: Problem, foreseen?: Foresight): Promise<SolveResult> {
    const { onSnapshot, onCheckpoint, verify, signal } = this.options;
    const attempt = ++this.attempt;
    const checkpoint = attempt ? undefined : this.options.checkpoint;
    if (attempt) {
      this.state = { landmarks: [], threads: this.options.threads };
      this.options.onRestart?.();
    }
    this.watch = GrowthWatch.of(problem, checkpoint, true);
    const options: MarchOptions = {
      ...this.options,
      checkpoint,
      watch: this.watch,
      onProgress: this.progress(SHARES.run),
      onBatch: verify && this.watch ? (run) => this.leaveTrail(run, foreseen) : undefined,
      onSnapshot: onSnapshot && ((snapshot) => onSnapshot({ ...snapshot, attempt })),
      onCheckpoint:
        onCheckpoint &&
        ((bytes) => {
          this.saved = bytes;
          return onCheckpoint(withCheck(bytes, this.state));
        }),
    };
    const result = await solveOnce(problem, options, attempt ? performance.now() : this.began);
    await this.headStart.handOver(signal);
    return result;
  }

  /** A finer run to compare the last one with. */
  check(finer: Problem): Promise<SolveResult> {
    const { signal, threads, onCheckpoint, checkpointSeconds } = this.options;
    const { saved, state } = this;
    return solveCheck(this.held(finer), state, {
      signal,
      threads,
      onProgress: this.progress(SHARES.check),
      checkpointSeconds,
      onCheckpoint: onCheckpoint && saved && ((bytes) => onCheckpoint(withCheck(saved, { ...state, bytes }))),
    });
  }

  async finish({ time, steps }: SolveResult): Promise<void> {
    await this.options.onProgress?.({ time, steps, fraction: 1, attempt: this.attempt });
  }

  close(): Promise<void> {
    return this.headStart.close();
  }
}
