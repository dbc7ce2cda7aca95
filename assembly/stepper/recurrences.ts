/**
 * The two recurrences that solve the interface system, on records of WIDTH complex numbers:
 *
 *     y_j = C_j g_j + F_j y_{j−1},     x_j = y_j + B_j x_{j+1}.
 *
 * An interface's table holds C, F and B by rows. The entry a + ib is stored as the vectors (a, a) and (−b, b).
 */
import { add, addProduct, ENTRY, get, im, mul, re, set, swapped, VECTOR } from "../simd";

export const RECORD: usize = WIDTH * VECTOR;
const MATRIX: usize = WIDTH * WIDTH * ENTRY;
const FORWARD: usize = MATRIX;
const BACKWARD: usize = 2 * MATRIX;

/** @inline */
function times(matrix: usize, entry: i32, z: v128, zSwapped: v128): v128 {
  return addProduct(mul(re(matrix, entry), z), im(matrix, entry), zSwapped);
}

/** state ← offset + matrix × state */
export function affineStep(state: usize, matrix: usize, offset: usize): void {
  const z = new Registers(WIDTH);
  for (let c = 0; c < WIDTH; c++) z[c] = get(state, c);
  for (let r = 0; r < WIDTH; r++) {
    let sum = get(offset, r);
    for (let c = 0; c < WIDTH; c++) sum = add(sum, times(matrix, WIDTH * r + c, z[c], swapped(z[c])));
    set(state, r, sum);
  }
}

/** Runs `count` records from `state`, which it updates. The results go to `out`, `outStride` bytes apart. @inline */
function sweep(
  data: usize,
  table: usize,
  stride: usize,
  count: i32,
  state: usize,
  out: usize,
  outStride: usize,
  forward: bool,
): void {
  const z = new Registers(WIDTH);
  for (let c = 0; c < WIDTH; c++) z[c] = get(state, c);
  for (; count > 0; count--) {
    const next = new Registers(WIDTH);
    const g = new Registers(WIDTH);
    for (let c = 0; c < WIDTH; c++) g[c] = get(data, c);
    for (let r = 0; r < WIDTH; r++) {
      let known = g[r];
      if (forward) {
        known = times(table, WIDTH * r, g[0], swapped(g[0]));
        for (let c = 1; c < WIDTH; c++) known = add(known, times(table, WIDTH * r + c, g[c], swapped(g[c])));
      }
      // The unswapped products are ready first, so they take the longer chain of additions.
      const row = table + (forward ? FORWARD : BACKWARD) + WIDTH * r * ENTRY;
      let crossed = mul(im(row, 0), swapped(z[0]));
      for (let c = 1; c < WIDTH; c++) crossed = addProduct(crossed, im(row, c), swapped(z[c]));
      for (let c = 0; c < WIDTH; c++) known = addProduct(known, re(row, c), z[c]);
      next[r] = add(known, crossed);
      set(out, r, next[r]);
    }
    for (let c = 0; c < WIDTH; c++) z[c] = next[c];
    data = forward ? data + RECORD : data - RECORD;
    table = forward ? table + stride : table - stride;
    out = forward ? out + outStride : out - outStride;
  }
  for (let c = 0; c < WIDTH; c++) set(state, c, z[c]);
}

/** Left to right from `data`. Without `keep`, only the final state is wanted. */
export function sweepForward(data: usize, table: usize, stride: usize, count: i32, state: usize, keep: bool): void {
  sweep(data, table, stride, count, state, keep ? data : state, keep ? RECORD : 0, true);
}

/** Right to left from `data`, storing downwards from `out` unless that is 0. */
export function sweepBackward(data: usize, table: usize, stride: usize, count: i32, state: usize, out: usize): void {
  sweep(data, table, stride, count, state, out ? out : state, out ? RECORD : 0, false);
}
