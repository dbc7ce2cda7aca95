/** The memory that the steps of a method ask for. */
import { Vector } from "../../assembly/abi.ts";
import { SCRATCH } from "../discrete/discretisation.ts";
import type { Needs } from "../kernel/layout.ts";
import type { TimeMethod } from "../time/method.ts";

export function needsOfMethod({ pair, mostStages: stages, tuning }: TimeMethod): Needs {
  if (pair) {
    // A predictor for each stage after the first, and the error of an adaptive step.
    const vectors = Vector.FirstSpare + Math.max(SCRATCH.length, stages - (tuning ? 0 : 1));
    return { vectors, systems: 1, stageBlocks: 0, instants: 1, hasShifts: false };
  }
  // The coefficients and the values of a step's polynomial. The predictors lie over the scratch vectors and the coefficients.
  const vectors = Vector.Coefficients + 2 * (stages + 1);
  return { vectors, systems: stages, stageBlocks: 2 * stages, instants: stages + 1, hasShifts: !!tuning };
}
