/**
 * A stage adds its two terms to every later predictor and to the result while they are still in cache, so the terms
 * themselves are never stored: target = base + implicit K + i explicit E.
 */
import { Update } from "../abi";
import { addProduct, ENTRY, im, re, setEntry, subProduct } from "../simd";
import { address } from "./range";
import { blockExplicit, blockImplicit, pairBytes } from "./settings";

export const UPDATE_BYTES: usize = 8 * Update.Size;

/** @inline */
function field(update: usize, name: Update): f64 {
  return load<f64>(update + 8 * name);
}

/** @inline */
function updateEntry(
  target: usize,
  base: usize,
  implicit: v128,
  explicit: v128,
  kRe: v128,
  kIm: v128,
  eRe: v128,
  eIm: v128,
  withImplicit: bool,
): void {
  let real = subProduct(re(base, 0), explicit, eIm);
  let imaginary = addProduct(im(base, 0), explicit, eRe);
  if (withImplicit) {
    real = addProduct(real, implicit, kRe);
    imaginary = addProduct(imaginary, implicit, kIm);
  }
  setEntry(target, 0, real, imaginary);
}

/** Up to three updates share each load of K and E. @inline */
function updateGroup(update: usize, count: i32, first: i32, pairs: i32, withImplicit: bool): void {
  const implicit = new Registers(3);
  const explicit = new Registers(3);
  for (let u = 0; u < 3; u++) {
    implicit[u] = v128.load(update + u * UPDATE_BYTES + 8 * Update.Implicit);
    explicit[u] = v128.load(update + u * UPDATE_BYTES + 8 * Update.Explicit);
  }
  const target0 = address(<i32>field(update, Update.Target), first);
  const base0 = address(<i32>field(update, Update.Base), first);
  const target1 = count > 1 ? address(<i32>field(update + UPDATE_BYTES, Update.Target), first) : 0;
  const base1 = count > 1 ? address(<i32>field(update + UPDATE_BYTES, Update.Base), first) : 0;
  const target2 = count > 2 ? address(<i32>field(update + 2 * UPDATE_BYTES, Update.Target), first) : 0;
  const base2 = count > 2 ? address(<i32>field(update + 2 * UPDATE_BYTES, Update.Base), first) : 0;
  const k = blockImplicit;
  const e = blockExplicit;
  const bytes: usize = pairs * pairBytes;
  for (let at: usize = 0; at < bytes; at += ENTRY) {
    const eRe = re(e + at, 0);
    const eIm = im(e + at, 0);
    const kRe = withImplicit ? re(k + at, 0) : eRe;
    const kIm = withImplicit ? im(k + at, 0) : eIm;
    updateEntry(target0 + at, base0 + at, implicit[0], explicit[0], kRe, kIm, eRe, eIm, withImplicit);
    if (count > 1) updateEntry(target1 + at, base1 + at, implicit[1], explicit[1], kRe, kIm, eRe, eIm, withImplicit);
    if (count > 2) updateEntry(target2 + at, base2 + at, implicit[2], explicit[2], kRe, kIm, eRe, eIm, withImplicit);
  }
}

/** @inline */
function updateAll(update: usize, count: i32, first: i32, pairs: i32, withImplicit: bool): void {
  for (; count >= 3; count -= 3, update += 3 * UPDATE_BYTES) updateGroup(update, 3, first, pairs, withImplicit);
  if (count === 2) updateGroup(update, 2, first, pairs, withImplicit);
  if (count === 1) updateGroup(update, 1, first, pairs, withImplicit);
}

export function applyUpdates(updates: usize, count: i32, first: i32, pairs: i32): void {
  updateAll(updates, count, first, pairs, true);
}

/** For a stage without K. */
export function applyExplicitUpdates(updates: usize, count: i32, first: i32, pairs: i32): void {
  updateAll(updates, count, first, pairs, false);
}
