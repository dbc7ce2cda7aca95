/**
 * Complex matrices of order 2 or 3, for factoring. They lie by rows, with each entry as (re, im). No result may overlap an
 * operand, except in sums.
 */
import { add, addProduct, ENTRY, get, highs, laneSum, lows, mul, product, set, sub, turned, VECTOR } from "../simd";

/** Room for a matrix of either order. */
export const MATRIX: usize = 9 * VECTOR;

/** Each thread has its own instance of the module, and so its own order. */
let order = 2;

export function setOrder(unknowns: i32): void {
  order = unknowns;
}

/** @inline */
export function copy(out: usize, a: usize): void {
  for (let n = 0; n < 4; n++) set(out, n, get(a, n));
  for (let n = 4; n < order * order; n++) set(out, n, get(a, n));
}

/** value × I */
export function setScalar(out: usize, value: f64): void {
  for (let n = 0; n < order * order; n++) set(out, n, f64x2.splat(0));
  for (let n = 0; n < order; n++) store<f64>(out + n * (order + 1) * VECTOR, value);
}

/** @inline */
export function sum(out: usize, a: usize, b: usize): void {
  for (let n = 0; n < 4; n++) set(out, n, add(get(a, n), get(b, n)));
  for (let n = 4; n < order * order; n++) set(out, n, add(get(a, n), get(b, n)));
}

/** a ← I − a */
export function subtractFromIdentity(a: usize): void {
  for (let n = 0; n < order * order; n++) set(a, n, f64x2.neg(get(a, n)));
  for (let at = a; at < a + order * order * VECTOR; at += (order + 1) * VECTOR) store<f64>(at, load<f64>(at) + 1);
}

/** @inline */
function multiplyOfOrder(out: usize, a: usize, b: usize, size: i32): void {
  const straight = new Registers(9);
  const crossed = new Registers(9);
  for (let n = 0; n < 9; n++) {
    if (n < size * size) {
      straight[n] = get(b, n);
      crossed[n] = turned(straight[n]);
    }
  }
  for (let r = 0; r < 3; r++) {
    if (r < size) {
      const total = new Registers(3);
      for (let n = 0; n < 9; n++) {
        if (n < size * size) {
          const entry = a + (size * r + n / size) * VECTOR;
          const term = addProduct(mul(v128.load64_splat(entry), straight[n]), v128.load64_splat(entry, 8), crossed[n]);
          if (size === 2) total[n % 2] = n < 2 ? term : add(total[n % 2], term);
          else total[n % 3] = n < 3 ? term : add(total[n % 3], term);
        }
      }
      for (let c = 0; c < 3; c++) if (c < size) set(out, size * r + c, total[c]);
    }
  }
}

// A function for each order, or binaryen would merge the two.
function multiplyOfTwo(out: usize, a: usize, b: usize): void {
  multiplyOfOrder(out, a, b, 2);
}

function multiplyOfThree(out: usize, a: usize, b: usize): void {
  multiplyOfOrder(out, a, b, 3);
}

/** @inline */
export function multiply(out: usize, a: usize, b: usize): void {
  if (order === 2) multiplyOfTwo(out, a, b);
  else multiplyOfThree(out, a, b);
}

/** @inline */
function sizeOf(z: v128): f64 {
  return laneSum(f64x2.abs(z));
}

/** The largest entry in size, or NaN if there is one. */
export function largest(a: usize): f64 {
  let size: f64 = 0;
  for (let n = 0; n < order * order; n++) size = max(size, sizeOf(get(a, n)));
  return size;
}

/** @inline */
function inverse(z: v128): v128 {
  const scale = 1 / sizeOf(z);
  const unit = mul(z, f64x2.splat(scale));
  const factor = scale / laneSum(mul(unit, unit));
  return mul(unit, f64x2(factor, -factor));
}

/** @inline */
function exchange(a: usize, first: i32, second: i32): void {
  const kept = get(a, first);
  set(a, first, get(a, second));
  set(a, second, kept);
}

/** Gauss–Jordan elimination with partial pivoting. */
function solveOfThree(a: usize, b: usize): void {
  for (let p = 0; p < 3; p++) {
    let best = p;
    for (let r = p + 1; r < 3; r++) if (sizeOf(get(a, 3 * r + p)) > sizeOf(get(a, 3 * best + p))) best = r;
    for (let c = 0; c < 3 && best !== p; c++) {
      exchange(a, 3 * p + c, 3 * best + c);
      exchange(b, 3 * p + c, 3 * best + c);
    }
    const pivot = inverse(get(a, 3 * p + p));
    for (let c = p + 1; c < 3; c++) set(a, 3 * p + c, product(pivot, get(a, 3 * p + c)));
    for (let c = 0; c < 3; c++) set(b, 3 * p + c, product(pivot, get(b, 3 * p + c)));
    for (let r = 0; r < 3; r++) {
      if (r !== p) {
        const weight = get(a, 3 * r + p);
        for (let c = p + 1; c < 3; c++) set(a, 3 * r + c, sub(get(a, 3 * r + c), product(weight, get(a, 3 * p + c))));
        for (let c = 0; c < 3; c++) set(b, 3 * r + c, sub(get(b, 3 * r + c), product(weight, get(b, 3 * p + c))));
      }
    }
  }
}

/** By Cramer's rule, which at this order is as accurate as elimination, and has no branches. */
function feedBackOfTwo(trip: usize, b: usize): void {
  const one = f64x2(1, 0);
  const first = sub(one, get(trip, 0));
  const last = sub(one, get(trip, 3));
  const upper = get(trip, 1);
  const lower = get(trip, 2);
  const factor = inverse(sub(product(first, last), product(upper, lower)));
  for (let c = 0; c < 2; c++) {
    const top = get(b, c);
    const bottom = get(b, 2 + c);
    set(b, c, product(factor, add(product(last, top), product(upper, bottom))));
    set(b, 2 + c, product(factor, add(product(first, bottom), product(lower, top))));
  }
}

/** b ← (I − trip)⁻¹ b, the sum of all round trips. It may destroy `trip`. A singular matrix gives entries that are not finite. */
export function feedBack(trip: usize, b: usize): void {
  if (order === 2) {
    feedBackOfTwo(trip, b);
    return;
  }
  subtractFromIdentity(trip);
  solveOfThree(trip, b);
}

/** To the form of edge-table.ts. */
export function storeForSweeps(out: usize, a: usize): void {
  const signs = f64x2(-1, 1);
  for (let n = 0; n < order * order; n++, out += ENTRY) {
    const z = get(a, n);
    set(out, 0, lows(z, z));
    set(out, 1, mul(signs, highs(z, z)));
  }
}

export function loadFromSweeps(out: usize, stored: usize): void {
  for (let n = 0; n < order * order; n++, stored += ENTRY) set(out, n, highs(get(stored, 0), get(stored, 1)));
}

/** The first unknown is a slope and the others are values, so h makes their sizes comparable. */
export function hasDecayed(a: usize, h: f64): bool {
  for (let r = 0; r < order; r++) {
    for (let c = 0; c < order; c++)
      if (!(sizeOf(get(a, order * r + c)) * (r ? 1 : h) < 1e-17 * (c ? 1 : h))) return false;
  }
  return true;
}
