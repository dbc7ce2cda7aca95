import { UwdgError } from "../errors.ts";
import type { Solution } from "../space/solution.ts";

export type FailureCode = "blow-up" | "collapse" | "step-too-small" | "singular-stage" | "no-convergence";

/** The run could not go on. `fields` are the last good state, at `time`. */
export class NumericalError extends UwdgError {
  override name = "NumericalError";
  declare readonly code: FailureCode;
  readonly time: number;
  /** Of the first field. */
  readonly solution: Solution;
  readonly fields: Record<string, { solution: Solution }>;

  constructor(
    code: FailureCode,
    message: string,
    solution: Solution,
    fields: NumericalError["fields"] = { u: { solution } },
  ) {
    super(code, message);
    this.time = solution.time;
    this.solution = solution;
    this.fields = fields;
  }
}
