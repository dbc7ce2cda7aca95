/** Keeps the mesh fitted to the solution: it reviews each step, and splits and merges cells before the next. */
import { Vector } from "../../assembly/abi.ts";
import { lagPerLoss } from "../diagnostics/resolution.ts";
import { checkStability } from "../discrete/checks.ts";
import { Discretisation, type Loss } from "../discrete/discretisation.ts";
import { atOnce } from "../interruptible.ts";
import { fieldsOf, type Problem } from "../problem/problem.ts";
import { EdgeFluxes } from "../space/flux.ts";
import { shellVolume } from "../space/measure.ts";
import type { Integrator } from "../time/integrator.ts";
import { CellTree, Mark } from "./cell-tree.ts";
import { allowedError, amplification, indicating, MOST_AMPLIFICATION, marksToSplit, refined } from "./marking.ts";
import { TermRefinement } from "./term-refinement.ts";
import { Transfer } from "./transfer.ts";

/** Checkpoints store it, beside the tree. */
export interface AdapterState {
  cells: { min: number; max: number };
  /** Whether the last step left a cell that must be split. */
  isDue: boolean;
  /** The step at which merging was last considered. */
  lastMerging: number;
  /** The times through which the mesh is known to resolve the terms that vary. */
  window: [number, number] | null;
}

/**
 * A cell whose indicator passes 1 brings on a change of mesh. That means factoring again, so all cells above `split` are split
 * with it. Above `repeat`, the step is taken again. Halves merge if their parent would stay below `merge`.
 */
const THRESHOLDS = { merge: 1 / 40, split: 1 / 8, repeat: 25 };
/** Merging alone is considered every so many steps, and done if it saves this share of the cells. */
const MERGING = { steps: 8, saving: 0.15 };
/** The terms are resolved this many steps ahead. */
const STEPS_PER_WINDOW = 4;
/** The share of the tolerance that one cell may cost in phase, over the run or over this many steps. */
const LAG = { share: 0.05, steps: 3000 };

export class MeshAdapter {
  tree: CellTree;
  state: AdapterState;
  private readonly integrator: Integrator;
  private readonly problem: Problem;
  private readonly terms: TermRefinement;
  private readonly transfer: Transfer;

  /** `peak` is the largest |u|² of the initial data. */
  constructor(integrator: Integrator, tree: CellTree, peak: number) {
    const { problem, fields, compiled, inside } = integrator.space;
    this.integrator = integrator;
    this.tree = tree;
    this.problem = problem;
    this.terms = new TermRefinement(problem, peak);
    this.transfer = new Transfer(
      fields.map(({ index, scheme }) => ({ modes: scheme.modes, weight: () => compiled.scales.weights[index] })),
    );
    this.state = {
      cells: { min: inside.cells, max: inside.cells },
      isDue: false,
      lastMerging: -MERGING.steps,
      window: null,
    };
  }

  /** The vectors are left for the caller to fill. */
  restore(state: AdapterState, roots: Float64Array, levels: Float64Array): void {
    this.state = state;
    if (state.window) this.terms.watch(state.window);
    this.place(new CellTree(roots, this.integrator.traits.isPeriodic, [...levels]));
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
    const { cells } = integrator.space.inside;
    state.cells = { min: Math.min(state.cells.min, cells), max: Math.max(state.cells.max, cells) };
  }

  /** A cell's indicator over its squared truncation error, by its width. The error counts itself, or by the phase that it costs. */
  private weights(): (width: number) => number {
    const { massScale, state, budget, traits, nonlinearRate } = this.integrator;
    const { degree, schedule } = this.problem;
    const tolerance = budget.meshTolerance(state.budget);
    const bySize = 1 / allowedError(tolerance, massScale, this.tree.mesh.cells);
    const horizon = Math.min(budget.plan.duration, LAG.steps * (Math.abs(state.dt) || state.control.proposal));
    const byLag = horizon / (LAG.share * tolerance * massScale);
    const timeLeft = Math.abs(schedule.end - state.time);
    return (width) =>
      massScale &&
      Math.max(
        bySize * amplification(traits, nonlinearRate, timeLeft, degree / width) ** 2,
        Math.min(byLag * lagPerLoss(traits, degree, width), bySize * MOST_AMPLIFICATION ** 2),
      );
  }

