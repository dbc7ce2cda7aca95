/** The time loop: cuts each span into equal steps and hands them to the kernels in batches. */
import { Halt, Vector } from "../../assembly/abi.ts";
import { brief } from "../errors.ts";
import { LIMITS } from "../problem/limits.ts";
import type { Solution } from "../space/solution.ts";
import { canCollapse, hasCollapsed, isFocusing } from "./collapse.ts";
import { type Discretisation, solutionOf } from "./discretise.ts";
import { type FailureCode, NumericalError } from "./failure.ts";
import { type Integrals, integralsOf } from "./invariants.ts";
import { MAX_STRETCH, Relaxation, type RelaxationState } from "./relaxation.ts";
import { type ControlState, StepControl } from "./step-control.ts";
import { TABLEAUS } from "./tableaus.ts";

/** Equal steps from `origin` to `stop`. Relaxation lets time run ahead of them by `lead`. */
interface Span {
  origin: number;
  stop: number;
  taken: number;
  total: number;
  lead: number;
}

/** With the solution, all that decides the bits of later steps. Checkpoints store it. */
export interface IntegratorState {
  time: number;
  steps: number;
  rejected: number;
  factorisations: number;
  /** The step that is factored, or 0. */
  dt: number;
  span: Span | null;
  /** Parts of the solution below 1e-16 of this are dropped. */
  floor: number;
  control: ControlState;
  relaxation: RelaxationState;
}

/** Unknowns times stages in a batch: a few milliseconds of work. */
const BATCH_WORK = 2 ** 20;
const STEPS_PER_COLLAPSE_CHECK = 32;
/** Where mass cannot grow, a step that leaves this many times the initial mass has failed. */
const MASS_GROWTH_LIMIT = 4;

export class Integrator {
  readonly parts: Discretisation;
  readonly initial: Integrals;
  state: IntegratorState;
  private readonly control: StepControl | null;
  private readonly relaxation: Relaxation | null;
  private readonly watchesCollapse: boolean;
  private readonly batchSteps: number;

  constructor(parts: Discretisation) {
    const { start, end, tolerance, method, conserve } = parts.problem.schedule;
    this.parts = parts;
    this.initial = integralsOf(parts.stepper, start);
    this.control = parts.longestStep ? null : new StepControl(tolerance, TABLEAUS[method].order);
    this.relaxation = conserve === "nothing" ? null : new Relaxation(parts.stepper, this.initial);
    this.watchesCollapse = canCollapse(parts);
    const byWork = Math.ceil(BATCH_WORK / (parts.mesh.cells * parts.modes.count * parts.plan.stageCount));
    this.batchSteps = this.relaxation
      ? 1
      : Math.min(byWork, this.watchesCollapse ? STEPS_PER_COLLAPSE_CHECK : Infinity);
    this.state = {
      time: start,
      steps: 0,
      rejected: 0,
      factorisations: 0,
      dt: 0,
      span: null,
      floor: 0,
      control: StepControl.initialState(end - start),
      relaxation: { quadratic: this.initial.quadratic, curvature: 0, trusted: 0 },
    };
    this.followScale(this.initial.mass);
  }

  solution(): Solution {
    return solutionOf(this.parts, this.state.time);
  }

  restore(state: IntegratorState, modal: Float64Array): void {
    this.state = state;
    this.parts.stepper.writeSolution(modal);
    if (state.dt) this.factor(state.dt);
  }

  private fail(code: FailureCode, what: string, advice: string): never {
    throw new NumericalError(
      code,
      `${what} at t = ${brief(this.state.time)}, after ${this.state.steps} steps. ${advice}`,
      this.solution(),
    );
  }

  private followScale(mass: number): void {
    this.state.floor = 1e-40 * Math.sqrt(mass / this.parts.mesh.length);
  }

  private factor(dt: number): void {
    const { stepper, plan } = this.parts;
    this.state.dt = 0;
    if (!stepper.prepare(plan.gamma * dt, plan.stageTable(dt))) {
      this.fail("singular-stage", "the implicit stage has no solution", "Change time.step, or use a stable flux");
    }
    this.state.dt = dt;
  }

