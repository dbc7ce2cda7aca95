import { legendreTable, transformEach } from "./legendre.ts";
import type { Mesh } from "./mesh.ts";
import { dataRule, forEachChunk, type Sampler } from "./sampling.ts";

/** Modes past the degree that are computed too: they measure what the projection loses. */
const TAIL_MODES = 5;

export interface L2Projection {
  /** Legendre coefficients as [cell][mode][re, im]. */
  coefficients: Float64Array;
  /** u − Pu at each cell's ends, from the tail modes: [cell][left, right][value, slope][re, im]. */
  endErrors: Float64Array;
  /** The L2 norms of u and u − Pu. */
  norm: number;
  loss: number;
}

export function l2Projection(u: Sampler, mesh: Mesh, degree: number): L2Projection {
  const { nodes, weights } = dataRule(mesh, degree, degree + 20);
  const [kept, modes, points] = [degree + 1, degree + 1 + TAIL_MODES, nodes.length];
  const legendre = legendreTable(modes, nodes);
  const analysis = legendre.map((_, n) => {
    const [l, q] = [Math.floor(n / points), n % points];
    return (l + 0.5) * weights[q] * legendre[q * modes + l];
  });

  const result = {
    coefficients: new Float64Array(2 * kept * mesh.cells),
    endErrors: new Float64Array(8 * mesh.cells),
    norm: 0,
    loss: 0,
  };
  const all = new Float64Array(2 * modes);
  const varying = new Float64Array(2 * points);
  forEachChunk(mesh, nodes, u, ({ first, count, values }) => {
    for (let cell = first, at = 0; cell < first + count; cell++, at += 2 * points) {
      // Taking out one value first keeps the weights' rounding from leaking the mean into the small modes.
      const middle = at + 2 * (points >> 1);
      for (let n = 0; n < 2 * points; n++) varying[n] = values[at + n] - values[middle + (n & 1)];
      transformEach(analysis, points, varying, all, 1);
      all[0] += values[middle];
      all[1] += values[middle + 1];

      const h = mesh.width(cell);
      for (let n = 0; n < 2 * modes; n++) {
        const l = n >> 1;
        const square = (h * all[n] * all[n]) / (2 * l + 1);
        result.norm += square;
        if (l < kept) {
          result.coefficients[2 * kept * cell + n] = all[n];
          continue;
        }
        const end = 8 * cell + (n & 1);
        const sign = l % 2 ? -1 : 1;
        const slope = (l * (l + 1)) / h;
        result.loss += square;
        result.endErrors[end] += sign * all[n];
        result.endErrors[end + 2] -= sign * slope * all[n];
        result.endErrors[end + 4] += all[n];
        result.endErrors[end + 6] += slope * all[n];
      }
    }
  });
  return { ...result, norm: Math.sqrt(result.norm), loss: Math.sqrt(result.loss) };
}

/** Replaces the tail's estimates by u − Pu itself, from u (order 0) or u_x (order 1) at the edges, where that is finite. */
export function refineEndErrors(
  { coefficients, endErrors }: L2Projection,
  mesh: Mesh,
  order: 0 | 1,
  sampler: Sampler,
): void {
  const modes = coefficients.length / (2 * mesh.cells);
  const exact = new Float64Array(2 * mesh.edges.length);
  sampler(mesh.edges, exact);
  for (let cell = 0; cell < mesh.cells; cell++) {
    const h = mesh.width(cell);
    for (let n = 0; n < 4; n++) {
      const side = n >> 1;
      const part = n & 1;
      // From the largest term down, each subtraction is nearly exact.
      let error = exact[2 * (cell + side) + part];
      for (let l = 0; l < modes; l++) {
        const sign = side === 0 && (l + order) % 2 ? -1 : 1;
        error -= sign * (order ? (l * (l + 1)) / h : 1) * coefficients[2 * (cell * modes + l) + part];
      }
      if (Number.isFinite(error)) endErrors[8 * cell + 4 * side + 2 * order + part] = error;
    }
  }
}
