/**
 * The solve for K = τL(P + K) with an operator of blocks, in O(N).
 *
 * A cell is solved with its own share of the jumps, so what drives it is a_j at its left end and b_{j+1} at its right: the
 * jumps of P, plus the neighbour's traces of K. It answers with its own traces, by its scattering matrix S:
 *
 *     K_j = Own P_j + Response (a_j, b_{j+1}),      (b_j, a_{j+1}) = (β_j, α_{j+1}) + S (a_j, b_{j+1}).
 *
 * A sweep to the right reduces this to a_j = y_j + B_j b_{j+1}, and a sweep back gives the b. Those have m unknowns at
 * any degree, and one thread does them. On a ring, what leaves the chain of cells at one end must enter at the other.
 */
import { entry, plus } from "../complex";
import { clearSpareLane, pairsInBlock, synchronise } from "../range";
import { Operator, Range, System } from "../records";
import { cellsInBlock } from "../residual/traces";
import { ENTRY, setEntry, VECTOR } from "../simd";
import { clear, columnOf, copy, flush, multiply, multiplyAdd, sum } from "./matrix";
import { CELL_SCRATCH, gather, kindOf, laneOf, scatter, wallTraces } from "./operator";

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

export function startBlocks(range: Range, system: System, first: i32, predictor: usize): void {
  const operator = system.operator;
  const n = range.modes.count;
  const m = operator.traces;
  for (let index = 0, cell = 2 * first; index < cellsInBlock(range, first); index++, cell++) {
    gather(range.factoring, laneOf(range, predictor, index), n);
    const probe = probeOf(system, kindOf(operator, cell), n, m);
    multiply(slot(system, m, cell, Slot.LeftTraces), probe, 4 * m, n, range.factoring);
  }
}

export function clearRecords(range: Range, system: System): void {
  memory.fill(system.records, 0, slot(system, system.operator.traces, range.grid.cells, 0) - system.records);
}

/** `ends` holds (a_0, b_N), which enter the chain. They are replaced by (a_N, b_0), which leave it. */
export function sweep(range: Range, system: System, ends: usize, floor: f64): void {
  const operator = system.operator;
  const cells = range.grid.cells;
  const n = range.modes.count;
  const m = operator.traces;
  const state = range.factoring;
  copy(state, ends, m);
  for (let cell = 0; cell < cells; cell++) {
    copy(state + m * VECTOR, slot(system, m, cell, Slot.Beta), m);
    multiply(slot(system, m, cell, Slot.A), forwardOf(system, cell), 2 * m, 2 * m, state);
    sum(state, slot(system, m, cell, Slot.B), slot(system, m, cell, Slot.Alpha), m);
    flush(state, m, floor);
  }
  copy(slot(system, m, cells - 1, Slot.B), ends + m * VECTOR, m);
  for (let cell = cells - 1; cell >= 0; cell--) {
    const a = slot(system, m, cell, Slot.A);
    const before = cell ? slot(system, m, cell - 1, Slot.B) : ends + m * VECTOR;
    const scattering = scatteringOf(system, kindOf(operator, cell), n, m);
    multiplyAdd(a, a, columnOf(forwardOf(system, cell), 2 * m, 2 * m), m, m, m, a + m * VECTOR);
    multiplyAdd(before, slot(system, m, cell, Slot.Beta), scattering, 2 * m, m, 2 * m, a);
    flush(before, m, floor);
  }
  const last = scatteringOf(system, kindOf(operator, cells - 1), n, m) + m * VECTOR;
  multiplyAdd(ends, slot(system, m, cells - 1, Slot.Alpha), last, 2 * m, m, 2 * m, slot(system, m, cells - 1, Slot.A));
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
    if (range.grid.periodic) {
      const leaving = ends + CELL_SCRATCH;
      clear(leaving, 2 * m);
      sweep(range, system, leaving, floor);
      multiply(ends, system.closures, 2 * m, 2 * m, leaving);
    }
    sweep(range, system, ends, floor);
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
    copy(input + n * VECTOR, slot(system, m, cell, Slot.A), 2 * m);
    multiply(output, responseOf(system, kindOf(operator, cell)), n, n + 2 * m, input);
    scatter(laneOf(range, range.increment, index), output, n);
  }
  clearSpareLane(range, range.increment, first);
  const bytes: usize = pairsInBlock(range, first) * range.modes.pairBytes;
  for (let at: usize = 0; at < bytes; at += ENTRY)
    setEntry(value + at, 0, plus(entry(predictor + at, 0), entry(range.increment + at, 0)));
}
