/** The semidiscretisation on a mesh that stays: a method's steps, and the relaxation of those that stand. */
import type { Discretisation, Integrals } from "../discrete/discretisation.ts";
import type { CollocationName } from "../problem/input.ts";
import type { TimeMethod } from "../time/method.ts";
import type { Semidiscretisation, StepPlan, StepReport } from "../time/semidiscretisation.ts";
import { CollocationSteps } from "./collocation.ts";
import { ImexSteps } from "./imex.ts";
import { Relaxation } from "./relaxation.ts";
import type { Steps, StepsState } from "./steps.ts";

export type StepsFactory = (space: Discretisation, state: StepsState, method: TimeMethod) => Steps;

export const stepsInDoubles: StepsFactory = (space, state, method) =>
  method.pair
    ? new ImexSteps(space, state, method.pair, !!method.tuning)
    : new CollocationSteps(space, state, method.summary().name as CollocationName, !!method.tuning);

export class Stepper implements Semidiscretisation {
  readonly affordableSteps = null;
  readonly stepsPerAttempt: number;
  readonly steps: Steps;
  private readonly space: Discretisation;
  private readonly state: StepsState;
  private readonly relaxation: Relaxation;

  /** `initial` are the integrals to conserve, if the problem asks for that. */
  constructor(space: Discretisation, steps: Steps, state: StepsState, initial: Integrals) {
    this.space = space;
    this.steps = steps;
    this.state = state;
    this.relaxation = new Relaxation(space, initial);
    this.stepsPerAttempt = space.problem.schedule.conserve === "nothing" ? steps.stepsPerAttempt : 1;
  }

  get unknowns(): number {
    return this.space.unknowns;
  }

  attempt(plan: StepPlan): StepReport {
    return this.steps.attempt(plan);
  }

  /** Returns the step's stretch. A user's function may throw here too; then the step is taken back. */
  private keepEnergy({ arrival, dt }: StepPlan, mass: number): number {
    const next = { ...this.state.relaxation };
    try {
      const stretch = this.relaxation.keepEnergy(mass, next, arrival && 1 - arrival.lead / dt);
      this.state.relaxation = next;
      return stretch;
    } catch (error) {
      this.space.swap();
      throw error;
    }
  }

  accept(plan: StepPlan, { mass }: StepReport): number {
    const { space, state } = this;
    const { conserve } = space.problem.schedule;
    space.swap();
    if (conserve === "mass") this.relaxation.keepMass(mass);
    const stretch = conserve === "energy" ? this.keepEnergy(plan, mass) : 1;
    this.steps.accept(plan);
    state.usedStages = Math.max(state.usedStages, plan.stages);
    return stretch;
  }

  carried(): number[] {
    return this.steps.carried();
  }

  followWave(): number {
    return this.steps.followWave?.() ?? 0;
  }

  /** After the solution has moved to another mesh. */
  takeUpMesh(time: number): void {
    const { space, state } = this;
    state.factored = null;
    if (space.problem.schedule.conserve === "energy")
      state.relaxation = { ...state.relaxation, quadratic: space.integrals(time).quadratic };
  }
}
