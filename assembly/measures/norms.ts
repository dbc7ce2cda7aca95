/** L2 products over a block. The modes are orthogonal, with ∫φ² = width × mass. */
import { entry } from "../complex";
import { pairsInBlock } from "../range";
import { Range } from "../records";
import {
  addProduct,
  dotTerm,
  ENTRY,
  flushed,
  get,
  laneSum,
  mul,
  realProduct,
  setEntry,
  squaredModulus,
  subProduct,
  VECTOR,
} from "../simd";

const PAIR: usize = MODES * ENTRY;

/** The real or the imaginary part of ∫ā b. */
export function innerProduct(range: Range, a: usize, b: usize, first: i32, imaginary: bool): f64 {
  assert(range.modes.count === MODES, "the kernel is for another degree");
  const masses = range.modes.masses;
  let widths = range.grid.widths + first * VECTOR;
  let total = f64x2.splat(0);
  for (const end = a + pairsInBlock(range, first) * PAIR; a < end; a += PAIR, b += PAIR, widths += VECTOR) {
    let sum = total;
    if (imaginary) {
      for (let m = 0; m < MODES; m++) {
        const crossed = subProduct(mul(entry(a, m).re, entry(b, m).im), entry(a, m).im, entry(b, m).re);
        sum = dotTerm(m, sum, get(masses, m), crossed);
      }
    } else {
      for (let m = 0; m < MODES; m++) sum = dotTerm(m, sum, get(masses, m), realProduct(entry(a, m), entry(b, m)));
    }
    total = addProduct(total, get(widths, 0), sum);
  }
  return laneSum(total);
}

/** Returns ∫|u|², after flushing decaying tails, which would otherwise reach the subnormal numbers. */
export function settle(range: Range, u: usize, first: i32, floor: f64): f64 {
  assert(range.modes.count === MODES, "the kernel is for another degree");
  const masses = range.modes.masses;
  const shift = f64x2.splat(floor);
  let widths = range.grid.widths + first * VECTOR;
  let total = f64x2.splat(0);
  for (const end = u + pairsInBlock(range, first) * PAIR; u < end; u += PAIR, widths += VECTOR) {
    let sum = total;
    for (let m = 0; m < MODES; m++) {
      const z = complex(flushed(entry(u, m).re, shift), flushed(entry(u, m).im, shift));
      setEntry(u, m, z);
      sum = dotTerm(m, sum, get(masses, m), squaredModulus(z));
    }
    total = addProduct(total, get(widths, 0), sum);
  }
  return laneSum(total);
}
