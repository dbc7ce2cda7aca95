/**
 * Solves (K + σS) x + Sv = 0 in O(N), for the K of links.ts and a diagonal S. Where S = ±1, x is (A − σ)⁻¹v for A = −SK. Where
 * S = 0, the unknowns follow the others.
 *
 * It is the elimination of assembly/blocks, with the same dense kernels. With Lift = [L | R], each cell's pivot is
 *
 *     P_j = Cell_j + σS + L_j (I − Right_{j−1} P_{j−1}⁻¹ R_{j−1}) Left_j + R_j Right_j.
 *
 * A ring is cut open, and the traces across its seam join the border. A pivot may be nearly singular, and it rounds as its largest
 * entries do. So each solution is corrected by its residual, which has neither fault.
 */
import type { Workspace } from "../kernel/workspace.ts";
import { Matrix } from "../space/matrix.ts";
import type { Links, Shape } from "./links.ts";
import { type Complex, ORIGIN } from "./numbers.ts";
import type { Resolvent } from "./subspace.ts";

/** Their sizes fall geometrically, from 1 for the solution itself. */
const CORRECTIONS = { most: 20, enough: 1e-14 };

/** With its links. */
export function chainBytes({ cells, unknowns: n, traces: m, border, isRing }: Shape): number {
  return 16 * cells * n * (2 * n + 5 * m + 3 + 3 * border.length + (isRing ? 2 * m : 0));
}

export class Chain implements Resolvent {
  readonly size: number;
  readonly links: Links;
  private readonly workspace: Workspace;
  /** S for the first unknowns of a cell. It is 0 for the rest. */
  private readonly signs: readonly number[];
  /** How many unknowns the cells have, and the border with the seam. */
  private readonly length: number;
  private readonly extra: number;
  /** −P⁻¹ [R | I] for each cell, by columns. */
  private readonly factors: number;
  /** The x that each unknown of the border drives, Z; and −(W + VZ)⁻¹. */
  private readonly responses: number;
  private readonly closure: number;
  /** Each is an x, followed by its z. */
  private readonly solution: number;
  private readonly correction: number;
  private readonly scratch: number[];
  private shift = ORIGIN;

  constructor(workspace: Workspace, links: Links, signs: readonly number[]) {
    const { cells, unknowns: n, traces: m, border, isRing } = links.shape;
    const reserve = (entries: number): number => workspace.reserve(16 * entries);
    this.workspace = workspace;
    this.links = links;
    this.signs = signs;
    this.size = cells * signs.length;
    this.length = cells * n;
    this.extra = border.length + (isRing ? 2 * m : 0);
    this.factors = reserve(this.length * (n + m));
    this.responses = reserve(this.length * this.extra);
    this.closure = reserve(this.extra ** 2);
    this.solution = reserve(this.length + this.extra);
    this.correction = reserve(this.length + this.extra);
    this.scratch = [0, 1, 2].map(() => reserve(Math.max(n, 2 * m, this.extra) ** 2));
  }

  private factorOf(cell: number): number {
    const { unknowns: n, traces: m } = this.links.shape;
    return this.factors + 16 * cell * n * (n + m);
  }

  private factorCell(cell: number): void {
    const { links, signs, shift } = this;
    const { core, numbers } = this.workspace;
    const { unknowns: n, traces: m } = links.shape;
    const [pivot, lift, traces] = this.scratch;
    const factor = this.factorOf(cell);
    core.scale(lift, 1, 0, links.columnOf(cell, 0), 2 * m * n);
    for (let c = 0; cell && c < m; c++) {
      links.read(traces, 0, cell - 1, m, m, this.factorOf(cell - 1) + 16 * n * c);
      core.multiplyAdd(lift + 16 * n * c, lift + 16 * n * c, links.columnOf(cell, 0), n, n, m, traces);
    }
    for (let c = 0; c < n; c++) {
      const rows = links.rowsOf(cell) + 16 * links.height * c;
      core.multiplyAdd(pivot + 16 * n * c, links.cellOf(cell) + 16 * n * c, lift, n, n, 2 * m, rows);
    }
    for (let r = 0, at = pivot / 8; r < signs.length; r++, at += 2 * (n + 1)) {
      numbers[at] += signs[r] * shift.re;
      numbers[at + 1] += signs[r] * shift.im;
    }
    core.scale(factor, -1, 0, links.columnOf(cell, m), n * m);
    const inverse = factor / 8 + 2 * n * m;
    numbers.fill(0, inverse, inverse + 2 * n * n);
    for (let r = 0; r < n; r++) numbers[inverse + 2 * r * (n + 1)] = -1;
    core.solveInPlace(pivot, n, factor, n + m);
  }

  /** x ← −(K + σS)⁻¹x, without the border and the seam. */
  private sweep(x: number): void {
    const { links } = this;
    const { core } = this.workspace;
    const { cells, unknowns: n, traces: m } = links.shape;
    const [right, traces] = this.scratch;
    for (let cell = 0, own = x; cell < cells; cell++, own += 16 * n) {
      if (cell) {
        links.read(traces, 0, cell - 1, m, m, own - 16 * n);
        core.multiplyAdd(right, own, links.columnOf(cell, 0), n, n, m, traces);
      } else core.scale(right, 1, 0, own, n);
      core.multiplyAdd(own, 0, this.factorOf(cell) + 16 * n * m, n, n, n, right);
    }
    for (let cell = cells - 2, own = x + 16 * n * cell; cell >= 0; cell--, own -= 16 * n) {
      links.read(traces, 0, cell + 1, 0, m, own + 16 * n);
      core.multiplyAdd(own, own, this.factorOf(cell), n, n, m, traces);
    }
  }

