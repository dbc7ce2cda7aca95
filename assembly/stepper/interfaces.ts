/**
 * The cyclic block-tridiagonal solve for the interface unknowns, in O(N).
 *
 * A range owns the interface at the left of each of its cells, and a right wall if it has one. To start a recurrence it
 * needs what flows in. So every range first finds its own outflow for zero inflow, from only the records within reach of
 * its end, and a small closure around the ring of ranges gives the inflows exactly. With one range that is the periodic
 * wrap.
 */
import { Closure, Direction, Mailbox, REGISTER_BYTES, Register } from "../abi";
import { add, get, set, sub } from "../simd";
import { evaluate, implicitTerm, traces } from "./imports";
import { address, clearSpareLane, mailbox, neighbour, pairCount, pairsInBlock, synchronise } from "./range";
import { affineStep, RECORD, sweepBackward, sweepForward } from "./recurrences";
import {
  blockImplicit,
  blockStage,
  blockUnknowns,
  blockZeros,
  carry,
  cellCount,
  cellStride,
  firstPair,
  interfaceStride,
  ports,
  rangeCount,
  rangeIndex,
  records,
  wallCode,
  wallRegisters,
  walls,
} from "./settings";

/** Records between two flushes of a recurrence's state. */
const CHUNK = 64;

/** @inline */
function record(index: i32): usize {
  return records + index * RECORD;
}

/** @inline */
function tableAt(tables: usize, index: i32): usize {
  return closure(tables, rangeCount, Direction.Forward) + (2 * firstPair + index) * interfaceStride;
}

/** @inline */
function closure(tables: usize, range: i32, direction: Direction): usize {
  return tables + (2 * range + direction) * Closure.Size;
}

/** @inline */
function reach(tables: usize, direction: Direction): i32 {
  return load<i32>(closure(tables, rangeIndex, direction) + Closure.Reach);
}

/** @inline */
function outflow(range: i32, direction: Direction): usize {
  return mailbox(range) + Mailbox.Outflows + direction * RECORD;
}

/** @inline */
function copyRecord(to: usize, from: usize): void {
  for (let c = 0; c < WIDTH; c++) set(to, c, get(from, c));
}

/** Keeps a decaying state out of the subnormal numbers, as `settle` does the solution. @inline */
function flush(state: usize, floor: f64): void {
  const shift = f64x2.splat(floor);
  for (let c = 0; c < WIDTH; c++) set(state, c, sub(add(get(state, c), shift), shift));
}

/** The wall program gives each wall's part in its record: two complex numbers. */
function addWallData(target: usize, wall: i32, time: f64): void {
  set(wallRegisters + Register.T * REGISTER_BYTES, 0, f64x2.splat(time));
  evaluate(wallCode, wallRegisters, 1);
  for (let part = 0; part < 4; part++) {
    const datum = load<f64>(wallRegisters + (Register.FirstOutput + 4 * wall + part) * REGISTER_BYTES);
    store<f64>(target + 8 * part, load<f64>(target + 8 * part) + datum);
  }
}

/** Sets `carry` to this range's inflow: one lap of the ring from zero, times the sum over all laps. */
function close(tables: usize, direction: Direction): void {
  synchronise();
  copyRecord(carry, blockZeros);
  for (let hop = 0; hop < rangeCount; hop++) {
    const range = neighbour(direction === Direction.Forward ? hop : -hop);
    affineStep(carry, closure(tables, range, direction) + Closure.Transfer, outflow(range, direction));
  }
  affineStep(carry, closure(tables, rangeIndex, direction) + Closure.Ring, blockZeros);
}

function forwardInChunks(tables: usize, first: i32, end: i32, state: usize, keep: bool, floor: f64): void {
  for (; first < end; first += CHUNK) {
    sweepForward(record(first), tableAt(tables, first), interfaceStride, min(CHUNK, end - first), state, keep);
    flush(state, floor);
  }
}

/** Eliminates forwards, and leaves in `carry` the unknowns at the range's right end. */
export function eliminate(tables: usize, time: f64, floor: f64): void {
  const rightWall = walls && rangeIndex === rangeCount - 1;
  const count = rightWall ? cellCount + 1 : cellCount;
  synchronise();
  if (walls && rangeIndex === 0) {
    addWallData(records, 0, time);
  } else {
    const seam = load<usize>(mailbox(neighbour(-1)) + Mailbox.LastRecord);
    for (let c = 0; c < WIDTH; c++) set(records, c, add(get(records, c), get(seam, c)));
  }
  if (rightWall) addWallData(record(cellCount), 1, time);

  const rightwards = outflow(rangeIndex, Direction.Forward);
  copyRecord(rightwards, blockZeros);
  forwardInChunks(tables, count - reach(tables, Direction.Forward), count, rightwards, false, floor);
  close(tables, Direction.Forward);
  forwardInChunks(tables, 0, count, carry, true, floor);

  const leftwards = outflow(rangeIndex, Direction.Backward);
  copyRecord(leftwards, blockZeros);
  for (let end = reach(tables, Direction.Backward); end > 0; end -= CHUNK) {
    sweepBackward(record(end - 1), tableAt(tables, end - 1), interfaceStride, min(CHUNK, end), leftwards, 0);
    flush(leftwards, floor);
  }
  close(tables, Direction.Backward);
  if (rightWall) copyRecord(carry, record(cellCount));
}

/** Back-substitutes through one block, and leaves its K and Y in `blockImplicit` and `blockStage`. */
export function finishBlock(predictor: i32, first: i32, cells: usize, interfaces: usize, floor: f64): void {
  const pairs = pairsInBlock(first);
  const count = min(2 * pairs, cellCount - 2 * first);
  const last = 2 * first + count - 1;
  copyRecord(blockUnknowns + count * RECORD, carry);
  sweepBackward(
    record(last),
    tableAt(interfaces, last),
    interfaceStride,
    count,
    carry,
    blockUnknowns + (count - 1) * RECORD,
  );
  flush(carry, floor);
  const table = cells + (firstPair + first) * cellStride;
  implicitTerm(
    address(predictor, first),
    blockUnknowns,
    table,
    cellStride,
    pairs,
    blockImplicit,
    blockStage,
    WIDTH,
    ports,
  );
}

/** Writes one block's part of the next system's data, over records that `finishBlock` has used up. */
export function startBlock(predictor: i32, first: i32, cells: usize): void {
  const pairs = pairsInBlock(first);
  if (first + pairs === pairCount()) {
    copyRecord(record(2 * pairCount()), blockZeros);
    clearSpareLane(predictor, first);
  }
  traces(
    address(predictor, first),
    record(2 * first),
    cells + (firstPair + first) * cellStride,
    cellStride,
    pairs,
    WIDTH,
    ports,
  );
}
