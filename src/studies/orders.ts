/** Errors and orders of convergence from pairs of runs. */
import { Mesh } from "../space/mesh.ts";
import { errorNorms, type Norms, pointwiseSampler } from "../space/sampling.ts";
import { Solution } from "../space/solution.ts";
import type { SolutionData } from "./tasks.ts";

export type Orders = Record<keyof Norms, number | null>;

/** The norms of a − b, integrated between the edges of both meshes. */
export function difference(first: SolutionData, second: SolutionData): Norms {
  const [a, b] = [first, second].map(({ time, edges, coefficients }) => new Solution(time, edges, coefficients));
  const all = new Float64Array(a.edges.length + b.edges.length);
  all.set(a.edges);
  all.set(b.edges, a.edges.length);
  const sliver = 1e-12 * Math.max(...[0, -1].map((end) => Math.abs(a.edges.at(end) as number)));
  const mesh = new Mesh(
    all.sort().filter((x, n) => n === 0 || x - all[n - 1] > sliver),
    false,
  );
  const zero = new Solution(0, mesh.edges, new Float64Array(2 * mesh.cells * (Math.max(a.degree, b.degree) + 1)));
  const gap = pointwiseSampler((x) => {
    const [u, v] = [a.at(x), b.at(x)];
    return { re: u.re - v.re, im: u.im - v.im };
  });
  return errorNorms(zero, mesh, gap);
}

/** The p for which errors C n^−p have the given ratio, at the resolutions n. */
function plainOrder(ratio: number, [coarse, fine]: readonly number[]): number {
  return Math.log(ratio) / Math.log(fine / coarse);
}

/** The p for which the differences of three runs with errors C n^−p have the given ratio, by bisection. */
function richardsonOrder(ratio: number, [coarse, middle, fine]: readonly number[]): number {
  let [low, high] = [-20.1, 40];
  for (let n = 0; n < 60; n++) {
    const p = (low + high) / 2;
    if (((middle / coarse) ** p - 1) / (1 - (middle / fine) ** p) < ratio) low = p;
    else high = p;
  }
  return low > -20 && high < 40 ? low : NaN;
}

/** Two resolutions for true errors, or three for differences between time steps, whose errors all point the same way. */
export function ordersOf(coarse: Norms, fine: Norms, resolutions: readonly number[]): Orders | null {
  const order = (norm: keyof Norms): number | null => {
    const value = (resolutions.length === 3 ? richardsonOrder : plainOrder)(coarse[norm] / fine[norm], resolutions);
    return Number.isFinite(value) ? value : null;
  };
  const orders = { l1: order("l1"), l2: order("l2"), linf: order("linf") };
  return Object.values(orders).every((value) => value === null) ? null : orders;
}
