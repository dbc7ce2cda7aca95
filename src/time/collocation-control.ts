/** Adaptive steps and stages of a collocation method. A step is long and costly, so each is reviewed. */
import { leadingCoefficient } from "./collocation-error.ts";
import { hasDrifted } from "./frame.ts";
import type { Batch, CollocationState, Outcome, StepControl, SteppingState } from "./method.ts";

/** The share of its tolerance that a step aims for. */
const AIM = 0.25;
/** A round gains −log θ digits, and θ grows with the step, so the work is least near θ = 1/e. */
const BEST_CONTRACTION = 0.3;
const WORTHWHILE_GROWTH = 1.15;
const MAX_GROWTH = 4;
const STEPS_AFTER_REJECTION = 3;
const FEWEST_STAGES = 2;

export class CollocationControl implements StepControl {
  private readonly mostStages: number;
  private readonly variesStages: boolean;

  constructor(mostStages: number, variesStages: boolean) {
    this.mostStages = mostStages;
    this.variesStages = variesStages;
  }

  /** The estimate is of the result itself, so the errors of all steps add up. */
  share(part: number | null, isForWholeRun = false): number {
    if (part === null) return 0.1;
    return isForWholeRun ? Math.max(1e-3, Math.min(1, 4 * part)) : Math.max(0.02, Math.min(0.2, 4 * part));
  }

  /** A solution holds frequencies several times its typical one. */
  firstStep(duration: number, rate: number, tolerance: number): number {
    const turn = (tolerance / (2 * leadingCoefficient(this.mostStages) ** 2)) ** (0.5 / this.mostStages);
    return Math.min(duration, (0.15 * turn) / rate || duration);
  }

  /** Returns whether it could. */
  private addStages(state: SteppingState, count: number): boolean {
    const own = state.collocation as CollocationState;
    const stages = Math.max(FEWEST_STAGES, Math.min(this.mostStages, own.stages + count));
    if (!this.variesStages || stages === own.stages) return false;
    own.stages = stages;
    state.dt = 0;
    return true;
  }

  reject(state: SteppingState, { dt, tolerance }: Batch, { estimate }: Outcome): void {
    const { stages } = state.collocation as CollocationState;
    const hasConverged = estimate < Infinity;
    state.control.untilReview = STEPS_AFTER_REJECTION;
    if (hasConverged && this.addStages(state, 2)) return;
    // Fast modes keep the error from falling at its full order.
    const ratio = hasConverged ? ((AIM * tolerance) / estimate) ** (1 / (1.5 * stages)) : 0.4;
    state.control.proposal = Math.abs(dt) * Math.max(0.2, Math.min(0.8, ratio));
  }

  accept(state: SteppingState, batch: Batch, outcome: Outcome): boolean {
    const { drift, motion = 0 } = outcome;
    const own = state.collocation as CollocationState;
    const changes = this.changeStep(state, batch, outcome);
    if (!drift || !(changes || (!batch.isCapped && hasDrifted(drift * batch.dt, motion)))) return changes;
    own.frequency = (own.frequency ?? 0) + drift;
    state.dt = 0;
    return true;
  }

  private changeStep(state: SteppingState, batch: Batch, { estimate, contraction }: Outcome): boolean {
    const { control } = state;
    const { stages, history, isAtRest } = state.collocation as CollocationState;
    const dt = Math.abs(batch.dt);
    const byError = ((AIM * batch.tolerance) / estimate) ** (0.5 / stages);
    const ratio = Math.min(MAX_GROWTH, byError, Math.sqrt(BEST_CONTRACTION / contraction));
    const mayGrow = control.untilReview <= 1;
    if (!mayGrow) control.untilReview--;

    if (estimate > 2 * AIM * batch.tolerance && this.addStages(state, 1)) return true;
    if (estimate > 2 * AIM * batch.tolerance || contraction > 2 * BEST_CONTRACTION) {
      control.proposal = dt * Math.max(0.5, Math.min(0.9, ratio));
      return true;
    }
    if (!mayGrow) return false;
    if ((history || isAtRest) && batch.isCapped) {
      // Stops or the terms keep the steps short, so fewer stages may do.
      const [before, last] = history?.norms.slice(-2) ?? [];
      if (estimate * (last ? (before / last) ** 2 : 1) < 0.1 * AIM * batch.tolerance && this.addStages(state, -1))
        return true;
    } else if (byError < MAX_GROWTH && byError === ratio && this.addStages(state, 1)) return true;
    if (ratio < WORTHWHILE_GROWTH || ratio * dt <= control.proposal) return false;
    control.proposal = ratio * dt;
    return true;
  }
}
