/** Solutions on different meshes of one domain. Each is still a polynomial on every cell of the meshes' union. */
import { once } from "../once.ts";
import { gauss, gaussTable, valueInCell } from "./legendre.ts";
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

const analyses = new Map<number, Float64Array>();

/** From the values at Gauss points to Legendre coefficients, as [node][mode]. */
function analysisOf(modes: number): Float64Array {
  const { weights } = gauss(modes);
  return once(analyses, modes, () =>
    gaussTable(modes).map((value, n) => ((n % modes) + 0.5) * weights[Math.floor(n / modes)] * value),
  );
}

/** The same function on a mesh that has all of its edges, with a degree at least its own. Whole cells keep their bits. */
export function onFinerMesh(solution: Solution, edges: Float64Array, degree = solution.degree): Solution {
  const { edges: own, coefficients: given } = solution;
  const modes = solution.degree + 1;
  const [{ nodes }, analysis] = [gauss(modes), analysisOf(modes)];
  const coefficients = new Float64Array(2 * (degree + 1) * (edges.length - 1));
  for (let cell = 0, parent = 0; cell < edges.length - 1; cell++) {
    while (own[parent + 1] <= edges[cell]) parent++;
    const to = 2 * (degree + 1) * cell;
    const width = own[parent + 1] - own[parent];
    const offset = (edges[cell] - own[parent]) / width;
    const share = (edges[cell + 1] - edges[cell]) / width;
    for (let n = 0; share === 1 && n < 2 * modes; n++) coefficients[to + n] = given[2 * modes * parent + n];
    for (let q = 0; share < 1 && q < modes; q++) {
      const { re, im } = valueInCell(given, modes - 1, parent, 2 * offset + share * (nodes[q] + 1) - 1);
      for (let l = 0; l < modes; l++) {
        coefficients[to + 2 * l] += analysis[q * modes + l] * re;
        coefficients[to + 2 * l + 1] += analysis[q * modes + l] * im;
      }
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
