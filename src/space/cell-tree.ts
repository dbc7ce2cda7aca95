/** A mesh made by halving the cells of a coarsest one, its roots. Any two such meshes are nested cell by cell. */
import type { Topology } from "../problem/topology.ts";
import { Mesh } from "./mesh.ts";

export enum Mark {
  Merge = -1,
  Keep = 0,
  Split = 1,
}

/** A mesh, with the Legendre coefficients of each field that evolves. */
export interface Filled {
  edges: Float64Array;
  /** Of a mesh that moves. */
  tree: CellTree | null;
  coefficients: Float64Array[];
}

/** A cell is at most this many times as wide as its neighbour, so that what moves finds narrow cells ahead of it. */
const STEEPEST_GRADING = 4.5;

/** More than `smallestWidth` allows. */
export const LEVELS = 48;
/** Of its root, that a cell of each level has. */
const SHARES = Array.from({ length: LEVELS }, (_, level) => 2 ** -level);

export class CellTree {
  readonly roots: Float64Array;
  /** How often each cell's root was halved. */
  readonly levels: readonly number[];
  readonly mesh: Mesh;
  /** The widths that occur, which are few, and each cell's place among them. */
  readonly widths: number[] = [];
  readonly widthOfCell: number[] = [];
  private readonly topology: Topology;
  private readonly isLeftHalf: boolean[] = [];

  constructor(roots: Float64Array, topology: Topology, levels: readonly number[] = Array(roots.length - 1).fill(0)) {
    const edges = new Float64Array(levels.length + 1);
    this.roots = roots;
    this.levels = levels;
    this.topology = topology;
    // The share of a root is exact, so an edge is the same number in every tree that has it.
    let ofLevel: number[] = [];
    for (let cell = 0, root = 0, share = 0; cell < levels.length; cell++) {
      const level = levels[cell];
      const length = roots[root + 1] - roots[root];
      edges[cell] = roots[root] + share * length;
      this.isLeftHalf.push(level > 0 && Number.isInteger(share / SHARES[level - 1]));
      ofLevel[level] ??= this.widths.push(length * SHARES[level]) - 1;
      this.widthOfCell.push(ofLevel[level]);
      share += SHARES[level];
      if (share < 1) continue;
      [root, share] = [root + 1, 0];
      if (roots[root + 1] - roots[root] !== length) ofLevel = [];
    }
    edges[levels.length] = roots[roots.length - 1];
    this.mesh = new Mesh(edges, false);
  }

  /** Whether this cell and the next are the two halves of one. */
  startsPair(cell: number): boolean {
    return this.isLeftHalf[cell] && this.levels[cell + 1] === this.levels[cell];
  }

  /** The width of the narrower cell beside a run of cells, once the marked cells are split. */
  private besides(first: number, last: number, marks?: readonly Mark[]): number {
    const { cells } = this.mesh;
    const widthOf = (cell: number | null): number =>
      cell === null ? Infinity : this.mesh.width(cell) / (marks?.[cell] === Mark.Split ? 2 : 1);
    return Math.min(
      widthOf(this.topology.neighbourOf(first, -1, cells)),
      widthOf(this.topology.neighbourOf(last, 1, cells)),
    );
  }

  private withMarks(marks: readonly Mark[]): CellTree {
    const levels: number[] = [];
    let hasChanged = false;
    for (let cell = 0; cell < this.levels.length; cell++) {
      const level = this.levels[cell];
      const merges =
        marks[cell] === Mark.Merge &&
        marks[cell + 1] === Mark.Merge &&
        this.startsPair(cell) &&
        2 * this.mesh.width(cell) <= STEEPEST_GRADING * this.besides(cell, cell + 1, marks);
      hasChanged ||= merges || marks[cell] === Mark.Split;
      if (marks[cell] === Mark.Split) levels.push(level + 1, level + 1);
      else levels.push(merges ? this.levels[++cell] - 1 : level);
    }
    return hasChanged ? new CellTree(this.roots, this.topology, levels) : this;
  }

  /** This same tree if nothing changes. Cells are split for the grading too, as far as `mostCells` allows. */
  changed(marks: readonly Mark[], mostCells: number): CellTree {
    let tree = this.withMarks(marks);
    for (let before: CellTree = this; tree !== before; ) {
      const { mesh } = tree;
      let room = mostCells - mesh.cells;
      before = tree;
      tree = tree.withMarks(
        tree.levels.map((_, cell) =>
          mesh.width(cell) > STEEPEST_GRADING * before.besides(cell, cell) && room-- > 0 ? Mark.Split : Mark.Keep,
        ),
      );
    }
    return tree;
  }
}
