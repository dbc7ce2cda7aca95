/** Functions at the same reference points in every cell, a few cells at a time so that memory stays small. */
import { gauss, gaussTable, legendreTable, type Quadrature, transformEach } from "./legendre.ts";
import { measureAt } from "./measure.ts";
import type { Mesh } from "./mesh.ts";
import type { Solution } from "./solution.ts";

/** Fills `values` with (re, im) at each x. */
export type Sampler = (x: Float64Array, values: Float64Array) => void;

export interface Chunk {
  first: number;
  count: number;
  x: Float64Array;
  /** [cell][point][re, im] */
  values: Float64Array;
}

const POINTS_PER_CHUNK = 4096;

function forEachChunk(mesh: Mesh, nodes: readonly number[], sampler: Sampler, visit: (chunk: Chunk) => void): void {
  const most = Math.min(mesh.cells, Math.ceil(POINTS_PER_CHUNK / nodes.length));
  const points = new Float64Array(most * nodes.length);
  const values = new Float64Array(2 * points.length);
  for (let first = 0; first < mesh.cells; first += most) {
    const count = Math.min(most, mesh.cells - first);
    for (let cell = first, n = 0; cell < first + count; cell++) {
      const centre = mesh.centre(cell);
      const half = mesh.width(cell) / 2;
      for (let q = 0; q < nodes.length; q++) points[n++] = centre + half * nodes[q];
    }
    const x = points.subarray(0, count * nodes.length);
    sampler(x, values);
    visit({ first, count, x, values: values.subarray(0, 2 * x.length) });
  }
}

/** Visits exact − solution at the nodes of every cell. */
export function forEachError(
  solution: Solution,
  mesh: Mesh,
  nodes: readonly number[],
  exact: Sampler,
  visit: (chunk: Chunk) => void,
): void {
  const modes = solution.degree + 1;
  const table = legendreTable(modes, nodes);
  let own = new Float64Array(0);
  forEachChunk(mesh, nodes, exact, (chunk) => {
    if (!own.length) own = new Float64Array(chunk.values.length);
    transformEach(table, modes, solution.coefficients.subarray(2 * modes * chunk.first), own, chunk.count);
    for (let n = 0; n < chunk.values.length; n++) chunk.values[n] -= own[n];
    visit(chunk);
  });
}

/** An even number of points avoids a cell's centre, where a removable singularity such as that of sin(x)/x may lie. */
function offCentreRule(atLeast: number): Quadrature {
  return gauss(atLeast + (atLeast % 2));
}

/** A rule for integrals of data: generous on a small mesh, and still well past the degree on a large one. */
export function dataRule(cells: number, degree: number, generous: number): Quadrature {
  return offCentreRule(cells * generous <= 2 ** 21 ? generous : degree + 6);
}

export interface Norms {
  l1: number;
  l2: number;
  linf: number;
}

/** |e| has kinks at its zeros, so L1 and L∞ need many points. The ends count for L∞, from just inside each cell. */
export function errorNorms(solution: Solution, mesh: Mesh, exact: Sampler): Norms {
  const rule = dataRule(mesh.cells, solution.degree, 64);
  const nodes = [-1 + 1e-9, ...rule.nodes, 1 - 1e-9];
  const weights = [0, ...rule.weights, 0];
  const measure = measureAt(solution.radial ?? null);
  const sums = { l1: 0, l2: 0, linf: 0 };
  forEachError(solution, mesh, nodes, exact, ({ first, count, x, values }) => {
    let [l1, l2, largest] = [0, 0, 0];
    for (let cell = first, at = 0; cell < first + count; cell++) {
      const half = mesh.width(cell) / 2;
      for (let q = 0; q < nodes.length; q++, at += 2) {
        const square = values[at] * values[at] + values[at + 1] * values[at + 1];
        const weight = half * weights[q] * measure(x[at / 2]);
        l1 += weight * Math.sqrt(square);
        l2 += weight * square;
        if (square > largest) largest = square;
      }
    }
    sums.l1 += l1;
    sums.l2 += l2;
    sums.linf = Math.max(sums.linf, largest);
  });
  return { l1: sums.l1, l2: Math.sqrt(sums.l2), linf: Math.sqrt(sums.linf) };
}

export function pointwiseSampler(at: (x: number) => { re: number; im: number }): Sampler {
  return (x, values) => {
    for (let n = 0; n < x.length; n++) ({ re: values[2 * n], im: values[2 * n + 1] } = at(x[n]));
  };
}

/** The k + 1 Gauss points of every cell, which carry a solution without loss. */
export function gaussPoints({ degree, edges }: Pick<Solution, "degree" | "edges">): {
  x: Float64Array;
  weights: Float64Array;
} {
  const rule = gauss(degree + 1);
  const x = new Float64Array((edges.length - 1) * (degree + 1));
  const weights = new Float64Array(x.length);
  for (let cell = 0, n = 0; cell < edges.length - 1; cell++) {
    const half = (edges[cell + 1] - edges[cell]) / 2;
    for (let q = 0; q <= degree; q++, n++) {
      x[n] = edges[cell] + half + half * rule.nodes[q];
      weights[n] = half * rule.weights[q];
    }
  }
  return { x, weights };
}

/** (re, im) at the points of `gaussPoints`. */
export function gaussValues({ degree, coefficients }: Pick<Solution, "degree" | "coefficients">): Float64Array {
  const modes = degree + 1;
  const values = new Float64Array(coefficients.length);
  transformEach(gaussTable(modes), modes, coefficients, values, coefficients.length / (2 * modes));
  return values;
}
