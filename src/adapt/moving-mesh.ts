/** The semidiscretisation on a mesh that moves: it reports how each step's result fits the mesh, and splits and merges cells. */
import { CellMeasure, Vector } from "../../assembly/abi.ts";
import { checkStability } from "../discrete/checks.ts";
import type { Discretisation, Loss } from "../discrete/discretisation.ts";
import type { Traits } from "../discrete/traits.ts";
import { atOnce } from "../interruptible.ts";
import { fieldsOf } from "../problem/problem.ts";
import { CellTree, Mark } from "../space/cell-tree.ts";
import { EdgeFluxes } from "../space/flux.ts";
import { indicating, marksToSplit, refined, smallestWidth } from "../space/marking.ts";
import { shellVolume } from "../space/measure.ts";
import {
  type MeshChange,
  type MeshReport,
  type Semidiscretisation,
  type StepPlan,
  type StepReport,
  timeWithin,
} from "../time/semidiscretisation.ts";
import { moveSolution } from "./elliptic-transfer.ts";
import { allowedError, amplification, Gauge, MOST_AMPLIFICATION, type Stakes } from "./indicators.ts";
import { TermRefinement } from "./term-refinement.ts";
import { lossesOfMerging, moveVectors } from "./transfer.ts";
import { distanceAt, type Travel } from "./travel.ts";

/** Checkpoints store it, beside the tree. */
export interface MotionState {
  cells: { min: number; max: number };
  /** The times through which the mesh is known to resolve the terms that vary. */
  window: [number, number] | null;
  /** The steps that the present mesh has served. */
  age?: number;
  /** Absent while the mesh has stood still. */
  travel?: Travel;
}

/** The same steps on whatever mesh the discretisation has. */
export interface StepsOnAnyMesh extends Pick<Semidiscretisation, "attempt" | "accept"> {
  /** The vectors besides the solution on which later steps depend. */
  carried(): number[];
  /** What to add to the speed at which the mesh travels. */
  followWave(): number;
  takeUpMesh(time: number): void;
}

export interface Character {
  traits: Traits;
  /** A typical |f|. */
  nonlinearRate: number;
  /** The largest |u|² of the initial data. */
  peak: number;
  /** Whether the steps damp nothing, so that what each change of mesh stirs up would add up. */
  keepsFastWaves: boolean;
  /** Whether the mesh may travel with the wave; see travel.ts. */
  mayTravel: boolean;
}

/** Halves merge if their parent's indicator stays below this. */
const MERGE_THRESHOLD = 1 / 40;
/** Merging alone is done if it saves this share of the cells. */
const LEAST_SAVING = 0.15;
/** The terms are resolved this many steps ahead. */
const STEPS_PER_WINDOW = 4;
/** A mesh is fitted to last for the run, or for this many steps. */
const LONGEST_HORIZON = 3000;
/** A new speed needs so many steps to go, to repay its blocks; and room for so many times the cells, for the tree that stands. */
const TO_TRAVEL = { steps: 8, cells: 4 };
/** What a run with rough data may cost, in cells times steps: so much for each of `mesh.maxCells`, and at least. */
const ROUGH_WORK = { perCell: 2, least: 5e4 };

/** What the last attempt showed. */
interface Measured {
  plan: StepPlan;
  loss: Loss;
  indicators: Float64Array;
  /** The squared norm of each cell's short waves. */
  shortWaves: Float64Array;
  stakes: Stakes;
  /** The tree that the terms need during the step. */
  forTerms: CellTree;
  time: number;
}

/**
 * A change of mesh means factoring again, so cells that are near their limit are split with it. That costs work in every step
 * until they would have needed it, so after a mesh that has lasted long, only the nearest are.
 */
function splitThreshold(age: number): number {
  return Math.max(1 / 20, Math.min(1 / 2, age / 15));
}

function emptyMeasures(cells: number): Pick<Measured, "indicators" | "shortWaves"> {
  return { indicators: new Float64Array(cells), shortWaves: new Float64Array(cells) };
}

export class MovingMesh implements Semidiscretisation {
  readonly stepsPerAttempt = 1;
  tree: CellTree;
  state: MotionState;
  private readonly space: Discretisation;
  private readonly steps: StepsOnAnyMesh;
  private readonly character: Character;
  private readonly terms: TermRefinement;
  private measured!: Measured;

  constructor(space: Discretisation, steps: StepsOnAnyMesh, tree: CellTree, character: Character) {
    const { cells } = space.inside;
    this.space = space;
    this.steps = steps;
    this.tree = tree;
    this.character = character;
    this.terms = new TermRefinement(space.problem, character.peak);
    this.state = { cells: { min: cells, max: cells }, window: null };
  }

