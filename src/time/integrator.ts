/** The time loop: cuts the way to each stop into equal steps, and hands them to the method in batches. */
import { Halt } from "../../assembly/abi.ts";
import type { Balance } from "../discrete/balance.ts";
import { type Discretisation, energyScale, type Integrals } from "../discrete/discretisation.ts";
import { type Passage, sumOf } from "../discrete/open-ends.ts";
import type { Traits } from "../discrete/traits.ts";
import { brief } from "../errors.ts";
import { longestStepOf, type Schedule } from "../problem/schedule.ts";
import {
  afterChangeOfMesh,
  afterStep,
  type BudgetState,
  ErrorBudget,
  freshBudget,
  type Shortage,
  withLoss,
} from "./budget.ts";
import type { StepController } from "./controller.ts";
import { type FailureCode, NumericalError } from "./failure.ts";
import { firstFrame } from "./frame.ts";
import type { Batch, Outcome, TimeMethod } from "./method.ts";
import { Relaxation, type RelaxationState } from "./relaxation.ts";
import { type ClockState, endSpan, goesOn, insetAt, type Span, SpanPlanner } from "./spans.ts";
import { type Demand, LEAST_DRIVEN_SHARE, roundingAt, TermScanner } from "./term-scanner.ts";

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
  /** At open ends, so far. */
  passed?: Passage;
  budget: BudgetState;
  relaxation: RelaxationState;
}

export interface Circumstances {
  /** Of the solution that the run begins with. */
  time: number;
  traits: Traits;
  balance: Balance;
  /** The largest |u|² of the initial data. */
  peak: number;
  /** What may be to blame for a blow-up if the step is not; null if the flux surely is. */
  suspect: string | null;
}

/** A batch ends after a few milliseconds, counted in unknowns times solves, and often enough to watch the solution. */
const BATCH_WORK = 2 ** 20;
const BATCH_SOLVES = 96;
/** Where mass cannot grow, a step that leaves this many times the initial mass has failed. */
const MASS_GROWTH_LIMIT = 4;
/** What a run with rough data may cost, in cells times steps: so much for each of `mesh.maxCells`, and at least. */
const ROUGH_WORK = { perCell: 2, least: 5e4 };

export class Integrator {
  readonly method: TimeMethod;
  readonly initial: Integrals;
  readonly traits: Traits;
  readonly scanner: TermScanner;
  readonly budget: ErrorBudget;
  /** A typical |f|. */
  readonly nonlinearRate: number;
  /** Null for adaptive steps. */
  readonly fixedStep: number | null;
  space: Discretisation;
  state: IntegratorState;
  private readonly schedule: Schedule;
  private readonly circumstances: Circumstances;
  private readonly planner: SpanPlanner;
  private readonly drivenMass: number;

  /** From the solution that the discretisation holds. */
  constructor(space: Discretisation, method: TimeMethod, circumstances: Circumstances) {
    const { problem, inside } = space;
    const { tolerance } = problem.schedule;
    const { traits, peak, time: start } = circumstances;
    const duration = Math.abs(problem.schedule.end - problem.schedule.start) || 1;
    const initial = space.integrals(start);
    this.space = space;
    this.method = method;
    this.circumstances = circumstances;
    this.schedule = problem.schedule;
    this.initial = initial;
    this.fixedStep = longestStepOf(problem, inside.h);
    this.traits = traits;
    this.nonlinearRate = Math.abs((2 * initial.nonlinear) / initial.mass) || 0;
    this.scanner = new TermScanner(problem, traits, peak);
    this.planner = new SpanPlanner(
      problem,
      this.scanner,
      method.controller ?? (this.fixedStep as number),
      (step, advice) => this.fail("step-too-small", `the step is down to ${brief(step, 2)}`, advice),
    );
    this.budget = new ErrorBudget({
      tolerance,
      meshTolerance: problem.tolerance,
      duration,
      nonlinearPhase: this.nonlinearRate * duration,
      mayCollapse: traits.mayCollapse(peak),
      epsilon: problem.precision === "double" ? Number.EPSILON : Number.EPSILON ** 2,
    });
    this.drivenMass = method.controller || problem.tolerance ? this.scanner.leastMass() : 0;
    const rate = energyScale(initial) / initial.mass;
    // Relaxation moves along the chord of a step, which a turn of the phase may close.
    const mayTurn = method.turns && circumstances.balance.isPhaseInvariant && this.schedule.conserve !== "energy";
    const frame = mayTurn ? firstFrame(space, start, rate) : undefined;
    const control = method.controller?.start(duration, frame?.rate ?? rate, tolerance);
    this.state = {
      time: start,
      steps: 0,
      rejected: 0,
      factorisations: 0,
      dt: 0,
      span: null,
      floor: 0,
      mass: initial.mass,
      control: control ?? { proposal: 0, untilReview: 1, worst: 0 },
      budget: freshBudget(initial.mass),
      relaxation: { quadratic: initial.quadratic, curvature: 0, trusted: 0 },
    };
    method.begin(this.state, frame);
    this.followScale();
  }

