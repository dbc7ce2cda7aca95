/**
 * The cyclic block-tridiagonal solve for the interface unknowns, in O(N).
 *
 * A range owns the edge at the right of each of its cells, and a left wall if it has one. To start a recurrence it
 * needs what flows in. So every range first finds its own outflow for zero inflow, from only the records within reach of
 * its end, and a small closure around the ring of ranges gives the inflows exactly. With one range that is the periodic
 * wrap.
 */
import { Closure, Direction, Mailbox, REGISTER_BYTES, Register } from "../abi";
import { add, get, set, sub } from "../simd";
import { evaluate, implicitTerm, traces } from "./imports";
import { address, clearSpareLane, mailbox, neighbour, pairsInBlock, synchronise } from "./range";
import { affineStep, RECORD, sweepLeft, sweepRight } from "./recurrences";
import {
  blockStage,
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
  return closure(tables, rangeCount, Direction.Left) + (2 * firstPair + index) * interfaceStride;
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
    const range = neighbour(direction === Direction.Right ? hop : -hop);
    affineStep(carry, closure(tables, range, direction) + Closure.Transfer, outflow(range, direction));
  }
  affineStep(carry, closure(tables, rangeIndex, direction) + Closure.Ring, blockZeros);
}

/** Sweeps from record `last` down to `first`. */
function leftInChunks(tables: usize, first: i32, last: i32, state: usize, keep: bool, floor: f64): void {
  for (; last >= first; last -= CHUNK) {
    sweepLeft(record(last), tableAt(tables, last), interfaceStride, min(CHUNK, last - first + 1), state, keep);
    flush(state, floor);
  }
}

/** Eliminates leftwards, and leaves in `carry` the unknowns at the range's left end. */
export function eliminate(tables: usize, time: f64, floor: f64): void {
  const leftWall = walls && rangeIndex === 0;
  const first = leftWall ? 0 : 1;
  const last = record(cellCount);
  synchronise();
  if (leftWall) addWallData(records, 0, time);
  if (walls && rangeIndex === rangeCount - 1) {
    addWallData(last, 1, time);
  } else {
    const seam = load<usize>(mailbox(neighbour(1)) + Mailbox.FirstRecord);
    for (let c = 0; c < WIDTH; c++) set(last, c, add(get(last, c), get(seam, c)));
  }

  const leftwards = outflow(rangeIndex, Direction.Left);
  copyRecord(leftwards, blockZeros);
  leftInChunks(tables, first, first + reach(tables, Direction.Left) - 1, leftwards, false, floor);
  close(tables, Direction.Left);
  leftInChunks(tables, first, cellCount, carry, true, floor);

  const rightwards = outflow(rangeIndex, Direction.Right);
  copyRecord(rightwards, blockZeros);
  for (let from = cellCount + 1 - reach(tables, Direction.Right); from <= cellCount; from += CHUNK) {
    sweepRight(record(from), tableAt(tables, from), interfaceStride, min(CHUNK, cellCount + 1 - from), rightwards);
    flush(rightwards, floor);
  }
  close(tables, Direction.Right);
  if (leftWall) copyRecord(carry, records);
}

/** Back-substitutes through one block, and leaves its K in `k` and its Y in `blockStage`. */
export function finishBlock(predictor: i32, first: i32, cells: usize, interfaces: usize, k: usize, floor: f64): void {
  const p = address(predictor, first);
  const table = cells + (firstPair + first) * cellStride;
  const edges = tableAt(interfaces, 2 * first);
  implicitTerm(
    p,
    record(2 * first),
    table,
    cellStride,
    edges,
    interfaceStride,
    pairsInBlock(first),
    carry,
    k,
    blockStage,
    WIDTH,
    ports,
  );
  flush(carry, floor);
}

/** Writes one block's part of the next system's data, over records that `finishBlock` has used up. */
export function startBlock(predictor: i32, first: i32, cells: usize): void {
  if (first === 0) copyRecord(records, blockZeros);
  clearSpareLane(predictor, first);
  const table = cells + (firstPair + first) * cellStride;
  traces(address(predictor, first), record(2 * first), table, cellStride, pairsInBlock(first), WIDTH, ports);
}
