/** Keeps the mesh fitted to the solution: it reviews each step, and splits and merges cells before the next. */
import { Vector } from "../../assembly/abi.ts";
import { lagPerLoss } from "../diagnostics/resolution.ts";
import { checkStability } from "../discrete/checks.ts";
import { Discretisation, type Loss } from "../discrete/discretisation.ts";
import type { Aim } from "../problem/aim.ts";
import { fieldsOf, type Problem } from "../problem/problem.ts";
import { EdgeFluxes } from "../space/flux.ts";
import { shellVolume } from "../space/measure.ts";
import { LOST_SHARE } from "../time/allowance.ts";
import type { Integrator } from "../time/integrator.ts";
import { CellTree, Wish } from "./cell-tree.ts";
import { allowedLoss, amplification, needing, smallestWidth, wishesToSplit } from "./marking.ts";
import { Pins } from "./pins.ts";
import { Transfer } from "./transfer.ts";

/** Checkpoints store it, beside the tree. */
export interface MotionState {
  cells: { min: number; max: number };
  /** Whether the last step left a cell that needs splitting. */
  isDue: boolean;
  /** The step at which merging was last considered. */
  lastMerging: number;
  /** The times through which the mesh is known to resolve the terms that vary. */
  window: [number, number] | null;
  /** The largest share of the solution lost for want of cells. */
  missed: number;
  largestMass?: number;
}

/** Needs are squared losses over what is allowed. Past this one, the step is taken again on a finer mesh. */
const NEED_TO_REPEAT = 25;
/** A new mesh must be factored, so cells that will soon need splitting are split along with the others. */
const FORESIGHT = 8;
/** Halves merge if their parent's need would be below this. */
const NEED_TO_MERGE = 1 / 40;
/** Of what was lost for want of cells. It frees cells for where they matter more. */
const CROWDED_SHARE = 0.3;
const STEPS_PER_MERGING = 8;
const WORTHWHILE_SAVING = 0.15;
const STEPS_PER_WINDOW = 4;
/** The share of the tolerance that one cell may cost in phase, over the run or over this many steps. */
const LAG_SHARE = 0.3;
const LAG_STEPS = 3000;

export class Mover {
  tree: CellTree;
  state: MotionState;
  private readonly integrator: Integrator;
  private readonly problem: Problem;
  private readonly aim: Aim;
  private readonly isDriven: boolean;
  private readonly pins: Pins;
  private readonly transfer: Transfer;
  private readonly smallest: number;

  constructor(
    integrator: Integrator,
    tree: CellTree,
    aim: Aim,
    initial: { peak: number; unresolved: number },
    isDriven: boolean,
  ) {
    const { problem, fields, compiled, mesh } = integrator.space;
    this.integrator = integrator;
    this.tree = tree;
    this.problem = problem;
    this.aim = aim;
    this.isDriven = isDriven;
    this.pins = new Pins(problem, aim.tolerance, initial.peak);
    this.transfer = new Transfer(
      fields.map(({ index, scheme }) => ({ modes: scheme.modes, weight: () => compiled.scales.weights[index] })),
    );
    this.smallest = smallestWidth(problem);
    const cells = { min: mesh.cells, max: mesh.cells };
    this.state = { cells, isDue: false, lastMerging: -STEPS_PER_MERGING, window: null, missed: initial.unresolved };
  }

  /** The vectors are left for the caller to fill. */
  restore(state: MotionState, roots: Float64Array, levels: Float64Array): void {
    this.state = state;
    if (state.window) this.pins.watch(state.window);
    this.place(new CellTree(roots, this.problem.boundary.isPeriodic, [...levels]));
  }

  /** The share of the solution that was lost for want of cells or of steps. */
  missed(): number {
    return Math.max(this.state.missed, this.integrator.allowance.missed(this.integrator.state));
  }

  private place(tree: CellTree): void {
    const { integrator, problem } = this;
    for (const field of typeof problem.input.flux === "object" ? fieldsOf(problem) : [])
      checkStability(field, tree.mesh, new EdgeFluxes(field, tree.mesh));
    this.tree = tree;
    integrator.space = new Discretisation(integrator.space.compiled, tree.mesh);
  }

  private moveTo(tree: CellTree, solution?: Float64Array): void {
    const { integrator, state } = this;
    const vectors = [Vector.Current, ...integrator.method.carried(integrator.state)];
    const moved = vectors.map((vector, n) =>
      this.transfer.moved((!n && solution) || integrator.space.read(vector), this.tree, tree),
    );
    this.place(tree);
    for (const [n, vector] of vectors.entries()) integrator.space.write(vector, moved[n]);
    integrator.takeUpMesh();
    state.cells = { min: Math.min(state.cells.min, tree.mesh.cells), max: Math.max(state.cells.max, tree.mesh.cells) };
  }

  /** A cell's need for each unit of its squared loss, by its width. What is lost already lowers the demand. */
  private weigher(): (width: number) => number {
    const { massScale, state, allowance } = this.integrator;
    const { start, end } = this.problem.schedule;
    const tolerance = Math.max(this.aim.tolerance, LOST_SHARE * this.missed(), CROWDED_SHARE * this.state.missed);
    const byLoss = 1 / allowedLoss(tolerance, massScale, this.tree.mesh.cells);
    const horizon = Math.min(Math.abs(end - start), LAG_STEPS * (Math.abs(state.dt) || state.control.proposal));
    const byLag = (lagPerLoss(this.problem) * horizon) / (LAG_SHARE * tolerance * massScale);
    return (width) =>
      massScale
        ? Math.max(
            byLoss * amplification(this.problem, allowance.nonlinearRate, Math.abs(end - state.time), width) ** 2,
            byLag / (width * width),
          )
        : 0;
  }

