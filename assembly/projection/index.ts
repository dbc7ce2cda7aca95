/**
 * The block-circulant system of the global projection P*, once its 2×2 blocks are triangular: two scalar systems
 * a z_j + b z_{j+1} = r_j, cyclic in j. Complex numbers are (re, im) vectors, two to a record.
 */
import { add, addProduct, get, mul, set, swapped, VECTOR } from "../simd";

const RECORD: usize = 2 * VECTOR;

/** @inline */
function times(real: f64, imaginary: f64, z: v128): v128 {
  return addProduct(mul(f64x2.splat(real), z), f64x2(-imaginary, imaginary), swapped(z));
}

/** @inline */
function entryTimes(matrix: usize, entry: i32, z: v128): v128 {
  return times(load<f64>(matrix + VECTOR * entry), load<f64>(matrix + VECTOR * entry + 8), z);
}

/** Multiplies every record by a 2×2 matrix. */
export function transform(records: usize, count: i32, matrix: usize): void {
  for (const end = records + count * RECORD; records < end; records += RECORD) {
    const first = get(records, 0);
    const second = get(records, 1);
    for (let r = 0; r < 2; r++) {
      set(records, r, add(entryTimes(matrix, 2 * r, first), entryTimes(matrix, 2 * r + 1, second)));
    }
  }
}

/** To each record's first number, adds `weights` times the second numbers of that record and the next. */
export function couple(records: usize, count: i32, weights: usize): void {
  for (let j = 0; j < count; j++) {
    const own = entryTimes(weights, 0, get(records + j * RECORD, 1));
    const next = entryTimes(weights, 1, get(records + (j + 1 < count ? j + 1 : 0) * RECORD, 1));
    set(records + j * RECORD, 0, add(get(records + j * RECORD, 0), add(own, next)));
  }
}

/**
 * Solves z_{j+1} = λ z_j + r_j, or if not `rightwards` z_j = λ z_{j+1} + r_j, in place. `factors` holds λ and
 * 1/(1 − λ^N). The direction is chosen so that |λ| ≤ 1; a first lap from zero gives the exact start of the second.
 */
export function solveCyclic(values: usize, count: i32, factors: usize, rightwards: bool): void {
  const real = load<f64>(factors);
  const imaginary = load<f64>(factors, 8);
  let z = f64x2.splat(0);
  for (let lap = 0; lap < 2; lap++) {
    for (let step = 0; step < count; step++) {
      const at = values + (rightwards ? step : count - 1 - step) * RECORD;
      const next = add(times(real, imaginary, z), get(at, 0));
      if (lap === 1) set(at, 0, rightwards ? z : next);
      z = next;
    }
    z = entryTimes(factors, 1, z);
  }
}
