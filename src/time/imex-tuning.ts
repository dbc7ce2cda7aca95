import type { Tuning } from "./controller.ts";

/**
 * Steps are cheap beside factoring, so they are reviewed in batches. The estimate is of one order less than the result, which
 * leaves room for the errors of all steps.
 */
export function imexTuning(order: number, stages: number): Tuning {
  return {
    order: () => order,
    target: 0.85 ** order,
    growth: [1.25, 5],
    stages: [stages, stages],
    stepsPerReview: 4,
    shares: { run: [0.2, 0.2], step: [1, 1] },
    firstStep: (duration) => 1e-3 * duration,
  };
}
