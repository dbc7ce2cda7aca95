/** What the control of the step's length does differently for each kind of method. */
import type { Shares } from "./budget.ts";
import { leadingCoefficient } from "./collocation-error.ts";

export interface Tuning {
  /** The estimate is O(Δt^order). */
  order(stages: number): number;
  /** In tolerances: the error that a step aims for, and the most with which it stands. At twice the first, the next is shorter. */
  target: number;
  mostError: number;
  /** A step grows by a factor between these, or not at all. */
  growth: readonly [least: number, most: number];
  stages: readonly [least: number, most: number];
  /** A run starts with so many, and takes more only if it has very many steps. */
  usualStages: number;
  stepsPerReview: number;
  shares: Shares;
  /** `rate` is a typical frequency of the solution. */
  firstStep(duration: number, rate: number, tolerance: number): number;
}

/**
 * Steps are cheap beside factoring, so they are reviewed in batches. The estimate is of one order less than the result, which
 * leaves room for the errors of all steps.
 */
export function imexTuning(order: number, stages: number): Tuning {
  return {
    order: () => order,
    target: 0.85 ** order,
    mostError: 1,
    growth: [1.25, 5],
    stages: [stages, stages],
    usualStages: stages,
    stepsPerReview: 4,
    shares: { run: [0.2, 0.2], step: [1, 1] },
    firstStep: (duration) => 1e-3 * duration,
  };
}

/**
 * A step is long and costly, so each is reviewed. Its estimate is of the result itself, so the errors of all steps add up. One
 * step may pass its tolerance, since the next is then shorter, and most stay well below.
 */
export function collocationTuning(mostStages: number, variesStages: boolean, usualStages = mostStages): Tuning {
  return {
    order: (stages) => 2 * stages,
    target: 0.25,
    mostError: 2,
    growth: [1.15, 4],
    stages: [variesStages ? 2 : mostStages, mostStages],
    usualStages,
    stepsPerReview: 1,
    shares: { run: [1e-3, 1], step: [0.02, 0.2] },
    firstStep(duration, rate, tolerance) {
      // A solution holds frequencies several times its typical one.
      const turn = (tolerance / (2 * leadingCoefficient(usualStages) ** 2)) ** (0.5 / usualStages);
      return Math.min(duration, (0.1 * turn) / rate || duration);
    },
  };
}