  private cutSpan(stop: number): Span {
    const { state } = this;
    const length = stop - state.time;
    const longest = this.parts.longestStep ?? state.control.proposal;
    const rounding = 4 * Number.EPSILON * Math.max(Math.abs(stop), Math.abs(state.time));
    if (longest < length && (longest < rounding || length / longest > 10 * LIMITS.steps)) {
      const advice = this.control
        ? "The solution or a term of the equation may be singular there; if not, raise time.tolerance"
        : "Lengthen time.step";
      this.fail("step-too-small", `the step is down to ${brief(longest, 2)}`, advice);
    }
    const total = Math.max(1, Math.ceil((length - rounding) / longest));
    // Spans that differ by rounding alone share their factors.
    if (Math.abs(total * state.dt - length) > rounding || !state.dt) {
      this.factor(length / total);
      state.factorisations++;
    }
    return { origin: state.time, stop, taken: 0, total, lead: 0 };
  }

  private relax(span: Span, mass: number): void {
    const { relaxation, state } = this;
    if (this.parts.problem.schedule.conserve === "mass") relaxation?.keepMass(mass);
    else if (relaxation) {
      const forced = span.taken === span.total ? 1 - span.lead / state.dt : null;
      span.lead += (relaxation.keepEnergy(mass, state.relaxation, forced) - 1) * state.dt;
    }
  }

  /** Takes a few milliseconds' worth of steps towards `stop`, and reaches it exactly in the end. */
  advanceBatch(stop: number): void {
    const { state, control } = this;
    const { stepper, balance, problem } = this.parts;
    const span =
      state.span?.stop === stop && Math.abs(state.span.lead) <= MAX_STRETCH * state.dt
        ? state.span
        : this.cutSpan(stop);
    const count = Math.min(this.batchSteps, span.total - span.taken, control ? state.control.untilReview : Infinity);
    const massLimit = balance.canGainMass ? 1e200 : MASS_GROWTH_LIMIT * this.initial.mass;
    const from = span.taken;
    span.taken = stepper.team.run(
      "advance",
      span.origin + span.lead,
      state.dt,
      from,
      from + count,
      state.floor,
      massLimit,
      problem.schedule.tolerance,
    );
    const { halt, mass, errorEstimate } = stepper.team.leader;

    if (halt.value === Halt.Done) this.relax(span, mass.value);
    const hasArrived = span.taken === span.total;
    state.steps += span.taken - from;
    state.time = hasArrived ? stop : span.origin + span.lead + span.taken * state.dt;
    state.span = hasArrived ? null : span;
    if (hasArrived) this.followScale(mass.value);

    if (halt.value === Halt.BlowUp) this.fail("blow-up", "the solution blew up", this.blowUpAdvice());
    if (halt.value === Halt.Rejected) {
      control?.reject(state.control, state.dt, errorEstimate.value);
      state.rejected++;
      state.span = null;
    } else if (control?.accept(state.control, state.dt, count, errorEstimate.value)) {
      state.span = null;
    }
    if (this.watchesCollapse && (hasArrived || count > 1 || state.steps % 8 === 0)) this.checkCollapse();
  }

  private blowUpAdvice(): string {
    const { warnings, balance } = this.parts;
    if (warnings.some(({ code }) => code === "unstable-flux")) return "The flux is unstable";
    const terms = balance.canGainMass ? "f, the potential, the source and the boundary data stay" : "f stays";
    const shorter = this.control
      ? "Lower time.tolerance"
      : `The step ${brief(this.state.dt, 3)} is probably too long: shorten time.step, or leave it out for adaptive steps`;
    return `${shorter}. If that does not help, ${this.watchesCollapse ? "the solution may be collapsing, as it can with this f" : `check that ${terms} finite`}`;
  }

  private checkCollapse(): void {
    const { stepper } = this.parts;
    const { time } = this.state;
    if (!isFocusing(this.initial, stepper.integrate(Vector.Current, time))) return;
    if (!hasCollapsed(integralsOf(stepper, time), this.solution())) return;
    const advice =
      "Its peak has narrowed to the width of a cell, and no shorter step will help. A finer mesh there follows it further";
    this.fail("collapse", "the solution collapses", advice);
  }
}