  /** The discretisation must hold the state's vectors. */
  restore(state: IntegratorState): void {
    this.state = state;
    if (state.dt) this.factor(state.dt);
  }

  /** Errors count against no less. What has left through an open end would otherwise make the rest ever more costly. */
  private get leastMass(): number {
    return Math.max(this.drivenMass, this.space.ends ? this.state.budget.largestMass : 0);
  }

  /** ∫|u|², or a small mass that stands for it while u is nothing. */
  get massScale(): number {
    return Math.max(this.state.mass ?? this.initial.mass, this.leastMass);
  }

  /** The norm of the solution, or what the source and the walls will bring about. */
  private get runScale(): number {
    return Math.sqrt(Math.max(this.massScale, this.drivenMass / LEAST_DRIVEN_SHARE ** 2));
  }

  fail(code: FailureCode, what: string, advice: string): never {
    const { time, steps } = this.state;
    const solutions = this.space.solutions(time);
    const fields = this.space.compiled.problem.fields.map(({ name }, n) => [name, { solution: solutions[n] }]);
    throw new NumericalError(
      code,
      `${what} at t = ${brief(time)}, after ${steps} steps. ${advice}`,
      solutions[0],
      Object.fromEntries(fields),
    );
  }

  /** Enters a part of the solution in the budget as lost, by its ∫|u|². */
  giveUp(cause: Shortage, mass: number): void {
    this.state.budget = withLoss(this.state.budget, cause, mass);
  }

  private followScale(): void {
    this.state.floor = 1e-40 * Math.sqrt(this.massScale / this.space.inside.length);
  }

  private factor(dt: number): void {
    this.state.dt = 0;
    if (!this.method.factor(this.space, dt, this.state))
      this.fail("singular-stage", "the implicit stage has no solution", "Change time.step, or use a stable flux");
    this.state.dt = dt;
  }

  /** The terms may jump at the time that the run has reached. */
  justBefore(time: number): number {
    return this.state.steps && this.scanner.terms.length ? time - this.schedule.direction * insetAt(time) : time;
  }

  /** The state to which `undo` can return after one step. */
  mark(): IntegratorState {
    const { span, collocation } = this.state;
    return { ...this.state, span: span && { ...span }, collocation: collocation && { ...collocation } };
  }

  /** The step that is taken back still serves as a guess for the next try. */
  undo(marked: IntegratorState): void {
    const { collocation, control, budget, rejected, factorisations } = this.state;
    this.space.swap();
    this.state = {
      ...marked,
      budget,
      control: { ...(control.proposal === this.affordableStep ? control : marked.control), tail: control.tail },
      rejected: rejected + 1,
      factorisations,
    };
    if (marked.collocation && collocation) marked.collocation.history = collocation.history;
  }

  /** After `space` has been replaced, and filled. */
  takeUpMesh(): void {
    const { state, space } = this;
    state.dt = 0;
    endSpan(state);
    state.budget = afterChangeOfMesh(state.budget);
    if (this.schedule.conserve === "energy")
      state.relaxation = { ...state.relaxation, quadratic: space.integrals(state.time).quadratic };
  }

  private stepTolerance(dt: number): number {
    const { state, method, budget } = this;
    return method.controller ? budget.stepTolerance(state.budget, method.controller.tuning.shares, dt, state.steps) : 0;
  }

  /** A power of 2, so that it seldom changes. Without a tolerance for the whole run, nothing is given up. */
  private get affordableStep(): number {
    const { problem, mesh } = this.space;
    const work = Math.max(ROUGH_WORK.least, ROUGH_WORK.perCell * problem.mesh.maxCells);
    return problem.tolerance ? 2 ** Math.ceil(Math.log2((mesh.cells * this.budget.plan.duration) / work)) : 0;
  }

  private demand(dt: number): Demand {
    const size = Math.sqrt(this.massScale / this.space.inside.length);
    const tolerance = Math.max(2 * Number.EPSILON, this.stepTolerance(dt));
    return { points: this.method.points(this.state), tolerance, size };
  }

  private startSpan(goal: number): void {
    const { state } = this;
    const span = this.planner.plan(state, goal, (dt) => this.demand(dt));
    // Spans that differ by rounding alone share their factors.
    if (Math.abs(span.total * state.dt - (span.stop - span.origin)) > roundingAt(span.stop, span.origin) || !state.dt) {
      this.factor((span.stop - span.origin) / span.total);
      state.factorisations++;
    }
    state.span = span;
  }

