/** Arrays of JavaScript pass through the kernels a few cells at a time, so that they stay in cache and need no second copy. */
import type { Cells } from "../space/mesh.ts";
import { Struct } from "./struct.ts";
import type { Workspace } from "./workspace.ts";

export const CHUNK_CELLS = 256;

export interface Chunk {
  first: number;
  count: number;
  pairs: number;
}

/** Each visit gets two buffers with room for `entries` complex numbers a cell. They stay reserved. */
export function forEachChunk(
  workspace: Workspace,
  cells: number,
  entries: number,
  visit: (chunk: Chunk, byPair: number, byCell: number) => void,
): void {
  const bytes = 16 * entries * Math.min(CHUNK_CELLS, cells + 1);
  const [byPair, byCell] = [workspace.reserve(bytes), workspace.reserve(bytes)];
  for (let first = 0; first < cells; first += CHUNK_CELLS) {
    const count = Math.min(CHUNK_CELLS, cells - first);
    visit({ first, count, pairs: Math.ceil(count / 2) }, byPair, byCell);
  }
}

/** With an odd count, the spare lane repeats the last cell. */
export function placeCells({ numbers }: Workspace, cells: Cells, chunk: Chunk, widths: number, centres: number): void {
  for (let n = 0; n < 2 * chunk.pairs; n++) {
    const cell = chunk.first + Math.min(n, chunk.count - 1);
    numbers[widths / 8 + n] = cells.width(cell);
    numbers[centres / 8 + n] = cells.centre(cell);
  }
}

/** A matrix by rows, to be applied to the entries of one pair of cells after another. */
export function shapeOf(workspace: Workspace, matrix: Float64Array, columns: number): Struct<"Transform"> {
  const rows = matrix.length / columns;
  return new Struct(workspace, "Transform", {
    matrix: workspace.store(matrix),
    rows,
    columns,
  });
}
