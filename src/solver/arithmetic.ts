import type { Needs } from "../kernel/layout.ts";
import { needsOfMethod } from "../steps/needs.ts";
import { stepsInDoubles } from "../steps/stepper.ts";
import type { TimeMethod } from "../time/method.ts";
import type { Checkpoint } from "./checkpoint.ts";
import type { Prepared } from "./prepare.ts";
import { Run } from "./run.ts";

/** How a precision sets up its time method and its run. */
export interface Arithmetic {
  method(planned: TimeMethod): TimeMethod;
  needs(method: TimeMethod): Needs;
  run(prepared: Prepared, saved?: Checkpoint): Run;
}

export const DOUBLES: Arithmetic = {
  method: (planned) => planned,
  needs: needsOfMethod,
  run: (prepared, saved) => new Run(prepared, stepsInDoubles, saved),
};
