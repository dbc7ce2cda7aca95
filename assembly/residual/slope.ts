/**
 * The derivative of a vector, with the mean of u at each edge. Against a mode φ_m, which is 1 at the right end,
 *
 *     ∫u′φ_m + ½[u] at the right end + (−1)^m ½[u] at the left end.
 *
 * A wall has no jump.
 */
import { asLanes, entry, minus, plus, plusScaled, scaled } from "../complex";
import { address, clearSpareLane, endPair, firstPair, pairsInBlock, widthOf } from "../range";
import { Range, Transform } from "../records";
import { get, mul, setEntry } from "../simd";
import { transform } from "../transform";
import { jumpAt, traceBlock, tracesOf } from "./traces";

/** ½[u] at the left end of a block's cell n. @inline */
function halfJump(range: Range, first: i32, n: i32): v128 {
  const edge = 2 * first + n;
  const isWall = edge >= range.grid.cells + <i32>range.grid.periodic || (edge === 0 && !range.grid.periodic);
  return isWall ? f64x2.splat(0) : mul(f64x2.splat(0.5), jumpAt(tracesOf(range, n - 1), tracesOf(range, n)));
}

/** `inCell` is the derivative on a cell of width 1. `target` is the address of a vector in the same basis. */
export function differentiate(range: Range, inCell: Transform, target: usize, source: i32): void {
  const modes = range.modes;
  for (let first = firstPair(range); first < endPair(range); first += range.blockPairs) {
    const block = target + first * modes.pairBytes;
    traceBlock(range, source, first, range.zeros);
    transform(inCell, address(range, source, first), block, pairsInBlock(range, first));
    for (let n = 0, out = block; n < pairsInBlock(range, first); n++, out += modes.pairBytes) {
      const before = halfJump(range, first, 2 * n);
      const between = halfJump(range, first, 2 * n + 1);
      const after = halfJump(range, first, 2 * n + 2);
      const left = asLanes(before, between);
      const right = asLanes(between, after);
      const inverseWidth = f64x2.div(f64x2.splat(1), widthOf(range, first + n));
      for (let parity = 0; parity < 2; parity++) {
        const jumps = parity ? minus(right, left) : plus(right, left);
        for (let m = parity; m < modes.count; m += 2) {
          const slope = plusScaled(entry(out, m), get(modes.inverseMasses, m), jumps);
          setEntry(out, m, scaled(inverseWidth, slope));
        }
      }
    }
    clearSpareLane(range, block, first);
  }
}
