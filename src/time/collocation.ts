/** Radau IIA and Gauss collocation: guess the stages, iterate on them, and judge the step by its polynomial in time. */
import { Halt, Vector } from "../../assembly/abi.ts";
import { type Discretisation, SCRATCH } from "../discrete/discretisation.ts";
import type { Needs } from "../kernel/layout.ts";
import type { CollocationName } from "../problem/input.ts";
import { legendreValues } from "../space/legendre.ts";
import { errorByDefect, leadingCoefficient, splitError } from "./collocation-error.ts";
import { COEFFICIENTS, type Iteration, Rounds } from "./collocation-rounds.ts";
import { type CollocationTableau, collocationTableau } from "./collocation-tableau.ts";
import { StepController, type Tuning } from "./controller.ts";
import { hasDrifted, meanFrequency, meanRate, restingChange, rotation, seemsAtRest } from "./frame.ts";
import type { Batch, CollocationState, Frame, MethodSummary, Outcome, SteppingState, TimeMethod } from "./method.ts";

/** A step stands up to this many times its tolerance, since the next is then shorter, and most stay well below. */
const MOST_TOLERANCES = 2;
const TYPICAL_ROUNDS = 6;
/** The share of a step's tolerance that is left to the iteration. */
const ITERATION_SHARE = 0.3;

/** Extrapolation is an asymptotic series: it stops where the next term is smallest, and before any outgrows u. */
function usefulDegree(norms: number[], reach: number[]): number {
  const [before, last] = norms.slice(-2);
  const terms = [...norms, (last * last) / before].map((norm, m) => norm * Math.abs(reach[m]));
  const wild = terms.findIndex((term) => term > 4 * norms[0]);
  return terms.reduce((best, term, m) => (m > 0 && (wild < 0 || m < wild) && term < terms[best] ? m : best), 1) - 1;
}

/** A step is long and costly, so each is reviewed. Its estimate is of the result itself, so the errors of all steps add up. */
export function collocationTuning(mostStages: number, variesStages: boolean): Tuning {
  return {
    order: (stages) => 2 * stages,
    target: 0.25,
    growth: [1.15, 4],
    stages: [variesStages ? 2 : mostStages, mostStages],
    stepsPerReview: 1,
    shares: { run: [1e-3, 1], step: [0.02, 0.2] },
    firstStep(duration, rate, tolerance) {
      // A solution holds frequencies several times its typical one.
      const turn = (tolerance / (2 * leadingCoefficient(mostStages) ** 2)) ** (0.5 / mostStages);
      return Math.min(duration, (0.15 * turn) / rate || duration);
    },
  };
}

export class Collocation implements TimeMethod {
  readonly needs: Needs;
  readonly controller: StepController | null;
  readonly turns: boolean;
  private readonly name: CollocationName;
  private readonly mostStages: number;
  rounds!: Rounds;
  private tableau!: CollocationTableau;

  constructor(
    name: CollocationName,
    mostStages: number,
    { isAdaptive, variesStages }: Record<"isAdaptive" | "variesStages", boolean>,
  ) {
    this.name = name;
    this.mostStages = mostStages;
    this.controller = isAdaptive ? new StepController(collocationTuning(mostStages, variesStages)) : null;
    this.turns = isAdaptive;
    this.needs = { vectors: COEFFICIENTS + 2 * (mostStages + 1), systems: mostStages, stageBlocks: 2 * mostStages };
  }

  private stages(state?: SteppingState): number {
    return state?.collocation?.stages ?? this.mostStages;
  }

  summary(state?: SteppingState): MethodSummary {
    const stages = state?.collocation?.usedStages || this.mostStages;
    return { name: this.name, stages, order: 2 * stages - Number(this.name === "radau") };
  }

  solves(state?: SteppingState): number {
    return TYPICAL_ROUNDS * this.stages(state);
  }

  /** A step integrates such a polynomial exactly. */
  points(state: SteppingState): number {
    return Math.max(2, this.summary().order - 2 * (this.mostStages - this.stages(state)));
  }

  carried({ collocation }: SteppingState): number[] {
    return collocation?.history?.norms.slice(1).map((_, m) => COEFFICIENTS + 1 + m) ?? [];
  }

  begin(state: SteppingState, { frequency, shift }: Frame = {}): void {
    state.collocation = {
      stages: this.mostStages,
      mostStages: this.mostStages,
      usedStages: 0,
      history: null,
      frequency,
      shift,
    };
  }

  retune(state: SteppingState, stages: number, { dt, isCapped }: Batch, isFactoredAnyway: boolean): boolean {
    const own = state.collocation as CollocationState;
    const { frequency = 0, drift, history } = own;
    const isNew = stages !== own.stages;
    const turns =
      !!drift && !!history && (isFactoredAnyway || isNew || (!isCapped && hasDrifted(drift * dt, history.norms)));
    own.stages = stages;
    own.drift = undefined;
    if (turns) own.frequency = frequency + drift;
    if (turns) own.shift = own.nextShift;
    return isNew || turns;
  }

  factor(space: Discretisation, dt: number, state: SteppingState): boolean {
    if (this.rounds?.space !== space) this.rounds = new Rounds(space, this.mostStages);
    this.tableau = collocationTableau(this.name, this.stages(state));
    return this.rounds.factor(this.tableau, dt, state.collocation?.frequency ?? 0, state.collocation?.shift ?? 0);
  }

