/** One run, in the worker. It is the command's own run of the problem, unless the page steers it. */
import { AbortError, createSolver, type Problem, type Progress, type Snapshot, type SolveResult, solve } from "uwdg";
import { brief } from "../src/errors.ts";
import { FEWEST_FOR_A_MAP, spread } from "../src/formats/plots/outline.ts";
import { outflowInWords, statesInWords } from "../src/formats/words/run-words.ts";
import { cellsInWords } from "../src/formats/words/scheme-words.ts";
import { evidenceOfRun, verdictOf } from "../src/formats/words/verdict.ts";
import { type Problem as Resolved, resolveProblem } from "../src/problem/problem.ts";
import { type Frame, frameOf } from "./frames.ts";
import { type Outcome, toneOf } from "./outcome.ts";

/** It answers with new parameters, if the user has moved a slider. */
export type FrameListener = (frame: Frame) => Promise<Problem["parameters"]>;

/** Hears how far the run has come, and then how far the finer run has that measures its error. */
export type TimeListener = (time: number, isMeasuring: boolean) => void;

export type Ending = Outcome & Pick<SolveResult, "conserved">;

const MOST_FRAMES = 401;
const KEPT_BYTES = 2 ** 27;

export class Playback {
  /** Of the snapshots that are drawn. */
  readonly times: number[];
  resolved: Resolved;
  result: SolveResult | undefined;
  /** For the npz, as far as they fit in memory. */
  snapshots: Snapshot[] = [];
  private keptBytes = 0;
  private frame: Frame | undefined;
  private readonly interruption = new AbortController();
  /** The run at its end, while its error is being measured. */
  private finished: Uint8Array | undefined;

  constructor(private readonly problem: Problem) {
    this.resolved = resolveProblem(problem);
    const { snapshots } = this.resolved.schedule;
    this.times = spread(snapshots.length, MOST_FRAMES).map((index) => snapshots[index]);
  }

  async play(onFrame: FrameListener, onTime: TimeListener): Promise<Ending> {
    const { problem, interruption } = this;
    const { signal } = interruption;
    const verify = problem.tolerance !== undefined;
    let [attempt, steering]: [number, Problem["parameters"]] = [0, undefined];
    const follow = ({ attempt: present = 0 }: Progress | Snapshot): void => {
      if (present === attempt) return;
      attempt = present;
      [this.frame, this.finished, this.snapshots, this.keptBytes] = [undefined, undefined, [], 0];
    };
    const onSnapshot = async (snapshot: Snapshot): Promise<void> => {
      follow(snapshot);
      this.keep(snapshot);
      if (this.times.includes(snapshot.time)) steering ??= await this.show(snapshot, onFrame);
      if (steering) interruption.abort();
    };
    const onProgress = (progress: Progress): void => {
      follow(progress);
      onTime(progress.time, !!this.finished);
    };
    // With no checkpoints on the way, the first comes at the end of the run.
    const onCheckpoint = (bytes: Uint8Array): void => {
      if (signal.aborted || this.finished) return;
      this.finished = bytes;
      onTime(this.resolved.schedule.start, true);
    };
    const checking = verify && { verify, onCheckpoint, checkpointSeconds: Number.MAX_VALUE };
    try {
      this.result = await solve(problem, { signal, onSnapshot, onProgress, threads: 1, ...checking });
    } catch (error) {
      if (!(error instanceof AbortError)) throw error;
    }
    if (steering) return this.steer(steering, onFrame);
    if (this.result) return this.endingOf(this.result, "Give a tolerance to have it checked.");
    this.result = await solve(problem, { checkpoint: this.finished, threads: 1 });
    return this.endingOf(this.result, "The finer run was stopped.");
  }

  /** The result is then that of the finished run, without a measured error. */
  stopMeasuring(): void {
    if (this.finished) this.interruption.abort();
  }

  private show(snapshot: Snapshot, onFrame: FrameListener): ReturnType<FrameListener> {
    this.frame = frameOf(this.resolved, snapshot, this.frame);
    return onFrame(this.frame);
  }

  private keep(snapshot: Snapshot): void {
    for (const { solution } of Object.values(snapshot.fields)) this.keptBytes += solution.coefficients.byteLength;
    if (this.keptBytes > KEPT_BYTES) this.snapshots.length = 1;
    this.snapshots.push(snapshot);
  }

  /** A solver that is driven by hand catches up with the last frame, and goes on from there. */
  private async steer(first: Problem["parameters"], onFrame: FrameListener): Promise<Ending> {
    const { time: reached, index } = this.frame as Frame;
    const solver = await createSolver(this.problem, { threads: 1 });
    solver.advanceTo(reached);
    let parameters = first;
    for (const time of this.times.slice(index + 1)) {
      if (parameters) {
        solver.update({ parameters });
        this.resolved = resolveProblem({ ...this.problem, parameters });
      }
      solver.advanceTo(time);
      parameters = await this.show(solver.snapshot(), onFrame);
    }
    return { text: "", warnings: solver.warnings().map(({ message }) => message), conserved: [], tone: "" };
  }

  private endingOf(result: SolveResult, remedy: string): Ending {
    const { steps, seconds, cells, solution, conserved, warnings } = result;
    const verdict = verdictOf([evidenceOfRun(result)], remedy);
    const time = seconds.stepping ? `, in ${brief(seconds.stepping, 2)} s of computing` : "";
    const work = `${steps.toLocaleString("en")} steps on ${cellsInWords(cells, solution.degree)}${time}`;
    const sentences = [
      verdict.verdict,
      ...statesInWords(result),
      outflowInWords(result),
      steps > 0 && `Done in ${work}.`,
      steps > 0 && this.times.length < FEWEST_FOR_A_MAP && "With more snapshots, it would play and leave a map.",
      this.times.at(-1) !== result.time && "The picture is of the last snapshot, which lies before the end.",
      this.keptBytes > KEPT_BYTES && "The npz has room for only the first and the last snapshot.",
    ];
    return {
      text: sentences.filter(Boolean).join(" "),
      warnings: warnings.map(({ message }) => message),
      conserved,
      tone: toneOf(verdict, result.verified),
    };
  }
}
