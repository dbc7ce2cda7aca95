/** What the time loop asks of a method. */
import type { Halt } from "../../assembly/abi.ts";
import type { Discretisation } from "../discrete/discretisation.ts";
import type { Passage } from "../discrete/open-ends.ts";
import type { Needs } from "../kernel/layout.ts";
import type { ControllerState, StepController } from "./controller.ts";

/** The steps numbered `from` to `to` − 1, of which step n starts at origin + n dt. */
export interface Batch {
  origin: number;
  dt: number;
  from: number;
  to: number;
  /** Terms may jump at the ends of a span, so they are evaluated just inside it. */
  earliest: number;
  latest: number;
  /** Parts of the solution below 1e-16 of this are dropped. */
  floor: number;
  massLimit: number;
  /** For the error of one step, relative to the solution's norm or to the root of `leastMass`, whichever is larger. */
  tolerance: number;
  /** A step that cannot tell fast waves from its error stands up to this estimate. */
  limit: number;
  /** The share of the solution that a step may damp without counting it, as too fast to follow. */
  noise: number;
  /** The same for the spurious modes of the scheme, which their shape gives away. */
  mostSpurious: number;
  /** The same for the tail of rough data, as a norm. */
  tail: number;
  /** A relative speed ‖u_t‖/‖u‖ that would move the solution by no more than the run may err. */
  negligibleSpeed: number;
  leastMass: number;
  /** Whether the step is much shorter than its error allows. */
  isCapped: boolean;
}

export interface Outcome {
  /** The number of the first step not taken. */
  taken: number;
  halt: Halt;
  /** ∫|u|² after the last step tried, and the largest relative error estimate. */
  mass: number;
  estimate: number;
  /** By how much a round of an iteration shrank its error. */
  contraction: number;
  /** What the estimate would be with one stage less. */
  estimateWithFewerStages?: number;
  /** The share of the solution that was too fast for the step, and is left out of the estimate. */
  damped?: number;
  /** What the steps that were taken have brought to open ends. */
  passed?: Passage;
}

/** What a method and its step control carry from step to step. Checkpoints store it. */
export interface SteppingState {
  /** The step that is factored, or 0. */
  dt: number;
  control: ControllerState;
  collocation?: CollocationState;
}

/** Both are absent where the frame must stand still; see frame.ts. */
export interface Frame {
  /** ω, at which the frame turns. */
  frequency?: number;
  /** σ, the part of E/u that the rounds solve for. */
  shift?: number;
}

export interface CollocationState extends Frame {
  stages: number;
  mostStages: number;
  /** The most that any step has used. */
  usedStages: number;
  /** The last step's polynomial in time, with the norms of its Legendre coefficients; null if it is of no use. */
  history: { origin: number; dt: number; norms: number[]; frequency?: number } | null;
  /** Whether the last step found the solution at rest in that frame. */
  isAtRest?: boolean;
  /** The solution's mean frequency in that frame, as the last step found it. */
  drift?: number;
  /** The shift that the last step found best. */
  nextShift?: number;
}

export interface MethodSummary {
  /** As in `time.method`, or `custom` for one's own pair. */
  name: string;
  /** With adaptive stages, both are the highest that were used. */
  stages: number;
  order: number;
}

export interface TimeMethod {
  readonly needs: Needs;
  /** Null for fixed steps. */
  readonly controller: StepController | null;
  /** Whether it can step in a turning frame. */
  readonly turns?: boolean;
  summary(state?: SteppingState): MethodSummary;
  /** Roughly the solves in a step. */
  solves(state?: SteppingState): number;
  /** A step follows a term in time if a polynomial through this many points does. */
  points(state: SteppingState): number;
  /** The vectors besides the solution on which later steps depend. */
  carried(state: SteppingState): number[];
  /** Adds what it keeps to a new run's state. */
  begin(state: SteppingState, frame?: Frame): void;
  /** Between steps: takes the stages that the controller wants, and renews its frame. Returns whether it must factor again. */
  retune?(state: SteppingState, stages: number, batch: Batch, isFactoredAnyway: boolean): boolean;
  /** Prepares steps of this length. Returns whether their implicit matrices could be factored. */
  factor(space: Discretisation, dt: number, state: SteppingState): boolean;
  /**
   * Takes steps, and leaves the last one's start in Vector.Next. A step that fails leaves the solution as it was. The
   * outcome is kept up to date, so that it holds even if a user's function throws.
   */
  advance(space: Discretisation, batch: Batch, state: SteppingState, outcome: Outcome): void;
}
