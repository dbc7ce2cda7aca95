/** The time loop: cuts the way to each stop into equal steps, and hands them to the method in batches. */
import { Halt } from "../../assembly/abi.ts";
import type { Balance } from "../discrete/balance.ts";
import { type Discretisation, energyScale, type Integrals } from "../discrete/discretisation.ts";
import { brief } from "../errors.ts";
import { longestStepOf, type Schedule } from "../problem/schedule.ts";
import { Allowance, type AllowanceState } from "./allowance.ts";
import { type FailureCode, NumericalError } from "./failure.ts";
import type { Batch, Outcome, StepControl, TimeMethod } from "./method.ts";
import { Relaxation, type RelaxationState } from "./relaxation.ts";
import { type Demand, roundingAt, Sight } from "./sight.ts";
import { type ClockState, Cutter, endSpan, goesOn, insetAt, type Span } from "./spans.ts";

/** With the solution and the method's vectors, all that decides the bits of later steps. Checkpoints store it. */
export interface IntegratorState extends ClockState {
  rejected: number;
  factorisations: number;
  /** Parts of the solution below 1e-16 of this are dropped. */
  floor: number;
  /** ∫|u|² */
  mass?: number;
  /** The largest share of the solution that a step did not follow. */
  dropped?: number;
  allowance?: AllowanceState;
  relaxation: RelaxationState;
}

export interface Circumstances {
  balance: Balance;
  /** The largest |u|² of the initial data. */
  peak: number;
  mayCollapse: boolean;
  /** What may be to blame for a blow-up if the step is not; null if the flux surely is. */
  suspect: string | null;
}

/** A batch ends after a few milliseconds, counted in unknowns times solves, and often enough to watch the solution. */
const BATCH_WORK = 2 ** 20;
const BATCH_SOLVES = 96;
/** Where mass cannot grow, a step that leaves this many times the initial mass has failed. */
const MASS_GROWTH_LIMIT = 4;

export class Integrator {
  readonly method: TimeMethod;
  readonly initial: Integrals;
  readonly sight: Sight;
  readonly allowance: Allowance;
  /** Null for adaptive steps. */
  readonly fixedStep: number | null;
  space: Discretisation;
  state: IntegratorState;
  private readonly schedule: Schedule;
  private readonly circumstances: Circumstances;
  private readonly cutter: Cutter;
  private readonly leastMass: number;

  /** From the solution that the discretisation holds. */
  constructor(space: Discretisation, method: TimeMethod, circumstances: Circumstances) {
    const { problem, mesh } = space;
    const { start, end, tolerance } = problem.schedule;
    const initial = space.integrals(start);
    this.space = space;
    this.method = method;
    this.circumstances = circumstances;
    this.schedule = problem.schedule;
    this.initial = initial;
    this.fixedStep = longestStepOf(problem, mesh.h);
    this.sight = new Sight(problem, circumstances.peak);
    this.cutter = new Cutter(this.sight, this.schedule, this.fixedStep, (step) => this.giveUp(step));
    this.allowance = new Allowance(problem, method.control, initial, circumstances.mayCollapse);
    this.leastMass = method.control || problem.aim ? this.sight.leastMass() : 0;
    const proposal =
      method.control?.firstStep(Math.abs(end - start) || 1, energyScale(initial) / initial.mass, tolerance) ?? 0;
    this.state = {
      time: start,
      steps: 0,
      rejected: 0,
      factorisations: 0,
      dt: 0,
      span: null,
      floor: 0,
      mass: initial.mass,
      control: { proposal, untilReview: 1, worst: 0 },
      relaxation: { quadratic: initial.quadratic, curvature: 0, trusted: 0 },
    };
    // Relaxation moves along the chord of a step, which a turn of the phase may close.
    method.begin(this.state, circumstances.balance.isPhaseInvariant && this.schedule.conserve !== "energy");
    this.allowance.begin(this.state);
    if (problem.aim) method.takeUpMesh?.(this.state);
    // The energy of rough data suggests a first step far shorter than any that the run could afford.
    if (problem.aim) this.state.control.proposal = Math.max(proposal, this.allowance.shortestAffordable(mesh.cells));
    this.followScale();
  }

