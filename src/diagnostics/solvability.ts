/** Ends a run in which a follower that floats has no solution, as the mean of its source is not 0. */
import { Vector } from "../../assembly/abi.ts";
import { brief, InputError } from "../errors.ts";
import { floats } from "../problem/equation/floating.ts";
import type { FieldPlan } from "../problem/field.ts";
import type { Evolution } from "../steps/evolution.ts";

/** The mean may be this many times the run's error. */
const MARGIN = 3;
const ROUNDING = 1e-12;
/** Fixed steps do not know their error. They may move the mean as far as they may move an invariant without a warning. */
const OF_FIXED_STEPS = 1e-3;

export class SolvabilityMonitor {
  private readonly evolution: Evolution;
  private readonly floating: FieldPlan[];
  /** Of each source so far. Errors outlast a source that dies away. */
  private readonly largest: number[];

  constructor(evolution: Evolution) {
    const { fields, radial } = evolution.space.problem;
    this.evolution = evolution;
    this.floating = fields.filter((field) => floats(field, radial));
    this.largest = this.floating.map(() => 0);
  }

  /** As a share of the source's size. */
  private allowed(unresolved: number): number {
    const { space, state, fixedStep, movingMesh } = this.evolution;
    const { tolerance } = space.problem.schedule;
    // On a mesh that stays, the tolerance is that of one step.
    const ofSteps = fixedStep ? 0 : tolerance * (movingMesh ? 1 : 1 + state.steps);
    const error = Math.max(ROUNDING, unresolved, ofSteps, space.problem.tolerance ?? 0);
    return Math.max(MARGIN * error, fixedStep && state.steps ? OF_FIXED_STEPS : 0);
  }

  /** `unresolved` is the share of the solution that the mesh has missed. */
  check(unresolved: number): void {
    if (!this.floating.length) return;
    const { space, state, integrator } = this.evolution;
    space.runTasks("sources", Vector.Current, Vector.Current, integrator.timeOfTerms);
    const means = space.inputs.slice(-2 * this.floating.length).map((integral) => {
      const [{ re, im }] = integral.traces(Vector.Current, 0, 1);
      return Math.hypot(re, im) / space.mesh.length;
    });
    for (const [n, { name, pathOf }] of this.floating.entries()) {
      const [mean, size] = means.slice(2 * n);
      this.largest[n] = Math.max(this.largest[n], size || 0);
      if (!(mean > this.allowed(unresolved) * this.largest[n])) continue;
      const steps = state.steps ? ". If the equations keep that mean at 0, shorten the steps" : "";
      throw new InputError(
        pathOf("equation"),
        `has no solution at t = ${brief(state.time)}: with these ends it is singular, and needs a source of mean 0, but the mean is off by ${brief(mean, 3)}. Subtract the mean, which integral(…) can give, or add a term in ${name} itself${steps}`,
      );
    }
  }
}
