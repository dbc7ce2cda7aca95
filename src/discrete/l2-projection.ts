import type { Field, Moments } from "../kernel/field.ts";
import { once } from "../once.ts";
import { legendreTable, type Quadrature } from "../space/legendre.ts";
import { shellVolume } from "../space/measure.ts";
import type { Cells, Mesh } from "../space/mesh.ts";
import { dataRule } from "../space/sampling.ts";

/** Modes past the degree that are computed too: they measure what the projection loses. */
const TAIL_MODES = 5;

export interface L2Projection {
  /** Legendre coefficients as [cell][mode][re, im]. */
  coefficients: Float64Array;
  /** u − Pu at each cell's ends, from the tail modes: [cell][left, right][value, slope][re, im]. Empty unless asked for. */
  endErrors: Float64Array;
  /** ∫|u − Pu|² on each cell. */
  losses: Float64Array;
  /** The L2 norms of u and u − Pu, and the largest |u|². */
  norm: number;
  loss: number;
  peak: number;
}

const analyses = new Map<string, Moments>();

/** The first Legendre coefficients, by a given rule. */
export function legendreMoments(modes: number, { nodes, weights }: Quadrature): Moments {
  return once(analyses, `${modes} ${nodes.length}`, () => {
    const legendre = legendreTable(modes, nodes);
    const row = (l: number): number[] => [
      ...weights.map((weight, q) => (l + 0.5) * weight * legendre[q * modes + l]),
      Number(l === 0),
    ];
    return { nodes, matrix: Float64Array.from(Array.from({ length: modes }, (_, l) => row(l)).flat()) };
  });
}

function addEndErrors(endErrors: Float64Array, end: number, l: number, h: number, coefficient: number): void {
  const sign = l % 2 ? -1 : 1;
  const slope = (l * (l + 1) * coefficient) / h;
  endErrors[end] += sign * coefficient;
  endErrors[end + 2] -= sign * slope;
  endErrors[end + 4] += coefficient;
  endErrors[end + 6] += slope;
}

/** In `radial` dimensions, each cell counts in the norms by the volume of its shell. */
export function l2Projection(
  u: Field,
  cells: Cells,
  degree: number,
  withEnds = false,
  radial: number | null = null,
): L2Projection {
  const [kept, modes] = [degree + 1, degree + 1 + TAIL_MODES];
  const means = Float64Array.from({ length: modes }, (_, l) => 1 / (2 * l + 1));
  const coefficients = new Float64Array(2 * kept * cells.cells);
  const endErrors = new Float64Array(withEnds ? 8 * cells.cells : 0);
  const losses = new Float64Array(cells.cells);
  let [held, lost] = [0, 0];
  const peak = u.moments(
    cells,
    legendreMoments(modes, dataRule(cells.cells, degree, degree + 20)),
    ({ first, count }, all) => {
      let [chunkHeld, chunkLost] = [0, 0];
      for (let cell = first, at = 0, out = 2 * kept * first; cell < first + count; cell++) {
        const h = cells.width(cell);
        let own = 0;
        let tail = 0;
        for (let n = 0; n < 2 * kept; n++, at++) {
          own += means[n >> 1] * all[at] * all[at];
          coefficients[out++] = all[at];
        }
        for (let n = 2 * kept; n < 2 * modes; n++, at++) {
          tail += means[n >> 1] * all[at] * all[at];
          if (withEnds) addEndErrors(endErrors, 8 * cell + (n & 1), n >> 1, h, all[at]);
        }
        const measure = radial ? shellVolume(cells.centre(cell) - h / 2, cells.centre(cell) + h / 2, radial) : h;
        losses[cell] = measure * tail;
        chunkHeld += measure * own;
        chunkLost += measure * tail;
      }
      held += chunkHeld;
      lost += chunkLost;
    },
  );
  return { coefficients, endErrors, losses, norm: Math.sqrt(held + lost), loss: Math.sqrt(lost), peak };
}

/** Replaces the tail's estimates by u − Pu itself, from u (order 0) or u_x (order 1) at the edges, where that is finite. */
export function refineEndErrors(
  { coefficients, endErrors }: L2Projection,
  mesh: Mesh,
  order: 0 | 1,
  field: Field,
): void {
  const modes = coefficients.length / (2 * mesh.cells);
  const exact = field.at(mesh.edges);
  for (let cell = 0; cell < mesh.cells; cell++) {
    const h = mesh.width(cell);
    for (let part = 0; part < 2; part++) {
      // From the largest term down, each subtraction is nearly exact.
      let left = exact[2 * cell + part];
      let right = exact[2 * cell + 2 + part];
      for (let l = order; l < modes; l++) {
        const term = (order ? (l * (l + 1)) / h : 1) * coefficients[2 * (cell * modes + l) + part];
        left -= (l + order) & 1 ? -term : term;
        right -= term;
      }
      if (Number.isFinite(left)) endErrors[8 * cell + 2 * order + part] = left;
      if (Number.isFinite(right)) endErrors[8 * cell + 4 + 2 * order + part] = right;
    }
  }
}
