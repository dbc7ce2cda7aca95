/** Radau IIA and Gauss collocation: guess the stages, iterate on them, and judge the step by its polynomial in time. */
import { Halt, Vector } from "../../assembly/abi.ts";
import type { Discretisation } from "../discrete/discretisation.ts";
import type { Needs } from "../kernel/layout.ts";
import type { CollocationName } from "../problem/input.ts";
import { legendreValues } from "../space/legendre.ts";
import { CollocationControl } from "./collocation-control.ts";
import { byShape, errorByDefect, onCredit, type StepErrors } from "./collocation-error.ts";
import { COEFFICIENTS, type Iteration, Rounds } from "./collocation-rounds.ts";
import { type CollocationTableau, collocationTableau } from "./collocation-tableau.ts";
import { meanFrequency, restingChange, rotation, seemsAtRest } from "./frame.ts";
import type { Batch, CollocationState, MethodSummary, Outcome, SteppingState, TimeMethod } from "./method.ts";

/** What rounding leaves in the estimate. */
const ROUNDING = 8 * Number.EPSILON;
/** In units of `Batch.mostSpurious`: what a change of mesh grants, what may be saved up, and what its first step may spend. */
const CREDIT = { granted: 3, saved: 8, first: 12 };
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

/** The first step on a mesh shows how much there is to pay for. */
function pay(own: CollocationState, spent: number): void {
  own.credit = own.isOnNewMesh ? Math.max(own.credit ?? 0, 3 * spent) : Math.max(0, (own.credit ?? 0) - spent);
  own.isOnNewMesh = false;
}

export class Collocation implements TimeMethod {
  readonly needs: Needs;
  readonly control: CollocationControl | null;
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
    this.control = isAdaptive ? new CollocationControl(mostStages, variesStages) : null;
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

  begin(state: SteppingState, mayTurn: boolean): void {
    state.collocation = { stages: this.mostStages, mostStages: this.mostStages, usedStages: 0, history: null };
    if (mayTurn && this.control) state.collocation.frequency = 0;
  }

  takeUpMesh({ collocation }: SteppingState): void {
    if (!collocation) return;
    collocation.isOnNewMesh = collocation.credit !== undefined;
    collocation.credit = Math.min(CREDIT.saved, (collocation.credit ?? 0) + CREDIT.granted);
  }

  factor(space: Discretisation, dt: number, state: SteppingState): boolean {
    if (this.rounds?.space !== space) this.rounds = new Rounds(space, this.mostStages);
    this.tableau = collocationTableau(this.name, this.stages(state));
    return this.rounds.factor(this.tableau, dt, state.collocation?.frequency ?? 0);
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
    const [size, motion] = own.frequency && own.history ? own.history.norms : [1, 1];
    const ofMotion = Math.max((Math.sqrt(batch.tolerance) * motion) / size || 0, 2 * this.rounds.noise);
    this.guess(own, start, batch.dt);
    own.history = null;
    const goal = {
      error: this.control ? Math.min(ITERATION_SHARE * batch.tolerance, ofMotion) : Number.EPSILON / 4,
      insists: !this.control,
    };
    const iteration = this.rounds.iterate(batch, goal);
    return iteration.converged || this.control || !hadHistory ? iteration : this.findStages(batch, own, start);
  }

  private errorsOfStep(batch: Batch, own: CollocationState, norms: number[], start: number): StepErrors {
    const { rounds } = this;
    const linear = Math.max(0, errorByDefect(rounds, batch, start) - ROUNDING * norms[0]);
    if (this.name === "gauss" || own.credit === undefined) return byShape(rounds, batch, norms, linear, start);
    return onCredit(batch, norms, linear, own.isOnNewMesh ? CREDIT.first : own.credit);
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
      return Halt.Done;
    }

    const { converged, mass, contraction } = this.findStages(batch, own, start);
    Object.assign(outcome, { mass, contraction, estimate: converged ? 0 : Infinity });
    if (!converged) return this.control ? Halt.Rejected : Halt.Diverged;

    rounds.mix(toLegendre, stages + 1, rounds.values, COEFFICIENTS);
    const norms = times.map((_, m) => space.norm(COEFFICIENTS + m));
    own.history = { origin: start, dt: batch.dt, norms, frequency: own.frequency };
    if (this.control) {
      const { error, spurious } = this.errorsOfStep(batch, own, norms, times[0]);
      const norm = Math.sqrt(Math.max(mass, batch.leastMass));
      [outcome.estimate, outcome.dropped] = [error && error / norm, spurious && spurious / norm];
      outcome.motion = norms[1] / norm;
      if (!(outcome.estimate <= batch.limit)) return Halt.Rejected;
      if (own.credit !== undefined) pay(own, spurious && spurious / (batch.mostSpurious * norms[0]));
    }
    if (own.frequency !== undefined) {
      outcome.drift = meanFrequency(rounds, batch.dt);
      own.isAtRest = space.hasRate && seemsAtRest(rounds, batch, norms[1] / norms[0], times[0]);
      if (own.frequency) space.combine(Vector.Next, rotation(-own.frequency * batch.dt), Vector.Next);
    }
    return mass <= batch.massLimit ? Halt.Done : Halt.BlowUp;
  }

  advance(space: Discretisation, batch: Batch, state: SteppingState, outcome: Outcome): void {
    const own = state.collocation as CollocationState;
    // The control reviews every step.
    const end = this.control ? batch.from + 1 : batch.to;
    while (outcome.taken < end) {
      outcome.halt = this.step(batch, own, batch.origin + outcome.taken * batch.dt, outcome);
      if (outcome.halt !== Halt.Done) return;
      space.swap();
      own.usedStages = Math.max(own.usedStages, own.stages);
      outcome.taken++;
    }
  }
}
