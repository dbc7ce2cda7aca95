/** Solutions on different meshes of one domain. Each is still a polynomial on every cell of the meshes' union. */
import { once } from "../once.ts";
import { l2Norm, Solution } from "./solution.ts";

export function unionOfEdges(a: Float64Array, b: Float64Array): Float64Array {
  const union = new Float64Array(a.length + b.length);
  let count = 0;
  for (let i = 0, j = 0; i < a.length || j < b.length; count++) {
    union[count] = Math.min(a[i] ?? Infinity, b[j] ?? Infinity);
    if (a[i] === union[count]) i++;
    if (b[j] === union[count]) j++;
  }
  return union.subarray(0, count);
}

/** Restrictions that are kept, by the number of modes, the offset and the share. Halved cells have few of them. */
const restrictions = new Map<number, Map<number, Map<number, Float64Array>>>();
const MOST_KEPT = 1024;
let kept = 0;

/**
 * Each P_l on a part of its cell, as a series in that part's own polynomials: [l][mode]. The part starts at the share `offset`
 * of the cell, so ξ = share · η + centre, and Legendre's recurrence applies to the series.
 */
function restrictionTo(modes: number, offset: number, share: number): Float64Array {
  const centre = 2 * offset + share - 1;
  const rows = new Float64Array(modes * modes);
  rows[0] = 1;
  for (let l = 0; l + 1 < modes; l++) {
    for (let m = 0, at = l * modes; m <= l + 1; m++, at++) {
      const lower = m ? (m / (2 * m - 1)) * rows[at - 1] : 0;
      const higher = m < l ? ((m + 1) / (2 * m + 3)) * rows[at + 1] : 0;
      const timesXi = centre * rows[at] + share * (lower + higher);
      rows[at + modes] = ((2 * l + 1) * timesXi - (l ? l * rows[at - modes] : 0)) / (l + 1);
    }
  }
  return rows;
}

function keptRestriction(modes: number, offset: number, share: number): Float64Array {
  const known = restrictions.get(modes)?.get(offset)?.get(share);
  if (known) return known;
  if (++kept % MOST_KEPT === 0) restrictions.clear();
  const byShare = once(
    once(restrictions, modes, () => new Map()),
    offset,
    () => new Map<number, Float64Array>(),
  );
  return once(byShare, share, () => restrictionTo(modes, offset, share));
}

/** The same function on a mesh that has all of its edges, with a degree at least its own. Whole cells keep their bits. */
export function onFinerMesh(solution: Solution, edges: Float64Array, degree = solution.degree): Solution {
  const { edges: own, coefficients: given } = solution;
  const modes = solution.degree + 1;
  const coefficients = new Float64Array(2 * (degree + 1) * (edges.length - 1));
  for (let cell = 0, parent = 0; cell < edges.length - 1; cell++) {
    while (own[parent + 1] <= edges[cell]) parent++;
    const to = 2 * (degree + 1) * cell;
    const width = own[parent + 1] - own[parent];
    const offset = (edges[cell] - own[parent]) / width;
    const share = (edges[cell + 1] - edges[cell]) / width;
    for (let n = 0; share === 1 && n < 2 * modes; n++) coefficients[to + n] = given[2 * modes * parent + n];
    if (share === 1) continue;
    const rows = keptRestriction(modes, offset, share);
    for (let m = 0; m < modes; m++) {
      let re = 0;
      let im = 0;
      for (let l = m, at = 2 * (modes * parent + m); l < modes; l++, at += 2) {
        re += rows[l * modes + m] * given[at];
        im += rows[l * modes + m] * given[at + 1];
      }
      coefficients[to + 2 * m] = re;
      coefficients[to + 2 * m + 1] = im;
    }
  }
  return new Solution(solution.time, edges, coefficients, solution.radial);
}

export function l2Distance(a: Solution, b: Solution): number {
  const [edges, degree] = [unionOfEdges(a.edges, b.edges), Math.max(a.degree, b.degree)];
  const [difference, { coefficients }] = [a, b].map((solution) => onFinerMesh(solution, edges, degree));
  for (let n = 0; n < coefficients.length; n++) difference.coefficients[n] -= coefficients[n];
  return l2Norm(difference);
}
