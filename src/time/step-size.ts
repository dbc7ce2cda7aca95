/**
 * The length of the next step, for every adaptive method: a trial and a state go in, and a new state comes out.
 *
 * It is the elementary controller, Δt′ = Δt (target/error)^{1/order}, with a dead band, since each change of step means
 * factoring again. The error often rises far more steeply than its order says, so a step that proved too long stays a ceiling for
 * a while. Where a method iterates, the step also keeps the iteration fast, and where it can, it varies its stages.
 */
import { isProbeDue, longestWithTail, type TailState, tailAt, withRung } from "./rough-tail.ts";
import type { Tuning } from "./tunings.ts";

/** It starts at a step that proved too long, and rises by a factor with each step that stands. */
interface Ceiling {
  dt: number;
  rise: number;
}

export interface StepSizeState {
  /** The length of the longest step to take next. */
  proposal: number;
  stages: number;
  /** Steps left until the next review, and the largest error since the last, in tolerances. */
  untilReview: number;
  worst: number;
  ceiling?: Ceiling;
  tail?: TailState;
}

/** Steps of one length that were tried. */
export interface Trial {
  dt: number;
  /** How many stood; 0 for a rejection. */
  accepted: number;
  /** In tolerances; infinite if the iteration failed. The second is what one stage less would give, if that is known. */
  error: number;
  errorWithFewerStages: number;
  /** In tolerances too: the fast waves that were set aside, and the most that could have been. */
  damped: number;
  noise: number;
  /** The error together with those waves, as a share of the solution. */
  wholeError: number;
  /** By how much a round of the iteration shrank its error. */
  contraction: number;
  /** Whether stops or the terms keep the step much shorter than its error would. */
  isCapped: boolean;
  /** Whether the run would take very many such steps. Each then has so small a share of the tolerance that more stages pay. */
  isOneOfMany?: boolean;
  /** The step at which the run would cost as much as one with rough data may; 0 if nothing may be given up. */
  affordable: number;
}

/** A round gains −log θ digits, and θ grows with the step, so the work is least near θ = 1/e. */
const BEST_CONTRACTION = 0.3;
/** The factors for a step that was rejected, for one whose iteration failed, and for one that barely stood. */
const SHRINKAGE = { rejected: [0.2, 0.8], diverged: 0.4, accepted: [0.5, 0.9] } as const;
/** The error of waves that a step barely follows rises more slowly than its order says, so the step may grow by this higher power. */
const FAST_WAVE_GROWTH = 1.5;
/** After a rejection the error is rising, so there is no hurry to grow. */
const REVIEWS_AFTER_REJECTION = 3;

/** A step stays this far below the ceiling. That rises slowly, but ever faster while the error leaves room for so much growth. */
const CEILING = { margin: 0.9, rise: 1.02, haste: 1.4, room: 1.5 };

function ceilingAt(dt: number): Ceiling {
  return { dt, rise: CEILING.rise };
}

/** `growth` is what the error would allow. A ceiling far above the step is forgotten. */
function risen(ceiling: Ceiling | undefined, dt: number, growth: number): Ceiling | undefined {
  if (!ceiling || ceiling.dt > 10 * dt) return undefined;
  return { dt: ceiling.dt * ceiling.rise, rise: growth > CEILING.room ? ceiling.rise ** CEILING.haste : CEILING.rise };
}

/** The state that tries an affordable step, if it is time for that. */
function probing(state: StepSizeState, affordable: number): StepSizeState | null {
  const overrun = affordable / state.proposal;
  if (!isProbeDue(state.tail ?? {}, overrun)) return null;
  return { ...state, proposal: affordable, tail: { law: state.tail?.law, probedOverrun: overrun } };
}

function clamp(value: number, [least, most]: readonly [number, number]): number {
  return Math.max(least, Math.min(most, value));
}

export class StepSizeControl {
  readonly tuning: Tuning;

  constructor(tuning: Tuning) {
    this.tuning = tuning;
  }

  start(duration: number, rate: number, tolerance: number): StepSizeState {
    return {
      proposal: this.tuning.firstStep(duration, rate, tolerance),
      stages: this.tuning.usualStages,
      untilReview: 1,
      worst: 0,
    };
  }

  /** A step of this length would miss a feature of a term. The error is no guide there, so it does not grow straight back. */
  halve(state: StepSizeState, dt: number): StepSizeState {
    return { ...state, proposal: dt / 2, untilReview: Math.max(2, state.untilReview) };
  }

  /** Before a step is taken again on a finer mesh. The coarse one hid the fastest waves, so its rungs say nothing of a tail. */
  forFinerMesh(state: StepSizeState, affordable: number): StepSizeState {
    return affordable
      ? (probing(state, affordable) ?? { ...state, tail: { ...state.tail, ladder: undefined } })
      : state;
  }

