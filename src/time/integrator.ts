/** The time loop: it plans a step, has the semidiscretisation attempt it, and does what the controller's verdict says. */
import { brief } from "../errors.ts";
import type { Schedule } from "../problem/schedule.ts";
import {
  afterChangeOfMesh,
  afterRejection,
  afterStep,
  type BudgetPlan,
  type BudgetState,
  ErrorBudget,
  freshBudget,
  LEAST_DRIVEN_SHARE,
  type Shortage,
  withLoss,
} from "./budget.ts";
import { Controller, type Scales } from "./controller.ts";
import type { FailureCode } from "./failure.ts";
import { type Demand, type Forcing, insetAt, roundingAt } from "./forcing.ts";
import type { TimeMethod } from "./method.ts";
import type { Allowance, MeshChange, Semidiscretisation, StepPlan, StepReport } from "./semidiscretisation.ts";
import { type ClockState, endSpan, goesOn, type Span, SpanPlanner } from "./spans.ts";

/** With what the semidiscretisation holds, all that decides the bits of later steps. Checkpoints store it. */
export interface IntegratorState extends ClockState {
  rejected: number;
  factorisations: number;
  /** As in `Allowance`. */
  floor: number;
  /** ∫|u|² */
  mass: number;
  /** The largest share of the solution that a step did not follow. */
  dropped?: number;
  budget: BudgetState;
}

/** What the loop knows of the solution and its equation. */
export interface Circumstances {
  /** Where the run begins: the time, the mass, and a typical frequency. */
  time: number;
  mass: number;
  rate: number;
  /** The mass of a solution that is 1 everywhere. */
  volume: number;
  /** A mass far below what the terms that drive the solution bring about. It gives errors a scale while u is zero. */
  drivenMass: number;
  canGainMass: boolean;
  /** Whether the solution is meant to leave. Errors then count against its largest mass, or the rest would be ever more costly. */
  leaves: boolean;
  /** Whether short waves die out anyway, so that damping them loses nothing. */
  diffuses: boolean;
}

export interface IntegratorSetup {
  schedule: Schedule;
  method: TimeMethod;
  /** Null for adaptive steps. */
  fixedStep: number | null;
  budget: BudgetPlan;
  forcing: Forcing;
  circumstances: Circumstances;
  /** Ends the run. Without advice, it finds some. */
  fail(code: FailureCode, what: string, advice?: string): never;
}

const FAILURES = {
  "singular-stage": "the implicit stage has no solution",
  "no-convergence": "the iteration for the stages does not converge",
  "blow-up": "the solution blew up",
};

/** A batch ends after a few milliseconds, counted in unknowns times solves, and often enough to watch the solution. */
const BATCH_WORK = 2 ** 20;
const BATCH_SOLVES = 96;
/** Where mass cannot grow, a step that leaves this many times the initial mass has failed. */
const MASS_GROWTH_LIMIT = 4;

export class Integrator {
  readonly budget: ErrorBudget;
  state: IntegratorState;
  private readonly system: Semidiscretisation;
  private readonly setup: IntegratorSetup;
  private readonly controller: Controller;
  private readonly planner: SpanPlanner;

  constructor(system: Semidiscretisation, setup: IntegratorSetup) {
    const { schedule, method, fixedStep, budget, forcing, circumstances, fail } = setup;
    const { time, mass, rate } = circumstances;
    this.system = system;
    this.setup = setup;
    this.budget = new ErrorBudget(budget);
    this.controller = new Controller(method);
    this.planner = new SpanPlanner({
      schedule,
      forcing,
      steps: this.controller.stepSize ?? (fixedStep as number),
      isWholeRun: !!budget.meshTolerance,
      giveUp: (step, advice) => fail("step-too-small", `the step is down to ${brief(step, 2)}`, advice),
    });
    this.state = {
      time,
      steps: 0,
      rejected: 0,
      factorisations: 0,
      dt: 0,
      span: null,
      floor: 0,
      mass,
      control: this.controller.start(budget.duration, rate, budget.tolerance),
      budget: freshBudget(mass),
    };
    this.followScale();
  }

