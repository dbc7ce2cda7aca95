/** Chooses adaptive steps. Every change means factoring again, so the step changes only when that is worth it. */

export interface ControlState {
  /** The longest step to take next. */
  proposal: number;
  /** Steps left until the next review, and the largest error estimate since the last. */
  untilReview: number;
  worst: number;
}

const SAFETY = 0.85;
const WORTHWHILE_GROWTH = 1.25;
const MAX_GROWTH = 5;
const MAX_SHRINKAGE = 0.1;
const STEPS_PER_REVIEW = 4;
/** After a rejection the error is rising, so there is no hurry to grow. */
const STEPS_AFTER_REJECTION = 12;

export class StepControl {
  private readonly tolerance: number;
  private readonly order: number;

  /** The estimate is O(Δt^order). */
  constructor(tolerance: number, order: number) {
    this.tolerance = tolerance;
    this.order = order;
  }

  static initialState(duration: number): ControlState {
    return { proposal: 1e-3 * (duration || 1), untilReview: 1, worst: 0 };
  }

  private idealRatio(estimate: number): number {
    return SAFETY * (this.tolerance / estimate) ** (1 / this.order);
  }

  reject(state: ControlState, dt: number, estimate: number): void {
    state.proposal = dt * Math.max(MAX_SHRINKAGE, Math.min(SAFETY, 0.9 * this.idealRatio(estimate)) || 0);
    state.untilReview = STEPS_AFTER_REJECTION;
    state.worst = 0;
  }

  /** Records accepted steps, and returns whether the proposal has grown. */
  accept(state: ControlState, dt: number, steps: number, estimate: number): boolean {
    state.worst = Math.max(state.worst, estimate);
    state.untilReview -= steps;
    if (state.untilReview > 0) return false;
    const ideal = dt * Math.min(MAX_GROWTH, this.idealRatio(state.worst));
    const grows = ideal > WORTHWHILE_GROWTH * dt && ideal > state.proposal;
    if (grows) state.proposal = ideal;
    state.untilReview = ideal === MAX_GROWTH * dt ? 1 : STEPS_PER_REVIEW;
    state.worst = 0;
    return grows;
  }
}