  /** The share of the solution that a step may give up as a rough tail. */
  tail({ tail }: StepSizeState, dt: number, affordable: number): number {
    return tail && dt <= longestWithTail(tail, affordable) ? tailAt(tail, dt) : 0;
  }

  decide(state: StepSizeState, trial: Trial): StepSizeState {
    const next = trial.accepted ? this.afterAcceptance(state, trial) : this.afterRejection(state, trial);
    return trial.affordable ? this.withinMeans(next, trial) : next;
  }

  private moreStages(stages: number, added: number, { isOneOfMany, isCapped }: Trial): number {
    return Math.min(stages + added, isOneOfMany && !isCapped ? this.tuning.stages[1] : this.tuning.usualStages);
  }

  private afterRejection(state: StepSizeState, trial: Trial): StepSizeState {
    const { dt, error } = trial;
    const { target, order, stepsPerReview } = this.tuning;
    const held = {
      ...state,
      worst: 0,
      untilReview: REVIEWS_AFTER_REJECTION * stepsPerReview,
    };
    const tooLong = { ...held, ceiling: ceilingAt(dt) };
    if (!(error < Infinity)) return { ...tooLong, proposal: SHRINKAGE.diverged * dt };
    const more = this.moreStages(state.stages, 2, trial);
    if (more > state.stages) return { ...held, stages: more };
    // Fast modes keep the error from falling at its full order.
    const ratio = (target / error) ** (1 / (0.75 * order(state.stages)));
    return { ...tooLong, proposal: dt * clamp(ratio, SHRINKAGE.rejected) };
  }

  private afterAcceptance(last: StepSizeState, trial: Trial): StepSizeState {
    const { dt, error, contraction, isCapped } = trial;
    const { stages } = last;
    const { target, order, growth, stepsPerReview } = this.tuning;
    const fewer = clamp(stages - 1, this.tuning.stages);
    const more = this.moreStages(stages, 1, trial);
    const worst = stepsPerReview > 1 ? Math.max(last.worst, error) : error;
    const power = trial.damped > error && worst < target ? FAST_WAVE_GROWTH : 1;
    const byError = (target / worst) ** (power / order(stages));
    // Waves that are set aside do not show in the error until they pass the noise.
    const byNoise = Math.max(1, (trial.noise / trial.damped) ** (FAST_WAVE_GROWTH / order(stages)) || Infinity);
    const ratio = Math.min(growth[1], byError, byNoise, Math.sqrt(BEST_CONTRACTION / contraction));
    const ceiling = risen(last.ceiling, dt, ratio);
    const isDue = last.untilReview <= trial.accepted;
    const state = isDue
      ? { ...last, ceiling, worst: 0, untilReview: ratio === growth[1] ? 1 : stepsPerReview }
      : { ...last, ceiling, worst, untilReview: last.untilReview - trial.accepted };

    if (error > 2 * target && more > stages) return { ...state, stages: more };
    if (error > 2 * target || contraction > 2 * BEST_CONTRACTION)
      return { ...state, ceiling: ceilingAt(dt), proposal: dt * clamp(ratio, SHRINKAGE.accepted) };
    if (!isDue) return state;
    if (isCapped && trial.errorWithFewerStages < target / 10 && fewer < stages) return { ...state, stages: fewer };
    if (!isCapped && ratio === byError && more > stages) return { ...state, stages: more };
    const allowed = Math.min(ratio, ceiling ? (CEILING.margin * ceiling.dt) / dt : Infinity);
    return allowed < growth[0] ? state : { ...state, proposal: Math.max(last.proposal, allowed * dt) };
  }

  /** Looks for a rough tail when steps are too costly, and keeps to the affordable step once it has found one. */
  private withinMeans(state: StepSizeState, { dt, accepted, wholeError, damped, affordable }: Trial): StepSizeState {
    const before = state.tail ?? {};
    const isRung = dt <= affordable && (!accepted || before.ladder?.length);
    const tail = isRung ? withRung(before, { dt, error: wholeError }) : before;
    const longest = longestWithTail(tail, affordable);
    if (tail.law !== before.law) return { ...state, tail, proposal: longest };
    if (!accepted) return { ...state, tail };
    const probe = probing({ ...state, tail }, affordable);
    if (probe) return probe;
    const needsTail = dt <= longest && (dt < longest / 2 || damped > this.tuning.target);
    return {
      ...state,
      proposal: needsTail ? Math.min(state.proposal, longest) : state.proposal,
      tail: { ...tail, ladder: undefined },
    };
  }
}
