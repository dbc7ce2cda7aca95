/** L2 products. The modes are orthogonal, with ∫φ² = width × mass. */
import { add, addProduct, dotTerm, ENTRY, get, im, laneSum, mul, re, setEntry, sub, subProduct } from "../simd";

const PAIR: usize = MODES * ENTRY;

/** The real or the imaginary part of ∫ā b. */
export function innerProduct(a: usize, b: usize, masses: usize, widths: usize, pairs: i32, imaginary: bool): f64 {
  let total = f64x2.splat(0);
  for (let pair = 0; pair < pairs; pair++, a += PAIR, b += PAIR) {
    let sum = total;
    if (imaginary) {
      for (let m = 0; m < MODES; m++) {
        sum = dotTerm(m, sum, get(masses, m), subProduct(mul(re(a, m), im(b, m)), im(a, m), re(b, m)));
      }
    } else {
      for (let m = 0; m < MODES; m++) {
        sum = dotTerm(m, sum, get(masses, m), addProduct(mul(re(a, m), re(b, m)), im(a, m), im(b, m)));
      }
    }
    total = addProduct(total, get(widths, pair), sum);
  }
  return laneSum(total);
}

/**
 * Returns ∫|u|², after rounding away whatever is below 1e-16 × `floor`. WebAssembly has no flush-to-zero, and decaying
 * tails would otherwise reach the subnormal numbers, which are slow.
 */
export function settle(u: usize, masses: usize, widths: usize, pairs: i32, floor: f64): f64 {
  const shift = f64x2.splat(floor);
  let total = f64x2.splat(0);
  for (let pair = 0; pair < pairs; pair++, u += PAIR) {
    let sum = total;
    for (let m = 0; m < MODES; m++) {
      const real = sub(add(re(u, m), shift), shift);
      const imaginary = sub(add(im(u, m), shift), shift);
      setEntry(u, m, real, imaginary);
      sum = dotTerm(m, sum, get(masses, m), addProduct(mul(real, real), imaginary, imaginary));
    }
    total = addProduct(total, get(widths, pair), sum);
  }
  return laneSum(total);
}
