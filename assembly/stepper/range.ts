/** This instance's range of cells, and how it meets the others. */
import { Mailbox, NO_VECTOR, Vector } from "../abi";
import { ENTRY, VECTOR } from "../simd";
import { barrier } from "./imports";
import {
  blockPairs,
  blockZeros,
  cellCount,
  currentSlot,
  firstPair,
  mailboxes,
  pairBytes,
  rangeCount,
  rangeIndex,
  vectorBytes,
  vectors,
  widths,
} from "./settings";

/** @inline */
export function pairCount(): i32 {
  return (cellCount + 1) >> 1;
}

/** @inline */
export function pairsInBlock(first: i32): i32 {
  return min(blockPairs, pairCount() - first);
}

/** The address of one of this range's pairs. Current and Next trade places at every step. @inline */
export function address(vector: i32, pair: i32): usize {
  if (vector === NO_VECTOR) return blockZeros;
  const slot = vector < Vector.FirstSpare ? vector ^ currentSlot : vector;
  return vectors + slot * vectorBytes + (firstPair + pair) * pairBytes;
}

/** @inline */
export function widthsAt(pair: i32): usize {
  return widths + (firstPair + pair) * VECTOR;
}

/** With an odd count the last pair has a lane without a cell, which must not leak into the others. */
export function clearSpareLane(vector: i32, first: i32): void {
  if (!(cellCount & 1) || first + blockPairs < pairCount()) return;
  const pair = address(vector, pairCount() - 1);
  for (let at = pair; at < pair + pairBytes; at += ENTRY) {
    store<f64>(at, 0, 8);
    store<f64>(at, 0, 24);
  }
}

/** The range `offset` places to the right, around the ring. @inline */
export function neighbour(offset: i32): i32 {
  return rangeCount === 1 ? 0 : (rangeIndex + offset + rangeCount) % rangeCount;
}

/** @inline */
export function mailbox(range: i32): usize {
  return mailboxes + range * Mailbox.Size;
}

/** @inline */
export function synchronise(): void {
  if (rangeCount > 1) barrier();
}

let sumSlot: usize = 0;

/** The sum over all ranges. Two slots alternate, so that a fast range cannot overwrite what a slow one still reads. */
export function total(part: f64): f64 {
  if (rangeCount === 1) return part;
  sumSlot ^= 8;
  store<f64>(mailbox(rangeIndex) + Mailbox.Sums + sumSlot, part);
  barrier();
  let sum: f64 = 0;
  for (let range = 0; range < rangeCount; range++) {
    sum += load<f64>(mailbox(range) + Mailbox.Sums + sumSlot);
  }
  return sum;
}
