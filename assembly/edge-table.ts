/**
 * An edge's table holds three square matrices by rows: C, then the couplings R to the edge on its right and L to the one
 * on its left. The entry a + ib is stored as the vectors (a, a) and (−b, b).
 */
import { addProduct, ENTRY, im, mul, re, swapped } from "./simd";

export enum EdgeMatrix {
  Gain = 0,
  FromRight = 1,
  FromLeft = 2,
}

/** @inline */
export function matrixOf(table: usize, matrix: EdgeMatrix, width: i32): usize {
  return table + matrix * width * width * ENTRY;
}

/** known + (row r of the matrix) × z, where z has `width` entries. @inline */
export function addRow(known: v128, matrix: usize, r: i32, width: i32, z0: v128, z1: v128, z2: v128): v128 {
  const row = matrix + width * r * ENTRY;
  // In a recurrence the unswapped products are ready first, so they take the longer chain of additions.
  let straight = addProduct(addProduct(known, re(row, 0), z0), re(row, 1), z1);
  let crossed = addProduct(mul(im(row, 0), swapped(z0)), im(row, 1), swapped(z1));
  if (width === 3) {
    straight = addProduct(straight, re(row, 2), z2);
    crossed = addProduct(crossed, im(row, 2), swapped(z2));
  }
  return f64x2.add(straight, crossed);
}
