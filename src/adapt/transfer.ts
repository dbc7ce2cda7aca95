/** Moves the vectors of a discretisation from one tree's cells to another's; see assembly/transfer.ts. */
import { Vector } from "../../assembly/abi.ts";
import type { Discretisation } from "../discrete/discretisation.ts";
import type { Scheme } from "../kernel/scheme.ts";
import { Struct } from "../kernel/struct.ts";
import { once } from "../once.ts";
import { type CellTree, LEVELS } from "../space/cell-tree.ts";
import { gauss } from "../space/legendre.ts";
import { type Modes, modesAtPoints, modeValues } from "../space/modes.ts";

/** By rows, from a cell to its left half and back. Mirroring gives those of the right half. */
interface Halving {
  down: Float64Array;
  up: Float64Array;
}

const halvings = new Map<Modes, Halving>();

function halvingOf(modes: Modes): Halving {
  return once(halvings, modes, () => {
    const { count, mass } = modes;
    const { nodes, weights } = gauss(count);
    const own = modesAtPoints(modes, count);
    const parent = nodes.map((xi) => modeValues(modes, (xi - 1) / 2));
    const overlap = (half: number, whole: number): number =>
      weights.reduce((sum, weight, q) => sum + (weight * own[q][half] * parent[q][whole]) / 2, 0);
    const matrix = (entry: (row: number, column: number) => number): Float64Array =>
      Float64Array.from({ length: count * count }, (_, n) => entry(Math.floor(n / count), n % count));
    return {
      // A constant must stay one exactly.
      down: matrix((row, column) => (column ? overlap(row, column) / mass[row] : Number(row === 0))),
      up: matrix((row, column) => (row ? overlap(column, row) / (2 * mass[row]) : Number(column === 0) / 2)),
    };
  });
}

function placeJob({ workspace, modes, modesAddress }: Scheme): Struct<"Transfer"> {
  const { down, up } = halvingOf(modes);
  return new Struct(workspace, "Transfer", {
    modes: modesAddress,
    down: workspace.store(down),
    up: workspace.store(up),
    stack: workspace.reserve(32 * modes.count * LEVELS),
  });
}

/** Puts the discretisation on the second tree's mesh, with these of its vectors. */
export function moveVectors(
  space: Discretisation,
  vectors: readonly number[],
  before: CellTree,
  after: CellTree,
): void {
  const { workspace } = space.scheme;
  const length = 4 * Math.ceil(before.mesh.cells / 2) * (space.problem.degree + 1);
  // The new mesh takes the old one's memory.
  const copies = new Float64Array(space.fields.length * vectors.length * length);
  const copyOf = (field: number, vector: number): Float64Array =>
    copies.subarray((field * vectors.length + vector) * length).subarray(0, length);
  for (const [n, { layout }] of space.fields.entries())
    for (const [m, vector] of vectors.entries()) copyOf(n, m).set(workspace.slice(layout.addressOf(vector), length));
  space.place(after.mesh);
  workspace.temporarily(() => {
    const [levelsBefore, levelsAfter] = [before, after].map(({ levels }) => workspace.storeIntegers(levels));
    const source = workspace.reserve(8 * length);
    for (const [n, { scheme, layout }] of space.fields.entries()) {
      const job = placeJob(scheme).set({ levelsBefore, levelsAfter, cellsAfter: after.mesh.cells });
      for (const [m, vector] of vectors.entries()) {
        workspace.numbers.set(copyOf(n, m), source / 8);
        workspace.core.transfer(job.address, source, layout.addressOf(vector));
      }
    }
  });
}

/** For each of these cells, ∫|u − Pu|²/h for the projection P onto its parent, with the fields' weights. Each is a left half. */
export function lossesOfMerging(space: Discretisation, cells: readonly number[]): Float64Array {
  const { workspace } = space.scheme;
  const losses = new Float64Array(cells.length);
  workspace.temporarily(() => {
    for (const { scheme, layout, index } of cells.length ? space.fields : []) {
      const [job, solution] = [placeJob(scheme), layout.addressOf(Vector.Current)];
      const weight = space.compiled.scales.weights[index];
      for (const [n, cell] of cells.entries())
        losses[n] += weight * workspace.core.lossOfMerging(job.address, solution, cell);
    }
  });
  return losses;
}
