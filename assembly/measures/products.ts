/** L2 products over a block. With a radial weight the modes are no longer orthogonal, and each cell has a Gram matrix. */
import { entry, plusScaled, zero } from "../complex";
import { innerProduct, settle } from "../imports";
import { pairsInBlock, widthOf } from "../range";
import { Range } from "../records";
import { addProduct, ENTRY, get, laneSum, mul, realProduct, subProduct } from "../simd";

function weightedProduct(range: Range, a: usize, b: usize, first: i32, imaginary: bool): f64 {
  const count = range.modes.count;
  let total = f64x2.splat(0);
  for (let pair = first; pair < first + pairsInBlock(range, first); pair++, a += count * ENTRY, b += count * ENTRY) {
    const gram = range.grid.gram + <usize>pair * ((count * (count + 1)) >> 1) * ENTRY;
    for (let m = 0; m < count; m++) {
      let row = zero();
      for (let l = 0; l < count; l++) {
        const place = ((max(l, m) * (max(l, m) + 1)) >> 1) + min(l, m);
        row = plusScaled(row, get(gram, 2 * place), entry(b, l));
      }
      const own = entry(a, m);
      const part = imaginary ? subProduct(mul(own.re, row.im), own.im, row.re) : realProduct(own, row);
      total = addProduct(total, widthOf(range, pair), part);
    }
  }
  return laneSum(total);
}

/** The real or the imaginary part of ∫ā b. @inline */
export function blockProduct(range: Range, a: usize, b: usize, first: i32, imaginary: bool): f64 {
  if (range.grid.gram) return weightedProduct(range, a, b, first, imaginary);
  return innerProduct(range, a, b, first, imaginary);
}

/** Returns ∫|u|², after flushing decaying tails. @inline */
export function settleBlock(range: Range, u: usize, first: i32, floor: f64): f64 {
  const plain = settle(range, u, first, floor);
  return range.grid.gram ? weightedProduct(range, u, u, first, false) : plain;
}
