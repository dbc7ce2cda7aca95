/**
 * The solve for K = τL(P + K) with an operator of blocks, in O(N).
 *
 * A cell is solved with its own share in its ports, so what drives it is a_j at its left end and b_{j+1} at its right: the
 * ports' values for P, plus the neighbour's share in them for K. It answers with its share in their ports, by its scattering matrix S:
 *
 *     K_j = Own P_j + Response (a_j, b_{j+1}),      (b_j, a_{j+1}) = (β_j, α_{j+1}) + S (a_j, b_{j+1}).
 *
 * A sweep to the right reduces this to a_j = y_j + B_j b_{j+1}, and a sweep back gives the b. Those have m unknowns at
 * any degree, and one thread does them. On a ring, what leaves the chain of cells at one end must enter at the other. So the
 * sweeps let nothing enter, and each cell then adds its response Z_j to what does.
 *
 * That form keeps a smooth P from the rounding of large penalties. But the high traces of P magnify its noise by up to k²ᵖ/hᵖ,
 * which then has to cancel. So a high order p takes the direct form: the same equations for Y in place of K, without the jumps of P.
 */
import { entry, minus, plus } from "../complex";
import { clearSpareLane, pairsInBlock, synchronise } from "../range";
import { Range, System } from "../records";
import { cellsInBlock } from "../residual/traces";
import { add, ENTRY, flushed, get, set, setEntry, VECTOR } from "../simd";
import { clear, columnOf, copy, multiply, multiplyAdd, multiplyAddAtEdge, multiplyAddReal, sum } from "./matrix";
import { CELL_SCRATCH, gather, kindOf, laneOf, portsOfJumps, scatter, tracesOf, wallTraces } from "./operator";

/** The parts of a cell's record, each of m entries. Then come the 2M traces of P. */
enum Slot {
  Beta = 0,
  Alpha = 1,
  A = 2,
  B = 3,
  Traces = 4,
}

/** @inline */
function slot(system: System, m: i32, cell: i32, name: Slot): usize {
  return system.records + (<usize>cell * (Slot.Traces * m + 2 * system.operator.traces) + name * m) * VECTOR;
}

/** An inverse gives its whole result as K, so it is direct too. @inline */
export function isDirect(system: System): bool {
  return system.isInverse || system.operator.isDirect;
}

/** [Own | Response], n × (n + 2m). @inline */
export function responseOf(system: System, kind: i32): usize {
  return system.cellTables + kind * system.cellStride;
}

/** 2m × n, from P to (β, α) without the ports' values for P itself. @inline */
export function probeOf(system: System, kind: i32, n: i32, m: i32): usize {
  return columnOf(responseOf(system, kind), n, n + 2 * m);
}

