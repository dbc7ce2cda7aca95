/** The integral of one observable: adaptive Gauss quadrature between the edges and its own cuts. */
import type * as C from "../../problem/expression/complex.ts";
import { modulus } from "../../problem/expression/operations.ts";
import type { Solution } from "../../space/solution.ts";
import type { CellValues } from "./cell-values.ts";
import { cutFinder, forEachPiece, isDivisible, type Pieces } from "./cuts.ts";
import type { Measure, Measured } from "./measure.ts";
import { Rule } from "./rule.ts";

/** As shares of ∫|integrand|: the aim for each piece, and the error in all beyond which the value is not trusted. */
const AIM = 1e-14;
const TRUSTED = 1e-6;
const MOST_HALVINGS = 200_000;
/** So many halvings cost less than asking whether rounding is what keeps a piece from its aim. */
const CHEAP_HALVINGS = 2;

function integral(rule: Rule, solutions: readonly Solution[], { ends, isComplete }: Pieces): Measured {
  const [{ time, edges }] = solutions;
  rule.time = time;

  const coarse = new Float64Array(2 * ends.length);
  let [size, doubt, halvings] = [0, 0, 0];
  forEachPiece(edges, ends, (cell, from, to, piece) => {
    const sums = rule.sums(solutions, cell, from, to);
    coarse[2 * piece] = sums.re;
    coarse[2 * piece + 1] = sums.im;
    size += sums.size;
  });

  const total = { re: 0, im: 0 };
  let noise: ReturnType<Rule["noise"]> | undefined;
  function refine(cell: number, from: number, to: number, re: number, im: number, depth: number): void {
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
      refine(cell, from, middle, left.re, left.im, depth + 1);
      refine(cell, middle, to, right.re, right.im, depth + 1);
      return;
    }
    total.re += left.re + right.re;
    total.im += left.im + right.im;
    if (!isSettled) doubt += error;
  }
  forEachPiece(edges, ends, (cell, from, to, piece) =>
    refine(cell, from, to, coarse[2 * piece], coarse[2 * piece + 1], 0),
  );
  return { ...total, isAccurate: isComplete && doubt <= TRUSTED * size && Number.isFinite(total.re + total.im) };
}

export function integrator(integrand: C.Expression, degree: number, shared: Map<number, CellValues>): Measure {
  const rule = new Rule(integrand, degree, shared);
  const cutsAt = cutFinder(integrand, degree);
  return (solutions) => integral(rule, solutions, cutsAt(solutions));
}
