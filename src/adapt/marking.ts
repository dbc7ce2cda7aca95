/**
 * Which cells to split. A cell's indicator is its squared truncation error over what the budget allows it, so a cell above 1
 * is too wide.
 */
import type { Traits } from "../discrete/traits.ts";
import type { Interruptible } from "../interruptible.ts";
import type { MeshPlan } from "../problem/problem.ts";
import type { Mesh } from "../space/mesh.ts";
import { type CellTree, Mark } from "./cell-tree.ts";

/** The share of the tolerance that one cell may lose, if no more than `cells` lose as much. */
const CELL_SHARE = { share: 0.2, cells: 22 };

/** No error counts for more than this many times its size. In the narrowest cells, rounding would pass for one. */
export const MOST_AMPLIFICATION = 1e3;

/** The squared truncation error at which a cell is split. They add in squares, and a wave errs again in each cell that it crosses. */
export function allowedError(tolerance: number, mass: number, cells: number): number {
  return (CELL_SHARE.share * tolerance) ** 2 * mass * Math.min(1, CELL_SHARE.cells / cells) ** 1.5;
}

/**
 * An error in |u| changes f, and so turns the phase for the time that is left, unless dispersion scatters it sooner.
 * `rate` is a typical |f|, and `wavenumber` that of the error.
 */
export function amplification(traits: Traits, rate: number, timeLeft: number, wavenumber: number): number {
  return Math.max(
    1,
    Math.min(3 * rate * timeLeft, Math.sqrt(rate / traits.leastFrequencyOf(wavenumber)) || 0, MOST_AMPLIFICATION),
  );
}

/** Narrower cells would have edges that rounding moves by a visible part of their width. */
export function smallestWidth({ domain }: MeshPlan): number {
  return 2 ** -38 * Math.max(domain[1] - domain[0], ...domain.map(Math.abs));
}

/** The indicators of a mesh in which just these cells must be split. */
export function indicating(cells: readonly number[], mesh: Mesh): Float64Array {
  const indicators = new Float64Array(mesh.cells);
  for (const cell of cells) indicators[cell] = Infinity;
  return indicators;
}

/** Marks the cells whose indicator is above the threshold, the largest first, within the limits on their number and width. */
export function marksToSplit(indicators: ArrayLike<number>, mesh: Mesh, plan: MeshPlan, threshold = 1): Mark[] {
  const marks = Array<Mark>(mesh.cells).fill(Mark.Keep);
  const narrowest = 2 * smallestWidth(plan);
  const wide: number[] = [];
  for (let cell = 0; cell < mesh.cells; cell++)
    if (indicators[cell] > threshold && mesh.width(cell) >= narrowest) wide.push(cell);
  const room = Math.max(0, plan.maxCells - mesh.cells);
  if (wide.length > room) wide.sort((a, b) => indicators[b] - indicators[a] || a - b).length = room;
  for (const cell of wide) marks[cell] = Mark.Split;
  return marks;
}

/** Splits until no cell that can be split is too wide. */
export function* refined(
  first: CellTree,
  plan: MeshPlan,
  indicatorsOn: (mesh: Mesh) => ArrayLike<number>,
): Interruptible<CellTree> {
  let tree = first;
  for (let before: CellTree | undefined; tree !== before; yield) {
    before = tree;
    tree = tree.changed(marksToSplit(indicatorsOn(tree.mesh), tree.mesh, plan), plan.maxCells);
  }
  return tree;
}
