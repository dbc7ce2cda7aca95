/** What the time loop asks of a method. */
import type { Halt } from "../../assembly/abi.ts";
import type { Discretisation } from "../discrete/discretisation.ts";
import type { Needs } from "../kernel/layout.ts";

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
  /** A step aims for the tolerance, and stands unless it passes this. */
  limit: number;
  /** A relative speed ‖u_t‖/‖u‖ that would move the solution by no more than the run may err. */
  negligibleSpeed: number;
  leastMass: number;
  /** The largest relative error that may be put down to spurious modes, and so to the mesh. */
  mostSpurious: number;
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
  /** The share of the solution that the step did not follow, as it lay in spurious modes. */
  dropped?: number;
  /** The share by which the step moved the solution. */
  motion?: number;
  /** The solution's mean frequency in the step's frame. */
  drift?: number;
}

/** What a method and its step control carry from step to step. Checkpoints store it. */
export interface SteppingState {
  /** The step that is factored, or 0. */
  dt: number;
  control: {
    /** The length of the longest step to take next. */
    proposal: number;
    /** Steps left until the next review, and the largest error estimate since the last. */
    untilReview: number;
    worst: number;
  };
  collocation?: CollocationState;
}

export interface CollocationState {
  stages: number;
  mostStages: number;
  /** The most that any step has used. */
  usedStages: number;
  /** The last step's polynomial in time, with the norms of its Legendre coefficients; null if it is of no use. */
  history: { origin: number; dt: number; norms: number[]; frequency?: number } | null;
  /** ω of the frame in which steps are taken; absent where the frame must stand still. */
  frequency?: number;
  /** Whether the last step found the solution at rest in that frame. */
  isAtRest?: boolean;
  /** On a moving mesh: what is left to pay for the fast modes that its last change stirred up. */
  credit?: number;
  isOnNewMesh?: boolean;
}

/** Chooses adaptive steps, by changing the state. */
export interface StepControl {
  /** `rate` is a typical frequency of the solution. */
  firstStep(duration: number, rate: number, tolerance: number): number;
  /** The share of the tolerance that a step may use, which makes up this `part` of the run if that is known. */
  share(part: number | null, isForWholeRun?: boolean): number;
  /** Returns whether the rest of the span should be cut anew. */
  accept(state: SteppingState, batch: Batch, outcome: Outcome): boolean;
  reject(state: SteppingState, batch: Batch, outcome: Outcome): void;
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
  readonly control: StepControl | null;
  summary(state?: SteppingState): MethodSummary;
  /** Roughly the solves in a step. */
  solves(state?: SteppingState): number;
  /** A step follows a term in time if a polynomial through this many points does. */
  points(state: SteppingState): number;
  /** The vectors besides the solution on which later steps depend. */
  carried(state: SteppingState): number[];
  /** Adds what it keeps to a new run's state. `mayTurn` says whether steps may be taken in a turning frame. */
  begin(state: SteppingState, mayTurn: boolean): void;
  /** Learns that a moving mesh has begun, or has changed. */
  takeUpMesh?(state: SteppingState): void;
  /** Prepares steps of this length. Returns whether their implicit matrices could be factored. */
  factor(space: Discretisation, dt: number, state: SteppingState): boolean;
  /**
   * Takes steps, and leaves the last one's start in Vector.Next. A step that fails leaves the solution as it was. The
   * outcome is kept up to date, so that it holds even if a user's function throws.
   */
  advance(space: Discretisation, batch: Batch, state: SteppingState, outcome: Outcome): void;
}