  private nextBatch(goal: number, mostSteps: number): [Span, Batch] {
    const { state, method, space, scanner } = this;
    const isNew = !goesOn(state, goal);
    if (isNew) this.startSpan(goal);
    const span = state.span as Span;

    const solves = Math.min(BATCH_SOLVES * Math.min(4, 1 + state.steps / 1000), BATCH_WORK / space.unknowns);
    const most = this.schedule.conserve === "nothing" ? Math.ceil(solves / method.solves(state)) : 1;
    let count = Math.min(
      most,
      mostSteps,
      span.total - span.taken,
      method.controller ? state.control.untilReview : Infinity,
    );
    if (method.controller && scanner.terms.length && (!isNew || count > 1)) {
      count = scanner.clearSteps({ origin: state.time, dt: state.dt, count }, this.demand(state.dt)) || Number(isNew);
      if (count === 0) {
        state.control = method.controller.halve(state.control, Math.abs(state.dt));
        endSpan(state);
        return this.nextBatch(goal, mostSteps);
      }
    }
    const [low, high] = [Math.min(span.origin, span.stop), Math.max(span.origin, span.stop)];
    const inset = (time: number): number => (scanner.terms.length ? Math.min((high - low) / 2, insetAt(time)) : 0);
    const tolerance = this.stepTolerance(state.dt);
    const tail = (method.controller?.tail(state.control, Math.abs(state.dt), this.affordableStep) ?? 0) * this.runScale;
    const batch: Batch = {
      origin: span.origin + span.lead,
      dt: state.dt,
      from: span.taken,
      to: span.taken + count,
      earliest: low + inset(low),
      latest: high - inset(high),
      floor: state.floor,
      massLimit: this.circumstances.balance.canGainMass
        ? 1e200
        : MASS_GROWTH_LIMIT * (space.ends ? this.massScale : this.initial.mass),
      tolerance,
      limit: tolerance + (tail && tail / Math.sqrt(this.massScale)),
      tail,
      noise: this.budget.noise(state.budget),
      mostSpurious: this.budget.mostSpurious,
      negligibleSpeed: this.budget.negligibleSpeed,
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
  private record(span: Span, { taken, halt, mass, damped, passed }: Outcome): void {
    const { state } = this;
    if (taken === span.taken) return;
    const hasArrived = taken === span.total;
    state.steps += taken - span.taken;
    span.taken = taken;
    state.time = hasArrived ? span.stop : span.origin + span.lead + taken * state.dt;
    if (halt === Halt.Done) state.mass = mass;
    state.budget = afterStep(state.budget, this.massScale);
    if (passed) state.passed = sumOf(state.passed, passed);
    if (damped) state.dropped = Math.max(state.dropped ?? 0, damped);
    if (!hasArrived) return;
    state.span = null;
    this.followScale();
  }

  /** Takes a few milliseconds' worth of steps towards `goal`, and reaches it exactly in the end. */
  advanceBatch(goal: number, mostSteps = Infinity): void {
    const { state, method } = this;
    const [span, batch] = this.nextBatch(goal, mostSteps);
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
    if (method.controller) this.review(method.controller, batch, outcome);
  }

  private review(controller: StepController, batch: Batch, outcome: Outcome): void {
    const { state, method } = this;
    const { estimateWithFewerStages = Infinity, contraction } = outcome;
    const damped = outcome.damped ?? Math.min(outcome.estimate, batch.limit - batch.tolerance);
    const estimate = outcome.estimate - (outcome.damped === undefined ? damped : 0);
    const accepted = outcome.halt === Halt.Rejected ? 0 : outcome.taken - batch.from;
    const size = Math.sqrt(Math.max(outcome.mass, this.leastMass));
    const { state: control, stages } = controller.decide(state.control, {
      dt: Math.abs(batch.dt),
      stages: state.collocation?.stages ?? method.summary().stages,
      accepted,
      error: estimate / batch.tolerance,
      errorWithFewerStages: estimateWithFewerStages / batch.tolerance,
      wholeError: ((estimate + damped) * size) / this.runScale,
      damped: damped / batch.tolerance,
      noise: Math.max(batch.noise, batch.tail / size) / batch.tolerance,
      contraction,
      isCapped: batch.isCapped,
      affordable: this.affordableStep,
    });
    const hasNewStep = !accepted || control.proposal !== state.control.proposal;
    state.control = control;
    if (!accepted) state.rejected++;
    else if (batch.tail && damped > batch.noise && !this.traits.diffuses)
      this.giveUp("steps", damped ** 2 * this.massScale);
    if (method.retune?.(state, stages, batch, hasNewStep)) state.dt = 0;
    if (hasNewStep || !state.dt) endSpan(state);
  }

  private adviceOnStep(): string {
    const { suspect } = this.circumstances;
    if (this.space.solveRounding(this.state.dt) > Math.sqrt(Number.EPSILON))
      return "The cells are so narrow for a step this long that rounding spoils its solves: use fewer cells, or shorten time.step";
    const shorter = this.fixedStep
      ? `The step ${brief(Math.abs(this.state.dt), 3)} is probably too long: shorten time.step, or leave it out for adaptive steps`
      : "Lower time.tolerance";
    return suspect ? `${shorter}. If that does not help, ${suspect}` : "The flux is unstable";
  }
}
