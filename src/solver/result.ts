/** What `solve` takes and gives. */
import type { Invariants } from "../diagnostics/invariants.ts";
import type { Observed } from "../diagnostics/observables/observer.ts";
import type { Warning } from "../errors.ts";
import type { Norms } from "../space/sampling.ts";
import type { Solution } from "../space/solution.ts";
import type { RunFigures } from "./figures.ts";
import type { SolverOptions } from "./start.ts";

export interface Progress {
  time: number;
  steps: number;
  /** Of the whole call, from 0 to 1. */
  fraction: number;
  /** 0, and one more each time that `verify` starts the run again. */
  attempt: number;
}

export type Snapshot<Field extends string = string, Energy = number | null> = {
  time: number;
  /** Of the first field. */
  solution: Solution;
  fields: Record<Field, { solution: Solution }>;
  invariants: Invariants<Energy>;
  observables: Observed;
  /** 0, and one more each time that `verify` starts the run again. The earlier snapshots are then void. */
  attempt: number;
};

export interface SolveOptions<Field extends string = string, Energy = number | null> extends SolverOptions {
  signal?: AbortSignal;
  onProgress?(progress: Progress): void;
  /** The run waits for a returned promise, and keeps no snapshot itself. */
  onSnapshot?(snapshot: Snapshot<Field, Energy>): unknown;
  /** Called every `checkpointSeconds` (60 by default), on abort and at the end. */
  onCheckpoint?(checkpoint: Uint8Array): unknown;
  checkpointSeconds?: number;
  /** Points at which to report the final solution. */
  probes?: readonly number[];
  /** Measure the error by a second, finer run. */
  estimate?: boolean;
  /** Measure the error, and solve more finely until it is within the problem's `tolerance`. */
  verify?: boolean;
}

export interface FieldSummary {
  /** Otherwise it follows the others. */
  evolves: boolean;
  probes: Summary["probes"];
  error: Norms | null;
  /** What its error is measured against: its largest L2 norm over the run, or more if the other fields feed it larger errors. */
  scale: number;
  mass: { initial: number; final: number };
  stationary: RunFigures["stationary"];
}

export interface Summary<Field extends string = string, Energy = number | null> extends RunFigures {
  /** Over all fields that evolve. */
  error: Norms | null;
  /** The L2 distance from a finer run at the end, if `estimate` or `verify` asked for it. */
  estimatedError: number | null;
  /** With `verify`, whether that error is within `tolerance` times `largestNorm`, and so is that of each field. */
  verified: boolean | null;
  invariants: { initial: Invariants<Energy>; final: Invariants<Energy> };
  observables: { initial: Observed; final: Observed };
  /** Of the first field. */
  probes: { x: number; re: number; im: number }[];
  fields: Record<Field, FieldSummary>;
  warnings: Warning[];
  seconds: { setup: number; stepping: number };
}

export interface SolveResult<Field extends string = string, Energy = number | null> extends Summary<Field, Energy> {
  /** Of the first field. */
  solution: Solution;
  fields: Record<Field, FieldSummary & { solution: Solution }>;
}

/** All of a result that JSON can hold. */
export function summaryOf({ solution: _, ...result }: SolveResult): Summary {
  const fields = Object.entries(result.fields).map(([name, { solution: _, ...figures }]) => [name, figures]);
  return { ...result, fields: Object.fromEntries(fields) };
}
