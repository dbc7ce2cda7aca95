/**
 * A real matrix that couples each cell to its neighbours, and its LU factors. A cell has a group of unknowns for each
 * member. The kernels' solver takes one complex field at a time, and neither pivots nor counts eigenvalues.
 */
export class Banded {
  private readonly cells: number;
  private readonly groups: number;
  /** The unknowns of one group in one cell. */
  private readonly block: number;
  private readonly periodic: boolean;
  private readonly pivots: Int32Array | null;
  /** Entries to the left of the diagonal, and to its right once rows have traded places. */
  private readonly below: number;
  private readonly above: number;
  private readonly entries: Float64Array;

  constructor(cells: number, groups: number, block: number, periodic: boolean, pivoting: boolean) {
    this.cells = cells;
    this.groups = groups;
    this.block = block;
    this.periodic = periodic;
    this.pivots = pivoting ? new Int32Array(cells * groups * block) : null;
    this.below = ((periodic ? 2 : 1) * groups + 1) * block - 1;
    this.above = (pivoting ? 2 : 1) * this.below;
    this.entries = new Float64Array(cells * groups * block * (this.below + this.above + 1));
  }

  /** A group's first row. A ring is folded flat, as 0, N − 1, 1, N − 2, …, which keeps neighbours close. */
  rowOf(cell: number, group: number): number {
    const place = this.periodic ? Math.min(2 * cell, 2 * (this.cells - cell) - 1) : cell;
    return this.block * (place * this.groups + group);
  }

  private at(row: number, column: number): number {
    return row * (this.below + this.above) + this.below + column;
  }

  /** Adds a square block by rows. Two different cells may meet only in one and the same group. */
  addBlock(row: number, column: number, values: Float64Array): void {
    const { entries, block } = this;
    for (let r = 0; r < block; r++)
      for (let c = 0, at = this.at(row + r, column); c < block; c++) entries[at + c] += values[r * block + c];
  }

  /** Returns the number of negative pivots. For a symmetric matrix without pivoting, that counts its negative eigenvalues. */
  factor(): number {
    const { entries, pivots, below } = this;
    const size = this.cells * this.groups * this.block;
    const down = below + this.above;
    let [negative, reach] = [0, 0];
    for (let p = 0; p < size; p++) {
      const diagonal = this.at(p, p);
      const rows = Math.min(below, size - 1 - p);
      let best = 0;
      for (let r = 1; pivots && r <= rows; r++)
        if (Math.abs(entries[diagonal + r * down]) > Math.abs(entries[diagonal + best * down])) best = r;
      if (pivots) pivots[p] = p + best;
      reach = Math.min(size - 1, Math.max(reach, p + best + below));
      let columns = reach - p;
      for (let own = diagonal; best && own <= diagonal + columns; own++) {
        const value = entries[own];
        entries[own] = entries[own + best * down];
        entries[own + best * down] = value;
      }
      while (columns && !entries[diagonal + columns]) columns--;
      entries[diagonal] ||= 1e-100;
      if (entries[diagonal] < 0) negative++;
      for (let r = 1, first = diagonal + down; r <= rows; r++, first += down) {
        const factor = entries[first] / entries[diagonal];
        entries[first] = factor;
        if (factor) for (let c = 1; c <= columns; c++) entries[first + c] -= factor * entries[diagonal + c];
      }
    }
    return negative;
  }

  /** Both vectors are [group][cell][unknown]. */
  solve(right: Float64Array): Float64Array {
    const { entries, pivots, cells, block, below, above } = this;
    const size = right.length;
    const [y, out] = [new Float64Array(size), new Float64Array(size)];
    const rowOf = (index: number): number => this.rowOf(index % cells, Math.floor(index / cells));
    for (let index = 0; index < size / block; index++)
      for (let n = 0, row = rowOf(index); n < block; n++) y[row + n] = right[index * block + n];
    for (let p = 0; p < size; p++) {
      const source = pivots ? pivots[p] : p;
      const value = y[source];
      y[source] = y[p];
      y[p] = value;
      for (let r = p + 1, at = this.at(r, p), end = Math.min(size - 1, p + below); r <= end; r++, at += below + above)
        y[r] -= entries[at] * value;
    }
    for (let p = size - 1; p >= 0; p--) {
      const row = this.at(p, 0);
      let sum = y[p];
      for (let c = Math.min(size - 1, p + above); c > p; c--) sum -= entries[row + c] * y[c];
      y[p] = sum / entries[row + p];
    }
    for (let index = 0; index < size / block; index++)
      for (let n = 0, row = rowOf(index); n < block; n++) out[index * block + n] = y[row + n];
    return out;
  }
}