  private measure(): { indicators: Float64Array; loss: Loss } {
    const { space, state, budget, traits, nonlinearRate, massScale } = this.integrator;
    const { mesh } = space;
    const weightOf = this.weights();
    const indicators = new Float64Array(mesh.cells);
    const negligible =
      allowedError(budget.meshTolerance(state.budget), massScale, mesh.cells) / MOST_AMPLIFICATION ** 2;
    let squaredSlope = 0;
    const weigh = (errors: Float64Array): void => {
      for (let cell = 0; cell < mesh.cells; cell++) {
        const width = mesh.width(cell);
        indicators[cell] = errors[cell] * weightOf(width);
        if (errors[cell] > negligible) squaredSlope += errors[cell] / width ** 2;
      }
    };
    // Where dispersion is weak, amplified errors leave jumps that splitting cannot mend.
    const wavenumber = (this.problem.degree * space.inside.cells) / space.inside.length;
    const patience = amplification(traits, nonlinearRate, budget.plan.duration, wavenumber) ** 2;
    const loss = space.loss(Vector.Current, this.integrator.justBefore(state.time), weigh, patience);
    return { indicators, loss: { ...loss, slope: Math.sqrt(squaredSlope) } };
  }

  private splits(indicators: Float64Array, threshold: number): Mark[] {
    return marksToSplit(indicators, this.tree.mesh, this.problem.mesh, threshold);
  }

  private markMerges(marks: Mark[], indicators: Float64Array, solution: Float64Array): void {
    const { tree } = this;
    const { edges } = tree.mesh;
    const { radial } = this.problem;
    const weightOf = this.weights();
    for (let cell = 0; cell + 1 < indicators.length; cell++) {
      if (!tree.startsPair(cell) || indicators[cell] + indicators[cell + 1] > THRESHOLDS.merge) continue;
      const h = tree.mesh.width(cell);
      const measure = radial ? shellVolume(edges[cell], edges[cell + 2], radial) / 2 : h;
      if (measure * this.transfer.lossOfMerging(solution, cell) * weightOf(2 * h) > THRESHOLDS.merge) continue;
      if (this.terms.allowsCell(edges[cell], edges[cell + 2])) marks.fill(Mark.Merge, cell, cell + 2);
    }
  }

  /** Splits and merges, if the last step asked for it or if merging saves enough. */
  private fitSolution(): void {
    const { state, integrator, tree } = this;
    const { steps } = integrator.state;
    if (!state.isDue && steps - state.lastMerging < MERGING.steps) return;
    const { indicators } = this.measure();
    const marks = this.splits(indicators, THRESHOLDS.split);
    const solution = integrator.space.read(Vector.Current);
    this.markMerges(marks, indicators, solution);
    const saving = marks.reduce((sum, mark) => sum - mark / (mark === Mark.Merge ? 2 : 1), 0) / marks.length;
    const changed = state.isDue || saving > MERGING.saving ? tree.changed(marks, this.problem.mesh.maxCells) : tree;
    if (changed !== tree) this.moveTo(changed, solution);
    // One merge may open the way for another.
    if (changed.mesh.cells > (1 - MERGING.saving / 2) * tree.mesh.cells) state.lastMerging = steps;
    state.isDue = false;
  }

  /** The tree that resolves the varying terms during the step from `start`, and a little beyond. */
  private fitTerms(start: number): CellTree {
    const { state, terms, tree } = this;
    const { time } = this.integrator.state;
    if (!terms.varies || (state.window && (state.window[1] - time) * (time - start) >= 0)) return tree;
    const { end, direction } = this.problem.schedule;
    const ahead = start + STEPS_PER_WINDOW * (time - start);
    state.window = [start, direction * (ahead - end) > 0 && direction * (end - time) >= 0 ? end : ahead];
    terms.watch(state.window);
    return atOnce(refined(tree, this.problem.mesh, (mesh) => indicating(terms.cellsToSplit(mesh, true), mesh)));
  }

  /** Tries one step towards `goal`. Returns the new solution's truncation error, or null if the step did not stand. */
  advance(goal: number): Loss | null {
    const { integrator, state } = this;
    this.fitSolution();
    const before = integrator.mark();
    integrator.advanceBatch(goal, 1);
    if (integrator.state.steps === before.steps) return null;

    const { indicators, loss } = this.measure();
    let finer = this.fitTerms(before.time);
    if (finer === this.tree && this.splits(indicators, THRESHOLDS.repeat).includes(Mark.Split))
      finer = finer.changed(this.splits(indicators, THRESHOLDS.split), this.problem.mesh.maxCells);
    if (finer !== this.tree) {
      integrator.undo(before);
      this.moveTo(finer);
      state.lastMerging = before.steps;
      return null;
    }
    if (!indicators.some((indicator) => indicator > 1)) return loss;
    state.isDue = this.splits(indicators, 1).includes(Mark.Split) || integrator.state.steps - state.lastMerging > 2;
    if (indicators.some((indicator) => indicator > THRESHOLDS.repeat)) integrator.giveUp("cells", loss.norm ** 2);
    return loss;
  }
}
