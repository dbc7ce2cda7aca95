/** Solutions on different meshes of one domain. Each is still a polynomial on every cell of the meshes' union. */
import { gauss, legendreValues } from "./legendre.ts";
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

/** The same function on a mesh that has all of its edges, with a degree at least its own. Whole cells keep their bits. */
export function onFinerMesh(solution: Solution, edges: Float64Array, degree = solution.degree): Solution {
  const { edges: own, coefficients: given } = solution;
  const modes = solution.degree + 1;
  const { nodes, weights } = gauss(modes);
  const analysis = nodes.map((xi, q) => legendreValues(modes, xi).map((value, l) => (l + 0.5) * weights[q] * value));
  const coefficients = new Float64Array(2 * (degree + 1) * (edges.length - 1));
  for (let cell = 0, parent = 0; cell < edges.length - 1; cell++) {
    while (own[parent + 1] <= edges[cell]) parent++;
    const [from, to] = [2 * modes * parent, 2 * (degree + 1) * cell];
    const width = own[parent + 1] - own[parent];
    const [offset, share] = [(edges[cell] - own[parent]) / width, (edges[cell + 1] - edges[cell]) / width];
    if (share === 1) coefficients.set(given.subarray(from, from + 2 * modes), to);
    for (let q = 0; share < 1 && q < modes; q++) {
      const legendre = legendreValues(modes, 2 * offset + share * (nodes[q] + 1) - 1);
      for (let part = 0; part < 2; part++) {
        let value = 0;
        for (let l = 0; l < modes; l++) value += legendre[l] * given[from + 2 * l + part];
        for (let l = 0; l < modes; l++) coefficients[to + 2 * l + part] += analysis[q][l] * value;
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
