/** A run's error and outflow, in words. */
import { UNDER_RESOLVED } from "../../diagnostics/resolution.ts";
import { brief } from "../../errors.ts";
import type { Summary } from "../../solver/solve.ts";

function scientific(value: number, digits: number): string {
  return value ? Number(value.toPrecision(digits)).toExponential() : "0";
}

function measuredError(error: number, { largestNorm, invariants }: Summary): string {
  const hasShrunk = Math.sqrt(invariants.final.mass) < 0.99 * largestNorm;
  const norm = hasShrunk ? "the largest norm of the run" : "the solution's norm";
  const share = error && largestNorm ? `, which is ${scientific(error / largestNorm, 2)} of ${norm}` : "";
  return `a finer run puts the L2 error at the end at ${scientific(error, 2)}${share}`;
}

/** `remedy` says how to have the error measured. */
export function accuracyInWords(summary: Summary, remedy: string): string {
  const { verified, estimatedError, error, resolution } = summary;
  if (estimatedError !== null) {
    const verdict = verified === null ? "Measured" : verified ? "Verified" : "Not within the tolerance";
    return `${verdict}: ${measuredError(estimatedError, summary)}.`;
  }
  if (verified === false) return "Not verified: the error could not be measured.";
  if (error) return `Not verified by a finer run. Against exact, the L2 error is ${scientific(error.l2, 2)}.`;
  const mesh =
    resolution > UNDER_RESOLVED
      ? ` The mesh is too coarse: it fails to resolve about ${brief(100 * resolution, 2)}% of the solution.`
      : "";
  return `Not verified: the error was not measured. ${remedy}${mesh}`;
}

/** What `accuracyInWords` leaves unsaid of `exact`, if anything. A run's error cannot be far above its measured one. */
export function exactInWords({ error, estimatedError, largestNorm }: Summary): string {
  if (!error) return "";
  const distance = `Against exact, the L2 error is ${scientific(error.l2, 2)}`;
  if (error.l2 > Math.max(1e-3 * largestNorm, 100 * (estimatedError ?? 1e-3 * largestNorm)))
    return estimatedError === null
      ? "That is so large that exact may not solve this problem."
      : `${distance}. That is far more than was measured, so exact does not solve this problem.`;
  return estimatedError === null ? "" : `${distance}.`;
}

export function outflowInWords({ outflow }: Summary): string {
  if (!outflow) return "";
  return `The outflow of mass is ${brief(outflow.left, 6)} on the left and ${brief(outflow.right, 6)} on the right.`;
}
