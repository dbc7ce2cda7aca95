/** An IMEX pair, as a list of stages with their vector updates. */
import { NO_VECTOR, Vector } from "../../assembly/abi.ts";
import { type Discretisation, SCRATCH } from "../discrete/discretisation.ts";
import type { Needs } from "../kernel/layout.ts";
import type { Butcher } from "../problem/pair.ts";
import { StepController } from "./controller.ts";
import type { TitledPair } from "./imex-pairs.ts";
import { ImexSteps, type Stage } from "./imex-steps.ts";
import { imexTuning } from "./imex-tuning.ts";
import type { Batch, MethodSummary, Outcome, SteppingState, TimeMethod } from "./method.ts";

/** start + Σ implicit_j Δt L Y_j + Σ explicit_j Δt N(Y_j) */
interface Sum {
  vector: number;
  start: number;
  implicit: number[];
  explicit: number[];
}

export class Imex implements TimeMethod {
  readonly needs: Needs;
  readonly controller: StepController | null;
  private readonly name: string;
  private readonly pair: TitledPair;
  private readonly stageCount: number;
  private readonly gamma: number;
  private readonly errorVector: number;
  private readonly sums: Sum[];
  private steps: ImexSteps | null = null;

  constructor(name: string, pair: TitledPair, isAdaptive: boolean) {
    const { implicit, explicit } = pair;
    const count = explicit.b.length;
    this.name = name;
    this.pair = pair;
    this.stageCount = count;
    this.gamma = implicit.a[1][1];
    this.controller = isAdaptive ? new StepController(imexTuning(pair.order, count)) : null;
    this.errorVector = isAdaptive ? Vector.FirstSpare + count - 1 : NO_VECTOR;
    this.needs = {
      vectors: Vector.FirstSpare + Math.max(SCRATCH.length, count - (isAdaptive ? 0 : 1)),
      systems: 1,
      stageBlocks: 0,
    };

    // If the result starts only when the first predictor is used up, one vector holds both and stays in the cache.
    const startsLate = !implicit.b[0] && !explicit.b[0];
    this.sums = explicit.a.slice(1).map((row, n) => ({
      vector: n === 0 && startsLate ? Vector.Next : Vector.FirstSpare + n,
      start: Vector.Current,
      implicit: implicit.a[n + 1].slice(0, -1),
      explicit: row,
    }));
    this.sums.push({ vector: Vector.Next, start: Vector.Current, implicit: implicit.b, explicit: explicit.b });
    if (isAdaptive) {
      const gap = ({ b, embedded }: Butcher): number[] => b.map((weight, j) => weight - (embedded?.[j] ?? NaN));
      this.sums.push({ vector: this.errorVector, start: NO_VECTOR, implicit: gap(implicit), explicit: gap(explicit) });
    }
  }

  summary(): MethodSummary {
    return { name: this.name, stages: this.stageCount, order: this.pair.order };
  }

  solves(): number {
    return this.stageCount - 1;
  }

  /** The error estimate takes care of whatever is smooth over a step. */
  points(): number {
    return this.controller ? 10 : Math.max(4, this.pair.order);
  }

  carried(): number[] {
    return [];
  }

  begin(): void {}

  /** K is γΔt LY, except in the first stage, where it is LY. */
  private stagesOf(dt: number): Stage[] {
    const abscissa = ({ a }: Butcher, j: number): number =>
      this.pair.c?.[j] ?? a[j].reduce((sum, entry) => sum + entry, 0);
    const isUsedBy = (sum: Sum, j: number): boolean => !!(sum.implicit[j] || sum.explicit[j]);
    const started = new Set<Sum>();
    return Array.from({ length: this.stageCount }, (_, j) => {
      // A predictor without terms is a copy of u.
      const sums = this.sums.filter((sum) => isUsedBy(sum, j) || (sum === this.sums[j] && !started.has(sum)));
      const updates = sums.map((sum) => ({
        target: sum.vector,
        base: started.has(sum) ? sum.vector : sum.start,
        implicit: j ? sum.implicit[j] / this.gamma : sum.implicit[j] * dt,
        explicit: sum.explicit[j] * dt,
      }));
      for (const sum of sums) started.add(sum);
      return {
        implicitAbscissa: abscissa(this.pair.implicit, j),
        explicitAbscissa: abscissa(this.pair.explicit, j),
        predictor: j ? this.sums[j - 1].vector : NO_VECTOR,
        weight: this.pair.implicit.b[j] * dt,
        usesImplicit: j > 0 || sums.some((sum) => sum.implicit[0]),
        usesExplicit: sums.some((sum) => sum.explicit[j]),
        updates,
      };
    });
  }

  factor(space: Discretisation, dt: number): boolean {
    if (this.steps?.space !== space) this.steps = new ImexSteps(space, this.stageCount, this.errorVector);
    this.steps.setStages(this.stagesOf(dt));
    return space.factor([{ re: this.gamma * dt, im: 0 }]);
  }

  advance(_space: Discretisation, batch: Batch, _state: SteppingState, outcome: Outcome): void {
    this.steps?.advance(batch, outcome);
  }
}
