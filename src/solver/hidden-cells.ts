/** The cells beyond open ends, in which what has left dies out. See src/problem/exterior.ts. */

import { type Exterior, lengthFor } from "../problem/open-end.ts";
import type { Problem } from "../problem/problem.ts";
import { INTERVAL } from "../problem/topology.ts";
import { CellTree, type Filled } from "../space/cell-tree.ts";
import { Mesh } from "../space/mesh.ts";

/** The cells serve a run this many times as long as the problem's, since a solver may go on. That costs a few more. */
const SPARE_TIME = 256;
/** From one coarsest cell to the next, where the mesh moves and where the slowest waves alone arrive. */
const COARSE_GROWTH = 3;

/**
 * On a fixed mesh each cell is 1 + g times as wide as the last. At degree k that reflects about (g/3)^{2k}/10 of the worst
 * wave, which is kept below N^{−(k+1)}, the least error that N cells can hope for inside.
 */
function growthOf({ tolerance, degree, mesh }: Problem): number {
  const reflection = Math.max(1e-14, Math.min(1e-4, mesh.cells ** -(degree + 1)));
  return tolerance ? COARSE_GROWTH : 1 + Math.min(1, 3 * (10 * reflection) ** (0.5 / degree));
}

/** Outwards from an end, after a last cell of this signed width. */
function outerEdges(problem: Problem, end: number, width: number): number[] {
  const { exterior, schedule } = problem;
  const duration = Math.abs(schedule.end - schedule.start) || 1;
  const [needed, spare] = [1, SPARE_TIME].map((factor) => lengthFor(exterior as Exterior, factor * duration));
  const growth = growthOf(problem);
  const edges = [end + width];
  for (let h = width, reach = width; Math.abs(reach) < spare; edges.push(end + reach)) {
    h *= Math.abs(reach) < needed ? growth : COARSE_GROWTH;
    reach += h;
  }
  return edges;
}

/** The part between two roots, either of which may be at infinity. */
function partOf({ edges, tree, coefficients }: Filled, [from, to]: readonly [number, number]): Filled {
  const isIn = (x: number): boolean => x >= from && x <= to;
  const [own, first] = [edges.filter(isIn), edges.findIndex(isIn)];
  const end = first + own.length - 1;
  const part = (all: Float64Array): Float64Array => {
    const perCell = all.length / (edges.length - 1);
    return all.slice(first * perCell, end * perCell);
  };
  return {
    edges: own,
    tree: tree && new CellTree(tree.roots.filter(isIn), INTERVAL, tree.levels.slice(first, end)),
    coefficients: coefficients.map(part),
  };
}

export function insidePart<Whole extends Filled>({ fields }: Problem, whole: Whole): Whole {
  const { isOpen, inside } = fields[0].boundary;
  return isOpen ? { ...whole, ...partOf(whole, inside) } : whole;
}

/** Adds the hidden cells: new and empty, or those of an `earlier` mesh with whatever it holds in them. */
export function withHiddenCells(problem: Problem, inside: Filled, earlier?: Filled): Filled {
  const mesh = new Mesh(inside.edges, false);
  const parts = [inside];
  for (const { side, x } of (problem.exterior as Exterior).ends) {
    const width = side ? mesh.width(mesh.cells - 1) : -mesh.width(0);
    const part = earlier
      ? partOf(earlier, side ? [x, Infinity] : [-Infinity, x])
      : { edges: Float64Array.of(x, ...outerEdges(problem, x, width)).sort(), tree: null, coefficients: [] };
    parts.splice(side && parts.length, 0, part);
  }
  const chain = (lists: Float64Array[]): Float64Array =>
    Float64Array.from(lists.flatMap((list, n) => [...list.subarray(n && 1)]));
  const trees = parts.map(({ tree, edges }) => tree ?? new CellTree(edges, INTERVAL));
  const levels = trees.flatMap((tree) => tree.levels);
  const perCell = 2 * (problem.degree + 1);
  const coefficients = inside.coefficients.map((_, n) => {
    const all = new Float64Array(perCell * levels.length);
    let at = 0;
    for (const part of parts) {
      all.set(part.coefficients[n] ?? [], at);
      at += perCell * (part.edges.length - 1);
    }
    return all;
  });
  return {
    edges: chain(parts.map(({ edges }) => edges)),
    tree: inside.tree && new CellTree(chain(trees.map(({ roots }) => roots)), INTERVAL, levels),
    coefficients,
  };
}