/** S, 2m × 2m. @inline */
export function scatteringOf(system: System, kind: i32, n: i32, m: i32): usize {
  return columnOf(probeOf(system, kind, n, m), 2 * m, n);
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
function drivesOf(system: System, cell: i32, m: i32): usize {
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
  rows: i32,
  columns: i32,
  x: usize,
): void {
  if (system.isReal) multiplyAddReal(out, base, matrix, rows, rows, columns, x);
  else multiplyAdd(out, base, matrix, rows, rows, columns, x);
}

export function startBlocks(range: Range, system: System, first: i32, predictor: usize): void {
  const operator = system.operator;
  const n = range.modes.count;
  const m = operator.ports;
  const rows = 2 * operator.traces;
  const input = range.factoring;
  for (let index = 0, cell = 2 * first; index < cellsInBlock(range, first); index++, cell++) {
    gather(input, laneOf(range, predictor, index), n);
    const kind = kindOf(operator, cell);
    const traces = slot(system, m, cell, Slot.Traces);
    multiplyInCell(system, slot(system, m, cell, Slot.Beta), 0, probeOf(system, kind, n, m), 2 * m, n, input);
    if (isDirect(system)) continue;
    if (operator.hasRealTraces) multiplyAddReal(traces, 0, tracesOf(operator, kind, n), rows, rows, n, input);
    else multiply(traces, tracesOf(operator, kind, n), rows, n, input);
  }
}

/** out = a + b, less what is below 1e-16 of the floor. `b` may be 0 for none. @inline */
export function flushedSum(out: usize, a: usize, b: usize, floor: v128, m: i32): void {
  for (let c = 0; c < 4; c++) if (c < m) set(out, c, flushed(b ? add(get(a, c), get(b, c)) : get(a, c), floor));
  for (let c = 4; c < m; c++) set(out, c, flushed(b ? add(get(a, c), get(b, c)) : get(a, c), floor));
}

/** @inline */
function sweepOfSize(range: Range, system: System, ends: usize, floor: f64, m: i32): void {
  const operator = system.operator;
  const cells = range.grid.cells;
  const n = range.modes.count;
  const stride = slot(system, m, 1, 0) - system.records;
  const part: usize = m * VECTOR;
  const state = range.factoring;
  const shift = f64x2.splat(floor);
  let record = system.records;
  copy(state, ends, m);
  for (let cell = 0; cell < cells; cell++, record += stride) {
    for (let c = 0; c < 4; c++) if (c < m) set(state + part, c, get(record, c));
    for (let c = 4; c < m; c++) set(state + part, c, get(record, c));
    multiplyAddAtEdge(m, record + Slot.A * part, 0, forwardOf(system, cell), 2 * m, 2 * m, 2 * m, state);
    flushedSum(state, record + Slot.B * part, record + Slot.Alpha * part, shift, m);
  }
  copy(slot(system, m, cells - 1, Slot.B), ends + part, m);
  for (let cell = cells - 1; cell >= 0; cell--) {
    record -= stride;
    const a = record + Slot.A * part;
    const before = cell ? record - stride + Slot.B * part : ends + part;
    multiplyAddAtEdge(m, a, a, columnOf(forwardOf(system, cell), 2 * m, 2 * m), m, m, m, a + part);
    multiplyAddAtEdge(m, before, record, scatteringOf(system, kindOf(operator, cell), n, m), 2 * m, m, 2 * m, a);
    flushedSum(before, before, 0, shift, m);
  }
  const last = scatteringOf(system, kindOf(operator, cells - 1), n, m) + part;
  multiplyAdd(ends, slot(system, m, cells - 1, Slot.Alpha), last, 2 * m, m, 2 * m, drivesOf(system, cells - 1, m));
}

/** `ends` holds (a_0, b_N), which enter the chain. They are replaced by (a_N, b_0), which leave it. */
function sweep(range: Range, system: System, ends: usize, floor: f64): void {
  const m = system.operator.ports;
  for (let known = 1; known < 5; known++) if (m === known) sweepOfSize(range, system, ends, floor, known);
  if (m >= 5) sweepOfSize(range, system, ends, floor, m);
}

/** Adds the ports' values for P to the α and the β at each edge between two cells. @inline */
function addJumpsOfSize(range: Range, system: System, size: i32, m: i32): void {
  const operator = system.operator;
  const cells = range.grid.cells;
  const n = range.modes.count;
  const jumps = range.factoring;
  for (let cell = 0; cell < cells - <i32>!range.grid.periodic; cell++) {
    const next = cell + 1 < cells ? cell + 1 : 0;
    const alpha = slot(system, m, cell, Slot.Alpha);
    const beta = slot(system, m, next, Slot.Beta);
    sum(jumps, slot(system, m, cell, Slot.Traces) + size * VECTOR, slot(system, m, next, Slot.Traces), size);
    if (m < size) {
      multiplyAddAtEdge(m, alpha, alpha, portsOfJumps(operator, kindOf(operator, next), n), 2 * m, m, size, jumps);
      const right = portsOfJumps(operator, kindOf(operator, cell), n) + m * VECTOR;
      multiplyAddAtEdge(m, beta, beta, right, 2 * m, m, size, jumps);
    } else {
      sum(alpha, alpha, jumps, m);
      sum(beta, beta, jumps, m);
    }
  }
}

function addJumps(range: Range, system: System): void {
  const operator = system.operator;
  if (operator.traces === 3 && operator.ports === 2) addJumpsOfSize(range, system, 3, 2);
  else addJumpsOfSize(range, system, operator.traces, operator.ports);
}

/** Leaves the jumps of P at the two walls in `ends`. Between walls, the ports are the jumps themselves. */
function jumpsAtWalls(range: Range, system: System, exterior: usize, ends: usize): void {
  const m = system.operator.ports;
  const right = ends + m * VECTOR;
  assert(m === system.operator.traces, "an operator with fewer ports than traces has walls");
  wallTraces(ends, system.operator, 0, exterior);
  wallTraces(right, system.operator, 1, exterior);
  if (isDirect(system)) return;
  sum(ends, ends, slot(system, m, 0, Slot.Traces), m);
  sum(right, right, slot(system, m, range.grid.cells - 1, Slot.Traces) + m * VECTOR, m);
}

export function eliminateBlocks(range: Range, system: System, exterior: usize, floor: f64): void {
  synchronise(range);
  if (range.index === 0) {
    const m = system.operator.ports;
    const ends = range.factoring + CELL_SCRATCH;
    if (!isDirect(system)) addJumps(range, system);
    if (range.grid.periodic) clear(ends, 2 * m);
    else jumpsAtWalls(range, system, exterior, ends);
    sweep(range, system, ends, floor);
    if (range.grid.periodic) multiply(inflowOf(system, m), system.closures, 2 * m, 2 * m, ends);
  }
  synchronise(range);
}

/** Leaves K in the range's `increment`, and P + K at `value`. */
export function finishBlocks(range: Range, system: System, first: i32, predictor: usize, value: usize): void {
  const operator = system.operator;
  const n = range.modes.count;
  const m = operator.ports;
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
        inflowOf(system, m),
      );
    else copy(input + n * VECTOR, drives, 2 * m);
    multiplyInCell(system, output, 0, responseOf(system, kindOf(operator, cell)), n, n + 2 * m, input);
    scatter(laneOf(range, range.increment, index), output, n);
  }
  clearSpareLane(range, range.increment, first);
  const bytes: usize = pairsInBlock(range, first) * range.modes.pairBytes;
  const hasValue = operator.isDirect;
  for (let at: usize = 0; at < bytes; at += ENTRY) {
    const p = entry(predictor + at, 0);
    const result = entry(range.increment + at, 0);
    if (hasValue) {
      setEntry(value + at, 0, result);
      setEntry(range.increment + at, 0, minus(result, p));
    } else setEntry(value + at, 0, plus(p, result));
  }
}
