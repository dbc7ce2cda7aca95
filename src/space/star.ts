/**
 * The projection P* as a correction z to the modes k − 1 and k of the L2 projection, whose error at cell ends is e.
 *
 * With traces (value, slope), the flux of a function is Φ⁻·(trace before the edge) + Φ⁺·(trace after it), where
 * Φ⁻ = [½ + α₁, −β₂; −β₁, ½ − α₁] and Φ⁺ = I − Φ⁻. P* makes the flux of z equal that of e at every edge.
 */
import type { EdgeFluxes, Flux } from "./flux.ts";
import { Matrix } from "./matrix.ts";
import type { Mesh } from "./mesh.ts";
import { cleaned, innerEigenvalue, type StarSymbol } from "./star-symbol.ts";

type Row = readonly [value: number, slope: number];

/** The rows of Φ⁻ (side 1, a cell's right end) or Φ⁺ (side 0), with the second scaled to the units of the first. */
function fluxRows({ alpha1, beta1, beta2 }: Flux, side: number, h: number): [Row, Row] {
  const sign = side ? 1 : -1;
  return [
    [0.5 + sign * alpha1.re, -sign * beta2.re],
    [-sign * beta1.re * h, (0.5 - sign * alpha1.re) * h],
  ];
}

/** A row applied to the traces of Legendre mode l. */
function onMode([value, slope]: Row, l: number, side: number, h: number): number {
  const parity = side === 0 && l % 2 ? -1 : 1;
  return parity * (value + ((side ? 1 : -1) * slope * l * (l + 1)) / h);
}

/** A row applied to one part, real or imaginary, of e at a cell's end. */
function onError(row: Row, endErrors: Float64Array, cell: number, side: number, part: number): number {
  return row[0] * endErrors[8 * cell + 4 * side + part] + row[1] * endErrors[8 * cell + 4 * side + 2 + part];
}

/** For a local flux, Φ⁻ and Φ⁺ are complementary projectors of rank 1: each gives a cell one condition of its own. */
function localConditions(
  fluxes: EdgeFluxes,
  mesh: Mesh,
  cell: number,
  degree: number,
): { rows: Row[]; matrix: number[] } {
  const h = mesh.width(cell);
  const size = ([value, slope]: Row): number => Math.abs(value) + Math.abs(slope) / h;
  const rows = [0, 1].map((side) =>
    fluxRows(fluxes.at(cell + side), side, h).reduce((a, b) => (size(a) >= size(b) ? a : b)),
  );
  return { rows, matrix: rows.flatMap((row, side) => [degree - 1, degree].map((l) => onMode(row, l, side, h))) };
}

/** The smallest determinant over the cells, relative to its terms: 0 where the local P* does not exist. */
export function localMargin(fluxes: EdgeFluxes, mesh: Mesh, degree: number): number {
  let margin = 1;
  for (let cell = 0; cell < (mesh.uniform ? 1 : mesh.cells); cell++) {
    const { rows, matrix } = localConditions(fluxes, mesh, cell, degree);
    const [left, right] = rows.map(
      ([value, slope]) => Math.abs(value) + (Math.abs(slope) * degree * degree) / mesh.width(cell),
    );
    const value = matrix[0] * matrix[3] - matrix[1] * matrix[2];
    margin = Math.min(margin, Math.abs(cleaned({ value, size: 2 * left * right })) / (2 * left * right));
  }
  return margin;
}

/** z as [cell][mode k − 1, mode k][re, im]. */
export function localCorrection(fluxes: EdgeFluxes, mesh: Mesh, degree: number, endErrors: Float64Array): Float64Array {
  const correction = new Float64Array(4 * mesh.cells);
  const shared = mesh.uniform ? localConditions(fluxes, mesh, 0, degree) : null;
  for (let cell = 0; cell < mesh.cells; cell++) {
    const { rows, matrix: m } = shared ?? localConditions(fluxes, mesh, cell, degree);
    const determinant = m[0] * m[3] - m[1] * m[2];
    for (let part = 0; part < 2; part++) {
      const left = onError(rows[0], endErrors, cell, 0, part);
      const right = onError(rows[1], endErrors, cell, 1, part);
      correction[4 * cell + part] = (m[3] * left - m[1] * right) / determinant;
      correction[4 * cell + 2 + part] = (m[0] * right - m[2] * left) / determinant;
    }
  }
  return correction;
}

