/** The only verdict on a step: whether it stands, whether the mesh changes, and how long the next step is. */

import type { TimeMethod } from "./method.ts";
import type { MeshChange, MeshReport, StepPlan, StepReport } from "./semidiscretisation.ts";
import { StepSizeControl, type StepSizeState } from "./step-size.ts";

/** Checkpoints store it. */
export interface ControllerState {
  /** With fixed steps, only its stages count. */
  step: StepSizeState;
  /** The steps that have stood since coarsening was last considered. */
  sinceCoarsening: number;
}

export interface Verdict {
  keeps: boolean;
  remesh?: MeshChange;
  /** Whether the mesh is too coarse and can be made no finer, so that what it fails to hold is lost. */
  isOutOfMesh?: boolean;
  /** The run cannot go on. */
  failure?: "singular-stage" | "no-convergence" | "blow-up";
  state: ControllerState;
}

/** Of the whole run. */
export interface Scales {
  /** The norm of the solution, or what the terms that drive it will bring about. */
  norm: number;
  duration: number;
  /** The step at which the run would cost as much as one with rough data may; 0 if nothing may be given up. */
  affordable: number;
}

/** A mesh changes once its error passes 1. Above this, the step is taken again. */
const MOST_MESH_ERROR = 5;
/** Coarsening is considered every so many steps; and sooner where the mesh has no room to refine, since that may make some. */
const STEPS_PER_COARSENING = { usual: 8, cramped: 3 };

const MANY_STEPS = 1000;

function changeOfMesh({ curable, worst }: MeshReport, sinceCoarsening: number): MeshChange | undefined {
  if (curable > 1 || (worst > 1 && sinceCoarsening >= STEPS_PER_COARSENING.cramped)) return "fit";
  return sinceCoarsening >= STEPS_PER_COARSENING.usual ? "coarsen" : undefined;
}

export class Controller {
  /** Null for fixed steps. */
  readonly stepSize: StepSizeControl | null;
  private readonly mostStages: number;

  constructor({ tuning, mostStages }: TimeMethod) {
    this.stepSize = tuning && new StepSizeControl(tuning);
    this.mostStages = mostStages;
  }

  /** `rate` is a typical frequency of the solution. */
  start(duration: number, rate: number, tolerance: number): ControllerState {
    const fixed = { proposal: 0, stages: this.mostStages, untilReview: 1, worst: 0 };
    return { step: this.stepSize?.start(duration, rate, tolerance) ?? fixed, sinceCoarsening: 0 };
  }

  judge(state: ControllerState, plan: StepPlan, report: StepReport, scales: Scales): Verdict {
    const { stepSize } = this;
    const { trouble, mass, error, mesh } = report;
    const { tolerance, massLimit } = plan.allowance;
    if (trouble === "singular") return { keeps: false, failure: "singular-stage", state };
    if (trouble && !stepSize) return { keeps: false, failure: "no-convergence", state };
    if (stepSize && (trouble || !(error <= stepSize.tuning.mostError * tolerance && mass < Infinity)))
      return { keeps: false, state: { ...state, step: this.nextStep(state.step, plan, report, scales, false) } };
    if (!(mass <= massLimit)) return { keeps: false, failure: "blow-up", state };
    if (mesh && mesh.curable > MOST_MESH_ERROR) {
      const step = stepSize?.forFinerMesh(state.step, scales.affordable) ?? state.step;
      return { keeps: false, remesh: "refine", state: { ...state, step } };
    }

    const sinceCoarsening = mesh ? state.sinceCoarsening + report.steps : 0;
    return {
      keeps: true,
      remesh: mesh && changeOfMesh(mesh, sinceCoarsening),
      isOutOfMesh: mesh && mesh.worst > MOST_MESH_ERROR,
      state: { step: this.nextStep(state.step, plan, report, scales, true), sinceCoarsening },
    };
  }

  /** After the change of mesh that a verdict asked for, whether or not it came about. */
  afterRemeshing(state: ControllerState, mayCoarsenMore: boolean): ControllerState {
    return { ...state, sinceCoarsening: mayCoarsenMore ? STEPS_PER_COARSENING.usual : 0 };
  }

  private nextStep(
    state: StepSizeState,
    plan: StepPlan,
    report: StepReport,
    scales: Scales,
    stands: boolean,
  ): StepSizeState {
    if (!this.stepSize) return state;
    const { tolerance, noise, tail, leastMass } = plan.allowance;
    const { damped, errorWithFewerStages = Infinity } = report;
    const error = report.trouble ? Infinity : report.error;
    const size = Math.sqrt(Math.max(report.mass, leastMass));
    return this.stepSize.decide(state, {
      dt: Math.abs(plan.dt),
      accepted: stands ? report.steps : 0,
      error: error / tolerance,
      errorWithFewerStages: errorWithFewerStages / tolerance,
      wholeError: ((error + damped) * size) / scales.norm,
      damped: damped / tolerance,
      noise: Math.max(noise, tail / size) / tolerance,
      contraction: report.contraction,
      isCapped: plan.isCapped,
      isOneOfMany: MANY_STEPS * Math.abs(plan.dt) < scales.duration,
      affordable: scales.affordable,
    });
  }
}
