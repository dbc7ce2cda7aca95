/** The integral of one observable: adaptive Gauss quadrature between the edges and its own cuts. */
import * as C from "../../problem/expression/complex.ts";
import { modulus } from "../../problem/expression/operations.ts";
import { type ComplexNumber, dependsOn } from "../../problem/expression/real.ts";
import type { Solution } from "../../space/solution.ts";
import type { CellValues } from "./cell-values.ts";
import { cutsFor, factorsOf, inCell, isDivisible, MOST_CUTS } from "./cuts.ts";
import { Rule } from "./rule.ts";

export interface Integral extends ComplexNumber {
  isAccurate: boolean;
}

/** As shares of ∫|integrand|: the aim for each piece, and the error in all beyond which the value is not trusted. */
const AIM = 1e-14;
const TRUSTED = 1e-6;
const MOST_HALVINGS = 200_000;
/** So many halvings cost less than asking whether rounding is what keeps a piece from its aim. */
const CHEAP_HALVINGS = 2;

function integral(rule: Rule, solutions: readonly Solution[], cuts: readonly number[][]): Integral {
  const [{ time, edges }] = solutions;
  const ends = cuts.some(({ length }) => length) ? Float64Array.from([...edges, ...cuts.flat()]).sort() : edges;
  rule.time = time;

  let cell = 0;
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
    const sums = rule.sums(solutions, cell, from, to);
    coarse[2 * piece] = sums.re;
    coarse[2 * piece + 1] = sums.im;
    size += sums.size;
  });

  const total = { re: 0, im: 0 };
  let noise: ReturnType<Rule["noise"]> | undefined;
  function refine(from: number, to: number, re: number, im: number, depth: number): void {
    const middle = (from + to) / 2;
    const left = rule.sums(solutions, cell, from, middle);
    const right = rule.sums(solutions, cell, middle, to);
    const error = modulus(left.re + right.re - re, left.im + right.im - im);
    const mayHalve = isDivisible(from, to) && halvings < MOST_HALVINGS;
    let isSettled = !(error > AIM * size);
    if (!isSettled && !(mayHalve && depth < CHEAP_HALVINGS)) {
      noise ??= rule.noise(solutions);
      isSettled = !(error > AIM * size + 4 * (noise(cell, from, middle) + noise(cell, middle, to)));
    }
    if (!isSettled && mayHalve) {
      if (depth >= CHEAP_HALVINGS) halvings++;
      refine(from, middle, left.re, left.im, depth + 1);
      refine(middle, to, right.re, right.im, depth + 1);
      return;
    }
    total.re += left.re + right.re;
    total.im += left.im + right.im;
    if (!isSettled) doubt += error;
  }
  forEachPiece((from, to, piece) => refine(from, to, coarse[2 * piece], coarse[2 * piece + 1], 0));
  const isComplete = cuts.every(({ length }) => length < MOST_CUTS);
  return { ...total, isAccurate: isComplete && doubt <= TRUSTED * size && Number.isFinite(total.re + total.im) };
}

/** For the snapshots of one run. Each is the solutions of the fields in turn, on one mesh. */
export function integrator(
  integrand: C.Expression,
  degree: number,
  shared: Map<number, CellValues>,
): (solutions: readonly Solution[]) => Integral {
  const rule = new Rule(integrand, degree, shared);
  const points = rule.quadrature.nodes.length;
  const { given, ofSolution } = factorsOf(integrand);
  const isSteady = given.map((factor) => !dependsOn([factor], "t"));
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
    return integral(rule, solutions, cuts);
  };
}
