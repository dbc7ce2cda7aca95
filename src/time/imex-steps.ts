/**
 * IMEX steps on one mesh. A field whose terms are its own takes whole steps in assembly/stages/imex.ts, in one pass for each
 * stage. Coupled terms need every stage on the whole mesh first, so there the same stages are taken vector by vector.
 */
import { ExplicitKind, Halt, NO_VECTOR, Vector } from "../../assembly/abi.ts";
import type { Discretisation } from "../discrete/discretisation.ts";
import { recordBytes, Struct } from "../kernel/struct.ts";
import type { Batch, Outcome } from "./method.ts";

/** As `ImexStage` and `Update` in assembly/records.ts. */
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

export class ImexSteps {
  readonly space: Discretisation;
  private readonly errorVector: number;
  /** For each field, its job in the kernels and the address of that job's stages. */
  private readonly fused: { job: Struct<"ImexBatch">; address: number }[];
  private stages: Stage[] = [];

  constructor(space: Discretisation, stageCount: number, errorVector: number) {
    const { workspace } = space.scheme;
    this.space = space;
    this.errorVector = errorVector;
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

  setStages(stages: Stage[]): void {
    this.stages = stages;
    for (let [n, { address }] of this.fused.entries()) {
      const { scheme, input } = this.space.fields[n];
      for (const { updates, weight: _, ...stage } of stages) {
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

  /** Fills Vector.Next, and the error's vector. Adds to what has `passed` open ends, and returns the sum. */
  private stepByVectors(batch: Batch, start: number, before: Outcome["passed"]): Outcome["passed"] {
    let passed = before;
    const { space } = this;
    const [implicit, value, explicit] = space.work;
    const timeAt = (abscissa: number): number => {
      const time = start + abscissa * batch.dt;
      return abscissa < 0 || abscissa > 1 ? time : Math.max(batch.earliest, Math.min(time, batch.latest));
    };
    for (const { predictor, usesImplicit, usesExplicit, updates, ...stage } of this.stages) {
      const time = timeAt(stage.implicitAbscissa);
      const y = predictor === NO_VECTOR ? Vector.Current : value;
      space.freezeAt(time);
      if (predictor !== NO_VECTOR) {
        space.combine(implicit, 1, predictor);
        space.increment(0, implicit, time, batch.floor);
        space.combine(value, 1, predictor, 1, implicit);
      } else if (usesImplicit) space.applyOperator(implicit, y, time);
      if (usesExplicit) space.applyExplicit(explicit, y, timeAt(stage.explicitAbscissa), time);
      if (space.ends && stage.weight) passed = space.ends.add(passed, y, time, stage.weight);
      for (const { target, base, ...weights } of updates) {
        const from = base === NO_VECTOR ? y : base;
        space.combine(target, Number(base !== NO_VECTOR), from, weights.implicit, usesImplicit ? implicit : from);
        if (weights.explicit) space.combine(target, 1, target, { re: 0, im: weights.explicit }, explicit);
      }
    }
    return passed;
  }

  /** The same by the kernels, for fields that do not meet. They take the step, and it is taken back to be judged. */
  private stepFieldByField(batch: Batch, number: number): void {
    for (const [n, { job }] of this.fused.entries()) {
      const { scheme } = this.space.fields[n];
      const { currentSlot } = scheme;
      job.set(batch).set({ from: number, to: number + 1, limit: Infinity, massLimit: Infinity });
      scheme.run("advance", job.address);
      scheme.currentSlot = currentSlot;
    }
  }

  /** As `advance` in the kernels. */
  private advanceSystem(batch: Batch, outcome: Outcome): void {
    const { space, errorVector } = this;
    for (; outcome.taken < batch.to; outcome.taken++) {
      let { passed } = outcome;
      if (this.fused.length) this.stepFieldByField(batch, outcome.taken);
      else passed = this.stepByVectors(batch, batch.origin + outcome.taken * batch.dt, passed);
      outcome.mass = space.weigh(Vector.Next);
      if (errorVector !== NO_VECTOR) {
        const error = space.norm(errorVector);
        outcome.estimate = Math.max(
          outcome.estimate,
          error && error / Math.sqrt(Math.max(outcome.mass, batch.leastMass)),
        );
        if (!(outcome.estimate <= batch.limit && outcome.mass < Infinity)) outcome.halt = Halt.Rejected;
      }
      if (outcome.halt === Halt.Done && !(outcome.mass <= batch.massLimit)) outcome.halt = Halt.BlowUp;
      if (outcome.halt !== Halt.Done) return;
      outcome.passed = passed;
      space.swap();
    }
  }

  advance(batch: Batch, outcome: Outcome): void {
    if (this.fused.length !== 1) {
      this.advanceSystem(batch, outcome);
      return;
    }
    const job = this.fused[0].job.set(batch).set(outcome);
    try {
      this.space.scheme.run("advance", job.address);
    } finally {
      for (const name of ["taken", "halt", "mass", "estimate"] as const) outcome[name] = job.get(name);
    }
  }
}
