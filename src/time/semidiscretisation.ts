/**
 * All that the time loop knows of space: a system of ordinary differential equations that can try a step. Errors are relative
 * to the solution's norm, or to the root of `leastMass` if that is larger. A mass is a squared norm.
 */

/** What a step may err, from the run's budget. */
export interface Allowance {
  /** For the truncation error of one step, and for that of a mesh that moves. */
  tolerance: number;
  meshTolerance: number;
  /** How many times smaller the first is than it would be if the equation did not amplify errors in |u|. */
  amplification: number;
  /** The share of the solution that a step may damp without counting it, as too fast to follow. */
  noise: number;
  /** The same for the spurious modes of the scheme, which their shape gives away. */
  mostSpurious: number;
  /** The same for the tail of rough data, as a norm. */
  tail: number;
  /** A relative speed ‖u_t‖/‖u‖ that would move the solution by no more than the run may err. */
  negligibleSpeed: number;
  leastMass: number;
  /** A result with more has blown up. */
  massLimit: number;
  /** Parts of the solution below 1e-16 of this may be dropped. */
  floor: number;
}

/** So many steps, numbered from `from` on. Step n starts at origin + n dt. */
export interface StepPlan {
  origin: number;
  dt: number;
  from: number;
  count: number;
  stages: number;
  /** Terms may jump at the ends of a span, so they are evaluated within these times. */
  earliest: number;
  latest: number;
  /** If the last step ends its span: at what time, and by how much earlier steps have run ahead of the plan. */
  arrival: { time: number; lead: number } | null;
  /** Whether the steps are much shorter than their error allows. */
  isCapped: boolean;
  allowance: Allowance;
}

export interface MeshReport {
  /** The largest truncation error that a finer mesh would lower, and the largest of all. A mesh should keep both below 1. */
  curable: number;
  worst: number;
  /** The mass that the mesh fails to hold. */
  lost: number;
}

export interface StepReport {
  /** How many steps were tried. All but the last were within the allowance, and stand. */
  steps: number;
  /** Why the last has no result, if so. */
  trouble?: "singular" | "diverged";
  mass: number;
  /** The largest of any step, or 0 if it is not estimated. */
  error: number;
  /** What that would be with one stage less, where it is known. */
  errorWithFewerStages?: number;
  /** The share of the solution that was too fast for the step, and is left out of the error. */
  damped: number;
  /** By how much a round of an iteration shrank its error. */
  contraction: number;
  /** Whether the step needed new factors. */
  hasFactored: boolean;
  /** Of a mesh that moves. */
  mesh?: MeshReport;
}

/** To refine for a result that was dropped; to refine and coarsen for one that stands; or to coarsen if that saves much. */
export type MeshChange = "refine" | "fit" | "coarsen";

export interface Semidiscretisation {
  /** The most steps that a plan may hold. */
  readonly stepsPerAttempt: number;
  /** The numbers in the solution. */
  readonly unknowns: number;
  /** The most steps that a run with rough data is worth; null if nothing may be given up. */
  readonly affordableSteps: number | null;
  /** Leaves the last step's result aside, to be judged. If it throws, the solution is as it was. */
  attempt(plan: StepPlan): StepReport;
  /** Makes that result the solution. Returns the step's true length over the planned one. */
  accept(plan: StepPlan, report: StepReport): number;
  /** Fits the mesh to the last attempt, with the solution and its history on it. Null if the mesh stays. */
  remesh?(change: MeshChange): { mayCoarsenMore: boolean } | null;
}

/** The time of a plan's first step at a share of its length, for the terms. */
export function timeWithin({ origin, from, dt, earliest, latest }: StepPlan, share: number): number {
  return Math.max(earliest, Math.min(latest, origin + from * dt + share * dt));
}
