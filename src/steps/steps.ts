/** What takes the steps of one time method, on the mesh that a discretisation has. */
import { Vector } from "../../assembly/abi.ts";
import type { Passage } from "../discrete/open-ends.ts";
import type { StepPlan, StepReport } from "../time/semidiscretisation.ts";
import type { RelaxationState } from "./relaxation.ts";

/** What the steps carry from one to the next. Checkpoints store it. */
export interface StepsState {
  /** What the systems were last set for; null after a change of mesh. */
  factored: { dt: number; stages: number } | null;
  /** The most that any step has had, or 0. */
  usedStages: number;
  /** At open ends, so far. */
  passed?: Passage;
  relaxation: RelaxationState;
  collocation?: CollocationState;
  /** In extended precision. A run may be resumed by a problem that no longer names the time at which it stopped. */
  exactTime?: { value: number; low: number };
}

/** A step's polynomial in time, with the norms of its Legendre coefficients, in a frame of this frequency. */
export interface History {
  origin: number;
  dt: number;
  norms: number[];
  frequency?: number;
}

export interface CollocationState {
  mostStages: number;
  /** Of the last step that was tried; null if it is of no use. */
  history: History | null;
  /** ω, at which the frame turns; absent where it must stand still. See frame.ts. */
  frequency?: number;
  /** The solution's mean frequency in that frame, as the last step found it. */
  drift?: number;
  /** Whether the last step found the solution at rest in that frame. */
  isAtRest?: boolean;
  /** Of the last iteration that converged. */
  iteration?: { rounds: number; contraction: number };
}

export interface Steps {
  readonly stepsPerAttempt: number;
  /** Leaves the last step's result in Vector.Next. */
  attempt(plan: StepPlan): StepReport;
  /** Once that result has become Vector.Current. */
  accept(plan: StepPlan): void;
  /** The vectors besides the solution on which later steps depend. */
  carried(): number[];
  /** After an attempt: what to add to the speed of the frame, or 0. The next attempt counts on the new speed; see wave-speed.ts. */
  followWave?(): number;
  /** The shifts of the present factors, which a checkpoint holds too; see discrete/shifts.ts. */
  shifts?: Float64Array;
}

/** The vectors of a history's coefficients. The first is not needed, as the solution stands in for it. */
export function vectorsOf(history: History | null | undefined): number[] {
  return history?.norms.slice(1).map((_, m) => Vector.Coefficients + 1 + m) ?? [];
}

/** Whether the systems are set for this plan's steps. */
export function isFactoredFor({ factored }: StepsState, { dt, stages }: StepPlan): boolean {
  return factored?.dt === dt && factored.stages === stages;
}

/** Of one step that has no result. */
export function failedStep(trouble: StepReport["trouble"], hasFactored: boolean): StepReport {
  return { steps: 1, trouble, mass: 0, error: Infinity, damped: 0, contraction: 0, hasFactored };
}