  /** Adds V x to the border's part of `out`, and writes the traces across the seam to the rest. */
  private readBorder(out: number, x: number): void {
    const { links } = this;
    const { cells, unknowns: n, traces: m, border, isRing } = links.shape;
    for (let cell = 0; border.length && cell < cells; cell++)
      links.read(out, out, cell, 2 * m, border.length, x + 16 * n * cell);
    if (!isRing) return;
    links.read(out + 16 * border.length, 0, cells - 1, m, m, x + 16 * n * (cells - 1));
    links.read(out + 16 * (border.length + m), 0, 0, 0, m, x);
  }

  private factorBorder(): void {
    const { extra, length, links, workspace } = this;
    const { cells, unknowns: n, traces: m, border } = links.shape;
    const matrix = this.scratch[2];
    workspace.slice(this.responses, 2 * length * extra).fill(0);
    workspace.slice(matrix, 2 * extra * extra).fill(0);
    for (let z = 0; z < extra; z++) {
      const [response, trace] = [this.responses + 16 * length * z, z - border.length];
      const copy = (cell: number, column: number): void =>
        workspace.core.scale(response + 16 * n * cell, 1, 0, links.columnOf(cell, column), n);
      if (trace >= 0) copy(trace < m ? 0 : cells - 1, trace);
      else for (let cell = 0; cell < cells; cell++) copy(cell, 2 * m + z);
      this.sweep(response);
      this.readBorder(matrix + 16 * extra * z, response);
      workspace.numbers[matrix / 8 + 2 * z * (extra + 1)] += border[z] ?? -1;
    }
    workspace.numbers.set(Matrix.identity(extra).scaled(-1).data, this.closure / 8);
    workspace.core.solveInPlace(matrix, extra, this.closure, extra);
  }

  /** Replaces the residuals of the cells and the border by the x and z that cancel them. */
  private cancel(x: number): void {
    const { extra, length } = this;
    const { core } = this.workspace;
    this.sweep(x);
    if (!extra) return;
    const [gaps, z] = [this.scratch[0], x + 16 * length];
    core.scale(gaps, 1, 0, z, extra);
    this.readBorder(gaps, x);
    core.multiplyAdd(z, 0, this.closure, extra, extra, extra, gaps);
    core.multiplyAdd(x, x, this.responses, length, length, extra, z);
  }

  /** out = S(v + σx) for the solution x, and 0 for the other unknowns. */
  private drive(out: number, v: number, { re, im }: Complex): void {
    const { signs } = this;
    const { numbers } = this.workspace;
    const { cells, unknowns: n } = this.links.shape;
    const toSolution = (this.solution - out) / 8;
    numbers.fill(0, out / 8 + (signs.length < n ? 0 : 2 * this.length), out / 8 + 2 * (this.length + this.extra));
    for (let cell = 0, from = v / 8; cell < cells; cell++) {
      for (let r = 0, to = out / 8 + 2 * n * cell; r < signs.length; r++, from += 2, to += 2) {
        const xRe = toSolution ? numbers[to + toSolution] : 0;
        const xIm = toSolution ? numbers[to + toSolution + 1] : 0;
        numbers[to] = signs[r] * (numbers[from] + re * xRe - im * xIm);
        numbers[to + 1] = signs[r] * (numbers[from + 1] + re * xIm + im * xRe);
      }
    }
  }

  /** Returns the relative size of the correction. */
  private correct(v: number): number {
    const { solution, correction, length } = this;
    const { numbers } = this.workspace;
    this.drive(correction, v, this.shift);
    this.links.apply(correction, correction + 16 * length, solution, solution + 16 * length);
    this.cancel(correction);
    let [change, size] = [0, 0];
    for (let from = correction / 8, to = solution / 8, end = to + 2 * (length + this.extra); to < end; from++, to++) {
      change += numbers[from] * numbers[from];
      size += numbers[to] * numbers[to];
      numbers[to] += numbers[from];
    }
    return Math.sqrt(change / size);
  }

  /** Returns the relative error that is left. */
  private solve(v: number): number {
    this.drive(this.solution, v, ORIGIN);
    this.cancel(this.solution);
    for (let n = 1, before = 1; ; n++) {
      const size = this.correct(v);
      const left = size * Math.min(1, size / before);
      if (!(left > CORRECTIONS.enough && size < before / 2 && n < CORRECTIONS.most)) return left;
      before = size;
    }
  }

  at(shift: Complex): (target: number, source: number) => number {
    const { cells, unknowns: n } = this.links.shape;
    const [runs, length] = this.size < this.length ? [cells, this.signs.length] : [1, this.size];
    this.shift = shift;
    for (let cell = 0; cell < cells; cell++) this.factorCell(cell);
    if (this.extra) this.factorBorder();
    return (target, source) => {
      const error = this.solve(source);
      for (let run = 0; run < runs; run++)
        this.workspace.core.scale(target + 16 * length * run, 1, 0, this.solution + 16 * n * run, length);
      return error;
    };
  }

  /** All of x for one v, with the last shift. It is a view, good until the next solve. */
  solved(vector: Float64Array): Float64Array {
    const { workspace } = this;
    workspace.temporarily(() => this.solve(workspace.store(vector)));
    return workspace.slice(this.solution, 2 * this.length);
  }
}
