/** Radau and Gauss steps in extended precision: a step in doubles, whose stages are then refined against the exact residual. */
import { Halt, Vector } from "../../assembly/abi.ts";
import type { Discretisation } from "../discrete/discretisation.ts";
import type { Needs } from "../kernel/layout.ts";
import type { CollocationName } from "../problem/input.ts";
import { Collocation, collocationTuning } from "../time/collocation.ts";
import { StepController } from "../time/controller.ts";
import type { IntegratorState } from "../time/integrator.ts";
import type { Batch, MethodSummary, Outcome, SteppingState, TimeMethod } from "../time/method.ts";
import { Clock } from "./clock.ts";
import type { ExactProblem } from "./exact-problem.ts";
import { Grid } from "./grid.ts";
import { type Residual, residualOn } from "./residual.ts";
import type { Machine } from "./routine.ts";
import { type Numbering, numbering, StageVectors } from "./stage-vectors.ts";
import { Stages } from "./stages.ts";
import { meshLoss, stepError } from "./step-error.ts";
import type { Wide } from "./wide.ts";

/** Of the run's tolerance, what the iteration of one step may leave. */
const ITERATION_SHARE = 0.02;
/** An extended step costs about this many in doubles. */
const COST = 4;

/** A run may be resumed by a problem that no longer names the time at which it stopped, so that is kept. */
type State = IntegratorState & { exactTime?: Wide };

/** What lies in a run's memory. */
interface Placed {
  grid: Grid;
  vectors: StageVectors;
  residual: Residual;
  loss(): number;
  stages?: Stages;
}

export class ExtendedCollocation implements TimeMethod {
  readonly needs: Needs;
  readonly controller: StepController | null;
  private readonly clock: Clock;
  private readonly name: CollocationName;
  private readonly inDoubles: Collocation;
  private readonly first: Numbering;
  private readonly machine: Machine;
  private readonly exact: ExactProblem;
  private readonly tolerance: number;
  private placed?: Placed;

  /** `planned` is what a run in doubles would use. */
  constructor(planned: TimeMethod, machine: Machine, exact: ExactProblem, tolerance: number) {
    const { name, stages } = planned.summary();
    // Fewer stages would let the errors of fast modes pass as spurious, so their number stays.
    this.controller = planned.controller && new StepController(collocationTuning(stages, false));
    this.name = name as CollocationName;
    this.inDoubles = new Collocation(this.name, stages, { isAdaptive: false, variesStages: false });
    this.first = numbering(this.inDoubles.needs.vectors, stages);
    this.needs = { ...this.inDoubles.needs, vectors: this.first.end };
    this.machine = machine;
    this.exact = exact;
    this.clock = new Clock(exact);
    this.tolerance = tolerance;
  }

  on(space: Discretisation): Placed {
    if (this.placed) return this.placed;
    const grid = new Grid(this.machine, space.problem, this.exact, space.mesh);
    const vectors = new StageVectors(space, this.first);
    const loss = this.controller ? meshLoss(grid, vectors.value(0)) : (): number => 0;
    this.placed = { grid, vectors, residual: residualOn(grid), loss };
    return this.placed;
  }

  timeOf(state: State): Wide {
    return state.exactTime ?? this.clock.at(state.time);
  }

  summary(state?: SteppingState): MethodSummary {
    return this.inDoubles.summary(state);
  }

  solves(state?: SteppingState): number {
    return COST * this.inDoubles.solves(state);
  }

  points(state: SteppingState): number {
    return this.inDoubles.points(state);
  }

  carried(state: SteppingState): number[] {
    return [this.first.values, this.first.lowValues, ...this.inDoubles.carried(state)];
  }

  begin(state: SteppingState): void {
    this.inDoubles.begin(state);
  }

  factor(space: Discretisation, dt: number, state: SteppingState): boolean {
    return this.inDoubles.factor(space, dt, state);
  }

  private step(space: Discretisation, batch: Batch, state: State, outcome: Outcome): Halt {
    const { taken } = outcome;
    const trial = { ...outcome };
    this.inDoubles.advance(space, { ...batch, from: taken, to: taken + 1 }, state, trial);
    Object.assign(outcome, trial, { taken });
    const failure = this.controller ? Halt.Rejected : Halt.Diverged;
    if (trial.halt !== Halt.Done) return trial.halt === Halt.Diverged ? failure : trial.halt;
    space.swap();

    const { rounds } = this.inDoubles;
    const placed = this.on(space);
    const own = state.collocation as Required<SteppingState>["collocation"];
    placed.stages ??= new Stages(this.name, own.stages, { ...placed, rounds, clock: this.clock });
    const { stages, vectors, loss } = placed;
    const start = batch.origin + taken * batch.dt;
    const isLast = taken + 1 === state.span?.total;
    const end = this.clock.at(isLast && state.span ? state.span.stop : batch.origin + (taken + 1) * batch.dt);
    const size = Math.sqrt(Math.max(trial.mass, batch.leastMass)) || 1;
    const goal = { error: ITERATION_SHARE * this.tolerance, insists: !this.controller };
    const { converged, contraction } = stages.refine(batch, [this.timeOf(state), end], size, goal);
    outcome.contraction = Math.max(outcome.contraction, contraction);
    if (!converged) {
      own.history = null;
      outcome.estimate = Infinity;
      return failure;
    }

    const norms = stages.analyse();
    own.history = { origin: start, dt: batch.dt, norms };
    if (this.controller) {
      const polynomial = { norms, walls: stages.lastOfWalls(), start };
      outcome.estimate = stepError(rounds, batch, polynomial, loss(), size);
      if (!(outcome.estimate <= batch.tolerance)) return Halt.Rejected;
    }
    stages.finish();
    state.exactTime = end;
    vectors.change("fromLegendre", this.first.values, Vector.Next);
    return Halt.Done;
  }

  advance(space: Discretisation, batch: Batch, state: SteppingState, outcome: Outcome): void {
    const end = this.controller ? batch.from + 1 : batch.to;
    while (outcome.taken < end) {
      outcome.halt = this.step(space, batch, state as State, outcome);
      if (outcome.halt !== Halt.Done) return;
      space.swap();
      outcome.taken++;
    }
  }
}
