/** A = Z T Zᴴ for a small complex matrix, with Z unitary and T upper triangular: the QR algorithm, with Wilkinson's shifts. */
import { modulus } from "../problem/expression/operations.ts";
import type { Matrix } from "../space/matrix.ts";
import { abs, type Complex, minus } from "./numbers.ts";

/** For one eigenvalue. */
const MOST_SWEEPS = 60;

/** The eigenvalues of [a b; c d], which are d + h ± √(h² + bc) with h = (a − d)/2. The nearer to d comes first. */
function ofCorner(a: Complex, b: Complex, c: Complex, d: Complex): Complex[] {
  const h = { re: (a.re - d.re) / 2, im: (a.im - d.im) / 2 };
  const re = h.re * h.re - h.im * h.im + b.re * c.re - b.im * c.im;
  const im = 2 * h.re * h.im + b.re * c.im + b.im * c.re;
  const larger = Math.sqrt((modulus(re, im) + Math.abs(re)) / 2);
  const smaller = larger && im / (2 * larger);
  const root = re < 0 ? { re: smaller, im: larger } : { re: larger, im: smaller };
  const sign = h.re * root.re + h.im * root.im > 0 ? -1 : 1;
  return [
    { re: d.re + h.re + sign * root.re, im: d.im + h.im + sign * root.im },
    { re: d.re + h.re - sign * root.re, im: d.im + h.im - sign * root.im },
  ];
}

/** Some pairs (x, y) of entries become (c x + s y, c y − s̄ x). */
function rotatePairs(
  data: Float64Array,
  x: number,
  gap: number,
  stride: number,
  count: number,
  c: number,
  re: number,
  im: number,
): void {
  for (let n = 0; n < count; n++, x += stride) {
    const xRe = data[x];
    const xIm = data[x + 1];
    const yRe = data[x + gap];
    const yIm = data[x + gap + 1];
    data[x] = c * xRe + re * yRe - im * yIm;
    data[x + 1] = c * xIm + re * yIm + im * yRe;
    data[x + gap] = c * yRe - re * xRe - im * xIm;
    data[x + gap + 1] = c * yIm - re * xIm + im * xRe;
  }
}

export class Schur {
  readonly size: number;
  /** T by rows, and Z by columns. */
  private readonly triangle: Float64Array;
  readonly vectors: Float64Array;

  constructor({ rows: size, data }: Matrix) {
    this.size = size;
    this.triangle = Float64Array.from(data);
    this.vectors = new Float64Array(data.length);
    for (let n = 0; n < size; n++) this.vectors[2 * n * (size + 1)] = 1;
    for (let column = 0; column < size - 2; column++)
      for (let row = size - 1; row > column + 1; row--) this.eliminate(row, column, size);
    for (let last = size - 1; last > 0; last--) this.split(last);
  }

  /** Of T. */
  at(row: number, column: number): Complex {
    const index = 2 * (row * this.size + column);
    return { re: this.triangle[index], im: this.triangle[index + 1] };
  }

  private weight(row: number, column: number): number {
    const index = 2 * (row * this.size + column);
    return Math.abs(this.triangle[index]) + Math.abs(this.triangle[index + 1]);
  }

  private clear(row: number, column: number): void {
    const index = 2 * (row * this.size + column);
    this.triangle[index] = this.triangle[index + 1] = 0;
  }

  /**
   * The similarity by the rotation of coordinates k and k + 1 that takes (a, b) to (r, 0). The two rows hold nothing before the
   * column `from`, and the two columns nothing below their first `height` entries.
   */
  private rotate(k: number, a: Complex, b: Complex, from: number, height: number): void {
    const { size, triangle, vectors } = this;
    const [first, second] = [abs(a), abs(b)];
    if (!second) return;
    const norm = modulus(first, second);
    const [phaseRe, phaseIm] = first ? [a.re / first, a.im / first] : [1, 0];
    const c = first / norm;
    const re = (phaseRe * b.re + phaseIm * b.im) / norm;
    const im = (phaseIm * b.re - phaseRe * b.im) / norm;
    rotatePairs(triangle, 2 * (k * size + from), 2 * size, 2, size - from, c, re, im);
    rotatePairs(triangle, 2 * k, 2, 2 * size, Math.min(size, height), c, re, -im);
    rotatePairs(vectors, 2 * k * size, 2 * size, 2, size, c, re, -im);
  }

  /** Makes an entry 0 with the help of the one above it. */
  private eliminate(row: number, column: number, height: number): void {
    if (!this.weight(row, column)) return;
    this.rotate(row - 1, this.at(row - 1, column), this.at(row, column), column, height);
    this.clear(row, column);
  }

  private isSplitAt(row: number): boolean {
    return !(this.weight(row, row - 1) > Number.EPSILON * (this.weight(row, row) + this.weight(row - 1, row - 1)));
  }

  /** Sweeps until this row holds an eigenvalue. */
  private split(last: number): void {
    for (let sweep = 1; sweep <= MOST_SWEEPS && !this.isSplitAt(last); sweep++) {
      let first = last - 1;
      while (first > 0 && !this.isSplitAt(first)) first--;
      if (first) this.clear(first, first - 1);
      const before = last - 1;
      const [shift] = ofCorner(
        this.at(before, before),
        this.at(before, last),
        this.at(last, before),
        this.at(last, last),
      );
      // A shift that is off now and then breaks a cycle.
      const offset = sweep % 8 ? 0 : this.weight(last, before);
      const top = minus(this.at(first, first), { re: shift.re + offset, im: shift.im + offset / 2 });
      this.rotate(first, top, this.at(first + 1, first), first, first + 3);
      for (let row = first + 2; row <= last; row++) this.eliminate(row, row - 2, row + 2);
    }
    this.clear(last, last - 1);
  }

  /** Moves the largest of the eigenvalues from this place on to this place. */
  raiseLargestTo(place: number): void {
    let largest = place;
    for (let n = place + 1; n < this.size; n++) if (abs(this.at(n, n)) > abs(this.at(largest, largest))) largest = n;
    for (let k = largest - 1; k >= place; k--) {
      this.rotate(k, this.at(k, k + 1), minus(this.at(k + 1, k + 1), this.at(k, k)), k, k + 2);
      this.clear(k + 1, k);
    }
  }
}

export function eigenvalues(matrix: Matrix): Complex[] {
  if (matrix.rows === 2) return ofCorner(matrix.at(0, 0), matrix.at(0, 1), matrix.at(1, 0), matrix.at(1, 1));
  const schur = new Schur(matrix);
  return Array.from({ length: matrix.rows }, (_, n) => schur.at(n, n));
}
