/** A time method as the loop sees it. src/steps takes its steps. */
import type { TitledPair } from "./imex-pairs.ts";
import type { Tuning } from "./tunings.ts";

export interface MethodSummary {
  /** As in `time.method`, or `custom` for one's own pair. */
  name: string;
  /** With adaptive stages, both are the highest that were used. */
  stages: number;
  order: number;
}

export interface TimeMethod {
  /** Null for collocation. */
  readonly pair: TitledPair | null;
  readonly mostStages: number;
  /** Whether its steps leave waves undamped, however fast. */
  readonly keepsFastWaves: boolean;
  /** Null for fixed steps. */
  readonly tuning: Tuning | null;
  /** Without `stages`, each of these is for the most. */
  summary(stages?: number): MethodSummary;
  /** Roughly the solves in a step. */
  solves(stages?: number): number;
  /** A step follows a term in time if a polynomial through this many points does. */
  points(stages: number): number;
}
