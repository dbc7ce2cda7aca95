import type { Conserved } from "../diagnostics/invariants.ts";
import type { MethodSummary } from "../time/method.ts";

/** What a run says of itself in a summary. */
export interface RunFigures {
  time: number;
  steps: number;
  /** Adaptive steps that were tried and dropped, and how often the implicit matrix was factored. */
  rejectedSteps: number;
  factorisations: number;
  method: MethodSummary;
  threads: number;
  /** Over the run. */
  cells: { min: number; max: number };
  /** The largest share of the L2 norm that the mesh failed to resolve, estimated. */
  resolution: number;
  /** The largest L2 norm of the run, to which `tolerance` is relative. */
  largestNorm: number;
  projection: "l2" | "flux";
  /** The invariants that this problem keeps. */
  conserved: Conserved[];
  /** The mass that has left through each open end. */
  outflow: { left: number; right: number } | null;
  /** Of a stationary initial state. */
  stationary: { mu: number; residual: number } | null;
}
