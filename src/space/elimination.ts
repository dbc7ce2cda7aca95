/**
 * Factors the interface system x_j = Φ_j (g_j + the response of the two cells at edge j) into the recurrences
 *
 *     y_j = C_j g_j + R_j y_{j+1},     x_j = y_j + L_j x_{j−1}.
 *
 * No pivoting between edges is needed: cutting the mesh anywhere leaves a dissipative operator if the flux is stable.
 */
import { Matrix } from "./matrix.ts";

/** How the data at the two ends of a run of cells respond to the unknowns there. */
export interface TwoPort {
  leftFromLeft: Matrix;
  leftFromRight: Matrix;
  rightFromLeft: Matrix;
  rightFromRight: Matrix;
}

export interface EdgeFactors {
  gain: Matrix;
  fromRight: Matrix;
  fromLeft: Matrix;
}

/** What lies beyond a wall. */
export function emptyPort(width: number): TwoPort {
  const zero = new Matrix(width, width);
  return { leftFromLeft: zero, leftFromRight: zero, rightFromLeft: zero, rightFromRight: zero };
}

/** `ahead` is the response of everything to the right of the edge. */
export function factorEdge(flux: Matrix, left: TwoPort, right: TwoPort, ahead: Matrix): EdgeFactors {
  const gain = flux.times(ahead.plus(left.rightFromRight)).feedback(flux);
  return { gain, fromRight: gain.times(right.leftFromRight), fromLeft: gain.times(left.rightFromLeft) };
}

/** `ahead` for the edge before, across the cell `left`. */
export function responseAcross(left: TwoPort, { fromLeft }: EdgeFactors): Matrix {
  return left.leftFromLeft.plus(left.leftFromRight.times(fromLeft));
}

/** Two runs of cells as one, with the edge between them eliminated. */
function join(left: TwoPort, flux: Matrix, right: TwoPort): TwoPort {
  const factors = factorEdge(flux, left, right, right.leftFromLeft);
  return {
    leftFromLeft: responseAcross(left, factors),
    leftFromRight: left.leftFromRight.times(factors.fromRight),
    rightFromLeft: right.rightFromLeft.times(factors.fromLeft),
    rightFromRight: right.rightFromRight.plus(right.rightFromLeft.times(factors.fromRight)),
  };
}

/**
 * Circulant factors whose solve is exact for constant data. Smooth data feel the product (I − R)(I − L), which is as small
 * as h²/τ, so the rounding of R and L would cost that many digits. Taking C from the rounded R and L cancels it.
 */
export function exactForConstants(factors: EdgeFactors, flux: Matrix, steadyResponse: Matrix): EdgeFactors {
  const [right, left] = [factors.fromRight, factors.fromLeft].map((matrix) => Matrix.identity(flux.rows).minus(matrix));
  return { ...factors, gain: right.times(left.times(flux.times(steadyResponse).feedback(flux))) };
}

/** Enough to span 2¹²⁸ cells. */
const MAX_DOUBLINGS = 128;

/**
 * The response at edge 0 of a pattern of `period` cells repeated without end to the right. Starting elimination from it
 * makes the factors periodic. It grows cell by cell, then by doubling, until its two ends no longer feel each other.
 */
export function periodicResponse(
  period: number,
  port: (cell: number) => TwoPort,
  flux: (edge: number) => Matrix,
): Matrix {
  let run = port(0);
  const coupling = ({ leftFromRight, rightFromLeft }: TwoPort): number =>
    Math.min(leftFromRight.largest(), rightFromLeft.largest());
  const negligible = 1e-30 * coupling(run);
  for (let cell = 1; cell < period && coupling(run) > negligible; cell++) run = join(run, flux(cell), port(cell));
  for (let n = 0; n < MAX_DOUBLINGS && coupling(run) > negligible; n++) run = join(run, flux(0), run);
  return coupling(run) <= negligible ? run.leftFromLeft : run.leftFromLeft.scaled(NaN);
}

/** A recurrence over one range: how many records from its end still matter, and its inflow's share in its outflow. */
export interface Transfer {
  reach: number;
  matrix: Matrix;
}

/** The first unknown is a slope and the others are values, so h makes their sizes comparable. */
function hasDecayed({ columns, data }: Matrix, h: number): boolean {
  return data.every((value, n) => {
    const [row, column] = [Math.floor(n / 2 / columns), (n >> 1) % columns];
    return Math.abs(value) * (row ? 1 : h) < 1e-17 * (column ? 1 : h);
  });
}

/** `step(n)` is the recurrence's matrix n records before the range's end. */
export function varyingTransfer(step: (n: number) => Matrix, count: number, h: number): Transfer {
  let matrix = step(0);
  for (let reach = 1; reach < count; reach++) {
    if (hasDecayed(matrix, h)) return { reach, matrix: matrix.scaled(0) };
    matrix = matrix.times(step(reach));
  }
  return { reach: count, matrix };
}

/** The same for a constant matrix, in O(log N): the highest power that has not decayed, bit by bit. */
export function constantTransfer(step: Matrix, count: number, h: number): Transfer {
  const squares = [step];
  while (2 ** squares.length <= count) squares.push(squares[squares.length - 1].times(squares[squares.length - 1]));
  let matrix = Matrix.identity(step.rows);
  let power = 0;
  for (let bit = squares.length - 1; bit >= 0; bit--) {
    const longer = matrix.times(squares[bit]);
    if (power + 2 ** bit <= count && !hasDecayed(longer, h)) [matrix, power] = [longer, power + 2 ** bit];
  }
  return power === count ? { reach: count, matrix } : { reach: power + 1, matrix: matrix.scaled(0) };
}
