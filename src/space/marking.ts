/** Which cells to split, by their indicators; see ../adapt/indicators.ts. */
import type { Interruptible } from "../interruptible.ts";
import type { MeshPlan } from "../problem/problem.ts";
import { type CellTree, Mark } from "./cell-tree.ts";
import type { Mesh } from "./mesh.ts";

/** Narrower cells would have edges that rounding moves by a visible part of their width. */
export function smallestWidth({ domain }: MeshPlan): number {
  return 2 ** -38 * Math.max(domain[1] - domain[0], -domain[0], domain[1]);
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
