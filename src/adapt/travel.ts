/**
 * A mesh that travels round a ring with the wave; src/steps/wave-speed.ts says when, and how fast.
 *
 * Once it has come a distance X, its cells hold w(x) = u(x + X). Only the steps see that. Everyone else gets the L2 projection
 * of u on a tree that stands still, with cells at most half as wide as those that pass through them, so that nothing visible is lost.
 */
import { atOnce } from "../interruptible.ts";
import type { Problem } from "../problem/problem.ts";
import { CellTree } from "../space/cell-tree.ts";
import { gauss, legendreValues, valueInCell } from "../space/legendre.ts";
import { indicating, refined } from "../space/marking.ts";
import { intervalOf, type Mesh } from "../space/mesh.ts";
import { Solution } from "../space/solution.ts";

/** The mesh had come so far by this time, and goes on at this speed. Checkpoints store it. */
export interface Travel {
  time: number;
  distance: number;
  speed: number;
}

export function distanceAt(travel: Travel | undefined, time: number): number {
  return travel ? travel.distance + travel.speed * (time - travel.time) : 0;
}

/** The part of the domain that a travelling cell shares with a standing one. `start` is where the first now begins. */
interface Overlap {
  travelling: number;
  standing: number;
  start: number;
  left: number;
  right: number;
}

function overlapsOf(mesh: Mesh, distance: number, { edges, cells, length }: Mesh): Overlap[] {
  const overlaps: Overlap[] = [];
  const inLap = distance - length * Math.floor(distance / length);
  for (const shift of [inLap - length, inLap]) {
    for (let travelling = 0; travelling < mesh.cells; travelling++) {
      const [start, end] = [mesh.edges[travelling] + shift, mesh.edges[travelling + 1] + shift];
      for (let standing = intervalOf(edges, start); standing < cells && edges[standing] < end; standing++) {
        const [left, right] = [Math.max(start, edges[standing]), Math.min(end, edges[standing + 1])];
        if (left < right) overlaps.push({ travelling, standing, start, left, right });
      }
    }
  }
  return overlaps;
}

/** The tree that stands for one which has come this far. No step is taken on it, so `mesh.maxCells` does not bind it. */
export function standingTree({ roots, mesh }: CellTree, distance: number, problem: Problem): CellTree {
  // Widths go in powers of 2, so this is a half with room for rounding.
  const tooWide = (own: Mesh): number[] =>
    overlapsOf(mesh, distance, own)
      .filter(({ travelling, standing }) => own.width(standing) > 0.6 * mesh.width(travelling))
      .map(({ standing }) => standing);
  const plan = { ...problem.mesh, maxCells: Infinity };
  return atOnce(refined(new CellTree(roots, problem.topology), plan, (own) => indicating(tooWide(own), own)));
}

/** u on a standing mesh, from w on one that has come this far. Gauss's rule is exact on each overlap. */
export function projectedBack(w: Solution, mesh: Mesh, distance: number, onto: Mesh): Solution {
  const modes = w.degree + 1;
  const { nodes, weights } = gauss(modes);
  const coefficients = new Float64Array(2 * modes * onto.cells);
  for (const { travelling, standing, start, left, right } of overlapsOf(mesh, distance, onto)) {
    const share = (right - left) / onto.width(standing);
    for (const [q, node] of nodes.entries()) {
      const along = ((right - left) * (1 + node)) / 2;
      const placeIn = (origin: number, width: number): number => (2 * (left - origin + along)) / width - 1;
      const { re, im } = valueInCell(w.coefficients, w.degree, travelling, placeIn(start, mesh.width(travelling)));
      const legendre = legendreValues(modes, placeIn(onto.edges[standing], onto.width(standing)));
      for (let l = 0, at = 2 * modes * standing; l < modes; l++, at += 2) {
        const weight = (l + 0.5) * share * weights[q] * legendre[l];
        coefficients[at] += weight * re;
        coefficients[at + 1] += weight * im;
      }
    }
  }
  return new Solution(w.time, onto.edges.slice(), coefficients);
}
