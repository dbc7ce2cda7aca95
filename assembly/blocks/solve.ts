/**
 * The solve for K = τL(P + K) with an operator of blocks, in O(N).
 *
 * A cell is solved with its own share of the jumps, so what drives it is a_j at its left end and b_{j+1} at its right: the
 * jumps of P, plus the neighbour's traces of K. It answers with its own traces, by its scattering matrix S:
 *
 *     K_j = Own P_j + Response (a_j, b_{j+1}),      (b_j, a_{j+1}) = (β_j, α_{j+1}) + S (a_j, b_{j+1}).
 *
 * A sweep to the right reduces this to a_j = y_j + B_j b_{j+1}, and a sweep back gives the b. Those have m unknowns at
 * any degree, and one thread does them. On a ring, what leaves the chain of cells at one end must enter at the other. So the
 * sweeps let nothing enter, and each cell then adds its response Z_j to what does.
 */
import { entry, plus } from "../complex";
import { clearSpareLane, pairsInBlock, synchronise } from "../range";
import { Operator, Range, System } from "../records";
import { cellsInBlock } from "../residual/traces";
import { add, ENTRY, flushed, get, set, setEntry, VECTOR } from "../simd";
import { clear, columnOf, copy, multiply, multiplyAdd, multiplyAddReal, multiplyAddSmall, sum } from "./matrix";
import { CELL_SCRATCH, gather, kindOf, laneOf, scatter, wallTraces } from "./operator";

/** MOST_TRACES, as a number that loops can be unrolled to. */
const MOST = 8;

/** The parts of a cell's record, each of m entries. */
enum Slot {
  LeftTraces = 0,
  RightTraces = 1,
  Beta = 2,
  Alpha = 3,
  A = 4,
  B = 5,
  Size = 6,
}

/** @inline */
function slot(system: System, m: i32, cell: i32, name: Slot): usize {
  return system.records + (<usize>cell * Slot.Size + name) * m * VECTOR;
}

/** [Own | Response], n × (n + 2m). @inline */
export function responseOf(system: System, kind: i32): usize {
  return system.cellTables + kind * system.cellStride;
}

/** 4m × n: the traces of P, and those of Own P. @inline */
export function probeOf(system: System, kind: i32, n: i32, m: i32): usize {
  return columnOf(responseOf(system, kind), n, n + 2 * m);
}

/** S, 2m × 2m. @inline */
export function scatteringOf(system: System, kind: i32, n: i32, m: i32): usize {
  return columnOf(probeOf(system, kind, n, m), 4 * m, n);
}

/** 2m × 2m, from (q_j, β_j) to (y_j, q_{j+1} − α_{j+1}), where a_j = q_j + Q_j b_j. B_j follows it. @inline */
export function forwardOf(system: System, cell: i32): usize {
  return system.edgeTables + cell * system.edgeStride;
}

/** Z_j, 2m × 2m, from (a_0, b_N) to (a_j, b_{j+1}). Only a ring has it. @inline */
export function inflowResponseOf(system: System, cell: i32, m: i32): usize {
  return columnOf(forwardOf(system, cell), m, 5 * m);
}

/** (a_j, b_{j+1}) @inline */
export function drivesOf(system: System, cell: i32, m: i32): usize {
  return slot(system, m, cell, Slot.A);
}

/** What enters a ring. It follows the closure. @inline */
function inflowOf(system: System, m: i32): usize {
  return columnOf(system.closures, 2 * m, 2 * m);
}

/** With a matrix of one cell. @inline */
function multiplyInCell(
  system: System,
  out: usize,
  base: usize,
  matrix: usize,
  height: i32,
  rows: i32,
  columns: i32,
  x: usize,
): void {
  if (system.isReal) multiplyAddReal(out, base, matrix, height, rows, columns, x);
  else multiplyAdd(out, base, matrix, height, rows, columns, x);
}

export function startBlocks(range: Range, system: System, first: i32, predictor: usize): void {
  const operator = system.operator;
  const n = range.modes.count;
  const m = operator.traces;
  for (let index = 0, cell = 2 * first; index < cellsInBlock(range, first); index++, cell++) {
    gather(range.factoring, laneOf(range, predictor, index), n);
    const probe = probeOf(system, kindOf(operator, cell), n, m);
    // An inverse gives its whole result as K, so the traces of P do not count.
    const skipped = system.isInverse ? 2 * m : 0;
    const record = slot(system, m, cell, Slot.LeftTraces);
    clear(record, skipped);
    multiplyInCell(
      system,
      record + skipped * VECTOR,
      0,
      probe + skipped * VECTOR,
      4 * m,
      4 * m - skipped,
      n,
      range.factoring,
    );
  }
}

export function clearRecords(range: Range, system: System): void {
  memory.fill(system.records, 0, slot(system, system.operator.traces, range.grid.cells, 0) - system.records);
}

