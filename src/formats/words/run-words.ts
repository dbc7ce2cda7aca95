/** What a run has found, in words: in the terminal, in its report and in the playground. */
import { brief } from "../../errors.ts";
import type { Summary } from "../../solver/solve.ts";

export function statesInWords({ fields }: Summary): string[] {
  return Object.entries(fields).flatMap(([name, { stationary }], _, { length }) =>
    stationary
      ? `The stationary state${length > 1 ? ` of ${name}` : ""} has μ = ${brief(stationary.mu, 12)}, with a residual of ${brief(stationary.residual, 2)}.`
      : [],
  );
}

export function outflowInWords({ outflow }: Summary): string {
  if (!outflow) return "";
  return `The outflow of mass is ${brief(outflow.left, 6)} on the left and ${brief(outflow.right, 6)} on the right.`;
}
