/** Factors the operator into the cell and interface tables that the kernels read. */
import { Closure, Direction, End, Mode, PORTS } from "../../assembly/abi.ts";
import {
  constantTransfer,
  emptyPort,
  exactForConstants,
  factorEdge,
  periodicResponse,
  responseAcross,
  type Transfer,
  varyingTransfer,
} from "../space/elimination.ts";
import { Matrix } from "../space/matrix.ts";
import type { Operator } from "../space/operator.ts";
import type { Arena } from "./arena.ts";

export interface CellRange {
  first: number;
  count: number;
}

/** A matrix entry takes four numbers; see assembly/edge-table.ts. */
const ENTRY_BYTES = 32;

export function cellTableBytes(modes: number, dense: boolean): number {
  return 16 * (End.Size + (dense ? 2 * modes * (modes + 2 * PORTS) : Mode.Size * modes));
}

export function edgeTableBytes(width: number): number {
  return 3 * width * width * ENTRY_BYTES;
}

function writeMatrix(numbers: Float64Array, address: number, { data }: Matrix): void {
  for (let n = 0, at = address / 8; n < data.length; n += 2, at += 4) {
    numbers[at] = numbers[at + 1] = data[n];
    numbers[at + 2] = -data[n + 1];
    numbers[at + 3] = data[n + 1];
  }
}

function readMatrix(numbers: Float64Array, address: number, size: number): Matrix {
  const data: number[] = [];
  for (let n = 0, at = address / 8; n < size * size; n++, at += 4) data.push(numbers[at], numbers[at + 3]);
  return new Matrix(size, size, data);
}

/** One set of tables. A circulant operator has a single row in each, and strides of zero. */
export class Factors {
  readonly cells: number;
  readonly interfaces: number;
  readonly cellStride: number;
  readonly interfaceStride: number;
  private readonly operator: Operator;
  private readonly ranges: readonly CellRange[];
  private readonly matrixBytes: number;

  constructor(arena: Arena, operator: Operator, ranges: readonly CellRange[]) {
    const { mesh, modes, potential } = operator.parts;
    const cellBytes = cellTableBytes(modes.count, potential !== null);
    const edgeBytes = edgeTableBytes(operator.width);
    this.operator = operator;
    this.ranges = ranges;
    this.matrixBytes = edgeBytes / 3;
    this.cellStride = operator.circulant ? 0 : cellBytes;
    this.interfaceStride = operator.circulant ? 0 : edgeBytes;
    this.cells = arena.reserve(cellBytes + this.cellStride * Math.floor(mesh.cells / 2));
    this.interfaces = arena.reserve(
      2 * ranges.length * Closure.Size + edgeBytes + this.interfaceStride * (mesh.cells + 1),
    );
  }

  /** Matrix 0, 1 or 2 of an edge: C, R or L. */
  private matrixAddress(edge: number, matrix: number): number {
    return (
      this.interfaces + 2 * this.ranges.length * Closure.Size + edge * this.interfaceStride + matrix * this.matrixBytes
    );
  }

  /** Returns whether the factors exist, which only an unstable flux or a potential with gain can prevent. */
  compute(numbers: Float64Array, tau: number, scale: number): boolean {
    const { operator } = this;
    const { mesh, walls } = operator.parts;
    const period = operator.circulant ? 1 : mesh.cells;
    const cell = operator.cellFactory(tau, scale);
    const flux = (edge: number): Matrix => operator.flux(edge);
    const outside = emptyPort(operator.width);

    let right = walls ? outside : cell(0).port;
    let ahead = walls ? outside.leftFromLeft : periodicResponse(period, (j) => cell(j).port, flux);
    for (let edge = period; edge >= (walls ? 0 : 1); edge--) {
      const { table, port: left } = edge > 0 ? cell(edge - 1) : { table: [], port: outside };
      const row = (this.cells + ((edge - 1) >> 1) * this.cellStride) / 8;
      for (let n = 0; n < table.length; n++) {
        numbers[row + 2 * n + ((edge - 1) % 2)] = table[n];
        if (operator.circulant) numbers[row + 2 * n + 1] = table[n];
      }
      let factors = factorEdge(flux(edge), left, right, ahead);
      if (operator.circulant) factors = exactForConstants(factors, flux(edge), cell(0).steadyResponse());
      writeMatrix(numbers, this.matrixAddress(edge, 0), factors.gain);
      writeMatrix(numbers, this.matrixAddress(edge, 1), factors.fromRight);
      writeMatrix(numbers, this.matrixAddress(edge, 2), factors.fromLeft);
      [right, ahead] = [left, responseAcross(left, factors)];
    }
    // Between walls, a single range has no inflow, and its closures stay zero.
    if (!walls || this.ranges.length > 1)
      for (const direction of [Direction.Left, Direction.Right]) this.close(numbers, direction);
    return Number.isFinite(ahead.largest());
  }

  private transfer(numbers: Float64Array, { first, count: cells }: CellRange, direction: Direction): Transfer {
    const { mesh, walls } = this.operator.parts;
    const count = walls && first === 0 ? cells + 1 : cells;
    const step = (n: number): Matrix => {
      const edge = first + cells - (direction === Direction.Right ? n : count - 1 - n);
      return readMatrix(numbers, this.matrixAddress(edge, 1 + direction), this.operator.width);
    };
    return this.operator.circulant ? constantTransfer(step(0), count, mesh.h) : varyingTransfer(step, count, mesh.h);
  }

  private close(numbers: Float64Array, direction: Direction): void {
    const transfers = this.ranges.map((range) => this.transfer(numbers, range, direction));
    const identity = Matrix.identity(this.operator.width);
    transfers.forEach(({ reach, matrix }, range) => {
      const along = (hop: number): Transfer =>
        transfers.at((direction === Direction.Right ? range + hop : range - hop) % transfers.length) as Transfer;
      const lap = transfers.reduce((product, _, hop) => along(hop).matrix.times(product), identity);
      const address = this.interfaces + (2 * range + direction) * Closure.Size;
      new Int32Array(numbers.buffer, address + Closure.Reach, 1)[0] = reach;
      writeMatrix(numbers, address + Closure.Transfer, matrix);
      writeMatrix(numbers, address + Closure.Ring, lap.feedback(identity));
    });
  }
}
