/** A field or its derivative at the Gauss points of each cell and of its two halves, which all observables share. */
import { gauss, legendreTable, type Quadrature } from "../../space/legendre.ts";
import type { Solution } from "../../space/solution.ts";

/** So many cells are held at once. */
const SLOTS = 1024;

export function quadratureFor(degree: number): Quadrature {
  return gauss(2 * Math.ceil(degree / 2) + 4);
}

export class CellValues {
  /** A cell has (re, im) at the points of its left half, of its whole and of its right half. */
  values = new Float64Array(0);
  private readonly order: number;
  private readonly points: number;
  /** As [point][mode], for the first half of those points. The others are their mirror images. */
  private readonly basis: Float64Array;
  private solution: Solution | undefined;
  private cells = new Int32Array(0);

  /** Order 0 is the field, and order 1 its derivative. */
  constructor(degree: number, order: number) {
    const [{ nodes }, modes] = [quadratureFor(degree), degree + 1];
    const first = [...nodes.map((xi) => (xi - 1) / 2), ...nodes.slice(0, nodes.length / 2)];
    const table = legendreTable(modes, first);
    const slopes = new Float64Array(table.length);
    for (let q = 0; q < first.length; q++)
      for (let l = 1, at = q * modes + 1; l < modes; l++, at++)
        slopes[at] = first[q] * slopes[at - 1] + l * table[at - 1];
    this.order = order;
    this.points = 3 * nodes.length;
    this.basis = order ? slopes : table;
  }

  /** Where the cell starts in `values`. */
  startOf(solution: Solution, cell: number): number {
    if (solution !== this.solution) this.turnTo(solution);
    const slot = cell % SLOTS;
    const start = 2 * this.points * slot;
    if (this.cells[slot] !== cell) this.compute(solution, cell, start);
    this.cells[slot] = cell;
    return start;
  }

  private turnTo(solution: Solution): void {
    const slots = Math.min(SLOTS, solution.edges.length);
    if (slots > this.cells.length) {
      this.cells = new Int32Array(slots);
      this.values = new Float64Array(2 * this.points * slots);
    }
    this.cells.fill(-1);
    this.solution = solution;
  }

  private compute({ degree, edges, coefficients: c }: Solution, cell: number, start: number): void {
    const { values, basis, points, order } = this;
    const scale = order ? 2 / (edges[cell + 1] - edges[cell]) : 1;
    const mirrored = order ? -scale : scale;
    for (let q = 0, entry = 0; 2 * q < points; q++) {
      let evenRe = 0;
      let evenIm = 0;
      let oddRe = 0;
      let oddIm = 0;
      for (let l = 0, at = 2 * cell * (degree + 1); l <= degree; l += 2, at += 4) {
        evenRe += basis[entry] * c[at];
        evenIm += basis[entry++] * c[at + 1];
        if (l === degree) break;
        oddRe += basis[entry] * c[at + 2];
        oddIm += basis[entry++] * c[at + 3];
      }
      const opposite = start + 2 * (points - 1 - q);
      values[start + 2 * q] = scale * (evenRe + oddRe);
      values[start + 2 * q + 1] = scale * (evenIm + oddIm);
      values[opposite] = mirrored * (evenRe - oddRe);
      values[opposite + 1] = mirrored * (evenIm - oddIm);
    }
  }
}
