/** Cuts the way to a stop into equal steps that cross no break and miss nothing in the terms. */

import { brief } from "../errors.ts";
import { LIMITS } from "../problem/limits.ts";
import type { Problem } from "../problem/problem.ts";
import type { StepController } from "./controller.ts";
import type { SteppingState } from "./method.ts";
import { MAX_STRETCH } from "./relaxation.ts";
import { type Demand, roundingAt, type TermScanner } from "./term-scanner.ts";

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

export interface ClockState extends SteppingState {
  time: number;
  steps: number;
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

/** Terms may jump at the ends of a span, so they are evaluated this far inside. */
export function insetAt(time: number): number {
  return 2 * roundingAt(time) || 1e-300;
}

export class SpanPlanner {
  private readonly problem: Problem;
  private readonly scanner: TermScanner;
  /** A fixed step, or what chooses them. */
  private readonly steps: number | StepController;
  private readonly giveUp: (step: number, advice: string) => never;

  constructor(problem: Problem, scanner: TermScanner, steps: number | StepController, giveUp: SpanPlanner["giveUp"]) {
    this.problem = problem;
    this.scanner = scanner;
    this.steps = steps;
    this.giveUp = giveUp;
  }

  /** Fails a run that could never end. `length` is the way to the next stop. */
  private checkCost(state: ClockState, step: number, length: number): void {
    const { time, steps } = state;
    const { start, end } = this.problem.schedule;
    const isFixed = typeof this.steps === "number";
    const singular = "The solution or a term of the equation may be singular there; if not, raise time.tolerance";
    if (step < length && step <= roundingAt(time, isFixed ? Math.abs(time) + length : 1e-280)) {
      const isOffset = Math.abs(start) > 1e3 * Math.abs(end - start);
      this.giveUp(
        step,
        isFixed
          ? "Lengthen time.step"
          : isOffset
            ? "So far from 0, t has too few digits for that; shift time.start"
            : singular,
      );
    }
    const left = this.problem.tolerance ? Math.max(length, Math.abs(end - time)) : length;
    const cost = left / Math.max(step, Math.abs(time - start) / steps);
    if (!isFixed && steps > LONGEST_CRAWL && cost > LIMITS.steps)
      this.giveUp(
        step,
        `The solution has changed that fast all along, so the rest would take about ${brief(cost, 1)} steps, and the limit is ${brief(LIMITS.steps)}; shorten the run`,
      );
    const isCrawling = step < length / (10 * LIMITS.steps);
    state.crawl = isCrawling ? (state.crawl ?? steps) : undefined;
    if (isCrawling && (isFixed || steps - (state.crawl as number) > LONGEST_CRAWL))
      this.giveUp(step, isFixed ? "Lengthen time.step" : singular);
  }

  plan(state: ClockState, goal: number, demandOf: (dt: number) => Demand): Span {
    const { steps, scanner } = this;
    const { time } = state;
    const isFixed = typeof steps === "number";
    const stop = leadsTo(state.span, goal) ? state.span.stop : scanner.nextStop(time, goal, isFixed ? steps : null);
    const length = Math.abs(stop - time);
    const rounding = roundingAt(stop, time);
    for (;;) {
      const longest = isFixed ? steps : Math.min(state.control.proposal, this.problem.schedule.maxStep);
      this.checkCost(state, longest, length);
      const total = Math.max(1, Math.ceil((length - rounding) / longest));
      const dt = (stop - time) / total;
      const missesNothing = (): boolean =>
        !scanner.terms.length || scanner.clearSteps({ origin: time, dt, count: 1 }, demandOf(dt)) > 0;
      if (isFixed || length <= 4 * rounding || missesNothing()) {
        const isCapped = state.control.proposal > 2 * Math.abs(dt);
        return { origin: time, stop, ...(stop === goal ? {} : { goal }), taken: 0, total, lead: 0, isCapped };
      }
      state.control = steps.halve(state.control, Math.abs(dt));
    }
  }
}
