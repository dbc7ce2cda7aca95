/** An IMEX pair, as a list of stages with their vector updates. */
import { NO_VECTOR, Vector } from "../../assembly/abi.ts";
import type { Butcher } from "../problem/pair.ts";
import type { TitledPair } from "../time/imex-pairs.ts";

/** As `ImexStage` and `Update` in assembly/stages/records.ts. */
export interface Stage {
  implicitAbscissa: number;
  explicitAbscissa: number;
  predictor: number;
  /** In an integral over the step. The kernels do not have it. */
  weight: number;
  usesImplicit: boolean;
  usesExplicit: boolean;
  updates: { target: number; base: number; implicit: number; explicit: number }[];
}

/** start + Σ implicit_j Δt L Y_j + Σ explicit_j Δt N(Y_j) */
interface Sum {
  vector: number;
  start: number;
  implicit: number[];
  explicit: number[];
}

/** The predictors, the result, and any error. */
function sumsOf({ implicit, explicit }: TitledPair, errorVector: number): Sum[] {
  // If the result starts only when the first predictor is used up, one vector holds both and stays in the cache.
  const startsLate = !implicit.b[0] && !explicit.b[0];
  const sums: Sum[] = explicit.a.slice(1).map((row, n) => ({
    vector: n === 0 && startsLate ? Vector.Next : Vector.FirstSpare + n,
    start: Vector.Current,
    implicit: implicit.a[n + 1].slice(0, -1),
    explicit: row,
  }));
  sums.push({ vector: Vector.Next, start: Vector.Current, implicit: implicit.b, explicit: explicit.b });
  if (errorVector === NO_VECTOR) return sums;
  const gap = ({ b, embedded }: Butcher): number[] => b.map((weight, j) => weight - (embedded?.[j] ?? NaN));
  return [...sums, { vector: errorVector, start: NO_VECTOR, implicit: gap(implicit), explicit: gap(explicit) }];
}

/** K is γΔt LY, except in the first stage, where it is LY. */
export function stagesOf(pair: TitledPair, dt: number, errorVector: number): Stage[] {
  const all = sumsOf(pair, errorVector);
  const gamma = pair.implicit.a[1][1];
  const abscissa = ({ a }: Butcher, j: number): number => pair.c?.[j] ?? a[j].reduce((sum, entry) => sum + entry, 0);
  const isUsedBy = (sum: Sum, j: number): boolean => !!(sum.implicit[j] || sum.explicit[j]);
  const started = new Set<Sum>();
  return pair.explicit.b.map((_, j) => {
    // A predictor without terms is a copy of u.
    const sums = all.filter((sum) => isUsedBy(sum, j) || (sum === all[j] && !started.has(sum)));
    const updates = sums.map((sum) => ({
      target: sum.vector,
      base: started.has(sum) ? sum.vector : sum.start,
      implicit: j ? sum.implicit[j] / gamma : sum.implicit[j] * dt,
      explicit: sum.explicit[j] * dt,
    }));
    for (const sum of sums) started.add(sum);
    return {
      implicitAbscissa: abscissa(pair.implicit, j),
      explicitAbscissa: abscissa(pair.explicit, j),
      predictor: j ? all[j - 1].vector : NO_VECTOR,
      weight: pair.implicit.b[j] * dt,
      usesImplicit: j > 0 || sums.some((sum) => sum.implicit[0]),
      usesExplicit: sums.some((sum) => sum.explicit[j]),
      updates,
    };
  });
}