/** A z_j + B z_{j+1} = r_j in bases that make both blocks triangular; see assembly/projection. */
export interface TriangularSystem {
  intoTriangular: Matrix;
  /** λ and 1/(1 − λ^N) */
  recurrence: Matrix;
  coupling: Matrix;
  outOfTriangular: Matrix;
}

/** A unitary matrix whose first column is along v. */
function completeBasis(v: Matrix): Matrix {
  const [a, b, c, d] = v.scaled(1 / Math.hypot(...v.data)).data;
  return new Matrix(2, 2, [a, b, -c, d, c, d, a, -b]);
}

/**
 * The generalised Schur form of (A, B). The roots of det(A + λB) are λ and 1/λ with |λ| ≤ 1, so one scalar recurrence is
 * stable to the right and the other to the left. Nothing is diagonalised, so the double root of Case 2 is no exception.
 */
function triangularise(own: Matrix, next: Matrix, symbol: StarSymbol, cells: number): TriangularSystem {
  const root = innerEigenvalue(symbol);
  const singular = own.plus(next.scaled(root.re, root.im)).data;
  const [a, b, c, d] =
    Math.hypot(...singular.slice(0, 4)) > Math.hypot(...singular.slice(4)) ? singular : singular.slice(4);
  const nullVector = new Matrix(2, 1, [c, d, -a, -b]);
  const right = completeBasis(nullVector);
  const left = completeBasis(next.times(nullVector)).transposed(true);
  const [upperOwn, upperNext] = [own, next].map((block) => left.times(block).times(right));
  const pivots = Matrix.of([
    [upperNext.at(0, 0), 0],
    [0, upperOwn.at(1, 1)],
  ]);

  const [modulus, angle] = [symbol.case === 1 ? Math.abs(root.re) ** cells : 1, Math.atan2(root.im, root.re) * cells];
  const laps = Matrix.of([[{ re: modulus * Math.cos(angle), im: root.im && modulus * Math.sin(angle) }]]).feedback(
    Matrix.identity(1),
  );
  return {
    intoTriangular: pivots.solve(left),
    recurrence: Matrix.of([[root, laps.at(0, 0)]]),
    coupling: Matrix.of([[upperNext.at(0, 0)]])
      .solve(Matrix.of([[upperOwn.at(0, 1), upperNext.at(0, 1)]]))
      .scaled(-1),
    outOfTriangular: right,
  };
}

/** The system for z on a uniform periodic mesh, and its right-hand sides, one record for each cell's right edge. */
export function globalSystem(
  flux: Flux,
  symbol: StarSymbol,
  { h, cells }: Mesh,
  degree: number,
  endErrors: Float64Array,
): { system: TriangularSystem; records: Float64Array } {
  // Both equations get unit size, however large the penalties.
  const sizes = [1 + Math.abs(flux.beta2.re) * (degree ** 2 / h), degree ** 2 + Math.abs(flux.beta1.re) * h];
  const [after, before] = [0, 1].map((side) =>
    fluxRows(flux, side, h).map(([value, slope], n): Row => [value / sizes[n], slope / sizes[n]]),
  );
  const block = (rows: Row[], side: number): Matrix =>
    Matrix.of(rows.map((row) => [degree - 1, degree].map((l) => onMode(row, l, side, h))));

  const records = new Float64Array(4 * cells);
  for (let cell = 0; cell < cells; cell++) {
    for (let n = 0; n < 4; n++) {
      records[4 * cell + n] =
        onError(before[n >> 1], endErrors, cell, 1, n & 1) +
        onError(after[n >> 1], endErrors, (cell + 1) % cells, 0, n & 1);
    }
  }
  return { system: triangularise(block(before, 1), block(after, 0), symbol, cells), records };
}