  private measure(): { needs: Float64Array; loss: Loss } {
    const { space, state, allowance } = this.integrator;
    const weightOf = this.weigher();
    const needs = new Float64Array(space.mesh.cells);
    const weigh = (losses: Float64Array): void => {
      for (let cell = 0; cell < needs.length; cell++) needs[cell] = losses[cell] * weightOf(space.mesh.width(cell));
    };
    // Where dispersion is weak, amplified errors leave jumps that splitting cannot mend.
    const { start, end } = this.problem.schedule;
    const patience =
      amplification(
        this.problem,
        allowance.nonlinearRate,
        Math.abs(end - start),
        space.mesh.length / space.mesh.cells,
      ) ** 2;
    const loss = space.loss(Vector.Current, this.integrator.justBefore(state.time), weigh, patience);
    return { needs, loss };
  }

  private splits(needs: Float64Array, threshold: number): Wish[] {
    return wishesToSplit(
      needs.map((need) => need / threshold),
      this.tree.mesh,
      this.smallest,
      this.aim.maxCells,
    );
  }

  private markMerges(wishes: Wish[], needs: Float64Array, solution: Float64Array): void {
    const { tree } = this;
    const { edges } = tree.mesh;
    const { radial } = this.problem;
    const weightOf = this.weigher();
    for (let cell = 0; cell + 1 < needs.length; cell++) {
      if (!tree.startsPair(cell) || needs[cell] + needs[cell + 1] > NEED_TO_MERGE) continue;
      const h = tree.mesh.width(cell);
      const measure = radial ? shellVolume(edges[cell], edges[cell + 2], radial) / 2 : h;
      if (measure * this.transfer.lossOfMerging(solution, cell) * weightOf(2 * h) > NEED_TO_MERGE) continue;
      if (this.pins.allowsCell(edges[cell], edges[cell + 2])) wishes.fill(Wish.Merge, cell, cell + 2);
    }
  }

  /** Splits and merges, if the last step asked for it or if merging saves enough. */
  private fitSolution(): void {
    const { state, integrator, tree } = this;
    const { steps } = integrator.state;
    if (!state.isDue && steps - state.lastMerging < STEPS_PER_MERGING) return;
    const { needs } = this.measure();
    const wishes = this.splits(needs, 1 / FORESIGHT);
    const solution = integrator.space.read(Vector.Current);
    this.markMerges(wishes, needs, solution);
    const saving = wishes.reduce((sum, wish) => sum - wish / (wish === Wish.Merge ? 2 : 1), 0) / wishes.length;
    const changed = state.isDue || saving > WORTHWHILE_SAVING ? tree.changed(wishes, this.aim.maxCells) : tree;
    if (changed !== tree) this.moveTo(changed, solution);
    // One merge may open the way for another.
    if (changed.mesh.cells > (1 - WORTHWHILE_SAVING / 2) * tree.mesh.cells) state.lastMerging = steps;
    state.isDue = false;
  }

  /** The tree that resolves the varying terms during the step from `start`, and a little beyond. */
  private fitTerms(start: number): CellTree {
    const { state, pins } = this;
    const { time } = this.integrator.state;
    let { tree } = this;
    if (!pins.varies || (state.window && (state.window[1] - time) * (time - start) >= 0)) return tree;
    const { end, direction } = this.problem.schedule;
    const ahead = start + STEPS_PER_WINDOW * (time - start);
    state.window = [start, direction * (ahead - end) > 0 && direction * (end - time) >= 0 ? end : ahead];
    pins.watch(state.window);
    for (let before: CellTree | undefined; tree !== before; ) {
      const needs = needing(pins.cellsToSplit(tree.mesh, true), tree.mesh);
      before = tree;
      tree = tree.changed(wishesToSplit(needs, tree.mesh, this.smallest, this.aim.maxCells), this.aim.maxCells);
    }
    return tree;
  }

  /** What a driven field lost while it was small is a smaller share of it now. */
  private followGrowth(): void {
    const { state, integrator } = this;
    const shrinkage = (state.largestMass ?? Infinity) / integrator.massScale;
    state.largestMass = Math.max(state.largestMass ?? 0, integrator.massScale);
    if (!(shrinkage < 1)) return;
    state.missed *= Math.sqrt(shrinkage);
    if (integrator.state.allowance) integrator.state.allowance.squaredMisses *= shrinkage;
  }

  /** Tries one step towards `goal`. Returns the new solution's loss, or null if the step did not stand. */
  advance(goal: number): Loss | null {
    const { integrator, state } = this;
    this.fitSolution();
    const before = integrator.mark();
    integrator.advanceBatch(goal);
    if (integrator.state.steps === before.steps) return null;

    if (this.isDriven) this.followGrowth();
    const { needs, loss } = this.measure();
    let finer = this.fitTerms(before.time);
    if (finer === this.tree && this.splits(needs, NEED_TO_REPEAT).includes(Wish.Split))
      finer = finer.changed(this.splits(needs, 1 / FORESIGHT), this.aim.maxCells);
    if (finer !== this.tree) {
      integrator.undo(before);
      this.moveTo(finer);
      state.lastMerging = before.steps;
      return null;
    }
    if (!needs.some((need) => need > 1)) return loss;
    state.isDue = this.splits(needs, 1).includes(Wish.Split) || integrator.state.steps - state.lastMerging > 2;
    if (needs.some((need) => need > NEED_TO_REPEAT))
      state.missed = Math.max(state.missed, loss.norm / Math.sqrt(integrator.massScale));
    return loss;
  }
}