  /** Of the next step. */
  get stages(): number {
    return this.state.control.step.stages;
  }

  private get leastMass(): number {
    const { drivenMass, leaves } = this.setup.circumstances;
    return Math.max(drivenMass, leaves ? this.state.budget.largestMass : 0);
  }

  /** ∫|u|², or a small mass that stands for it while u is nothing. */
  get massScale(): number {
    return Math.max(this.state.mass, this.leastMass);
  }

  /** The root mean square of u. */
  private get size(): number {
    return Math.sqrt(this.massScale / this.setup.circumstances.volume);
  }

  private scales(): Scales {
    const { affordableSteps } = this.system;
    return {
      norm: Math.sqrt(Math.max(this.massScale, this.setup.circumstances.drivenMass / LEAST_DRIVEN_SHARE ** 2)),
      duration: this.budget.plan.duration,
      // A power of 2, so that it seldom changes.
      affordable: affordableSteps ? 2 ** Math.ceil(Math.log2(this.budget.plan.duration / affordableSteps)) : 0,
    };
  }

  /** Enters a part of the solution in the budget as lost, by its ∫|u|². */
  giveUp(cause: Shortage, mass: number): void {
    this.state.budget = withLoss(this.state.budget, cause, mass);
  }

  private followScale(): void {
    this.state.floor = 1e-40 * this.size;
  }

  /** The time that the run has reached, for the terms. They may jump there. */
  get timeOfTerms(): number {
    const { time, steps } = this.state;
    return steps && this.setup.forcing.varies ? time - this.setup.schedule.direction * insetAt(time) : time;
  }

  private stepTolerance(dt: number): number {
    const { tuning } = this.setup.method;
    return tuning ? this.budget.stepTolerance(this.state.budget, tuning.shares, dt, this.state.steps) : 0;
  }

  private demand(dt: number): Demand {
    const tolerance = Math.max(2 * Number.EPSILON, this.stepTolerance(dt));
    return { points: this.setup.method.points(this.stages), tolerance, size: this.size };
  }

  private startSpan(goal: number): void {
    const { state } = this;
    const span = this.planner.plan(state, goal, (dt) => this.demand(dt));
    const length = span.stop - span.origin;
    // Spans that differ by rounding alone share their step, and so its factors.
    if (!state.dt || Math.abs(span.total * state.dt - length) > roundingAt(span.stop, span.origin))
      state.dt = length / span.total;
    state.span = span;
  }

  /** Makes sure that the span leads to the goal, and returns how many of its steps can be tried at once. */
  private stepsAhead(goal: number, mostSteps: number): number {
    const { state } = this;
    const { stepSize } = this.controller;
    const isNew = !goesOn(state, goal);
    if (isNew) this.startSpan(goal);
    const { total, taken } = state.span as Span;
    const count = Math.min(mostSteps, total - taken, stepSize ? state.control.step.untilReview : Infinity);
    // The planner has looked at the terms in a new span's first step.
    if (!stepSize || !this.setup.forcing.varies || (isNew && count === 1)) return count;
    const clear = this.setup.forcing.clearSteps({ origin: state.time, dt: state.dt, count }, this.demand(state.dt));
    if (clear || isNew) return clear || 1;
    state.control = { ...state.control, step: stepSize.halve(state.control.step, Math.abs(state.dt)) };
    endSpan(state);
    return this.stepsAhead(goal, mostSteps);
  }

  private allowance({ norm, affordable }: Scales): Allowance {
    const { state, budget } = this;
    const { canGainMass, leaves, mass } = this.setup.circumstances;
    return {
      tolerance: this.stepTolerance(state.dt),
      meshTolerance: budget.meshTolerance(state.budget),
      amplification: budget.amplification,
      noise: budget.noise(state.budget),
      mostSpurious: budget.mostSpurious,
      tail: norm * (this.controller.stepSize?.tail(state.control.step, Math.abs(state.dt), affordable) ?? 0),
      negligibleSpeed: budget.negligibleSpeed,
      leastMass: this.leastMass,
      massLimit: canGainMass ? 1e200 : MASS_GROWTH_LIMIT * (leaves ? this.massScale : mass),
      floor: state.floor,
    };
  }

