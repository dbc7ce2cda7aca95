/**
 * A steady potential makes a cell's system dense: O(k²) to solve and O(k³) to factor. With the mean of V in its place the cell
 * stays diagonal. That serves where the remainder, V less its mean, is negligible. It also serves where the stages are iterated
 * anyway and the remainder is small beside 1/Δt, since it can then join E.
 */
import { entry, minusScaled } from "../complex";
import { endPair, firstPair } from "../range";
import { Range } from "../records";
import { tableAt } from "../residual/explicit";
import { potentialOf } from "../residual/weak-form";
import { addProduct, ENTRY, get, mul, set, sub, VECTOR } from "../simd";

/** Whether the pair's cells have dense systems. @inline */
export function isDense(range: Range, pair: i32): bool {
  return range.grid.potential !== 0 && load<bool>(range.grid.isDense + pair);
}

/** @inline */
function largerLane(a: v128): f64 {
  return max(f64x2.extract_lane(a, 0), f64x2.extract_lane(a, 1));
}

/** Frobenius' norm of the remainder's real part in a pair of cells, and that of its imaginary part. */
function sizesOfRemainder(range: Range, pair: i32): v128 {
  const modes = range.modes;
  let products = potentialOf(range.grid, modes, pair);
  const mean = entry(products, 0);
  let real = f64x2.splat(0);
  let imaginary = real;
  for (let m = 0; m < modes.count; m++) {
    for (let l = 0; l <= m; l++, products += ENTRY) {
      const rest = l === m ? minusScaled(entry(products, 0), get(modes.masses, m), mean) : entry(products, 0);
      const weight = mul(mul(get(modes.inverseMasses, m), get(modes.inverseMasses, l)), f64x2.splat(l === m ? 1 : 2));
      real = addProduct(real, weight, mul(rest.re, rest.re));
      imaginary = addProduct(imaginary, weight, mul(rest.im, rest.im));
    }
  }
  return f64x2.sqrt(f64x2(largerLane(real), largerLane(imaginary)));
}

/** Marks the dense pairs, and fills any table of remainders. V at the points is the grid's last table. */
export function sortCells(range: Range, negligible: f64, mostIterated: f64): void {
  const grid = range.grid;
  const points = range.rule.points;
  const inverseFactor = f64x2.splat(1 / range.equation.factor);
  for (let pair = firstPair(range); pair < endPair(range); pair++) {
    const sizes = sizesOfRemainder(range, pair);
    const real = f64x2.extract_lane(sizes, 0);
    const isDiagonal = f64x2.extract_lane(sizes, 1) <= negligible && real <= max(negligible, mostIterated);
    store<bool>(grid.isDense + pair, !isDiagonal);
    if (!grid.remainders) continue;
    const mean = get(potentialOf(grid, range.modes, pair), 0);
    const values = tableAt(range, grid.tableCount - 1, pair);
    const remainders = grid.remainders + <usize>pair * points * VECTOR;
    for (let q = 0; q < points; q++)
      set(remainders, q, isDiagonal ? mul(inverseFactor, sub(get(values, q), mean)) : f64x2.splat(0));
  }
}
