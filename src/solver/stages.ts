/** A tableau as the list of vector updates that the kernels carry out; see assembly/stepper/updates.ts. */
import { NO_VECTOR, Vector } from "../../assembly/abi.ts";
import type { MethodShape } from "../kernel/layout.ts";
import type { Butcher, Tableau } from "./tableaus.ts";

/** start + Σ implicit_j Δt L Y_j + Σ explicit_j Δt N(Y_j) */
interface Sum {
  vector: number;
  start: number;
  implicit: number[];
  explicit: number[];
}

/** Between steps, these vectors are free for other work. */
export const SCRATCH = [Vector.FirstSpare, Vector.FirstSpare + 1, Vector.FirstSpare + 2] as const;

export class StagePlan implements MethodShape {
  readonly gamma: number;
  readonly vectorCount: number;
  readonly stageCount: number;
  readonly stageTableLength: number;
  readonly firstStageImplicit: boolean;
  readonly errorVector: number;
  private readonly abscissae: number[];
  private readonly sums: Sum[];
  private readonly fixedPart: number[];
  private readonly perUnitStep: number[];

  constructor({ c, implicit, explicit }: Tableau, estimatesError: boolean) {
    this.gamma = implicit.a[1][1];
    this.abscissae = c;
    this.stageCount = c.length;
    this.firstStageImplicit = implicit.a[1][0] !== 0;
    this.errorVector = estimatesError ? Vector.FirstSpare + c.length - 1 : NO_VECTOR;
    this.vectorCount = Vector.FirstSpare + Math.max(SCRATCH.length, c.length - (estimatesError ? 0 : 1));

    this.sums = c.slice(1).map((_, n) => ({
      vector: Vector.FirstSpare + n,
      start: Vector.Current,
      implicit: implicit.a[n + 1].slice(0, -1),
      explicit: explicit.a[n + 1],
    }));
    this.sums.push({ vector: Vector.Next, start: Vector.Current, implicit: implicit.b, explicit: explicit.b });
    if (estimatesError) {
      const gap = ({ b, embedded }: Butcher): number[] => b.map((weight, j) => weight - (embedded?.[j] ?? NaN));
      this.sums.push({ vector: this.errorVector, start: NO_VECTOR, implicit: gap(implicit), explicit: gap(explicit) });
    }
    this.fixedPart = this.compose(0);
    this.perUnitStep = this.compose(1).map((value, n) => value - this.fixedPart[n]);
    this.stageTableLength = this.fixedPart.length;
  }

  stageTable(dt: number): number[] {
    return this.fixedPart.map((value, n) => value + dt * this.perUnitStep[n]);
  }

  /** In the layout of Stage and Update. The kernels' K is γΔt LY, except in the first stage, where it is LY. */
  private compose(dt: number): number[] {
    const started = new Set<Sum>();
    return this.abscissae.flatMap((abscissa, j) => {
      const updates = this.sums
        .filter((sum) => sum.implicit[j] || sum.explicit[j])
        .map((sum) => {
          const base = started.has(sum) ? sum.vector : sum.start;
          started.add(sum);
          const implicit = j ? sum.implicit[j] / this.gamma : sum.implicit[j] * dt;
          const explicit = sum.explicit[j] * dt;
          return [sum.vector, base, implicit, implicit, explicit, explicit];
        });
      return [abscissa, Vector.FirstSpare + j - 1, updates.length, ...updates.flat()];
    });
  }
}
