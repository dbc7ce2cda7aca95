/** One run, in the worker. It is the command's own run of the problem, unless the page steers it. */
import { AbortError, createSolver, type Problem, type Snapshot, type SolveResult, solve } from "uwdg";
import { brief } from "../src/errors.ts";
import { FEWEST_FOR_A_MAP, spread } from "../src/formats/plots/outline.ts";
import { accuracyInWords, exactInWords, outflowInWords } from "../src/formats/words/accuracy.ts";
import { cellsInWords } from "../src/formats/words/scheme-words.ts";
import { type Problem as Resolved, resolveProblem } from "../src/problem/problem.ts";
import { type Frame, frameOf } from "./frames.ts";

/** It answers with new parameters, if the user has moved a slider. */
export type FrameListener = (frame: Frame) => Promise<Problem["parameters"]>;

export interface Ending extends Pick<SolveResult, "conserved" | "verified"> {
  text: string;
  warnings: string[];
}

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

  constructor(private readonly problem: Problem) {
    this.resolved = resolveProblem(problem);
    const { snapshots } = this.resolved.schedule;
    this.times = spread(snapshots.length, MOST_FRAMES).map((index) => snapshots[index]);
  }

  /** `onTime` hears how far the run has come, and then how far its check has. */
  async play(onFrame: FrameListener, onTime: (time: number) => void): Promise<Ending> {
    const handOver = new AbortController();
    const onSnapshot = async (snapshot: Snapshot): Promise<void> => {
      if (snapshot.attempt !== this.frame?.attempt) [this.frame, this.snapshots, this.keptBytes] = [undefined, [], 0];
      this.keep(snapshot);
      const parameters = this.times.includes(snapshot.time) && (await this.show(snapshot, onFrame));
      if (parameters) handOver.abort(parameters);
    };
    const { signal } = handOver;
    try {
      this.result = await solve(this.problem, {
        signal,
        onSnapshot,
        onProgress: ({ time }) => onTime(time),
        threads: 1,
        verify: this.problem.tolerance !== undefined,
      });
    } catch (error) {
      if (!(error instanceof AbortError)) throw error;
    }
    return this.result && !signal.aborted ? this.endingOf(this.result) : this.steer(signal.reason, onFrame);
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
    return { text: "", warnings: solver.warnings().map(({ message }) => message), conserved: [], verified: null };
  }

  private endingOf(result: SolveResult): Ending {
    const { steps, seconds, cells, solution, fields, conserved, verified, warnings } = result;
    const work = `${steps.toLocaleString("en")} steps on ${cellsInWords(cells, solution.degree)}, in ${brief(seconds.stepping, 2)} s of computing`;
    const sentences = [
      accuracyInWords(result, "Give a tolerance to have it checked."),
      exactInWords(result),
      ...Object.entries(fields).map(
        ([name, { stationary }]) =>
          stationary && `The stationary state of ${name} has μ = ${brief(stationary.mu, 10)}.`,
      ),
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
      verified,
    };
  }
}