  private plan(span: Span, count: number, scales: Scales): StepPlan {
    const low = Math.min(span.origin, span.stop);
    const high = Math.max(span.origin, span.stop);
    const mostInset = this.setup.forcing.varies ? (high - low) / 2 : 0;
    return {
      origin: span.origin + span.lead,
      dt: this.state.dt,
      from: span.taken,
      count,
      stages: this.stages,
      earliest: low + Math.min(mostInset, insetAt(low)),
      latest: high - Math.min(mostInset, insetAt(high)),
      arrival: span.taken + count === span.total ? { time: span.stop, lead: span.lead } : null,
      isCapped: !!span.isCapped,
      allowance: this.allowance(scales),
    };
  }

  /** Moves the clock past some steps. */
  private count(span: Span, steps: number): void {
    const { state } = this;
    if (!steps) return;
    span.taken += steps;
    state.steps += steps;
    state.time = span.taken === span.total ? span.stop : span.origin + span.lead + span.taken * state.dt;
    state.budget = afterStep(state.budget, this.massScale);
    if (span.taken < span.total) return;
    state.span = null;
    this.followScale();
  }

  private accept(span: Span, plan: StepPlan, report: StepReport): void {
    const { state } = this;
    const { damped } = report;
    span.lead += (this.system.accept(plan, report) - 1) * state.dt;
    state.mass = report.mass;
    this.count(span, report.steps);
    if (damped) state.dropped = Math.max(state.dropped ?? 0, damped);
    if (plan.allowance.tail && damped > plan.allowance.noise && !this.setup.circumstances.diffuses)
      this.giveUp("steps", damped ** 2 * this.massScale);
  }

  private remesh(change: MeshChange): void {
    const { state } = this;
    const outcome = this.system.remesh?.(change);
    if (outcome) state.budget = afterChangeOfMesh(state.budget);
    state.control = this.controller.afterRemeshing(state.control, !!outcome?.mayCoarsenMore);
  }

  private attempt(goal: number, mostSteps: number): void {
    const { state, system } = this;
    const count = this.stepsAhead(goal, Math.min(mostSteps, system.stepsPerAttempt));
    const span = state.span as Span;
    const scales = this.scales();
    const plan = this.plan(span, count, scales);
    const report = system.attempt(plan);
    const verdict = this.controller.judge(state.control, plan, report, scales);

    if (report.hasFactored) state.factorisations++;
    if (verdict.keeps) this.accept(span, plan, report);
    else this.count(span, report.steps - 1);
    if (verdict.failure) this.setup.fail(verdict.failure, FAILURES[verdict.failure]);
    if (!verdict.keeps) state.rejected++;
    if (!verdict.keeps) state.budget = afterRejection(state.budget);
    if (verdict.isOutOfMesh) this.giveUp("mesh", report.mesh?.lost ?? 0);
    if (verdict.state.step.proposal !== state.control.step.proposal || !verdict.keeps) endSpan(state);
    state.control = verdict.state;
    // A new mesh at the run's end would serve no step.
    if (verdict.remesh && !(verdict.keeps && state.time === this.setup.schedule.end)) this.remesh(verdict.remesh);
  }

  /** Goes towards `goal`, and reaches it exactly in the end. Fixed steps on a mesh that stays come a few milliseconds' worth at a time. */
  advanceBatch(goal: number): void {
    const { state, system } = this;
    const { method, schedule } = this.setup;
    const solves = Math.min(BATCH_SOLVES * Math.min(4, 1 + state.steps / 1000), BATCH_WORK / system.unknowns);
    const last = state.steps + Math.ceil(solves / method.solves(this.stages));
    const isWatched = method.tuning || system.remesh || schedule.conserve !== "nothing";
    do this.attempt(goal, last - state.steps);
    while (!isWatched && state.span && state.steps < last);
  }
}
