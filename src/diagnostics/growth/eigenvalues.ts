/** The eigenvalues of a small complex matrix, by the QR algorithm with Wilkinson's shifts. */
import { modulus } from "../../problem/expression/operations.ts";
import type { ComplexNumber } from "../../problem/expression/real.ts";
import { Matrix } from "../../space/matrix.ts";

const MOST_SWEEPS = 40;

/** Those of the last 2 × 2 block [a b; c d], which are d + h ± √(h² + bc) with h = (a − d)/2. The nearer to d comes first. */
function ofCorner(matrix: Matrix): ComplexNumber[] {
  const n = matrix.rows - 1;
  const [a, b, c, d] = [matrix.at(n - 1, n - 1), matrix.at(n - 1, n), matrix.at(n, n - 1), matrix.at(n, n)];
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

/** Qᴴ of the factoring QR, by Givens rotations. */
function triangularising(matrix: Matrix): Matrix {
  const size = matrix.rows;
  const both = Matrix.beside([matrix, Matrix.identity(size)]);
  const { data } = both;
  for (let p = 0; p < size; p++) {
    for (let r = p + 1; r < size; r++) {
      const [a, b] = [both.at(p, p), both.at(r, p)];
      const norm = modulus(modulus(a.re, a.im), modulus(b.re, b.im));
      // Rows x and y become (ā x + b̄ y)/norm and (a y − b x)/norm.
      for (let column = p; norm && column < 2 * size; column++) {
        const [x, y] = [both.at(p, column), both.at(r, column)];
        const [upper, lower] = [2 * (2 * size * p + column), 2 * (2 * size * r + column)];
        data[upper] = (a.re * x.re + a.im * x.im + b.re * y.re + b.im * y.im) / norm;
        data[upper + 1] = (a.re * x.im - a.im * x.re + b.re * y.im - b.im * y.re) / norm;
        data[lower] = (a.re * y.re - a.im * y.im - b.re * x.re + b.im * x.im) / norm;
        data[lower + 1] = (a.re * y.im + a.im * y.re - b.re * x.im - b.im * x.re) / norm;
      }
    }
  }
  return both.part(0, size, size, size);
}

/** Of a matrix with two rows or more. */
export function eigenvalues(given: Matrix): ComplexNumber[] {
  if (given.rows === 2) return ofCorner(given);
  const last = given.rows - 1;
  const negligible = 4 * Number.EPSILON * given.largest();
  let matrix = given;
  for (let sweep = 1; sweep <= MOST_SWEEPS && matrix.part(last, 1, 0, last).largest() > negligible; sweep++) {
    const [{ re, im }] = ofCorner(matrix);
    // A shift that is off now and then breaks a cycle.
    const offset = sweep % 8 ? 0 : matrix.part(last, 1, 0, last).largest();
    const rotation = triangularising(matrix.minus(Matrix.identity(last + 1).scaled(re + offset, im + offset / 2)));
    matrix = rotation.times(matrix).times(rotation.transposed(true));
  }
  return [matrix.at(last, last), ...eigenvalues(matrix.part(0, last, 0, last))];
}
