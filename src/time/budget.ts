/**
 * The error budget of a run: what each step and the mesh may err, and what has been given up.
 *
 * Errors are relative to the solution's norm, and of two kinds. The truncation errors of slow waves add up from step to step,
 * so a step gets a share of the tolerance by its length. Waves too fast for a step are damped, once, so those errors add in
 * squares; they are the step's noise, and it may damp as much of it as the mesh has stirred up.
 */

export interface BudgetPlan {
  /** Of the steps, and of the mesh if it moves. With a mesh that moves, both are for the whole run. */
  tolerance: number;
  meshTolerance: number | null;
  duration: number;
  /** The radians by which the nonlinearity turns the phase over the run, or the widths by which it moves a wave. */
  nonlinearPhase: number;
  mayCollapse: boolean;
  /** The unit round-off of the arithmetic. */
  epsilon: number;
}

/** The least and the most of the tolerance that a method's step may use, if that is for the whole run or for one step. */
export type Shares = Record<"run" | "step", readonly [least: number, most: number]>;

/** What there was too little of. */
export type Shortage = "data" | "mesh" | "steps";

export interface BudgetState {
  /** The fast waves that changes of mesh have stirred up, and that are not yet damped, in tolerances. */
  noise: number;
  /** The ∫|u|² that was given up. */
  lost: Record<Shortage, number>;
  largestMass: number;
}

/** A tolerance for the whole run refers to no less than this share of what the terms that drive the solution bring about. */
export const LEAST_DRIVEN_SHARE = 1e-3;
/** A step's estimate overstates its error, and the errors of different steps partly cancel. */
const OVERBOOKING = 4;
/** An error in |u| shifts the phase from then on. Steps allow for that up to 1,000 radians, and for a collapse as much. */
const AMPLIFICATION = { perRadian: 0.1, most: 100 };
/** In tolerances: what a change of mesh stirs up as a rule and at most, the part of it that outlives a step, and what is always there. */
const NOISE = { stirred: 0.3, most: 2, survival: 0.6, least: 0.05 };
/** In tolerances too: the spurious modes that a mesh which moves may leave to the steps. */
const MOST_SPURIOUS = 1.5;
/** Once a share is lost, there is no gain in holding the rest to less than this part of it. A mesh that is short of room frees it sooner. */
const OF_LOST: Record<Shortage, number> = { data: 0.3, mesh: 0.3, steps: 0.02 };

export function freshBudget(mass: number): BudgetState {
  return { noise: NOISE.stirred, lost: { data: 0, mesh: 0, steps: 0 }, largestMass: mass };
}

/** The share of the largest norm that was given up for one reason, or for the gravest. */
export function lostShare({ lost, largestMass }: BudgetState, cause?: Shortage): number {
  return Math.min(1, Math.sqrt((cause ? lost[cause] : Math.max(lost.data, lost.mesh, lost.steps)) / largestMass)) || 0;
}

/** What steps damp adds up. What a mesh cannot hold is the same part of the solution at each look. */
export function withLoss(state: BudgetState, cause: Shortage, mass: number): BudgetState {
  const before = state.lost[cause];
  return { ...state, lost: { ...state.lost, [cause]: cause === "steps" ? before + mass : Math.max(before, mass) } };
}

export function afterStep(state: BudgetState, mass: number): BudgetState {
  return {
    ...state,
    noise: Math.max(NOISE.least, NOISE.survival * state.noise),
    largestMass: Math.max(state.largestMass, mass),
  };
}

export function afterChangeOfMesh(state: BudgetState): BudgetState {
  return { ...state, noise: NOISE.stirred };
}

/** Soon after a change of mesh, the cause may be that it stirred up more than usual. Shorter steps would then only preserve that. */
export function afterRejection(state: BudgetState): BudgetState {
  return state.noise > NOISE.least ? { ...state, noise: Math.min(NOISE.most, 2 * state.noise) } : state;
}

export class ErrorBudget {
  readonly plan: BudgetPlan;
  /** How much larger than the errors of its steps the run's error is expected to be. */
  readonly amplification: number;

  constructor(plan: BudgetPlan) {
    const byPhase = Math.min(AMPLIFICATION.perRadian * plan.nonlinearPhase, AMPLIFICATION.most) || 0;
    this.plan = plan;
    this.amplification = plan.meshTolerance ? byPhase + (plan.mayCollapse ? AMPLIFICATION.most : 1) : 1;
  }

  /** For the truncation error of one step. The least share falls with the `steps` so far, so that even those sum slowly. */
  stepTolerance(state: BudgetState, shares: Shares, dt: number, steps: number): number {
    const { tolerance, meshTolerance, duration, epsilon } = this.plan;
    const [least, most] = shares[meshTolerance ? "run" : "step"];
    const floor = meshTolerance && least < most ? Math.min(least, OVERBOOKING / steps) : least;
    const share = Math.max(floor, Math.min(most, (OVERBOOKING * Math.abs(dt)) / duration));
    return Math.max(2 * epsilon, share * Math.max(tolerance / this.amplification, OF_LOST.steps * lostShare(state)));
  }

  /** The fast waves that a step may damp at no charge. */
  noise(state: BudgetState): number {
    return Math.max(state.noise * (this.plan.meshTolerance ?? 0), OF_LOST.steps * lostShare(state));
  }

  /** On a fixed mesh, spurious modes are part of the error in space, however large. A mesh that moves must be made to hold them. */
  get mostSpurious(): number {
    return MOST_SPURIOUS * (this.plan.meshTolerance ?? Infinity);
  }

  /** For the truncation error of the mesh. */
  meshTolerance(state: BudgetState): number {
    const causes = Object.keys(OF_LOST) as Shortage[];
    return Math.max(this.plan.meshTolerance ?? 0, ...causes.map((cause) => OF_LOST[cause] * lostShare(state, cause)));
  }

  /** A relative speed ‖u_t‖/‖u‖ that would move the solution by about the tolerance in the whole run. */
  get negligibleSpeed(): number {
    return (2 * this.plan.tolerance) / this.plan.duration;
  }
}
