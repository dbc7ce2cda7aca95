/** The integral of one observable: adaptive Gauss quadrature between the edges and its own cuts. */
import * as C from "../../problem/expression/complex.ts";
import { modulus } from "../../problem/expression/operations.ts";
import type { ComplexNumber } from "../../problem/expression/real.ts";
import { Point } from "../../problem/features/point.ts";
import { Program } from "../../problem/features/program.ts";
import { withSolution } from "../../problem/observables.ts";
import { gauss } from "../../space/legendre.ts";
import type { Solution } from "../../space/solution.ts";
import { cutsFor, factorsOf, inCell, isDivisible, MOST_CUTS } from "./cuts.ts";

export interface Integral extends ComplexNumber {
  isAccurate: boolean;
}

/** As shares of ∫|integrand|: the aim for each piece, and the error in all beyond which the value is not trusted. */
const AIM = 1e-14;
const TRUSTED = 1e-6;
const MOST_HALVINGS = 200_000;

/** Re, Im, the modulus and the rounding error of an integrand, each integrated. */
type Sums = [re: number, im: number, size: number, noise: number];

/** u (order 0) or u_x (order 1) of one cell's polynomial. */
function valueIn({ degree, edges, coefficients }: Solution, cell: number, x: number, order: number): ComplexNumber {
  const half = (edges[cell + 1] - edges[cell]) / 2;
  const xi = (x - edges[cell]) / half - 1;
  const sum = { re: 0, im: 0 };
  for (let l = 0, at = 2 * cell * (degree + 1), previous = 0, legendre = 1, slope = 0; l <= degree; l++, at += 2) {
    const basis = order ? slope / half : legendre;
    sum.re += basis * coefficients[at];
    sum.im += basis * coefficients[at + 1];
    const next = ((2 * l + 1) * xi * legendre - l * previous) / (l + 1);
    slope = xi * slope + (l + 1) * legendre;
    previous = legendre;
    legendre = next;
  }
  return sum;
}

/** The solutions are those of the fields in turn, on one mesh. */
export function integral(integrand: C.Expression, solutions: readonly Solution[]): Integral {
  const [{ time, degree, edges }] = solutions;
  const { nodes, weights } = gauss(2 * Math.ceil(degree / 2) + 4);
  const { given, ofSolution } = factorsOf(integrand);
  const cuts = given.map((factor) => cutsFor(C.real(factor), time, edges, nodes.length));
  for (const factor of ofSolution) {
    for (let n = 0; n < edges.length - 1; n++)
      cuts.push(cutsFor(inCell(factor, solutions, n), time, edges.subarray(n, n + 2), nodes.length));
  }
  const ends = Float64Array.from([...edges, ...cuts.flat()]).sort();

  let cell = 0;
  const ofX = withSolution(integrand, (field, order) =>
    C.called((x) => valueIn(solutions[field], cell, x, order), "x"),
  );
  const program = new Program(ofX, { along: "x", across: { t: [time, time] } });
  const [point, line] = [new Point(program), program.box(0, 0)];

  function rule(from: number, to: number): Sums {
    const sums: Sums = [0, 0, 0, 0];
    const half = (to - from) / 2;
    for (let q = 0; q < nodes.length; q++) {
      point.evaluate(from + half + half * nodes[q], line);
      const weight = half * weights[q];
      sums[0] += weight * point.re;
      sums[1] += weight * point.im;
      sums[2] += weight * modulus(point.re, point.im);
      sums[3] += weight * point.error;
    }
    return sums;
  }

  function forEachPiece(visit: (from: number, to: number, piece: number) => void): void {
    cell = 0;
    for (let piece = 0; piece < ends.length - 1; piece++) {
      while (cell < edges.length - 2 && edges[cell + 1] <= ends[piece]) cell++;
      if (isDivisible(ends[piece], ends[piece + 1], 8)) visit(ends[piece], ends[piece + 1], piece);
    }
  }

  const coarse = new Float64Array(2 * ends.length);
  let [size, doubt, halvings] = [0, 0, 0];
  forEachPiece((from, to, piece) => {
    const sums = rule(from, to);
    [coarse[2 * piece], coarse[2 * piece + 1]] = sums;
    size += sums[2];
  });

  const total = { re: 0, im: 0 };
  function refine(from: number, to: number, re: number, im: number): void {
    const middle = (from + to) / 2;
    const [left, right] = [rule(from, middle), rule(middle, to)];
    const error = modulus(left[0] + right[0] - re, left[1] + right[1] - im);
    const isSettled = !(error > AIM * size + 4 * (left[3] + right[3]));
    if (!isSettled && isDivisible(from, to) && halvings++ < MOST_HALVINGS) {
      refine(from, middle, left[0], left[1]);
      refine(middle, to, right[0], right[1]);
      return;
    }
    total.re += left[0] + right[0];
    total.im += left[1] + right[1];
    if (!isSettled) doubt += error;
  }
  forEachPiece((from, to, piece) => refine(from, to, coarse[2 * piece], coarse[2 * piece + 1]));
  const isComplete = cuts.every(({ length }) => length < MOST_CUTS);
  return { ...total, isAccurate: isComplete && doubt <= TRUSTED * size && Number.isFinite(total.re + total.im) };
}
