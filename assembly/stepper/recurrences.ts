/**
 * The two recurrences that solve the interface system, on records of WIDTH complex numbers:
 *
 *     y_j = C_j g_j + R_j y_{j+1},     x_j = y_j + L_j x_{j−1}.
 */
import { addRow, EdgeMatrix, matrixOf } from "../edge-table";
import { addProduct, get, im, mul, re, set, swapped, VECTOR } from "../simd";

export const RECORD: usize = WIDTH * VECTOR;

/** state ← offset + matrix × state */
export function affineStep(state: usize, matrix: usize, offset: usize): void {
  const z = new Registers(3);
  for (let c = 0; c < WIDTH; c++) z[c] = get(state, c);
  for (let r = 0; r < WIDTH; r++) set(state, r, addRow(get(offset, r), matrix, r, WIDTH, z[0], z[1], z[2]));
}

/** Turns g into y in `count` records, from `data` leftwards, and updates `state`. Without `keep`, it does only that. */
export function sweepLeft(data: usize, table: usize, stride: usize, count: i32, state: usize, keep: bool): void {
  const y = new Registers(3);
  for (let c = 0; c < WIDTH; c++) y[c] = get(state, c);
  for (; count > 0; count--, data -= RECORD, table -= stride) {
    const g = new Registers(WIDTH);
    const next = new Registers(WIDTH);
    for (let c = 0; c < WIDTH; c++) g[c] = get(data, c);
    for (let r = 0; r < WIDTH; r++) {
      let known = mul(re(table, WIDTH * r), g[0]);
      for (let c = 1; c < WIDTH; c++) known = addProduct(known, re(table, WIDTH * r + c), g[c]);
      for (let c = 0; c < WIDTH; c++) known = addProduct(known, im(table, WIDTH * r + c), swapped(g[c]));
      next[r] = addRow(known, matrixOf(table, EdgeMatrix.FromRight, WIDTH), r, WIDTH, y[0], y[1], y[2]);
      set(keep ? data : state, r, next[r]);
    }
    for (let c = 0; c < WIDTH; c++) y[c] = next[c];
  }
  for (let c = 0; c < WIDTH; c++) set(state, c, y[c]);
}

/** Carries `state` rightwards across `count` records of y. The cell kernel runs the sweep whose x are used. */
export function sweepRight(data: usize, table: usize, stride: usize, count: i32, state: usize): void {
  const x = new Registers(3);
  for (let c = 0; c < WIDTH; c++) x[c] = get(state, c);
  for (; count > 0; count--, data += RECORD, table += stride) {
    const next = new Registers(WIDTH);
    for (let r = 0; r < WIDTH; r++) {
      next[r] = addRow(get(data, r), matrixOf(table, EdgeMatrix.FromLeft, WIDTH), r, WIDTH, x[0], x[1], x[2]);
    }
    for (let c = 0; c < WIDTH; c++) x[c] = next[c];
  }
  for (let c = 0; c < WIDTH; c++) set(state, c, x[c]);
}
