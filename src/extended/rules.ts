/** Quadrature on [−1, 1] and the Legendre polynomials at its points, computed to about 40 digits. */
import { once } from "../once.ts";
import { gauss } from "../space/legendre.ts";
import { F, legendreAt } from "../time/long-matrices.ts";
import { fromFixed, type Wide } from "./wide.ts";

export interface Point {
  xi: Wide;
  /** Those of a rule sum to 1. */
  weight: Wide;
  /** P₀(ξ), P₁(ξ), … */
  legendre: Wide[];
}

function pointAt(xi: bigint, weight: bigint, modes: number): Point {
  return { xi: fromFixed(xi), weight: fromFixed(weight), legendre: legendreAt(modes - 1, xi).map(fromFixed) };
}

/** A point without weight. */
export function samplePoint(xi: number, modes: number): Point {
  return pointAt(F.of(xi), 0n, modes);
}

const rules = new Map<number, [xi: bigint, weight: bigint][]>();

/** Newton's method takes the nodes on from their doubles. */
function computeRule(count: number): [bigint, bigint][] {
  return gauss(count).nodes.map((node) => {
    let [xi, weight] = [F.of(node), 0n];
    for (let iteration = 0; iteration < 3; iteration++) {
      const [previous, value] = legendreAt(count, xi).slice(-2);
      const gap = F.one - F.times(xi, xi);
      const slope = F.over(BigInt(count) * (previous - F.times(xi, value)), gap);
      weight = F.over(F.one, F.times(gap, F.times(slope, slope)));
      xi -= F.over(value, slope);
    }
    return [xi, weight];
  });
}

/** Ascending. */
export function gaussPoints(count: number, modes: number): Point[] {
  return once(rules, count, () => computeRule(count)).map(([xi, weight]) => pointAt(xi, weight, modes));
}