  get unknowns(): number {
    return this.space.unknowns;
  }

  get affordableSteps(): number {
    return Math.max(ROUGH_WORK.least, ROUGH_WORK.perCell * this.space.problem.mesh.maxCells) / this.tree.mesh.cells;
  }

  /** Of the last result. */
  get loss(): Loss {
    return this.measured.loss;
  }

  /** The vectors are left for the caller to fill. */
  restore(state: MotionState, roots: Float64Array, levels: Float64Array): void {
    this.state = state;
    if (state.window) this.terms.watch(state.window);
    this.tree = new CellTree(roots, this.space.problem.topology, [...levels]);
    if (state.travel) this.space.setSpeed(state.travel.speed);
    this.space.place(this.tree.mesh);
  }

  private measure(plan: StepPlan, mass: number): Measured {
    const { space } = this;
    const { cells } = space.mesh;
    const { degree, schedule } = space.problem;
    const { traits, nonlinearRate } = this.character;
    const { widths, widthOfCell } = this.tree;
    const start = plan.origin + plan.from * plan.dt;
    const time = plan.arrival?.time ?? start + plan.dt;
    const duration = Math.abs(schedule.end - schedule.start) || 1;
    const [tolerance, timeLeft] = [plan.allowance.meshTolerance, Math.abs(schedule.end - time)];
    const horizon = Math.min(duration, LONGEST_HORIZON * Math.abs(plan.dt));
    const stakes = { traits, degree, nonlinearRate, tolerance, mass, cells, timeLeft, horizon };
    const gauges = widths.map((width) => new Gauge(stakes, width));
    const negligible = allowedError(tolerance, mass, cells) / MOST_AMPLIFICATION ** 2;
    const { indicators, shortWaves } =
      this.measured?.indicators.length === cells ? this.measured : emptyMeasures(cells);
    let squaredSlope = 0;
    const weigh = (measures: Float64Array): void => {
      for (let cell = 0, at = 0; cell < cells; cell++, at += CellMeasure.Size) {
        const loss = measures[at + CellMeasure.Loss];
        shortWaves[cell] = measures[at + CellMeasure.ShortWaves];
        indicators[cell] = gauges[widthOfCell[cell]].indicator(loss, shortWaves[cell]);
        if (loss > negligible) squaredSlope += loss / widths[widthOfCell[cell]] ** 2;
      }
    };
    // Where dispersion is weak, amplified errors leave jumps that splitting cannot mend.
    const wavenumber = (degree * space.inside.cells) / space.inside.length;
    const patience = amplification(traits, nonlinearRate, duration, wavenumber) ** 2;
    const loss = space.loss(Vector.Next, timeWithin(plan, 1), weigh, patience);
    loss.slope = Math.sqrt(squaredSlope);
    return { plan, loss, indicators, shortWaves, stakes, forTerms: this.treeForTerms(start, time), time };
  }

  /** The tree that resolves the varying terms during a step, and a little beyond. */
  private treeForTerms(start: number, time: number): CellTree {
    const { state, terms, tree } = this;
    const { schedule, mesh: plan } = this.space.problem;
    if (!terms.varies || (state.window && (state.window[1] - time) * (time - start) >= 0)) return tree;
    const { end, direction } = schedule;
    const ahead = start + STEPS_PER_WINDOW * (time - start);
    const window: MotionState["window"] = [
      start,
      direction * (ahead - end) > 0 && direction * (end - time) >= 0 ? end : ahead,
    ];
    terms.watch(window);
    const finer = atOnce(refined(tree, plan, (mesh) => indicating(terms.cellsToSplit(mesh, true), mesh)));
    if (finer === tree) state.window = window;
    return finer;
  }

  private report({ indicators, loss, forTerms }: Measured): MeshReport {
    const { mesh } = this.tree;
    const plan = this.space.problem.mesh;
    const narrowest = mesh.cells < plan.maxCells ? 2 * smallestWidth(plan) : Infinity;
    let [curable, worst] = [forTerms === this.tree ? 0 : Infinity, 0];
    for (let cell = 0; cell < mesh.cells; cell++) {
      if (indicators[cell] > worst) worst = indicators[cell];
      if (indicators[cell] > curable && mesh.width(cell) >= narrowest) curable = indicators[cell];
    }
    return { curable: Math.sqrt(curable), worst: Math.sqrt(worst), lost: loss.norm ** 2 };
  }

