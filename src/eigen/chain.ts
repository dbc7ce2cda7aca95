/**
 * Solves (K + σS) x = r in O(N), where K couples each cell to its neighbours through their traces, and S is diagonal:
 *
 *     (Kx)_j = Own_j x_j + FromLeft_j Right_{j−1} x_{j−1} + FromRight_j Left_{j+1} x_{j+1}.
 *
 * This is the elimination of assembly/blocks, with the same dense kernels, for cells that hold any number of fields at once.
 * Each cell's pivot is P_j = Own_j + σS − FromLeft_j Right_{j−1} P_{j−1}⁻¹ FromRight_{j−1} Left_j. What reaches further,
 * as an integral or the closing of a ring does, is a border of a few more unknowns z:
 *
 *     (K + σS) x + U z = r,      V x + W z = 0.
 *
 * With r = −Sv, the part of x where S = ±1 is (A − σ)⁻¹v for A = −SK, once the other parts are eliminated.
 */
import type { Interruptible } from "../interruptible.ts";
import type { Workspace } from "../kernel/workspace.ts";
import { Matrix } from "../space/matrix.ts";
import type { Complex } from "./numbers.ts";
import type { Resolvent } from "./subspace.ts";

export interface ChainShape {
  cells: number;
  isRing: boolean;
  /** Of one cell: n unknowns, and m traces at each end. */
  unknowns: number;
  traces: number;
  /** S for the first unknowns of a cell. It is 0 for the rest. */
  signs: readonly number[];
  /** The diagonal of W, for the unknowns of the border that meet every cell. */
  border: readonly number[];
}

export interface Link {
  /** n × n */
  own: Matrix;
  /** [FromLeft | FromRight | U] */
  columns: Matrix;
  /** Left, Right and V, one above another. */
  rows: Matrix;
}

/** Cells between two chances to pause. */
const BATCH = 256;

/** The complex numbers that each cell keeps. */
function entriesOf({ unknowns: n, traces: m, border, isRing }: Omit<ChainShape, "cells" | "signs">): number {
  return n * (2 * n + 5 * m + 1 + 3 * border.length + (isRing ? 2 * m : 0));
}

export function chainBytes(shape: ChainShape): number {
  return 16 * shape.cells * entriesOf(shape);
}

export class Chain implements Resolvent {
  readonly size: number;
  readonly shape: ChainShape;
  /** Whether all the links are. */
  isReal = true;
  private readonly workspace: Workspace;
  /** The height of a link's rows, and the unknowns z: those that meet every cell, and then the traces across a ring's seam. */
  private readonly height: number;
  private readonly extra: number;
  /** For each cell: Own, its columns and its rows; and −P⁻¹ [FromRight | I]. All lie by columns. */
  private readonly links: number;
  private readonly factors: number;
  /** x, and then −K⁻¹U. */
  private readonly whole: number;
  /** −(W − V K⁻¹U)⁻¹ */
  private readonly closure: number;
  private readonly scratch: number[];

  constructor(workspace: Workspace, shape: ChainShape) {
    const { cells, unknowns: n, traces: m, border, signs, isRing } = shape;
    this.workspace = workspace;
    this.shape = shape;
    this.size = cells * signs.length;
    this.height = 2 * m + border.length;
    this.extra = border.length + (isRing ? 2 * m : 0);
    this.links = workspace.reserve(16 * cells * n * (n + 2 * this.height));
    this.factors = workspace.reserve(16 * cells * n * (n + m));
    this.whole = workspace.reserve(16 * cells * n * (1 + this.extra));
    this.closure = workspace.reserve(16 * this.extra ** 2);
    this.scratch = [0, 1, 2].map(() => workspace.reserve(16 * Math.max(n, m, this.extra) ** 2));
  }

  private ownOf(cell: number): number {
    const n = this.shape.unknowns;
    return this.links + 16 * cell * n * (n + 2 * this.height);
  }

  private columnOf(cell: number, column: number): number {
    const n = this.shape.unknowns;
    return this.ownOf(cell) + 16 * n * (n + column);
  }

  private factorOf(cell: number): number {
    const { unknowns: n, traces: m } = this.shape;
    return this.factors + 16 * cell * n * (n + m);
  }

  *fill(linkOf: (cell: number) => Link): Interruptible<this> {
    for (let cell = 0; cell < this.shape.cells; cell++) {
      const { own, columns, rows } = linkOf(cell);
      const { numbers } = this.workspace;
      let at = this.ownOf(cell) / 8;
      for (const { data, columns: width } of [own, columns, rows]) {
        for (let first = 0; first < 2 * width; first += 2) {
          for (let from = first; from < data.length; from += 2 * width) {
            numbers[at++] = data[from];
            numbers[at++] = data[from + 1];
            if (Math.abs(data[from + 1]) > 1e-14 * Math.abs(data[from])) this.isReal = false;
          }
        }
      }
      if (cell % BATCH === 0) yield;
    }
    return this;
  }

  /** out = base + some of a cell's rows × x */
  private read(out: number, base: number, cell: number, first: number, count: number, x: number): void {
    const rows = this.columnOf(cell, this.height) + 16 * first;
    this.workspace.core.multiplyAdd(out, base, rows, this.height, count, this.shape.unknowns, x);
  }

