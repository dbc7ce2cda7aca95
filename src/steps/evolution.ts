/** A solution on its way: its discretisation, joined to the time loop by steps on a mesh that stays or on one that moves. */

import { Vector } from "../../assembly/abi.ts";
import { MovingMesh } from "../adapt/moving-mesh.ts";
import { distanceAt, projectedBack, standingTree } from "../adapt/travel.ts";
import type { Balance } from "../discrete/balance.ts";
import { type Discretisation, energyScale, type Integrals } from "../discrete/discretisation.ts";
import type { Passage } from "../discrete/open-ends.ts";
import { TermScanner } from "../discrete/term-scanner.ts";
import { type Traits, traitsOf } from "../discrete/traits.ts";
import { brief } from "../errors.ts";
import type { Problem } from "../problem/problem.ts";
import { longestStepOf } from "../problem/schedule.ts";
import type { CellTree, Filled } from "../space/cell-tree.ts";
import type { Solution } from "../space/solution.ts";
import type { BudgetPlan } from "../time/budget.ts";
import { type FailureCode, NumericalError } from "../time/failure.ts";
import { Integrator, type IntegratorState } from "../time/integrator.ts";
import type { TimeMethod } from "../time/method.ts";
import { firstFrame } from "./frame.ts";
import { Stepper, type StepsFactory } from "./stepper.ts";
import type { Steps, StepsState } from "./steps.ts";
import { mayTravel } from "./wave-speed.ts";

export interface Beginning {
  /** As it was asked for, without what lies beyond open ends. */
  problem: Problem;
  /** Of the solution that the discretisation holds. */
  time: number;
  /** Its largest |u|². */
  peak: number;
  /** Of a mesh that moves. */
  tree: CellTree | null;
  balance: Balance;
  hasUnstableFlux: boolean;
}

export class Evolution {
  readonly space: Discretisation;
  readonly method: TimeMethod;
  readonly traits: Traits;
  readonly initial: Integrals;
  /** A typical |f|. */
  readonly nonlinearRate: number;
  /** Null for adaptive steps. */
  readonly fixedStep: number | null;
  readonly scanner: TermScanner;
  readonly steps: Steps;
  readonly stepsState: StepsState;
  /** Null for a mesh that stays. */
  readonly movingMesh: MovingMesh | null;
  readonly integrator: Integrator;
  private readonly beginning: Beginning;

  constructor(space: Discretisation, method: TimeMethod, makeSteps: StepsFactory, beginning: Beginning) {
    const { problem, inside } = space;
    const { schedule } = problem;
    const { time, peak, tree, balance } = beginning;
    const traits = traitsOf(beginning.problem);
    const initial = space.integrals(time);
    const nonlinearRate = Math.abs((2 * initial.nonlinear) / initial.mass) || 0;
    this.space = space;
    this.method = method;
    this.beginning = beginning;
    this.traits = traits;
    this.initial = initial;
    this.nonlinearRate = nonlinearRate;
    this.fixedStep = longestStepOf(problem, inside.h);
    this.scanner = new TermScanner(problem, traits, peak);

    const rate = energyScale(initial) / initial.mass;
    const frame = this.hasFrame() && balance.isPhaseInvariant ? firstFrame(space, time, rate) : undefined;
    this.stepsState = {
      factored: null,
      usedStages: 0,
      relaxation: { quadratic: initial.quadratic, curvature: 0, trusted: 0 },
      collocation: method.pair
        ? undefined
        : { mostStages: method.mostStages, history: null, frequency: frame?.frequency },
    };
    this.steps = makeSteps(space, this.stepsState, method);
    const stepper = new Stepper(space, this.steps, this.stepsState, initial);
    const { keepsFastWaves } = method;
    const travels = !!tree && this.hasFrame() && !keepsFastWaves && mayTravel(space);
    this.movingMesh =
      tree && new MovingMesh(space, stepper, tree, { traits, nonlinearRate, peak, keepsFastWaves, mayTravel: travels });
    this.integrator = new Integrator(this.movingMesh ?? stepper, {
      schedule,
      method,
      fixedStep: this.fixedStep,
      budget: this.budgetPlan(),
      forcing: this.scanner,
      circumstances: {
        time,
        mass: initial.mass,
        rate: frame?.rate ?? rate,
        volume: inside.length,
        drivenMass: method.tuning || tree ? this.scanner.leastMass() : 0,
        canGainMass: balance.canGainMass,
        leaves: !!space.ends,
        diffuses: traits.diffuses,
      },
      fail: (code, what, advice = this.adviceOn(code)) => this.fail(code, what, advice),
    });
  }