  /** Y_i = u + p(t_i) − p(t), with the last step's polynomial p. The first value is u itself. */
  private guess({ history, frequency = 0 }: CollocationState, start: number, dt: number): void {
    const { rounds, tableau } = this;
    const placeOf = (node: number): number =>
      history ? (2 * (start + node * dt - history.origin)) / history.dt - 1 : 0;
    const degree = history
      ? usefulDegree(history.norms, legendreValues(history.norms.length + 1, Math.max(1, placeOf(1))))
      : 0;
    const now = legendreValues(degree + 1, placeOf(0));
    const matrix: number[] = now.map((_, m) => (m ? 0 : 1));
    for (const node of tableau.nodes) {
      const then = legendreValues(degree + 1, placeOf(node));
      for (let m = 0; m <= degree; m++) matrix.push(m ? then[m] - now[m] : 1);
    }
    // The polynomial lies in the frame of its own step.
    const before = history?.frequency ?? 0;
    const elapsed = history ? start - history.origin : 0;
    rounds.space.combine(COEFFICIENTS, rotation(before * elapsed), Vector.Current);
    rounds.mix(matrix, tableau.stages + 1, COEFFICIENTS, rounds.values);
    if (!history || !(before || frequency)) return;
    for (const [i, node] of [0, ...tableau.nodes].entries())
      rounds.space.combine(
        rounds.values + i,
        rotation((frequency - before) * node * dt - before * elapsed),
        rounds.values + i,
      );
  }

  private findStages(batch: Batch, own: CollocationState, start: number): Iteration {
    const hadHistory = !!own.history;
    // In the frame, a faint disturbance may be all that moves. It may be unstable, so it too is found to some digits.
    const [size, motion] = own.history?.norms ?? [];
    this.guess(own, start, batch.dt);
    own.history = null;
    const goal = {
      error: this.controller ? ITERATION_SHARE * batch.tolerance : Number.EPSILON / 4,
      motion: size && motion / size,
      ofMotion: own.frequency ? Math.sqrt(batch.tolerance) : undefined,
      insists: !this.controller,
    };
    const iteration = this.rounds.iterate(batch, goal);
    return iteration.converged || this.controller || !hadHistory ? iteration : this.findStages(batch, own, start);
  }

  private step(batch: Batch, own: CollocationState, start: number, outcome: Outcome): Halt {
    const { rounds, tableau } = this;
    const { space } = rounds;
    const { stages, toLegendre } = tableau;
    const times = [0, ...tableau.nodes].map((node) =>
      Math.max(batch.earliest, Math.min(batch.latest, start + node * batch.dt)),
    );
    rounds.setTimes(times.slice(1));

    if (own.isAtRest) {
      own.history = null;
      this.guess(own, start, batch.dt);
      own.isAtRest = rounds.once(batch) <= restingChange(space, batch, times[0]);
    }
    if (own.isAtRest) {
      space.combine(Vector.Next, rotation(-(own.frequency ?? 0) * batch.dt), Vector.Current);
      outcome.mass = space.product(Vector.Next, Vector.Next);
      outcome.estimateWithFewerStages = 0;
      outcome.passed = space.ends?.add(outcome.passed, Vector.Current, times[0], batch.dt);
      return Halt.Done;
    }

    const { converged, mass, contraction } = this.findStages(batch, own, start);
    Object.assign(outcome, { mass, contraction, estimate: converged ? 0 : Infinity });
    if (!converged) return this.controller ? Halt.Rejected : Halt.Diverged;

    // The mean of the step's polynomial is its first Legendre coefficient, so that row holds the method's weights.
    let { passed } = outcome;
    for (const [i, time] of times.entries())
      passed = space.ends?.add(passed, rounds.values + i, time, toLegendre[i] * batch.dt);
    rounds.mix(toLegendre, stages + 1, rounds.values, COEFFICIENTS);
    const norms = times.map((_, m) => space.norm(COEFFICIENTS + m));
    own.history = { origin: start, dt: batch.dt, norms, frequency: own.frequency };
    if (this.controller) {
      const size = Math.sqrt(Math.max(mass, batch.leastMass));
      space.applyExplicit(SCRATCH[0], Vector.Current, times[0]);
      if (own.frequency !== undefined && space.hasRate) own.nextShift = meanRate(space);
      const linear = errorByDefect(rounds, batch, times[0], norms[0]);
      Object.assign(outcome, splitError(space, batch, { norms, linear, start: times[0] }, size));
      if (!(outcome.estimate <= MOST_TOLERANCES * batch.tolerance)) return Halt.Rejected;
    }
    if (own.frequency !== undefined) {
      own.drift = meanFrequency(rounds, batch.dt);
      own.isAtRest = space.hasRate && seemsAtRest(rounds, batch, norms[1] / norms[0], times[0]);
      if (own.frequency) space.combine(Vector.Next, rotation(-own.frequency * batch.dt), Vector.Next);
    }
    if (!(mass <= batch.massLimit)) return Halt.BlowUp;
    outcome.passed = passed;
    return Halt.Done;
  }

  advance(space: Discretisation, batch: Batch, state: SteppingState, outcome: Outcome): void {
    const own = state.collocation as CollocationState;
    // The control reviews every step.
    const end = this.controller ? batch.from + 1 : batch.to;
    while (outcome.taken < end) {
      outcome.halt = this.step(batch, own, batch.origin + outcome.taken * batch.dt, outcome);
      if (outcome.halt !== Halt.Done) return;
      space.swap();
      own.usedStages = Math.max(own.usedStages, own.stages);
      outcome.taken++;
    }
  }
}