  private factorCell(cell: number, shift: Complex): void {
    const { core, numbers } = this.workspace;
    const { unknowns: n, traces: m, signs } = this.shape;
    const [pivot, reflected, traces] = this.scratch;
    const [own, factor] = [this.ownOf(cell), this.factorOf(cell)];
    if (cell) {
      for (let c = 0; c < m; c++) {
        this.read(traces, 0, cell - 1, m, m, this.factorOf(cell - 1) + 16 * n * c);
        core.multiplyAdd(reflected + 16 * n * c, 0, this.columnOf(cell, 0), n, n, m, traces);
      }
      const left = this.columnOf(cell, this.height);
      for (let c = 0; c < n; c++)
        core.multiplyAdd(pivot + 16 * n * c, own + 16 * n * c, reflected, n, n, m, left + 16 * this.height * c);
    } else core.scale(pivot, 1, 0, own, n * n);
    for (let r = 0, at = pivot / 8; r < signs.length; r++, at += 2 * (n + 1)) {
      numbers[at] += signs[r] * shift.re;
      numbers[at + 1] += signs[r] * shift.im;
    }
    core.scale(factor, -1, 0, this.columnOf(cell, m), n * m);
    const inverse = factor / 8 + 2 * n * m;
    numbers.fill(0, inverse, inverse + 2 * n * n);
    for (let r = 0; r < n; r++) numbers[inverse + 2 * r * (n + 1)] = -1;
    core.solveInPlace(pivot, n, factor, n + m);
  }

  /** x ← −(K + σS)⁻¹x, without the border. */
  private sweep(x: number): void {
    const { core } = this.workspace;
    const { cells, unknowns: n, traces: m } = this.shape;
    const [right, traces] = this.scratch;
    for (let cell = 0, own = x; cell < cells; cell++, own += 16 * n) {
      if (cell) {
        this.read(traces, 0, cell - 1, m, m, own - 16 * n);
        core.multiplyAdd(right, own, this.columnOf(cell, 0), n, n, m, traces);
      } else core.scale(right, 1, 0, own, n);
      core.multiplyAdd(own, 0, this.factorOf(cell) + 16 * n * m, n, n, n, right);
    }
    for (let cell = cells - 2, own = x + 16 * n * cell; cell >= 0; cell--, own -= 16 * n) {
      this.read(traces, 0, cell + 1, 0, m, own + 16 * n);
      core.multiplyAdd(own, own, this.factorOf(cell), n, n, m, traces);
    }
  }

  /** out = V x */
  private readBorder(out: number, x: number): void {
    const { cells, unknowns: n, traces: m, border, isRing } = this.shape;
    for (let cell = 0; border.length && cell < cells; cell++)
      this.read(out, cell && out, cell, 2 * m, border.length, x + 16 * n * cell);
    if (!isRing) return;
    this.read(out + 16 * border.length, 0, cells - 1, m, m, x + 16 * n * (cells - 1));
    this.read(out + 16 * (border.length + m), 0, 0, 0, m, x);
  }

  private responseTo(unknown: number): number {
    return this.whole + 16 * this.shape.cells * this.shape.unknowns * (1 + unknown);
  }

  private factorBorder(): void {
    const { extra, workspace } = this;
    const { cells, unknowns: n, traces: m, border } = this.shape;
    const matrix = this.scratch[2];
    for (let z = 0; z < extra; z++) {
      const [response, trace] = [this.responseTo(z), z - border.length];
      const copy = (cell: number, column: number): void =>
        workspace.core.scale(response + 16 * n * cell, 1, 0, this.columnOf(cell, column), n);
      workspace.slice(response, 2 * n * cells).fill(0);
      if (trace >= 0) copy(trace < m ? 0 : cells - 1, trace);
      else for (let cell = 0; cell < cells; cell++) copy(cell, 2 * m + z);
      this.sweep(response);
      this.readBorder(matrix + 16 * extra * z, response);
      workspace.numbers[matrix / 8 + 2 * z * (extra + 1)] += border[z] ?? -1;
    }
    workspace.numbers.set(Matrix.identity(extra).scaled(-1).data, this.closure / 8);
    workspace.core.solveInPlace(matrix, extra, this.closure, extra);
  }

  private solveWhole(source: number): void {
    const { whole, extra } = this;
    const { core, numbers } = this.workspace;
    const { cells, unknowns: n, signs } = this.shape;
    if (signs.length < n) numbers.fill(0, whole / 8, whole / 8 + 2 * n * cells);
    for (let cell = 0, from = source / 8; cell < cells; cell++) {
      for (let r = 0, to = whole / 8 + 2 * n * cell; r < signs.length; r++) {
        numbers[to++] = signs[r] * numbers[from++];
        numbers[to++] = signs[r] * numbers[from++];
      }
    }
    this.sweep(whole);
    if (!extra) return;
    const [gaps, z] = this.scratch;
    this.readBorder(gaps, whole);
    core.multiplyAdd(z, 0, this.closure, extra, extra, extra, gaps);
    core.multiplyAdd(whole, whole, this.responseTo(0), n * cells, n * cells, extra, z);
  }

  at(shift: Complex): (target: number, source: number) => void {
    const { cells, unknowns: n, signs } = this.shape;
    for (let cell = 0; cell < cells; cell++) this.factorCell(cell, shift);
    if (this.extra) this.factorBorder();
    return (target, source) => {
      this.solveWhole(source);
      const [runs, length] = signs.length < n ? [cells, signs.length] : [1, this.size];
      for (let run = 0; run < runs; run++)
        this.workspace.core.scale(target + 16 * length * run, 1, 0, this.whole + 16 * n * run, length);
    };
  }

  /** All of x for one v, with the last shift. It is a view, good until the next solve. */
  solved(vector: Float64Array): Float64Array {
    const { workspace, shape } = this;
    workspace.temporarily(() => this.solveWhole(workspace.store(vector)));
    return workspace.slice(this.whole, 2 * shape.cells * shape.unknowns);
  }
}
