/** Where to cut the domain so that Gauss points miss no jump and no narrow feature of an observable. */
import { Op } from "../../../assembly/abi.ts";
import { inputOf } from "../../problem/equation/system.ts";
import * as C from "../../problem/expression/complex.ts";
import * as R from "../../problem/expression/real.ts";
import { Scanner } from "../../problem/features/scanner.ts";
import { withSolution } from "../../problem/observables.ts";
import type { Solution } from "../../space/solution.ts";
import { quadratureFor } from "./cell-values.ts";

const ARITHMETIC = [Op.Add, Op.Sub, Op.Neg, Op.Mul, Op.Select];
/** Of one factor. */
const MOST_CUTS = 100_000;
/** A feature that is lower than this share of its factor may go unseen. */
const NEGLIGIBLE = 1e-12;

/** An integrand is a polynomial in the fields, their derivatives and these, so only these can hide anything inside a cell. */
interface Factors {
  /** Of x and t alone, and so the same formula in every cell. */
  given: R.Real[];
  ofSolution: R.Real[];
}

function factorsOf(integrand: C.Expression): Factors {
  const usesSolution = new Set<R.Real>();
  R.fold<boolean>(C.parts(integrand), (node, args) => {
    if ((node.kind === "variable" && inputOf(node.name) !== undefined) || args.includes(true)) usesSolution.add(node);
    return usesSolution.has(node);
  });
  const factors: Factors = { given: [], ofSolution: [] };
  const reached = new Set(C.parts(integrand));
  for (const node of reached) {
    if (node.kind !== "operation") continue;
    const [a, b] = node.args;
    const isSquaredModulus = node.op === Op.Mul && a === b && a.kind === "operation" && a.op === Op.Hypot;
    if (!usesSolution.has(node)) factors.given.push(node);
    else if (ARITHMETIC.includes(node.op) || (node.op === Op.Div && !usesSolution.has(b)))
      for (const arg of isSquaredModulus ? a.args : node.args) reached.add(arg);
    else factors.ofSolution.push(node);
    // A narrow dip of a divisor is a narrow peak of the quotient.
    if (node.op === Op.Div && usesSolution.has(node) && !usesSolution.has(b)) factors.given.push(R.div(R.ONE, b));
  }
  return factors;
}

/** Whether an interval is that many roundings wide. Points in a narrower one could fall on a singular end. */
export function isDivisible(from: number, to: number, roundings = 4096): boolean {
  return to - from > roundings * Number.EPSILON * Math.max(-from, to, 1e-50);
}

/** The breaks of a factor between these edges, and halvings until that many points see all of it. In no order. */
function cutsFor(factor: C.Expression, time: number, edges: Float64Array, points: number): number[] {
  const scanner = new Scanner(factor, { along: "x", across: { t: [time, time] } });
  const [a, b] = [edges[0], edges[edges.length - 1]];
  const cuts = scanner.breaks(a, b, MOST_CUTS).map(({ at }) => at);
  const pieces = Float64Array.from(new Set([...edges, ...cuts])).sort();
  const tolerance = NEGLIGIBLE * scanner.largest(a, b);
  const halve = (from: number, to: number): void => {
    if (cuts.length >= MOST_CUTS || !isDivisible(from, to) || scanner.isSeen(from, to, points, tolerance)) return;
    const middle = (from + to) / 2;
    cuts.push(middle);
    halve(from, middle);
    halve(middle, to);
  };
  const suspects = pieces.length > 2 ? scanner.unresolvedCells(pieces, points, tolerance, MOST_CUTS) : [0];
  for (const piece of suspects) halve(pieces[piece], pieces[piece + 1]);
  return cuts;
}

/** One cell's polynomial (order 0) or its derivative, in powers of ξ, which give tighter bounds than Legendre's recurrence. */
function polynomialIn({ degree, edges, coefficients }: Solution, cell: number, order: number): C.Expression {
  const half = (edges[cell + 1] - edges[cell]) / 2;
  const xi = R.div(R.sub(R.variable("x"), R.constant(edges[cell] + half)), R.constant(half));
  const powers = [0, 1].map((part) => {
    const sum = Array<number>(degree + 1).fill(0);
    for (let l = 0, leading = 1; l <= degree; l++, leading *= (2 * l - 1) / l) {
      let term = leading * coefficients[2 * (cell * (degree + 1) + l) + part];
      for (let n = l; n >= 0; term *= (n * (1 - n)) / ((l - n + 2) * (l + n - 1)), n -= 2) sum[n] += term;
    }
    return sum;
  });
  const horner = (series: number[]): R.Real =>
    series.reduceRight((sum, c) => R.add(R.mul(sum, xi), R.constant(c)), R.ZERO);
  const [re, im] = powers.map((series) => horner(order ? series.map((c, n) => (n * c) / half).slice(1) : series));
  return { re, im };
}

/** A factor with one cell's polynomials written out. */
function inCell(factor: R.Real, solutions: readonly Solution[], cell: number): C.Expression {
  return withSolution(C.real(factor), (field, order) => polynomialIn(solutions[field], cell, order));
}

/** The edges and the cuts together, ascending. */
export interface Pieces {
  ends: Float64Array;
  /** Otherwise there were too many cuts. */
  isComplete: boolean;
}

/** For the snapshots of one run. */
export function cutFinder(term: C.Expression, degree: number): (solutions: readonly Solution[]) => Pieces {
  const points = quadratureFor(degree).nodes.length;
  const { given, ofSolution } = factorsOf(term);
  const isSteady = given.map((factor) => !R.dependsOn([factor], "t"));
  /** The cuts for a steady factor hold for as long as the mesh does. */
  let last: { edges: Float64Array; cuts: number[][] } | undefined;
  return (solutions) => {
    const [{ time, edges }] = solutions;
    const known = last?.edges.length === edges.length && last.edges.every((x, n) => x === edges[n]) ? last.cuts : [];
    const cuts = given.map((factor, n) => (isSteady[n] && known[n]) || cutsFor(C.real(factor), time, edges, points));
    if (given.length) last = { edges: edges.slice(), cuts: [...cuts] };
    for (const factor of ofSolution) {
      for (let n = 0; n < edges.length - 1; n++)
        cuts.push(cutsFor(inCell(factor, solutions, n), time, edges.subarray(n, n + 2), points));
    }
    const ends = cuts.some(({ length }) => length) ? Float64Array.from([...edges, ...cuts.flat()]).sort() : edges;
    return { ends, isComplete: cuts.every(({ length }) => length < MOST_CUTS) };
  };
}

/** Those that are wider than rounding, each with its cell. */
export function forEachPiece(
  edges: Float64Array,
  ends: Float64Array,
  visit: (cell: number, from: number, to: number, piece: number) => void,
): void {
  for (let piece = 0, cell = 0; piece < ends.length - 1; piece++) {
    while (cell < edges.length - 2 && edges[cell + 1] <= ends[piece]) cell++;
    if (isDivisible(ends[piece], ends[piece + 1], 8)) visit(cell, ends[piece], ends[piece + 1], piece);
  }
}