  /** Whether the steps may turn or travel with the solution. Relaxation moves along the chord of a step, which either may close. */
  private hasFrame(): boolean {
    const { schedule, precision } = this.space.problem;
    return !this.method.pair && !!this.method.tuning && precision === "double" && schedule.conserve !== "energy";
  }

  private budgetPlan(): BudgetPlan {
    const { schedule, tolerance, precision } = this.space.problem;
    const duration = Math.abs(schedule.end - schedule.start) || 1;
    const couplingRate = tolerance ? this.space.couplingRate(this.beginning.time) : 0;
    return {
      tolerance: schedule.tolerance,
      meshTolerance: tolerance,
      duration,
      nonlinearPhase: Math.max(this.nonlinearRate, couplingRate) * duration,
      mayCollapse: this.traits.mayCollapse(this.beginning.peak),
      epsilon: precision === "double" ? Number.EPSILON : Number.EPSILON ** 2,
    };
  }

  get state(): IntegratorState {
    return this.integrator.state;
  }

  /** At open ends, so far. */
  get passed(): Passage | undefined {
    return this.stepsState.passed;
  }

  /** The tree of the solutions, if the mesh moves. One that travels is replaced by one that stands. */
  get tree(): CellTree | null {
    const { tree = null, state } = this.movingMesh ?? {};
    if (!tree || !state?.travel) return tree;
    return standingTree(tree, distanceAt(state.travel, this.state.time), this.space.problem);
  }

  /** Of every field, in the problem's order. */
  solutions(): Solution[] {
    const { space, state } = this;
    const travel = this.movingMesh?.state.travel;
    const solutions = space.solutions(state.time);
    if (!travel) return solutions;
    const { mesh } = this.tree as CellTree;
    return solutions.map((w) => projectedBack(w, space.mesh, distanceAt(travel, state.time), mesh));
  }

  /** The fields that evolve on all cells, those beyond open ends too. */
  filled(): Filled {
    const { space, tree } = this;
    const standing = this.movingMesh?.state.travel && this.solutions();
    const coefficients = space.fields.map(
      (field) => standing?.[field.index].coefficients ?? field.coefficients(Vector.Current),
    );
    return { edges: (tree ?? space).mesh.edges, tree, coefficients };
  }

  fail(code: FailureCode, what: string, advice: string): never {
    const { time, steps } = this.state;
    const solutions = this.solutions();
    const fields = this.space.problem.fields.map(({ name }, n) => [name, { solution: solutions[n] }]);
    const message = `${what} at t = ${brief(time)}, after ${steps} steps. ${advice}`;
    throw new NumericalError(code, message, solutions[0], Object.fromEntries(fields));
  }

  /** For a step that could not be taken. */
  private adviceOn(code: FailureCode): string {
    const { balance, peak, hasUnstableFlux } = this.beginning;
    const { dt } = this.state;
    if (code === "singular-stage") return "Change time.step, or use a stable flux";
    if (this.space.solveRounding(dt) > Math.sqrt(Number.EPSILON))
      return "The cells are so narrow for a step this long that rounding spoils its solves: use fewer cells, or shorten time.step";
    if (hasUnstableFlux) return "The flux is unstable";
    const shorter = this.fixedStep
      ? `The step ${brief(Math.abs(dt), 3)} is probably too long: shorten time.step, or leave it out for adaptive steps`
      : "Lower time.tolerance";
    const terms = balance.canGainMass ? "f, the potential, the source and the boundary data stay" : "f stays";
    const suspect = this.traits.mayCollapse(peak)
      ? "the solution may be collapsing, as it can with this f"
      : `check that ${terms} finite`;
    return `${shorter}. If that does not help, ${suspect}`;
  }
}
