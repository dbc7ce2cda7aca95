/**
 * The ports of a cell: the few combinations of the jumps at each end that drive it. A solve has one unknown for each.
 *
 * At one end, the edge terms of blocks.ts are Σ v⁽ˢ⁾ E_sr J_r. With alternating traces of order p, E is zero beyond its first
 * m = ⌈p/2⌉ columns on one side of an edge, and beyond its first m rows on the other. So the ports are the first m jumps there, and the
 * first m entries of EJ here. That halves the unknowns, and the work at an edge goes as their square or cube.
 */
import { once } from "../once.ts";
import * as C from "../problem/expression/complex.ts";
import { Matrix } from "../space/matrix.ts";
import type { Blocks } from "./blocks.ts";
import { ENDS, type End, endTraces } from "./derivatives.ts";
import { clocksOf, type Operator } from "./operator.ts";

/** Of a cell with n modes, M traces and m < M ports at each end. */
export interface PortBlocks {
  /** [Cell | Lift], n × (n + 2m). */
  action: Matrix;
  /** 2M × n, as in `CellBlocks`. */
  traces: Matrix;
  /** 2m × M: from the jumps at the left end to its ports, and the same for the right. */
  ofJumps: Matrix;
  /** 2m × n: the cell's share in its own ports, and in those of its neighbours. */
  own: Matrix;
  sent: Matrix;
  /**
   * n × m each: for a unit drive at each left port, a polynomial that leaves no jump there, and L of it with that drive. A narrow cell
   * answers with little else, and that little is all that the solve has to go by. So it is found apart, and keeps its digits.
   */
  extension: Matrix;
  ofExtension: Matrix;
}

function hasConstantTerms({ terms }: Operator): boolean {
  return terms.every(({ outer, inner }) => inner === C.ONE && C.isConstant(outer));
}

const knownForms = new WeakMap<Operator, Map<number, Matrix>>();
const MOST_KNOWN = 1024;

/** E on a ring. With constant coefficients it depends on nothing but the end, and the h of that edge's penalties. */
function formAt(blocks: Blocks, cell: number, end: End): Matrix {
  const { operator, fluxes } = blocks;
  if (!hasConstantTerms(operator)) return blocks.edgeForm(cell, end);
  const known = once(knownForms, operator, () => new Map<number, Matrix>());
  if (known.size > MOST_KNOWN) known.clear();
  return once(known, end * fluxes.widthAt(cell + Number(end > 0)), () => blocks.edgeForm(cell, end));
}

function fitsColumns(form: Matrix, ports: number): boolean {
  return form.part(0, form.rows, ports, form.columns - ports).largest() === 0;
}

/** As many as there are traces, unless the edge terms have constant coefficients and leave some out. */
export function countPorts(blocks: Blocks): number {
  const { operator, traces } = blocks;
  if (traces.all.length < 3 || !hasConstantTerms(operator) || clocksOf(operator).length) return traces.all.length;
  // The flux of order 2 may differ between the edges, so its corner of E counts in full.
  let ports = 2;
  for (const form of ENDS.map((end) => formAt(blocks, 0, end)))
    while (!fitsColumns(form, ports) && !fitsColumns(form.transposed(), ports)) ports++;
  return ports;
}

/** E = toTests × ofJumps */
interface Factors {
  toTests: Matrix;
  ofJumps: Matrix;
}

function factorsAt(blocks: Blocks, cell: number, end: End, ports: number): Factors {
  const form = formAt(blocks, cell, end);
  const size = form.rows;
  const first = Matrix.identity(size).part(0, ports, 0, size);
  return fitsColumns(form, ports)
    ? { toTests: form.part(0, size, 0, ports), ofJumps: first }
    : { toTests: first.transposed(), ofJumps: form.part(0, ports, 0, size) };
}

/** −(x − x_left)ʳ/r! for r < count, and then zeros. Of Legendre's P_l it holds (2l + 1) hʳ r!/((r − l)! (r + l + 1)!). */
function taylorColumns(modes: number, columns: number, count: number, h: number): Matrix {
  return Matrix.from(modes, columns, (l, r) =>
    r < count && l <= r ? (-(2 * l + 1) * h ** r * factorial(r)) / (factorial(r - l) * factorial(r + l + 1)) : 0,
  );
}

function factorial(n: number): number {
  return n ? n * factorial(n - 1) : 1;
}

export function portBlocks(blocks: Blocks, cell: number, ports: number): PortBlocks {
  const { mesh, modes } = blocks;
  const h = mesh.width(cell);
  const { inside, traces } = blocks.withoutLifts(cell);
  const size = traces.rows / 2;
  const orders = Array.from({ length: size }, (_, order) => order);
  const here = ENDS.map((end) => factorsAt(blocks, cell, end, ports));
  const beside = ENDS.map((end) => factorsAt(blocks, (cell + end + mesh.cells) % mesh.cells, -end as End, ports));
  const [left, right] = ENDS.map((end, side) =>
    endTraces(modes, orders, end, h)
      .transposed()
      .times(here[side].toTests)
      .scaledRows((l) => (2 * l + 1) / h),
  );
  const shareIn = (ends: Factors[]): Matrix =>
    Matrix.stacked(ends.map(({ ofJumps }, side) => ofJumps.times(traces.part(side * size, size, 0, modes))));
  const own = shareIn(here);
  // Above order 4, the lower half of the traces always comes from the left.
  const matched = size > 4 ? size >> 1 : 0;
  const extension = taylorColumns(modes, ports, matched, h);
  const unmatched = Matrix.beside([new Matrix(modes, matched), left.part(0, modes, matched, ports - matched)]);
  const withRightEnd = (): Matrix => inside.plus(right.times(own.part(ports, ports, 0, modes)));
  return {
    action: Matrix.beside([inside, left, right]),
    traces,
    ofJumps: Matrix.stacked(here.map(({ ofJumps }) => ofJumps)),
    own,
    sent: shareIn(beside),
    extension,
    ofExtension: matched ? unmatched.plus(withRightEnd().times(extension)) : left,
  };
}

/** Whether the solves take the direct form of assembly/blocks/solve.ts. Below order 5 it is only faster, and so gives way to a flux that may have penalties. */
export function solvesDirectly({ operator: { terms }, traces }: Blocks, ports: number): boolean {
  return terms.some(({ order }) => order > 4) || (ports < traces.all.length && terms.every(({ order }) => order !== 2));
}

/** The rate at which the penalties on [u] act on the narrowest cell. Without any, a direct solve loses no digits to narrow cells. */
export function largestPenalty(blocks: Blocks): number {
  const { mesh, kinds, operator } = blocks;
  if (operator.terms.every(({ order }) => order % 2)) return 0;
  const cell = kinds.reduce((a, b) => (mesh.width(b) < mesh.width(a) ? b : a));
  const { re, im } = formAt(blocks, cell, 1).at(0, 0);
  return Math.hypot(re, im) / mesh.width(cell);
}
