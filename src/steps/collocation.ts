/** Radau IIA and Gauss steps: what the kernels are to iterate, in which frame and with which factors, and what came of it. */
import { Vector } from "../../assembly/abi.ts";
import type { Discretisation } from "../discrete/discretisation.ts";
import { findShifts, writeShifts } from "../discrete/shifts.ts";
import type { CollocationName } from "../problem/input.ts";
import { splitError } from "../time/collocation-error.ts";
import { collocationTableau } from "../time/collocation-tableau.ts";
import { type StepPlan, type StepReport, timeWithin } from "../time/semidiscretisation.ts";
import { hasDrifted, restingChange, rotation, seemsAtRest } from "./frame.ts";
import { Rounds } from "./rounds.ts";
import { type CollocationState, failedStep, isFactoredFor, type Steps, type StepsState, vectorsOf } from "./steps.ts";
import { fittedFrame } from "./wave-speed.ts";

/** The share of a step's tolerance that is left to the iteration. */
const ITERATION_SHARE = 0.3;
/** What rounding leaves in the defect. */
const DEFECT_ROUNDING = 8 * Number.EPSILON;
/** What it leaves in a correction. The residual of a stiff operator of blocks may round as much as its solves. */
const CORRECTION_ROUNDING = 64 * Number.EPSILON;
/** So many rounds cost little, and the first contract the least. An iteration with fewer is no reason for shorter steps. */
const FEW_ROUNDS = 8;
/** The radians in a step by which a term may turn the phase and still be iterated cheaply. */
const MOST_ITERATED_TURN = 1;
/** After more rounds than this, the shifts are renewed if one is stale by so many radians in a step. */
const STALE_SHIFTS = { rounds: 3, turn: 0.5 };
/** The share of the mesh's tolerance by which a part of the potential that is dropped may turn the phase over the run. */
const DROPPED_SHARE = 0.01;

export class CollocationSteps implements Steps {
  readonly stepsPerAttempt = 1;
  shifts?: Float64Array;
  rounds!: Rounds;
  private readonly space: Discretisation;
  private readonly state: StepsState;
  private readonly name: CollocationName;
  private readonly isAdaptive: boolean;
  /** Of the last attempt: its instants, and whether it only turned the solution. */
  private times: number[] = [];
  private hasRested = false;

  constructor(space: Discretisation, state: StepsState, name: CollocationName, isAdaptive: boolean) {
    this.space = space;
    this.state = state;
    this.name = name;
    this.isAdaptive = isAdaptive;
  }

  private get own(): CollocationState {
    return this.state.collocation as CollocationState;
  }

  carried(): number[] {
    return vectorsOf(this.own.history);
  }

  followWave(): number {
    const { own } = this;
    const fit = own.history && fittedFrame(this.space, own.history);
    if (!fit) return 0;
    if (own.frequency !== undefined) own.drift = fit.frequency;
    own.history = null;
    return fit.speed;
  }

  /** New shifts, if the present ones are absent or stale. */
  private freshShifts(plan: StepPlan, isFactoredAnyway: boolean): Float64Array | undefined {
    const { space, shifts, own } = this;
    if (!this.isAdaptive || !space.compiled.inputs.chains.rates.length) return undefined;
    if (!isFactoredAnyway && (own.iteration?.rounds ?? 0) <= STALE_SHIFTS.rounds) return undefined;
    const fresh = findShifts(space, timeWithin(plan, 0.5));
    const most = STALE_SHIFTS.turn / Math.abs(plan.dt);
    return isFactoredAnyway || fresh.some((shift, n) => !(Math.abs(shift - (shifts?.[n] ?? 0)) <= most))
      ? fresh
      : undefined;
  }

  /** Renews the frame and the shifts where that pays, or where the step needs new factors anyway. Returns whether it does. */
  private setSystems(plan: StepPlan): boolean {
    const { space, state, own } = this;
    const { dt, stages, isCapped, allowance } = plan;
    const { drift, history } = own;
    const hasTurned = !!drift && !!history && !isCapped && hasDrifted(drift * history.dt, history.norms);
    const isDue = hasTurned || !isFactoredFor(state, plan);
    const fresh = this.freshShifts(plan, isDue);
    const isNew = isDue || !!fresh;
    if (isNew && drift) own.frequency = (own.frequency ?? 0) + drift;
    if (isNew) this.shifts = fresh;
    own.drift = undefined;
    state.factored = { dt, stages };

    // A resumed run has no factors yet, and makes those that it had.
    const isPlaced = this.rounds?.fields === space.fields;
    if (isPlaced && !isNew) return false;
    if (!isPlaced) this.rounds = new Rounds(space, own.mostStages);
    if (this.shifts) writeShifts(space, this.shifts);
    this.rounds.setSystems(collocationTableau(this.name, stages), dt, {
      frequency: own.frequency ?? 0,
      negligible: (DROPPED_SHARE * allowance.negligibleSpeed) / 2,
      mostIterated: this.isAdaptive ? MOST_ITERATED_TURN / Math.abs(dt) : 0,
    });
    return isNew;
  }

