/**
 * A matrix K that couples each cell to its neighbours through the jumps J of their traces, as src/operator/blocks.ts does for one
 * field. Here a cell holds any number of fields. What reaches further, as an integral does, is a border of a few unknowns z:
 *
 *     (Kx)_j = Cell_j x_j + Lift_j (J_j, J_{j+1}) + U_j z,      J_j = Right_{j−1} x_{j−1} + Left_j x_j,      V x + W z = 0.
 */
import type { Interruptible } from "../interruptible.ts";
import type { Workspace } from "../kernel/workspace.ts";
import type { Matrix } from "../space/matrix.ts";

export interface Shape {
  cells: number;
  isRing: boolean;
  /** Of one cell: n unknowns, and m traces at each end. */
  unknowns: number;
  traces: number;
  /** The diagonal of W. */
  border: readonly number[];
}

export interface Link {
  /** [Cell | Lift | U] */
  action: Matrix;
  /** Left, Right and V, one above another. */
  rows: Matrix;
}

/** Cells between two chances to pause. */
const BATCH = 256;

export class Links {
  readonly shape: Shape;
  /** Of a link's rows. */
  readonly height: number;
  /** Whether every entry is. */
  isReal = true;
  private readonly workspace: Workspace;
  /** Each cell's two matrices, by columns. */
  private readonly entries: number;
  /** Its rows × x for each cell, and then one cell's (J_j, J_{j+1}, z). */
  private readonly readings: number;

  constructor(workspace: Workspace, shape: Shape) {
    const { cells, unknowns: n, traces: m, border } = shape;
    this.workspace = workspace;
    this.shape = shape;
    this.height = 2 * m + border.length;
    this.entries = workspace.reserve(16 * cells * n * (n + 2 * this.height));
    this.readings = workspace.reserve(16 * (cells + 1) * this.height);
  }

  cellOf(cell: number): number {
    const n = this.shape.unknowns;
    return this.entries + 16 * cell * n * (n + 2 * this.height);
  }

  /** Of [Lift | U]. */
  columnOf(cell: number, column: number): number {
    const n = this.shape.unknowns;
    return this.cellOf(cell) + 16 * n * (n + column);
  }

  rowsOf(cell: number): number {
    return this.columnOf(cell, this.height);
  }

  private store(address: number, { data, columns }: Matrix): void {
    const { numbers } = this.workspace;
    for (let first = 0, at = address / 8; first < 2 * columns; first += 2) {
      for (let from = first; from < data.length; from += 2 * columns) {
        numbers[at++] = data[from];
        numbers[at++] = data[from + 1];
        if (Math.abs(data[from + 1]) > 1e-14 * Math.abs(data[from])) this.isReal = false;
      }
    }
  }

  *fill(linkOf: (cell: number) => Link): Interruptible<this> {
    for (let cell = 0; cell < this.shape.cells; cell++) {
      const { action, rows } = linkOf(cell);
      this.store(this.cellOf(cell), action);
      this.store(this.rowsOf(cell), rows);
      if (cell % BATCH === 0) yield;
    }
    return this;
  }

  /** out = base + some of a cell's rows × x */
  read(out: number, base: number, cell: number, first: number, count: number, x: number): void {
    this.workspace.core.multiplyAdd(
      out,
      base,
      this.rowsOf(cell) + 16 * first,
      this.height,
      count,
      this.shape.unknowns,
      x,
    );
  }

  /** Adds Kx to `out`, and gives V x + W z in `gaps`. A smooth x has small jumps, so the large entries of Lift round little. */
  apply(out: number, gaps: number, x: number, z: number): void {
    const { height, readings } = this;
    const { core, numbers } = this.workspace;
    const { cells, unknowns: n, traces: m, border, isRing } = this.shape;
    const drives = readings + 16 * cells * height;
    for (let cell = 0; cell < cells; cell++)
      this.read(readings + 16 * height * cell, 0, cell, 0, height, x + 16 * n * cell);
    for (let r = 0; r < 2 * border.length; r++) {
      numbers[drives / 8 + 4 * m + r] = numbers[z / 8 + r];
      numbers[gaps / 8 + r] = border[r >> 1] * numbers[z / 8 + r];
    }
    const [first, to, lap] = [readings / 8, drives / 8, 2 * height * cells];
    for (let cell = 0, own = first; cell < cells; cell++, own += 2 * height, out += 16 * n, x += 16 * n) {
      const before = cell ? own - 2 * height : isRing ? own - 2 * height + lap : 0;
      const after = cell < cells - 1 ? own + 2 * height : isRing ? first : 0;
      for (let r = 0; r < 2 * m; r++) {
        numbers[to + r] = numbers[own + r] + (before ? numbers[before + 2 * m + r] : 0);
        numbers[to + 2 * m + r] = numbers[own + 2 * m + r] + (after ? numbers[after + r] : 0);
      }
      for (let r = 0; r < 2 * border.length; r++) numbers[gaps / 8 + r] += numbers[own + 4 * m + r];
      core.multiplyAdd(out, out, this.cellOf(cell), n, n, n, x);
      core.multiplyAdd(out, out, this.columnOf(cell, 0), n, n, height, drives);
    }
  }

  /** For each cell, about what rounding adds to x̄Kx in `apply`. The vector holds the first few unknowns of each cell. */
  rounding(vector: Float64Array): Float64Array {
    const { numbers } = this.workspace;
    const { cells, unknowns: n, traces: m } = this.shape;
    const held = vector.length / (2 * cells);
    const sizes = new Float64Array(held);
    const weighed = (first: number, stride: number): number => {
      let sum = 0;
      for (let r = 0, at = first; r < held; r++, at += stride)
        sum += sizes[r] * (Math.abs(numbers[at]) + Math.abs(numbers[at + 1]));
      return sum;
    };
    return new Float64Array(cells).map((_, cell) => {
      const x = 2 * held * cell;
      let total = 0;
      for (let r = 0; r < held; r++) sizes[r] = Math.abs(vector[x + 2 * r]) + Math.abs(vector[x + 2 * r + 1]);
      for (let c = 0; c < held; c++) total += sizes[c] * weighed(this.cellOf(cell) / 8 + 2 * n * c, 2);
      for (let trace = 0; trace < 2 * m; trace++) {
        let [re, im] = [0, 0];
        for (let r = 0, at = this.columnOf(cell, trace) / 8; r < 2 * held; r += 2) {
          re += vector[x + r] * numbers[at + r] + vector[x + r + 1] * numbers[at + r + 1];
          im += vector[x + r] * numbers[at + r + 1] - vector[x + r + 1] * numbers[at + r];
        }
        total += (Math.abs(re) + Math.abs(im)) * weighed(this.rowsOf(cell) / 8 + 2 * trace, 2 * this.height);
      }
      return Number.EPSILON * total;
    });
  }
}
