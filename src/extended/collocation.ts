/** Radau and Gauss steps in extended precision: a step in doubles, whose stages are then refined against the exact residual. */
import { Vector } from "../../assembly/abi.ts";
import type { Discretisation } from "../discrete/discretisation.ts";
import type { Needs } from "../kernel/layout.ts";
import type { CollocationName } from "../problem/input.ts";
import { CollocationSteps } from "../steps/collocation.ts";
import { needsOfMethod } from "../steps/needs.ts";
import { type CollocationState, failedStep, type Steps, type StepsState } from "../steps/steps.ts";
import type { TimeMethod } from "../time/method.ts";
import type { StepPlan, StepReport } from "../time/semidiscretisation.ts";
import { collocationTuning } from "../time/tunings.ts";
import { Clock } from "./clock.ts";
import type { ExactProblem } from "./exact-problem.ts";
import { Grid } from "./grid.ts";
import { residualOn } from "./residual.ts";
import type { Machine } from "./routine.ts";
import { type Numbering, numbering, StageVectors } from "./stage-vectors.ts";
import { Stages } from "./stages.ts";
import { meshLoss, stepError } from "./step-error.ts";
import type { Wide } from "./wide.ts";

/** Of the run's tolerance, what the iteration of one step may leave. */
const ITERATION_SHARE = 0.02;
/** An extended step costs about this many in doubles. */
const COST = 4;

/** `planned` is what a run in doubles would use. Fewer stages would let the errors of fast modes pass as spurious, so their number stays. */
export function extendedMethod(planned: TimeMethod): TimeMethod {
  const tuning = planned.tuning && { ...collocationTuning(planned.mostStages, false), mostError: 1 };
  return { ...planned, tuning, solves: (stages) => COST * planned.solves(stages) };
}

function numberingOf(method: TimeMethod): Numbering {
  return numbering(needsOfMethod(method).vectors, method.mostStages);
}

export function extendedNeeds(method: TimeMethod): Needs {
  return { ...needsOfMethod(method), vectors: numberingOf(method).end, hasShifts: false };
}

export class ExtendedSteps implements Steps {
  readonly stepsPerAttempt = 1;
  readonly grid: Grid;
  readonly vectors: StageVectors;
  private readonly state: StepsState;
  private readonly name: CollocationName;
  private readonly clock: Clock;
  private readonly inDoubles: CollocationSteps;
  /** Null for fixed steps. */
  private readonly meshLoss: (() => number) | null;
  private stages?: Stages;
  /** Of the last attempt. */
  private end?: Wide;

  constructor(space: Discretisation, state: StepsState, method: TimeMethod, machine: Machine, exact: ExactProblem) {
    this.state = state;
    this.name = method.summary().name as CollocationName;
    this.clock = new Clock(exact);
    this.inDoubles = new CollocationSteps(space, state, this.name, false);
    this.grid = new Grid(machine, space.problem, exact, space.mesh);
    this.vectors = new StageVectors(space, numberingOf(method));
    this.meshLoss = method.tuning && meshLoss(this.grid, this.vectors.value(0));
  }

  /** The run's time to all its digits, from the same in doubles. */
  timeOf(time: number): Wide {
    return this.state.exactTime ?? this.clock.at(time);
  }

  carried(): number[] {
    const { values, lowValues } = this.vectors.first;
    return [values, lowValues, ...this.inDoubles.carried()];
  }

  attempt(plan: StepPlan): StepReport {
    const { grid, vectors, clock, meshLoss } = this;
    const { origin, from, dt, allowance } = plan;
    const report = this.inDoubles.attempt(plan);
    if (report.trouble || !(report.mass <= allowance.massLimit)) return report;

    const { rounds } = this.inDoubles;
    const own = this.state.collocation as CollocationState;
    this.stages ??= new Stages(this.name, plan.stages, { grid, vectors, residual: residualOn(grid), rounds, clock });
    const { stages } = this;
    const start = origin + from * dt;
    const size = Math.sqrt(Math.max(report.mass, allowance.leastMass)) || 1;
    const goal = { error: ITERATION_SHARE * grid.problem.schedule.tolerance, insists: !meshLoss };
    own.history = null;
    this.end = clock.at(plan.arrival?.time ?? origin + (from + 1) * dt);
    const { converged, contraction } = stages.refine(allowance.floor, [this.timeOf(start), this.end], size, goal);
    if (!converged) return failedStep("diverged", report.hasFactored);

    const norms = stages.analyse();
    own.history = { origin: start, dt, norms };
    const error = meshLoss
      ? stepError(rounds, allowance, { norms, walls: stages.lastOfWalls(), start }, meshLoss(), size)
      : 0;
    return { ...report, error, contraction: Math.max(report.contraction, contraction) };
  }

  accept(): void {
    this.stages?.finish();
    this.state.exactTime = this.end;
    this.vectors.change("fromLegendre", this.vectors.first.values, Vector.Current);
  }
}