  /** The discretisation must hold the state's vectors. */
  restore(state: IntegratorState): void {
    this.state = state;
    if (state.dt) this.factor(state.dt);
  }

  /** ∫|u|², or a small mass that stands for it while u is nothing. */
  get massScale(): number {
    return Math.max(this.state.mass ?? this.initial.mass, this.leastMass);
  }

  fail(code: FailureCode, what: string, advice: string): never {
    const { time, steps } = this.state;
    throw new NumericalError(
      code,
      `${what} at t = ${brief(time)}, after ${steps} steps. ${advice}`,
      this.space.solution(time),
    );
  }

  private followScale(): void {
    this.state.floor = 1e-40 * Math.sqrt(this.massScale / this.space.mesh.length);
  }

  private factor(dt: number): void {
    this.state.dt = 0;
    if (!this.method.factor(this.space, dt, this.state))
      this.fail("singular-stage", "the implicit stage has no solution", "Change time.step, or use a stable flux");
    this.state.dt = dt;
  }

  private giveUp(step: number): never {
    const advice = this.fixedStep
      ? "Lengthen time.step"
      : "The solution or a term of the equation may be singular there; if not, raise time.tolerance";
    return this.fail("step-too-small", `the step is down to ${brief(step, 2)}`, advice);
  }

  /** The terms may jump at the time that the run has reached. */
  justBefore(time: number): number {
    return this.state.steps && this.sight.terms.length ? time - this.schedule.direction * insetAt(time) : time;
  }

  /** The state to which `undo` can return after one step. */
  mark(): IntegratorState {
    const { control, span, collocation, allowance } = this.state;
    return {
      ...this.state,
      control: { ...control },
      span: span && { ...span },
      collocation: collocation && { ...collocation },
      allowance: allowance && { ...allowance },
    };
  }

  /** The step that is taken back still serves as a guess for the next try. */
  undo(marked: IntegratorState): void {
    const { collocation, rejected, factorisations } = this.state;
    this.space.swap();
    this.state = { ...marked, rejected: rejected + 1, factorisations };
    if (marked.collocation && collocation) marked.collocation.history = collocation.history;
  }

  /** After `space` has been replaced, and filled. */
  takeUpMesh(): void {
    const { state, space } = this;
    state.dt = 0;
    endSpan(state);
    this.method.takeUpMesh?.(state);
    if (this.schedule.conserve === "energy")
      state.relaxation = { ...state.relaxation, quadratic: space.integrals(state.time).quadratic };
  }

  private demand(dt: number): Demand {
    const size = Math.sqrt(this.massScale / this.space.mesh.length);
    return { points: this.method.points(this.state), tolerance: this.allowance.share(this.state, dt), size };
  }

  private startSpan(goal: number): void {
    const { state } = this;
    const span = this.cutter.cut(state, goal, (dt) => this.demand(dt));
    // Spans that differ by rounding alone share their factors.
    if (Math.abs(span.total * state.dt - (span.stop - span.origin)) > roundingAt(span.stop, span.origin) || !state.dt) {
      this.factor((span.stop - span.origin) / span.total);
      state.factorisations++;
    }
    state.span = span;
  }

