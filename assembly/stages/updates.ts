/**
 * An IMEX stage adds its two terms to every later predictor and to the result while they are still in cache, so the terms
 * themselves are never stored: target = base + implicit K + i explicit E.
 */
import { entry, plusScaled, plusScaledI } from "../complex";
import { address, pairsInBlock } from "../range";
import { Range } from "../records";
import { ENTRY, setEntry } from "../simd";
import { ImexStage, Update } from "./records";

/** Entries that share one turn of a loop, with its eight addresses. */
const RUN = 8;

/** Records lie 8 bytes apart at least, as their f64 fields must. */
const STAGE_BYTES: usize = (offsetof<ImexStage>() + 7) & ~7;

/** @inline */
function updateOf(stage: ImexStage, index: i32): Update {
  return changetype<Update>(changetype<usize>(stage) + STAGE_BYTES + index * offsetof<Update>());
}

/** @inline */
export function stageAfter(stage: ImexStage): ImexStage {
  return changetype<ImexStage>(updateOf(stage, stage.updateCount));
}

/** @inline */
function updateEntry(
  target: usize,
  base: usize,
  n: i32,
  implicit: v128,
  k: Complex,
  explicit: v128,
  e: Complex,
  withImplicit: bool,
): void {
  let sum = plusScaledI(entry(base, n), explicit, e);
  if (withImplicit) sum = plusScaled(sum, implicit, k);
  setEntry(target, n, sum);
}

/** Up to three updates share each load of K and E. @inline */
function updateGroup(range: Range, stage: ImexStage, index: i32, count: i32, first: i32, withImplicit: bool): void {
  const implicit = new Registers(3);
  const explicit = new Registers(3);
  for (let n = 0; n < 3; n++) {
    if (n < count) {
      const update = changetype<usize>(updateOf(stage, index + n));
      implicit[n] = v128.load64_splat(update, offsetof<Update>("implicit"));
      explicit[n] = v128.load64_splat(update, offsetof<Update>("explicit"));
    }
  }
  const target0 = address(range, updateOf(stage, index).target, first);
  const base0 = address(range, updateOf(stage, index).base, first);
  const target1 = count > 1 ? address(range, updateOf(stage, index + 1).target, first) : 0;
  const base1 = count > 1 ? address(range, updateOf(stage, index + 1).base, first) : 0;
  const target2 = count > 2 ? address(range, updateOf(stage, index + 2).target, first) : 0;
  const base2 = count > 2 ? address(range, updateOf(stage, index + 2).base, first) : 0;
  const increment = range.increment;
  const term = stage.usesExplicit ? range.explicitTerm : range.zeros;
  const bytes: usize = pairsInBlock(range, first) * range.modes.pairBytes;
  let at: usize = 0;
  // Whole runs first, and then single entries.
  for (let pass = 0; pass < 2; pass++) {
    const run = pass === 0 ? RUN : 1;
    for (; at + run * ENTRY <= bytes; at += run * ENTRY) {
      for (let n = 0; n < RUN; n++) {
        if (n < run) {
          const e = entry(term + at, n);
          const k = withImplicit ? entry(increment + at, n) : e;
          updateEntry(target0 + at, base0 + at, n, implicit[0], k, explicit[0], e, withImplicit);
          if (count > 1) updateEntry(target1 + at, base1 + at, n, implicit[1], k, explicit[1], e, withImplicit);
          if (count > 2) updateEntry(target2 + at, base2 + at, n, implicit[2], k, explicit[2], e, withImplicit);
        }
      }
    }
  }
}

/** @inline */
function updateAll(range: Range, stage: ImexStage, first: i32, withImplicit: bool): void {
  const count = stage.updateCount;
  let index = 0;
  for (; index + 3 <= count; index += 3) updateGroup(range, stage, index, 3, first, withImplicit);
  if (index + 2 === count) updateGroup(range, stage, index, 2, first, withImplicit);
  if (index + 1 === count) updateGroup(range, stage, index, 1, first, withImplicit);
}

export function applyUpdates(range: Range, stage: ImexStage, first: i32): void {
  updateAll(range, stage, first, true);
}

/** For a stage without K. */
export function applyExplicitUpdates(range: Range, stage: ImexStage, first: i32): void {
  updateAll(range, stage, first, false);
}
