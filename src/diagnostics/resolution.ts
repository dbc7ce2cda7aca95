/** How much of the solution the mesh fails to resolve, over a run. */

import type { Discretisation, Loss } from "../discrete/discretisation.ts";
import { brief, type Warning } from "../errors.ts";
import { largestDispersion, type Problem } from "../problem/problem.ts";

/** The share of the L2 norm that earns a warning. */
export const UNDER_RESOLVED = 0.01;

export interface ResolutionState {
  /** The largest share so far, and when and where it first passed the warning's threshold. */
  worst: number;
  first: { time: number; x: number } | null;
  /** The phase that the last modes have cost so far, with the time and the rate of the last look. */
  lag: number;
  time: number;
  steps: number;
  rate: number;
  largestMass: number;
}

export function unmeasured(time: number): ResolutionState {
  return { worst: 0, first: null, lag: 0, time, steps: 0, rate: 0, largestMass: 0 };
}

/** A lost mode of size c shifts a wave's frequency by about this times (c/h)²: three times its own stiffness, with the flux's part. */
export function lagPerLoss(problem: Problem): number {
  const { degree } = problem;
  return largestDispersion(problem) * (degree + 1) * (degree + 2) * (2 * degree + 3);
}

/** The size of the waves that lose so much, from how fast their modes fall. Only they can lag. */
function laggingNorm({ norm, lastMode }: Loss, degree: number): number {
  return 2 * norm * Math.max(1, Math.SQRT2 * (lastMode / (Math.E * norm)) ** (degree + 1)) || 0;
}

interface Sample {
  time: number;
  steps: number;
  loss: Loss;
  mass: number;
  /** A share that is known to be lost. */
  missed: number;
  /** The phase by which f has turned the solution so far. */
  turn: number;
}

/** The state after another look. Over a long run the lag can outweigh the loss. A driven field is measured against its largest mass. */
export function measured(
  last: ResolutionState,
  { problem }: Discretisation,
  sample: Sample,
  isDriven: boolean,
): ResolutionState {
  const { time, steps, loss, mass, missed, turn } = sample;
  const largestMass = Math.max(last.largestMass, mass);
  const norm = Math.sqrt(isDriven ? largestMass : mass) || Infinity;
  const rate = lagPerLoss(problem) * (loss.slope / norm) ** 2;
  const shrinkage = isDriven && largestMass ? last.largestMass / largestMass : 1;
  const lag = shrinkage * last.lag + Math.min(rate, last.rate) * Math.abs(time - last.time);
  // The mesh also pulls at a soliton's speed and size, and f turns that into a growing phase.
  const growth = Math.min(4, 1 + turn / 5);
  const share = Math.max(loss.norm / norm, Math.min(growth * lag, laggingNorm(loss, problem.degree) / norm), missed);
  const worst = Math.max(Math.sqrt(shrinkage) * last.worst, Math.min(1, share));
  return { worst, first: last.first, lag, time, steps, rate, largestMass };
}

function asShare(share: number): string {
  return share < 1e-3 ? brief(share, 1) : `${brief(100 * share, 2)}%`;
}

export function resolutionWarnings({ worst, first }: ResolutionState, remedy: string): Warning[] {
  if (!first) return [];
  const place = `from t = ${brief(first.time, 4)} on, first near x = ${brief(first.x, 4)}`;
  return [
    {
      code: "under-resolved",
      message: `the mesh fails to resolve about ${asShare(worst)} of the solution ${place}; ${remedy}`,
    },
  ];
}
