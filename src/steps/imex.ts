/**
 * IMEX steps. A field whose terms are its own takes whole steps in assembly/stages/imex.ts, in one pass for each stage. Coupled
 * terms need every stage on the whole mesh first, so there the same stages are taken vector by vector.
 */
import { ExplicitKind, NO_VECTOR, Vector } from "../../assembly/abi.ts";
import type { Discretisation } from "../discrete/discretisation.ts";
import type { Passage } from "../discrete/open-ends.ts";
import { recordBytes, Struct } from "../kernel/struct.ts";
import type { TitledPair } from "../time/imex-pairs.ts";
import { type StepPlan, type StepReport, timeWithin } from "../time/semidiscretisation.ts";
import { type Stage, stagesOf } from "./imex-stages.ts";
import { failedStep, isFactoredFor, type Steps, type StepsState } from "./steps.ts";

/** Of the last step that was tried. */
interface Tried {
  steps: number;
  mass: number;
  /** The largest of any step, with the waves that are too fast for it. */
  estimate: number;
}

export class ImexSteps implements Steps {
  readonly stepsPerAttempt: number;
  private readonly space: Discretisation;
  private readonly state: StepsState;
  private readonly pair: TitledPair;
  private readonly errorVector: number;
  private fields?: Discretisation["fields"];
  /** Unless the steps go by vectors: each field's job in the kernels, and the address of that job's stages. */
  private fused: { job: Struct<"ImexBatch">; address: number }[] = [];
  private stages: Stage[] = [];
  /** With the last attempt. */
  private passed?: Passage;

  constructor(space: Discretisation, state: StepsState, pair: TitledPair, isAdaptive: boolean) {
    const { byVectors, callsOut } = space.compiled.inputs;
    this.space = space;
    this.state = state;
    this.pair = pair;
    this.errorVector = isAdaptive ? Vector.FirstSpare + pair.explicit.b.length - 1 : NO_VECTOR;
    // A user's function may throw, and the steps before would then go uncounted.
    this.stepsPerAttempt = space.fields.length > 1 || byVectors || callsOut ? 1 : Infinity;
  }

  carried(): number[] {
    return [];
  }

  private placeJobs(): void {
    const { space, errorVector } = this;
    const { workspace } = space.scheme;
    const stageCount = this.pair.explicit.b.length;
    this.fields = space.fields;
    this.fused = (space.compiled.inputs.byVectors ? [] : space.fields).map(({ layout }) => {
      const address = workspace.reserve(
        stageCount * (recordBytes("ImexStage") + (stageCount + 1) * recordBytes("Update")),
      );
      const job = new Struct(workspace, "ImexBatch", {
        stages: address,
        stageCount,
        errorVector,
        system: layout.systems[0],
      });
      return { job, address };
    });
  }

  private setSystems({ dt, stages }: StepPlan): void {
    const { space, pair } = this;
    if (this.fields !== space.fields) this.placeJobs();
    this.state.factored = { dt, stages };
    this.stages = stagesOf(pair, dt, this.errorVector);
    space.setSystems({
      taus: [{ re: pair.implicit.a[1][1] * dt, im: 0 }],
      frequency: 0,
      negligible: 0,
      mostIterated: 0,
    });
    for (let [n, { address }] of this.fused.entries()) {
      const { scheme, input } = space.fields[n];
      for (const { updates, weight: _, ...stage } of this.stages) {
        const usesExplicit = stage.usesExplicit && input.terms.kind !== ExplicitKind.None;
        new Struct(scheme.workspace, "ImexStage", { ...stage, usesExplicit, updateCount: updates.length }, address);
        address += recordBytes("ImexStage");
        for (const update of updates) {
          new Struct(scheme.workspace, "Update", update, address);
          address += recordBytes("Update");
        }
      }
    }
  }

  /** Fills Vector.Next, and the error's vector. Returns whether every stage had factors. */
  private stepByVectors(plan: StepPlan): boolean {
    const { space } = this;
    const [implicit, value, explicit] = space.work;
    const timeAt = (abscissa: number): number =>
      abscissa < 0 || abscissa > 1
        ? plan.origin + plan.from * plan.dt + abscissa * plan.dt
        : timeWithin(plan, abscissa);
    for (const { predictor, usesImplicit, usesExplicit, updates, ...stage } of this.stages) {
      const time = timeAt(stage.implicitAbscissa);
      const y = predictor === NO_VECTOR ? Vector.Current : value;
      if (predictor !== NO_VECTOR) {
        if (!space.factor(time)) return false;
        space.combine(implicit, 1, predictor);
        space.increment(0, implicit, time, plan.allowance.floor);
        space.combine(value, 1, predictor, 1, implicit);
      } else if (usesImplicit) space.applyOperator(implicit, y, time);
      if (usesExplicit) space.applyExplicit(explicit, y, timeAt(stage.explicitAbscissa));
      if (space.ends && stage.weight) this.passed = space.ends.add(this.passed, y, time, stage.weight);
      for (const { target, base, ...weights } of updates) {
        const from = base === NO_VECTOR ? y : base;
        space.combine(target, Number(base !== NO_VECTOR), from, weights.implicit, usesImplicit ? implicit : from);
        if (weights.explicit) space.combine(target, 1, target, { re: 0, im: weights.explicit }, explicit);
      }
    }
    return true;
  }

  /** By the kernels, for fields that do not meet. */
  private stepFieldByField({ origin, dt, from, count, earliest, latest, allowance }: StepPlan): boolean {
    const { space } = this;
    const { tolerance: limit, floor, massLimit, leastMass } = allowance;
    if (!space.factor(earliest)) return false;
    for (const [n, { job }] of this.fused.entries()) {
      job.set({ origin, dt, from, to: from + count, earliest, latest, floor, massLimit, limit, leastMass });
      space.fields[n].scheme.run("attemptImex", job.address);
    }
    return true;
  }

  private tried({ from, allowance }: StepPlan): Tried {
    const { space, errorVector, fused } = this;
    if (fused.length === 1) {
      const [{ job }] = fused;
      return { steps: job.get("last") + 1 - from, mass: job.get("mass"), estimate: job.get("estimate") };
    }
    const mass = space.weigh(Vector.Next);
    const error = errorVector === NO_VECTOR ? 0 : space.norm(errorVector);
    return { steps: 1, mass, estimate: error && error / Math.sqrt(Math.max(mass, allowance.leastMass)) };
  }

  attempt(plan: StepPlan): StepReport {
    const { tail, leastMass } = plan.allowance;
    const hasFactored = !isFactoredFor(this.state, plan);
    if (hasFactored || this.fields !== this.space.fields) this.setSystems(plan);
    this.passed = this.state.passed;
    if (!(this.fused.length ? this.stepFieldByField(plan) : this.stepByVectors(plan)))
      return failedStep("singular", hasFactored);
    const { steps, mass, estimate } = this.tried(plan);
    // The estimate cannot tell fast waves from its error, so as much of it as a rough tail may be is taken for that.
    const damped = tail && Math.min(estimate, tail / Math.sqrt(Math.max(mass, leastMass)));
    return { steps, mass, error: estimate - damped, damped, contraction: 0, hasFactored };
  }

  accept(): void {
    this.state.passed = this.passed;
  }
}
