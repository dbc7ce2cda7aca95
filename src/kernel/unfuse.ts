/**
 * Each kernel is compiled and stored once, with the fused multiply-add of relaxed SIMD, which not every engine has. With
 * sum, a and b on the stack, one is
 *
 *     nop nop nop   local.set …   local.get …   f64x2.relaxed_madd (or nmadd)
 *
 * For the other engines, f64x2.mul and f64x2.add (or sub) are written over all that.
 */

const [NOP, LOCAL_SET] = [0x01, 0x21];
/** A vector instruction is SIMD, one of these, and 1; or 2 for the relaxed ones. */
const [SIMD, ADD, SUB, MUL, MADD, NMADD] = [0xfd, 0xf0, 0xf1, 0xf2, 0x87, 0x88];

/** Where each starts. */
export function multiplyAdds(bytes: Uint8Array): number[] {
  // A search in text is the engine's own, and many times as fast as a loop that runs only once.
  const text = new TextDecoder("latin1").decode(bytes);
  const opening = String.fromCharCode(NOP, NOP, NOP, LOCAL_SET);
  const starts: number[] = [];
  for (let at = text.indexOf(opening); at >= 0; at = text.indexOf(opening, at + 1)) starts.push(at);
  return starts;
}

export function unfused(fused: Uint8Array): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(fused);
  for (const start of multiplyAdds(fused)) {
    let last = bytes.indexOf(SIMD, start);
    while (bytes[last + 1] !== MADD && bytes[last + 1] !== NMADD) last = bytes.indexOf(SIMD, last + 1);
    bytes.fill(NOP, start, last).set([SIMD, MUL, 1, SIMD, bytes[last + 1] === MADD ? ADD : SUB, 1], last - 3);
  }
  return bytes;
}
