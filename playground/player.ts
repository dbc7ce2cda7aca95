/** Runs the problem and shows what comes of it. The solver waits until the page has taken each frame. */
import type { Problem } from "uwdg";
import { brief } from "../src/errors.ts";
import { showFlux } from "./flux-panel.ts";
import type { Frame, Stage } from "./frames.ts";
import { Job } from "./job.ts";
import type { Fault } from "./outcome.ts";
import { byId, offer, showFailure, showStatus, showWarnings } from "./page.ts";
import type { TimeListener } from "./playback.ts";
import { Views } from "./views.ts";

type FaultListener = (problem: Problem, fault: Fault & { path: string }) => void;
type Timer = ReturnType<typeof setTimeout>;

/** A run is slowed down to last about so long, unless its frames are too few for that. */
const [RUN_MILLISECONDS, LONGEST_FRAME_MILLISECONDS] = [6400, 60];
/** Between two pictures of a run that is not slowed down. Drawing every frame would take longer than solving. */
const HURRIED_MILLISECONDS = 300;
const STEERED =
  "Steered: a parameter changed on the way, so this is not the solution of the problem as it now stands, and its error is not measured. Restart solves that problem.";

const reducedMotion = matchMedia("(prefers-reduced-motion)");

const sleep = (milliseconds: number): Promise<void> => new Promise((wake) => setTimeout(wake, milliseconds));

function showProgress({ start, end }: Stage, time: number): void {
  byId<HTMLProgressElement>("progress").value = end === start ? 1 : (time - start) / (end - start);
}

export class Player {
  private problem!: Problem;
  private job: Job | undefined;
  private starting: Timer | undefined;
  private drawing: Timer | undefined;
  private views: Views | undefined;
  /** Once it is finishing, the solver has set out for its last frame, and new parameters would come too late. */
  private phase: "starting" | "playing" | "finishing" | "measuring" | "ended" = "ended";
  private paused: { done: Promise<void>; resume(): void } | undefined;
  private isSteered = false;
  /** Parameters that the solver has yet to hear of. */
  private steering: Problem["parameters"];

  constructor(private readonly onFault: FaultListener) {
    byId("play").addEventListener("click", () => this.togglePause());
    byId("restart").addEventListener("click", () => this.start(this.problem));
    byId("stop").addEventListener("click", () => this.stop());
  }

  /** The pictures of the run before stay until there are new ones, but are marked as old. */
  start(problem: Problem, delay = 0): void {
    this.endJob();
    [this.problem, this.isSteered, this.steering] = [problem, false, undefined];
    byId("results").classList.toggle("stale", !!this.views);
    byId("clock").textContent = "";
    byId<HTMLProgressElement>("progress").value = 0;
    showStatus("status", "Setting up …");
    showWarnings("warnings");
    showFlux(null);
    this.enter("starting");
    this.starting = setTimeout(() => this.run(), delay);
  }

  clear(): void {
    this.views?.destroy();
    this.views = undefined;
  }

  /** Hands the problem's parameters to the running solution, if there is one. */
  steer(problem: Problem): boolean {
    if (this.phase !== "playing") return false;
    [this.problem, this.isSteered, this.steering] = [problem, true, problem.parameters];
    showStatus("status", STEERED, "bad");
    showFlux(null);
    return true;
  }

  private stop(): void {
    if (this.phase === "measuring") {
      void this.job?.engine.stopMeasuring();
    } else if (this.phase !== "ended") {
      this.endJob();
      showStatus("status", `Stopped before the end. ${this.isSteered ? STEERED : ""}`.trim());
    }
  }

  private endJob(): void {
    clearTimeout(this.starting);
    this.job?.end();
    for (const id of ["save-csv", "save-npz"]) offer(id, "");
    this.enter("ended");
  }

  private enter(phase: Player["phase"]): void {
    this.phase = phase;
    if (phase === "ended") this.draw();
    if (phase === "ended" && this.paused) this.togglePause();
    // Unlike a disabled button, this keeps the keyboard's focus.
    for (const id of ["play", "stop"]) byId(id).ariaDisabled = String(phase === "ended");
  }

  private togglePause(): void {
    if (this.paused) {
      this.paused.resume();
      this.paused = undefined;
    } else if (this.phase !== "ended") {
      let resume = (): void => {};
      const done = new Promise<void>((resolve) => {
        resume = resolve;
      });
      this.paused = { done, resume };
    }
    byId("play").textContent = this.paused ? "Play" : "Pause";
  }

  private draw(): void {
    clearTimeout(this.drawing);
    this.drawing = undefined;
    this.views?.draw();
  }

  private show(stage: Stage, frame: Frame, isHurried: boolean): void {
    if (frame.index === 0) {
      this.clear();
      byId("results").classList.remove("stale");
      this.views = new Views(stage, frame);
      const doing = frame.attempt ? "The error was over the tolerance. Solving again, more finely …" : "Solving …";
      showStatus("status", doing);
    }
    this.views?.add(frame);
    if (isHurried) this.drawing ??= setTimeout(() => this.draw(), HURRIED_MILLISECONDS);
    else this.draw();
    showProgress(stage, frame.time);
    byId("clock").textContent = `${stage.t} = ${brief(frame.time, 4)}`;
    this.enter(frame.index < stage.times.length - 2 ? "playing" : "finishing");
  }

  private showTime(stage: Stage, time: number, isMeasuring: boolean): void {
    if (isMeasuring && this.phase === "finishing") {
      this.enter("measuring");
      this.draw();
      showStatus("status", "Measuring the error by a finer run …");
    }
    // While frames are coming, they move the bar.
    if (this.phase === "finishing" || this.phase === "measuring") showProgress(stage, time);
  }

  private fail(fault: Fault): void {
    const { path } = fault;
    this.endJob();
    showFailure("status", fault);
    if (path) this.onFault(this.problem, { ...fault, path });
  }

  private async run(): Promise<void> {
    const job = new Job();
    const { engine } = job;
    this.job = job;
    const stage = await job.outcome(engine.open(this.problem));
    if ("fault" in stage) return this.fail(stage);
    showFlux(stage.theory);

    const pace = Math.min(LONGEST_FRAME_MILLISECONDS, RUN_MILLISECONDS / stage.times.length);
    let due = Promise.resolve();
    const onFrame = async (frame: Frame): Promise<Problem["parameters"]> => {
      await due;
      if (frame.index > 0) await this.paused?.done;
      if (job.hasEnded) return undefined;
      const isHurried = frame.attempt > 0 || document.hidden || reducedMotion.matches;
      if (!isHurried) due = sleep(pace);
      this.show(stage, frame, isHurried);
      const { steering } = this;
      this.steering = undefined;
      return steering;
    };
    const onTime: TimeListener = (time, isMeasuring) => job.hasEnded || this.showTime(stage, time, isMeasuring);
    const ending = await job.outcome(engine.play(job.callback(onFrame), job.callback(onTime)));
    if ("fault" in ending) return this.fail(ending);
    this.enter("ended");
    showProgress(stage, stage.end);
    this.views?.finish(ending.conserved);
    showWarnings("warnings", ending.warnings);
    if (this.isSteered) return;
    showStatus("status", ending.text, ending.tone);
    offer("save-csv", "solution.csv", () => engine.csv());
    offer("save-npz", "solution.npz", () => engine.npz());
  }
}