  /** Turns the solution, if one round confirms that it is still at rest. */
  private rests(plan: StepPlan, start: number): boolean {
    const { space, rounds, own } = this;
    own.history = null;
    rounds.setHistory(null, start);
    rounds.guess();
    own.isAtRest = rounds.round("correction") <= restingChange(space, plan, this.times[0]);
    if (own.isAtRest) space.combine(Vector.Next, rotation(-(own.frequency ?? 0) * plan.dt), Vector.Current);
    return own.isAtRest;
  }

  /** Returns whether the iteration converged. */
  private findStages(plan: StepPlan, start: number, isIterated: boolean): boolean {
    const { space, rounds, own, isAdaptive } = this;
    const { step } = rounds;
    const { tolerance } = plan.allowance;
    const { history } = own;
    const goal = isAdaptive ? ITERATION_SHARE * tolerance : Number.EPSILON / 4;
    const rounding = space.solveRounding(plan.dt);
    // A solve that rounds more than that only approximates the inverse, so even a linear problem must iterate on its residual.
    const solvesAreRough = rounding > Math.max(goal, rounds.noise);
    const expected = (isAdaptive && own.iteration?.contraction) || 1;
    rounds.setHistory(history, start);
    own.history = null;
    step.put("goal", goal);
    // In the frame, a faint disturbance may be all that moves. It may be unstable, so it too is found to some digits.
    step.put("ofMotion", own.frequency ? Math.sqrt(tolerance) : 0);
    step.put("motion", history ? history.norms[1] / history.norms[0] || 0 : 0);
    step.put("expectedContraction", isIterated || solvesAreRough ? Math.min(1, expected) : 0);
    step.put("correctionNoise", Math.max(CORRECTION_ROUNDING, Math.min(rounding, rounds.noise)));
    step.put("solvesAreRough", Number(solvesAreRough));
    step.put("insists", Number(!isAdaptive));
    step.put("findsError", Number(isAdaptive));
    step.put("findsDrift", Number(own.frequency !== undefined));
    return rounds.attempt() || (!isAdaptive && !!history && this.findStages(plan, start, isIterated));
  }

  attempt(plan: StepPlan): StepReport {
    const { space, own } = this;
    const { dt, allowance } = plan;
    const start = plan.origin + plan.from * dt;
    const hasFactored = this.setSystems(plan);
    const { rounds } = this;
    const { step } = rounds;
    this.times = [0, ...rounds.tableau.nodes].map((node) => timeWithin(plan, node));
    const prepared = rounds.prepare(this.times, allowance);
    if (!prepared) return failedStep("singular", hasFactored);

    this.hasRested = !!own.isAtRest && this.rests(plan, start);
    if (this.hasRested) {
      const mass = space.product(Vector.Next, Vector.Next);
      return { steps: 1, mass, error: 0, errorWithFewerStages: 0, damped: 0, contraction: 0, hasFactored };
    }
    const hasConverged = this.findStages(plan, start, prepared.isIterated);
    own.iteration = hasConverged ? { rounds: step.get("rounds"), contraction: step.get("contraction") } : undefined;
    if (!own.iteration) return failedStep("diverged", hasFactored);

    const mass = step.get("mass");
    const norms = rounds.norms();
    const contraction = own.iteration.contraction * Math.min(1, own.iteration.rounds / FEW_ROUNDS);
    own.history = { origin: start, dt, norms, frequency: own.frequency };
    if (!this.isAdaptive) return { steps: 1, mass, error: 0, damped: 0, contraction, hasFactored };
    const polynomial = rounds.polynomial(
      norms,
      Math.max(0, step.get("defectError") - DEFECT_ROUNDING * norms[0]),
      this.times[0],
    );
    const { error, errorWithFewerStages, damped } = splitError(
      polynomial,
      allowance,
      Math.sqrt(Math.max(mass, allowance.leastMass)),
    );
    return { steps: 1, mass, error, errorWithFewerStages, damped, contraction, hasFactored };
  }

  accept(plan: StepPlan): void {
    const { space, state, own, rounds, times } = this;
    if (this.hasRested) {
      state.passed = space.ends?.add(state.passed, Vector.Current, times[0], plan.dt);
      return;
    }
    // The mean of the step's polynomial is its first Legendre coefficient, so that row holds the method's weights.
    for (let i = 0; space.ends && i < times.length; i++)
      state.passed = space.ends.add(state.passed, rounds.values + i, times[i], rounds.tableau.toLegendre[i] * plan.dt);
    if (own.frequency === undefined || !own.history) return;
    const [size, motion] = own.history.norms;
    own.drift = rounds.step.get("drift");
    own.isAtRest = space.hasRate && seemsAtRest(rounds, plan, motion / size, times[times.length - 1]);
  }
}
