/**
 * The lowest band of the linear terms of linked fields, frozen at one point: the least ω for which a plane wave χ e^{ikx} solves them.
 * Spin-orbit coupling gives it two minima, and the ground state is near one of their waves, or near their sum.
 */
import * as C from "../problem/expression/complex.ts";
import * as R from "../problem/expression/real.ts";
import { Matrix } from "../space/matrix.ts";
import { type Links, type Member, type Model, potentialOf } from "./model.ts";

export interface PlaneWave {
  wavenumber: number;
  /** χ, by field. */
  spinor: R.ComplexNumber[];
}

/** On either side of k = 0. */
const POINTS = 50;
/** Each squares the ratio of two eigenvalues. */
const SQUARINGS = 30;

/** What a member's derivative terms make of e^{ikx}, as an expression of k. */
function symbolOf({ field, sign }: Member): C.Expression {
  const slope = C.mul(C.I, C.real(R.variable("k")));
  const terms = field.derivatives.map(({ order, outer, inner }) =>
    C.mul(C.mul(outer, inner), C.pow(slope, C.number(order), C.PRINCIPAL)),
  );
  return C.mul(C.number(-sign), terms.reduce(C.add));
}

/** The Hermitian matrix of the linear terms, as a function of k. */
function matrixAt(model: Model, { crossings }: Links, x: number): (k: number) => Matrix {
  const { fields, members, problem } = model;
  const slopes = model.exchangeSlopesAt(
    Float64Array.of(x),
    members.map(() => new Float64Array(2)),
  );
  const terms = [...fields.map((term, n) => ({ row: n, column: n, term })), ...crossings];
  const symbols = R.evaluator(terms.flatMap(({ term }) => C.parts(symbolOf(term))));
  const potentials = fields.map((member) => potentialOf(member)(x));
  return (k) => {
    const matrix = Matrix.from(fields.length, fields.length, (row, column) => (row === column ? potentials[row] : 0));
    const values = symbols({ x, k, t: problem.schedule.start });
    for (const [n, { row, column }] of terms.entries()) matrix.addAt(row, column, values[2 * n], values[2 * n + 1]);
    for (const row of fields.keys()) {
      for (const column of fields.keys())
        matrix.addAt(row, column, -slopes[2 * column][2 * row][0] || 0, -slopes[2 * column][2 * row + 1][0] || 0);
    }
    return matrix;
  };
}

const normOf = ({ data }: Matrix): number => Math.hypot(...data);

/** By powers of σ − H. Where the lowest level is degenerate, the fields get equal shares. */
function lowestLevel(matrix: Matrix): { level: number; spinor: R.ComplexNumber[] } {
  const { rows } = matrix;
  let power = Matrix.identity(rows)
    .scaled(2 * normOf(matrix) || 1)
    .plus(matrix, -1);
  for (let n = 0; n < SQUARINGS; n++) {
    const unit = power.scaled(1 / normOf(power));
    power = unit.times(unit);
  }
  const even = power.times(Matrix.from(rows, 1, () => 1));
  const columns = Array.from({ length: rows }, (_, n) => power.part(0, rows, n, 1));
  const vector = [even, ...columns].reduce((best, own) => (normOf(own) > 1.001 * normOf(best) ? own : best));
  const { data } = vector.scaled(1 / normOf(vector));
  const image = matrix.times(vector).data;
  return {
    level: data.reduce((sum, entry, n) => sum + entry * image[n], 0) / normOf(vector),
    spinor: columns.map((_, n) => ({ re: data[2 * n], im: data[2 * n + 1] })),
  };
}

/** First derivatives a cannot outweigh a dispersion d beyond k = a/d. */
export function largestDrift({ fields, links, problem }: Model): number {
  const factors = (links?.crossings ?? []).map(({ term }) => C.abs(term.field.derivatives[1].outer));
  const crossing = R.evaluator(factors)({ t: problem.schedule.start }).reduce((sum, size) => sum + size, 0);
  return crossing + Math.max(...fields.map(({ field }) => field.sizes[1]));
}

/** The waves at the minima of the lowest band. */
export function lowestWaves(model: Model, links: Links, x: number): PlaneWave[] {
  const drift = largestDrift(model);
  const reach = Math.max(
    ...model.fields.map(({ field: { sizes } }) => (sizes[2] ? drift / sizes[2] : Math.cbrt(drift / sizes[4]) || 0)),
  );
  const matrixOf = matrixAt(model, links, x);
  const band = Array.from({ length: reach ? 2 * POINTS + 1 : 1 }, (_, n) => {
    const wavenumber = reach * (1 - n / POINTS);
    return { wavenumber, ...lowestLevel(matrixOf(wavenumber)) };
  });
  return band.filter(({ level }, n) => !(band[n - 1]?.level <= level || band[n + 1]?.level < level));
}
