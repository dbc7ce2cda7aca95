/** An operator that varies in time as L(t) = L₀ + Σ w_k(t) L_k, with steady parts L_k and real weights, where it has that form. */
import { Op } from "../../assembly/abi.ts";
import type { DerivativeTerm } from "../problem/equation/system.ts";
import * as C from "../problem/expression/complex.ts";
import * as R from "../problem/expression/real.ts";
import type { Operator } from "./operator.ts";
import { asSums, type Sum, shapesOf } from "./sums.ts";

export interface Separated {
  /** L₀ first. */
  parts: Operator[];
  weights: R.Real[];
}

/** Each costs about as much as a solve. */
const MOST_PARTS = 8;

/** Whether the sign of the term's coefficient picks the side of its traces. */
function leans({ order }: DerivativeTerm, { terms }: Operator): boolean {
  return order > 2 || terms.every((term) => term.order === 1);
}

/** c = max(c, 0) − max(−c, 0), so that each part keeps one sign. */
function bySign(c: R.Real): Sum {
  if (R.isZero(c)) return new Map();
  return new Map([
    [R.apply(Op.Max, c, R.ZERO), R.ONE],
    [R.apply(Op.Max, R.neg(c), R.ZERO), R.constant(-1)],
  ]);
}

/** The real and the imaginary part of a term's outer factor, or null. */
function sumsOf(term: DerivativeTerm, operator: Operator): Sum[] | null {
  const { outer, inner } = term;
  if (C.dependsOn(inner, "t")) return null;
  if (!leans(term, operator) || !C.dependsOn(outer, "t")) return asSums(C.parts(outer), (name) => name !== "t");
  return C.parts(outer).some(R.isZero) ? C.parts(outer).map(bySign) : null;
}

export function separated(operator: Operator): Separated | null {
  const ofTerms = operator.terms.map((term) => sumsOf(term, operator));
  if (ofTerms.includes(null)) return null;
  const coefficients = [asSums(C.parts(operator.reaction), (name) => name !== "t"), ...(ofTerms as Sum[][])];
  const keys = [R.ONE, ...coefficients.flat().flatMap((sum) => [...sum.keys()])];
  const shapes = shapesOf(keys);
  const distinct = keys.filter((_, n) => shapes.indexOf(shapes[n]) === n);
  if (distinct.length > MOST_PARTS || R.dependsOn(distinct, "x")) return null;

  const shapeOf = (key: R.Real): number => shapes[keys.indexOf(key)];
  const parts = distinct.map((weight, n): Operator => {
    const factorIn = (sum: Sum): R.Real =>
      [...sum].reduce((all, [key, factor]) => (shapeOf(key) === shapeOf(weight) ? R.add(all, factor) : all), R.ZERO);
    const [reaction, ...outers] = coefficients.map(([re, im]) => ({ re: factorIn(re), im: factorIn(im) }));
    const terms = operator.terms.map((term, index) => ({ ...term, outer: outers[index] }));
    return { ...operator, terms, reaction, viscosity: n ? 0 : operator.viscosity };
  });
  return { parts, weights: distinct.slice(1) };
}
