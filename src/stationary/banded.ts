/** It stands in for a pivot of 0. */
const TINY_PIVOT = 1e-100;

/** Takes four successive rows from another, whose columns from p on hold their factors, as far as the column `end`. */
function subtractFour(
  entries: Float64Array,
  target: number,
  first: number,
  down: number,
  p: number,
  end: number,
): void {
  const a = entries[target + p];
  const b = entries[target + p + 1];
  const c = entries[target + p + 2];
  const d = entries[target + p + 3];
  for (let to = target + p + 4, from = first + p + 4; to <= target + end; to++, from++)
    entries[to] -=
      a * entries[from] + b * entries[from + down] + c * entries[from + 2 * down] + d * entries[from + 3 * down];
}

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

  /** Two different cells meet only in one and the same group, unless groups may `cross`. */
  constructor(cells: number, groups: number, block: number, periodic: boolean, pivoting: boolean, cross = false) {
    this.cells = cells;
    this.groups = groups;
    this.block = block;
    this.periodic = periodic;
    this.pivots = pivoting ? new Int32Array(cells * groups * block) : null;
    this.below = ((periodic ? 2 : 1) * groups + (cross ? groups : 1)) * block - 1;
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

  /** Adds a square block by rows. */
  addBlock(row: number, column: number, values: Float64Array): void {
    const { entries, block } = this;
    for (let r = 0; r < block; r++)
      for (let c = 0, at = this.at(row + r, column); c < block; c++) entries[at + c] += values[r * block + c];
  }

  /** Returns the number of negative pivots. For a symmetric matrix without pivoting, that counts its negative eigenvalues. */
  factor(): number {
    const size = this.cells * this.groups * this.block;
    if (this.pivots) this.eliminateByColumns(this.pivots);
    else this.eliminateByRows(size);
    let negative = 0;
    for (let p = 0; p < size; p++) if (this.entries[this.at(p, p)] < 0) negative++;
    return negative;
  }

  private eliminateByColumns(pivots: Int32Array): void {
    const { entries, below } = this;
    const size = pivots.length;
    const down = below + this.above;
    for (let p = 0, reach = 0; p < size; p++) {
      const diagonal = this.at(p, p);
      const rows = Math.min(below, size - 1 - p);
      let best = 0;
      for (let r = 1; r <= rows; r++)
        if (Math.abs(entries[diagonal + r * down]) > Math.abs(entries[diagonal + best * down])) best = r;
      pivots[p] = p + best;
      reach = Math.min(size - 1, Math.max(reach, p + best + below));
      let columns = reach - p;
      for (let own = diagonal; best && own <= diagonal + columns; own++) {
        const value = entries[own];
        entries[own] = entries[own + best * down];
        entries[own + best * down] = value;
      }
      while (columns && !entries[diagonal + columns]) columns--;
      entries[diagonal] ||= TINY_PIVOT;
      for (let r = 1, first = diagonal + down; r <= rows; r++, first += down) {
        const factor = entries[first] / entries[diagonal];
        entries[first] = factor;
        if (factor) for (let c = 1; c <= columns; c++) entries[first + c] -= factor * entries[diagonal + c];
      }
    }
  }

  /** Without pivoting, a row can take four earlier ones in one pass, which saves most of the time. */
  private eliminateByRows(size: number): void {
    const { entries, below } = this;
    const down = below + this.above;
    /** The last column of each finished row that is not 0. */
    const ends = new Int32Array(size);
    for (let row = 0; row < size; row++) {
      const own = this.at(row, 0);
      let p = Math.max(0, row - below);
      while (p < row && !entries[own + p]) p++;
      while (p < row) {
        const first = this.at(p, 0);
        // All four rows are stored as far as the first is.
        const shared = Math.min(p + below, size - 1);
        const last = p + 4 <= row ? p + 3 : p;
        let end = 0;
        for (let q = p, other = first; q <= last; q++, other += down) {
          const factor = entries[own + q] / entries[other + q];
          entries[own + q] = factor;
          for (let c = q + 1, stop = last > p ? last : ends[q]; c <= stop; c++)
            entries[own + c] -= factor * entries[other + c];
          for (let c = shared + 1; c <= ends[q]; c++) entries[own + c] -= factor * entries[other + c];
          end = Math.max(end, ends[q]);
        }
        if (last > p) subtractFour(entries, own, first, down, p, Math.min(end, shared));
        p = last + 1;
      }
      entries[own + row] ||= TINY_PIVOT;
      ends[row] = Math.min(row + below, size - 1);
      while (!entries[own + ends[row]] && ends[row] > row) ends[row]--;
    }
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
