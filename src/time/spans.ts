/** Cuts the way to a stop into equal steps that cross no break and miss nothing in the terms. */

import { brief } from "../errors.ts";
import { LIMITS } from "../problem/limits.ts";
import type { Schedule } from "../problem/schedule.ts";
import type { ControllerState } from "./controller.ts";
import { type Demand, type Forcing, roundingAt } from "./forcing.ts";
import type { StepSizeControl } from "./step-size.ts";

/** Relaxation may make a step longer or shorter by this share. */
export const MAX_STRETCH = 0.1;

/** Equal steps from `origin` to `stop`. Relaxation lets time run ahead of them by `lead`. */
export interface Span {
  origin: number;
  stop: number;
  /** Where the caller wants to go, if a break comes first. */
  goal?: number;
  taken: number;
  total: number;
  lead: number;
  /** Whether the steps are much shorter than their error allows. */
  isCapped?: boolean;
}

export interface ClockState {
  time: number;
  steps: number;
  /** The step of the last span, or 0. */
  dt: number;
  control: ControllerState;
  span: Span | null;
  /** The step from which all have been so short that the run could never end. */
  crawl?: number;
}

/** A narrow pulse or an integrable singularity is passed in fewer steps. */
const LONGEST_CRAWL = 2000;

function leadsTo(span: Span | null, goal: number): span is Span {
  return !!span && (span.goal ?? span.stop) === goal;
}

/** Whether the present span has steps left on the way to the goal. */
export function goesOn({ span, dt }: ClockState, goal: number): boolean {
  return leadsTo(span, goal) && span.taken < span.total && Math.abs(span.lead) <= MAX_STRETCH * Math.abs(dt);
}

/** Makes the next batch start with a new cut. */
export function endSpan({ span }: ClockState): void {
  if (span) span.total = span.taken;
}

export interface SpanRules {
  schedule: Schedule;
  forcing: Forcing;
  /** A fixed step, or what chooses them. */
  steps: number | StepSizeControl;
  /** Whether the run is meant to end at the schedule's end, so that its cost is known. */
  isWholeRun: boolean;
  giveUp(step: number, advice: string): never;
}

export class SpanPlanner {
  private readonly rules: SpanRules;

  constructor(rules: SpanRules) {
    this.rules = rules;
  }

  /** Fails a run that could never end. `length` is the way to the next stop. */
  private checkCost(state: ClockState, step: number, length: number): void {
    const { time, steps } = state;
    const { schedule, isWholeRun, giveUp } = this.rules;
    const { start, end } = schedule;
    const isFixed = typeof this.rules.steps === "number";
    const singular = "The solution or a term of the equation may be singular there; if not, raise time.tolerance";
    if (step < length && step <= roundingAt(time, isFixed ? Math.abs(time) + length : 1e-280)) {
      const isOffset = Math.abs(start) > 1e3 * Math.abs(end - start);
      giveUp(
        step,
        isFixed
          ? "Lengthen time.step"
          : isOffset
            ? "So far from 0, t has too few digits for that; shift time.start"
            : singular,
      );
    }
    const left = isWholeRun ? Math.max(length, Math.abs(end - time)) : length;
    const cost = left / Math.max(step, Math.abs(time - start) / steps);
    if (!isFixed && steps > LONGEST_CRAWL && cost > LIMITS.steps)
      giveUp(
        step,
        `The solution has changed that fast all along, so the rest would take about ${brief(cost, 1)} steps, and the limit is ${brief(LIMITS.steps)}; shorten the run`,
      );
    const isCrawling = step < length / (10 * LIMITS.steps);
    state.crawl = isCrawling ? (state.crawl ?? steps) : undefined;
    if (isCrawling && (isFixed || steps - (state.crawl as number) > LONGEST_CRAWL))
      giveUp(step, isFixed ? "Lengthen time.step" : singular);
  }

  plan(state: ClockState, goal: number, demandOf: (dt: number) => Demand): Span {
    const { steps, forcing, schedule } = this.rules;
    const { time } = state;
    const isFixed = typeof steps === "number";
    const stop = leadsTo(state.span, goal) ? state.span.stop : forcing.nextStop(time, goal, isFixed ? steps : null);
    const length = Math.abs(stop - time);
    const rounding = roundingAt(stop, time);
    for (;;) {
      const longest = isFixed ? steps : Math.min(state.control.step.proposal, schedule.maxStep);
      this.checkCost(state, longest, length);
      const total = Math.max(1, Math.ceil((length - rounding) / longest));
      const dt = (stop - time) / total;
      const missesNothing = (): boolean =>
        !forcing.varies || forcing.clearSteps({ origin: time, dt, count: 1 }, demandOf(dt)) > 0;
      if (isFixed || length <= 4 * rounding || missesNothing()) {
        const isCapped = state.control.step.proposal > 2 * Math.abs(dt);
        return { origin: time, stop, ...(stop === goal ? {} : { goal }), taken: 0, total, lead: 0, isCapped };
      }
      state.control = { ...state.control, step: steps.halve(state.control.step, Math.abs(dt)) };
    }
  }
}