/** @inline */
function sweepOfSize(range: Range, system: System, ends: usize, floor: f64, m: i32): void {
  const operator = system.operator;
  const cells = range.grid.cells;
  const n = range.modes.count;
  const state = range.factoring;
  const shift = f64x2.splat(floor);
  copy(state, ends, m);
  for (let cell = 0; cell < cells; cell++) {
    const record = slot(system, m, cell, Slot.LeftTraces);
    for (let c = 0; c < MOST; c++) if (c < m) set(state, m + c, get(record, Slot.Beta * m + c));
    multiplyAddSmall(drivesOf(system, cell, m), 0, forwardOf(system, cell), 2 * m, 2 * m, 2 * m, state);
    for (let c = 0; c < MOST; c++)
      if (c < m) set(state, c, flushed(add(get(record, Slot.B * m + c), get(record, Slot.Alpha * m + c)), shift));
  }
  copy(slot(system, m, cells - 1, Slot.B), ends + m * VECTOR, m);
  for (let cell = cells - 1; cell >= 0; cell--) {
    const a = drivesOf(system, cell, m);
    const before = cell ? slot(system, m, cell - 1, Slot.B) : ends + m * VECTOR;
    const scattering = scatteringOf(system, kindOf(operator, cell), n, m);
    multiplyAddSmall(a, a, columnOf(forwardOf(system, cell), 2 * m, 2 * m), m, m, m, a + m * VECTOR);
    multiplyAddSmall(before, slot(system, m, cell, Slot.Beta), scattering, 2 * m, m, 2 * m, a);
    for (let c = 0; c < MOST; c++) if (c < m) set(before, c, flushed(get(before, c), shift));
  }
  const last = scatteringOf(system, kindOf(operator, cells - 1), n, m) + m * VECTOR;
  multiplyAdd(ends, slot(system, m, cells - 1, Slot.Alpha), last, 2 * m, m, 2 * m, drivesOf(system, cells - 1, m));
}

/** `ends` holds (a_0, b_N), which enter the chain. They are replaced by (a_N, b_0), which leave it. */
export function sweep(range: Range, system: System, ends: usize, floor: f64): void {
  const m = system.operator.traces;
  for (let known = 1; known < 5; known++) if (m === known) sweepOfSize(range, system, ends, floor, known);
  if (m >= 5) sweepOfSize(range, system, ends, floor, m);
}

/** Adds the jumps of P to each β and α. Those at the ends of the chain are left in `ends`. */
function addJumps(range: Range, operator: Operator, system: System, exterior: usize, ends: usize): void {
  const last = range.grid.cells - 1;
  const m = operator.traces;
  const right = ends + m * VECTOR;
  for (let cell = 0; cell < last; cell++) {
    sum(ends, slot(system, m, cell, Slot.RightTraces), slot(system, m, cell + 1, Slot.LeftTraces), m);
    sum(slot(system, m, cell, Slot.Alpha), slot(system, m, cell, Slot.Alpha), ends, m);
    sum(slot(system, m, cell + 1, Slot.Beta), slot(system, m, cell + 1, Slot.Beta), ends, m);
  }
  if (range.grid.periodic) {
    copy(ends, slot(system, m, last, Slot.RightTraces), m);
    copy(right, slot(system, m, 0, Slot.LeftTraces), m);
  } else {
    wallTraces(ends, operator, 0, exterior);
    wallTraces(right, operator, 1, exterior);
  }
  sum(ends, ends, slot(system, m, 0, Slot.LeftTraces), m);
  sum(right, right, slot(system, m, last, Slot.RightTraces), m);
  sum(slot(system, m, 0, Slot.Beta), slot(system, m, 0, Slot.Beta), ends, m);
  sum(slot(system, m, last, Slot.Alpha), slot(system, m, last, Slot.Alpha), right, m);
}

export function eliminateBlocks(range: Range, system: System, exterior: usize, floor: f64): void {
  synchronise(range);
  if (range.index === 0) {
    const m = system.operator.traces;
    const ends = range.factoring + CELL_SCRATCH;
    addJumps(range, system.operator, system, exterior, ends);
    if (range.grid.periodic) clear(ends, 2 * m);
    sweep(range, system, ends, floor);
    if (range.grid.periodic) multiply(inflowOf(system, m), system.closures, 2 * m, 2 * m, ends);
  }
  synchronise(range);
}

/** Leaves K in the range's `increment`, and P + K at `value`. */
export function finishBlocks(range: Range, system: System, first: i32, predictor: usize, value: usize): void {
  const operator = system.operator;
  const n = range.modes.count;
  const m = operator.traces;
  const input = range.factoring;
  const output = input + CELL_SCRATCH;
  for (let index = 0, cell = 2 * first; index < cellsInBlock(range, first); index++, cell++) {
    gather(input, laneOf(range, predictor, index), n);
    const drives = drivesOf(system, cell, m);
    if (range.grid.periodic)
      multiplyInCell(
        system,
        input + n * VECTOR,
        drives,
        inflowResponseOf(system, cell, m),
        2 * m,
        2 * m,
        2 * m,
        inflowOf(system, m),
      );
    else copy(input + n * VECTOR, drives, 2 * m);
    multiplyInCell(system, output, 0, responseOf(system, kindOf(operator, cell)), n, n, n + 2 * m, input);
    scatter(laneOf(range, range.increment, index), output, n);
  }
  clearSpareLane(range, range.increment, first);
  const bytes: usize = pairsInBlock(range, first) * range.modes.pairBytes;
  for (let at: usize = 0; at < bytes; at += ENTRY)
    setEntry(value + at, 0, plus(entry(predictor + at, 0), entry(range.increment + at, 0)));
}
