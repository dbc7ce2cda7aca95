/** Legendre polynomials and matrices with 160 binary places: enough for a tableau whose eigenvectors are ill conditioned. */
import { FixedPoint } from "../long-numbers.ts";

export const F = new FixedPoint(160);

export type Matrix = bigint[][];

/** P₀(x) … P_degree(x) */
export function legendreAt(degree: number, x: bigint): bigint[] {
  const values = [F.one];
  for (let l = 0, before = 0n; l < degree; before = values[l++])
    values.push((BigInt(2 * l + 1) * F.times(x, values[l]) - BigInt(l) * before) / BigInt(l + 1));
  return values;
}

export function transposed(matrix: Matrix): Matrix {
  return matrix[0].map((_, c) => matrix.map((row) => row[c]));
}

export function product(a: Matrix, b: Matrix): Matrix {
  const columns = transposed(b);
  return a.map((row) => columns.map((column) => F.dot(row, column)));
}

/** Gauss–Jordan elimination with partial pivoting. */
export function inverse(matrix: Matrix): Matrix {
  const rows = matrix.map((row, r) => [...row, ...row.map((_, c) => (c === r ? F.one : 0n))]);
  for (let p = 0; p < rows.length; p++) {
    const best = rows.reduce((kept, row, r) => (r > p && row[p] ** 2n > rows[kept][p] ** 2n ? r : kept), p);
    const scale = F.over(F.one, rows[best][p]);
    const pivot = rows[best].map((entry) => F.times(entry, scale));
    rows[best] = rows[p];
    for (const [r, row] of rows.entries())
      rows[r] = r === p ? pivot : row.map((entry, c) => entry - F.times(row[p], pivot[c]));
  }
  return rows.map((row) => row.slice(matrix.length));
}
