import type { ComplexNumber } from "../../problem/expression/real.ts";
import type { Solution } from "../../space/solution.ts";

export interface Measured extends ComplexNumber {
  isAccurate: boolean;
}

/** Gives one observable at the snapshots of one run. Each is the solutions of the fields in turn, on one mesh. */
export type Measure = (solutions: readonly Solution[]) => Measured;