  private nextBatch(goal: number): [Span, Batch] {
    const { state, method, space, sight } = this;
    const isNew = !goesOn(state, goal);
    if (isNew) this.startSpan(goal);
    const span = state.span as Span;

    const solves = Math.min(BATCH_SOLVES * Math.min(4, 1 + state.steps / 1000), BATCH_WORK / space.unknowns);
    const most =
      this.schedule.conserve === "nothing" && !space.problem.aim ? Math.ceil(solves / method.solves(state)) : 1;
    let count = Math.min(most, span.total - span.taken, method.control ? state.control.untilReview : Infinity);
    if (method.control && sight.terms.length && (!isNew || count > 1)) {
      count = sight.clearSteps({ origin: state.time, dt: state.dt, count }, this.demand(state.dt)) || Number(isNew);
      if (count === 0) {
        state.control.proposal = Math.abs(state.dt) / 2;
        endSpan(state);
        return this.nextBatch(goal);
      }
    }
    const [low, high] = [Math.min(span.origin, span.stop), Math.max(span.origin, span.stop)];
    const inset = (time: number): number => (sight.terms.length ? Math.min((high - low) / 2, insetAt(time)) : 0);
    const batch: Batch = {
      origin: span.origin + span.lead,
      dt: state.dt,
      from: span.taken,
      to: span.taken + count,
      earliest: low + inset(low),
      latest: high - inset(high),
      floor: state.floor,
      massLimit: this.circumstances.balance.canGainMass ? 1e200 : MASS_GROWTH_LIMIT * this.initial.mass,
      ...this.allowance.forStep(state, space.mesh.cells),
      leastMass: this.leastMass,
      isCapped: !!span.isCapped,
    };
    return [span, batch];
  }

  /** A user's function may throw here too; then the step is taken back. */
  private relax(span: Span, outcome: Outcome): void {
    const { state, space } = this;
    const relaxation = new Relaxation(space, this.initial);
    if (this.schedule.conserve === "mass") {
      relaxation.keepMass(outcome.mass);
      return;
    }
    const forced = outcome.taken === span.total ? 1 - span.lead / state.dt : null;
    const next = { ...state.relaxation };
    try {
      span.lead += (relaxation.keepEnergy(outcome.mass, next, forced) - 1) * state.dt;
      state.relaxation = next;
    } catch (error) {
      space.swap();
      outcome.taken--;
      throw error;
    }
  }

  /** Moves the clock past the steps that were taken. */
  private record(span: Span, { taken, halt, mass, dropped }: Outcome): void {
    const { state } = this;
    if (taken === span.taken) return;
    const hasArrived = taken === span.total;
    state.steps += taken - span.taken;
    span.taken = taken;
    state.time = hasArrived ? span.stop : span.origin + span.lead + taken * state.dt;
    if (halt === Halt.Done) state.mass = mass;
    if (dropped) state.dropped = Math.max(state.dropped ?? 0, dropped);
    if (!hasArrived) return;
    state.span = null;
    this.followScale();
  }

  /** Takes a few milliseconds' worth of steps towards `goal`, and reaches it exactly in the end. */
  advanceBatch(goal: number): void {
    const { state, method } = this;
    const [span, batch] = this.nextBatch(goal);
    const outcome: Outcome = { taken: batch.from, halt: Halt.Done, mass: 0, estimate: 0, contraction: 0 };
    try {
      method.advance(this.space, batch, state, outcome);
      if (outcome.halt === Halt.Done && this.schedule.conserve !== "nothing") this.relax(span, outcome);
    } finally {
      this.record(span, outcome);
    }

    if (outcome.halt === Halt.BlowUp) this.fail("blow-up", "the solution blew up", this.adviceOnStep());
    if (outcome.halt === Halt.Diverged)
      this.fail("no-convergence", "the iteration for the stages does not converge", this.adviceOnStep());
    if (method.control) this.review(method.control, batch, outcome);
  }

  private review(control: StepControl, batch: Batch, outcome: Outcome): void {
    const { state, allowance } = this;
    const { cells } = this.space.mesh;
    if (outcome.halt === Halt.Rejected) {
      control.reject(state, batch, outcome);
      allowance.reject(state, batch, outcome, cells);
      state.rejected++;
      endSpan(state);
      return;
    }
    const { proposal } = state.control;
    const wantsCut = control.accept(state, batch, outcome);
    allowance.accept(state, batch, outcome, cells);
    if (wantsCut || state.control.proposal !== proposal) endSpan(state);
  }

  private adviceOnStep(): string {
    const { suspect } = this.circumstances;
    const shorter = this.fixedStep
      ? `The step ${brief(Math.abs(this.state.dt), 3)} is probably too long: shorten time.step, or leave it out for adaptive steps`
      : "Lower time.tolerance";
    return suspect ? `${shorter}. If that does not help, ${suspect}` : "The flux is unstable";
  }
}