  attempt(plan: StepPlan): StepReport {
    const report = this.steps.attempt(plan);
    if (report.trouble || !(report.mass < Infinity)) return report;
    this.measured = this.measure(plan, Math.max(report.mass, plan.allowance.leastMass));
    report.mesh = this.report(this.measured);
    return report;
  }

  accept(plan: StepPlan, report: StepReport): number {
    const stretch = this.steps.accept(plan, report);
    this.space.recordNorms(null);
    this.state.age = (this.state.age ?? 0) + 1;
    return stretch;
  }

  private markMerges(marks: Mark[]): void {
    const { tree, space } = this;
    const { indicators, shortWaves, stakes } = this.measured;
    const { edges, cells } = tree.mesh;
    const { radial } = space.problem;
    const candidates: number[] = [];
    for (let cell = 0; cell + 1 < cells; cell++)
      if (tree.startsPair(cell) && indicators[cell] + indicators[cell + 1] <= MERGE_THRESHOLD) candidates.push(cell);
    const losses = lossesOfMerging(space, candidates);
    const gauges = tree.widths.map((width) => new Gauge(stakes, 2 * width));
    for (const [n, cell] of candidates.entries()) {
      const measure = radial ? shellVolume(edges[cell], edges[cell + 2], radial) / 2 : tree.mesh.width(cell);
      const ofParent = gauges[tree.widthOfCell[cell]].indicator(
        measure * losses[n],
        shortWaves[cell] + shortWaves[cell + 1],
      );
      if (ofParent > MERGE_THRESHOLD) continue;
      if (this.terms.allowsCell(edges[cell], edges[cell + 2])) marks.fill(Mark.Merge, cell, cell + 2);
    }
  }

  private changedTree(change: MeshChange): CellTree {
    const { tree } = this;
    const { indicators, forTerms } = this.measured;
    const plan = this.space.problem.mesh;
    if (forTerms !== tree) return forTerms;
    const marks = marksToSplit(indicators, tree.mesh, plan, splitThreshold(this.state.age ?? 0));
    if (change !== "refine") this.markMerges(marks);
    const saving = marks.reduce((sum, mark) => sum - mark / (mark === Mark.Merge ? 2 : 1), 0) / marks.length;
    return change === "coarsen" && saving <= LEAST_SAVING ? tree : tree.changed(marks, plan.maxCells);
  }

  /** Above order 3 the correction would magnify whatever is out of balance already, and so it would before the mesh has had a step. */
  private move(after: CellTree, time: number): void {
    const { space, tree: before, character } = this;
    const { plan, stakes } = this.measured;
    const carried = this.steps.carried();
    if (character.keepsFastWaves && character.traits.order <= 3 && this.state.age) {
      const allowed = stakes.tolerance * Math.sqrt(stakes.mass);
      moveSolution(space, { before, after, carried, time, dt: plan.dt, floor: plan.allowance.floor, allowed });
    } else moveVectors(space, [Vector.Current, ...carried], before, after);
  }

  /** Returns whether the mesh has a new speed from this time on. */
  private followWave(time: number): boolean {
    const { state, space } = this;
    const { plan, stakes } = this.measured;
    const hasTime = stakes.timeLeft > TO_TRAVEL.steps * Math.abs(plan.dt);
    const hasRoom = TO_TRAVEL.cells * stakes.cells <= space.problem.mesh.maxCells;
    const gain = this.character.mayTravel && hasTime && hasRoom && this.steps.followWave();
    if (!gain) return false;
    state.travel = { time, distance: distanceAt(state.travel, time), speed: (state.travel?.speed ?? 0) + gain };
    space.setSpeed(state.travel.speed);
    return true;
  }

  remesh(change: MeshChange): { mayCoarsenMore: boolean } | null {
    const { space, state, steps, tree: before } = this;
    // A result that needs a finer mesh is dropped, so the solution is still at the step's start.
    const time = timeWithin(this.measured.plan, change === "refine" ? 0 : 1);
    const tree = this.changedTree(change);
    const hasNewSpeed = this.followWave(time);
    if (tree === before && !hasNewSpeed) return null;
    for (const field of typeof space.problem.input.flux === "object" ? fieldsOf(space.problem) : [])
      checkStability(field, tree.mesh, new EdgeFluxes(field, tree.mesh));
    this.move(tree, time);
    this.tree = tree;
    steps.takeUpMesh(this.measured.time);
    const { cells } = space.inside;
    state.age = 0;
    state.cells = { min: Math.min(state.cells.min, cells), max: Math.max(state.cells.max, cells) };
    // One merge may open the way for another.
    return { mayCoarsenMore: tree.mesh.cells <= (1 - LEAST_SAVING / 2) * before.mesh.cells };
  }
}
