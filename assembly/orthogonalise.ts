/** Gram–Schmidt on long complex vectors, whose entries are (re, im). */
import { add, addProduct, get, highs, laneSum, lows, mul, set, subProduct, swapped, VECTOR } from "./simd";

/** Some columns share each load of x. @inline */
function removeSome(x: usize, first: usize, bytes: usize, count: i32, parts: usize): void {
  const straight = new Registers(4);
  const crossed = new Registers(4);
  for (let at: usize = 0; at < bytes; at += VECTOR) {
    const own = get(x + at, 0);
    const flipped = swapped(own);
    for (let c = 0; c < 4; c++) {
      if (c < count) {
        const entry = get(first + c * bytes + at, 0);
        straight[c] = addProduct(straight[c], entry, own);
        crossed[c] = addProduct(crossed[c], entry, flipped);
      }
    }
  }
  for (let c = 0; c < 4; c++) {
    if (c < count) {
      const part = f64x2(laneSum(straight[c]), laneSum(mul(crossed[c], f64x2(1, -1))));
      set(parts, c, add(get(parts, c), part));
      straight[c] = lows(part, part);
      crossed[c] = mul(highs(part, part), f64x2(-1, 1));
    }
  }
  for (let at: usize = 0; at < bytes; at += VECTOR) {
    let own = get(x + at, 0);
    for (let c = 0; c < 4; c++) {
      if (c < count) {
        const entry = get(first + c * bytes + at, 0);
        own = subProduct(subProduct(own, entry, straight[c]), swapped(entry), crossed[c]);
      }
    }
    set(x + at, 0, own);
  }
}

/** Takes from x its part along each of some orthonormal columns, and adds the size of that to `parts`. Returns ‖x‖². */
export function removeParts(x: usize, basis: usize, length: i32, columns: i32, parts: usize): f64 {
  const bytes: usize = length * VECTOR;
  for (; columns >= 4; columns -= 4, basis += 4 * bytes, parts += 4 * VECTOR) removeSome(x, basis, bytes, 4, parts);
  for (; columns > 0; columns--, basis += bytes, parts += VECTOR) removeSome(x, basis, bytes, 1, parts);
  let squares = f64x2.splat(0);
  for (let n = 0; n < length; n++) squares = addProduct(squares, get(x, n), get(x, n));
  return laneSum(squares);
}
