/** From the vectors of linear-part.ts to the Gauss points, as [point][part], and back to integrals against the basis. */
import { gauss, legendreTable } from "../space/legendre.ts";
import { measureAt } from "../space/measure.ts";
import type { Mesh } from "../space/mesh.ts";
import { gaussPoints } from "../space/sampling.ts";
import type { Banded } from "./banded.ts";
import type { LinearPart } from "./linear-part.ts";
import type { Method } from "./model.ts";
import type { Vector } from "./vectors.ts";

export class Quadrature {
  readonly x: Float64Array;
  /** With the whole measure. */
  readonly weights: Float64Array;
  private readonly mesh: Mesh;
  private readonly modes: number;
  private readonly points: number;
  private readonly parts: number;
  /** [point][mode] */
  private readonly basis: Float64Array;
  /** The same with the weights, over h. A radial problem has such a table for each cell. */
  private readonly tests: Float64Array;

  constructor(mesh: Mesh, method: Method, parts: number, radial: number | null, linear: LinearPart) {
    const [modes, points, measure] = [method.degree + 1, method.quadrature, measureAt(radial)];
    const rule = gauss(points);
    const { x, weights } = gaussPoints({ degree: points - 1, edges: mesh.edges });
    const basis = legendreTable(modes, rule.nodes);
    this.mesh = mesh;
    this.modes = modes;
    this.points = points;
    this.parts = parts;
    this.x = x;
    this.weights = weights.map((weight, n) => weight * measure(x[n]));
    this.basis = basis;
    this.tests = new Float64Array(radial ? modes * x.length : basis.length).map((_, n) => {
      const [point, m] = [Math.floor(n / modes), n % modes];
      const [cell, q] = [Math.floor(point / points), point % points];
      if (!radial || !method.isRun) return (rule.weights[q] * measure(x[point]) * basis[q * modes + m]) / 2;
      // The run projects its explicit terms without the radial weight.
      const mass = linear.massIn(cell);
      let sum = 0;
      for (let l = 0; l < modes; l++) sum += mass[parts * (m * parts * modes + l)] * (l + 0.5) * basis[q * modes + l];
      return (rule.weights[q] * sum) / mesh.width(cell);
    });
  }

  valuesOf(u: Vector): Float64Array {
    const { modes, points, parts, basis, x } = this;
    const values = new Float64Array(parts * x.length);
    for (let first = 0, at = 0; first < u.length; first += parts * modes) {
      for (let q = 0; q < points; q++) {
        for (let part = 0; part < parts; part++) {
          let value = 0;
          for (let m = 0; m < modes; m++) value += basis[q * modes + m] * u[first + m * parts + part];
          values[at++] = value;
        }
      }
    }
    return values;
  }

  /** out += ∫f P_m */
  addTested(out: Vector, f: (point: number, part: number) => number): void {
    const { mesh, modes, points, parts, tests } = this;
    for (let cell = 0, point = 0; cell < mesh.cells; cell++) {
      const [h, first] = [mesh.width(cell), cell * parts * modes];
      for (let q = 0; q < points; q++, point++) {
        for (let part = 0, own = (point * modes) % tests.length; part < parts; part++) {
          const value = h * f(point, part);
          for (let m = 0; m < modes; m++) out[first + m * parts + part] += value * tests[own + m];
        }
      }
    }
  }

  /** Adds ∫f P_m P_l to a matrix, where one group of its rows meets one of its columns. */
  addProducts(
    matrix: Banded,
    [rows, columns]: [number, number],
    f: (point: number, rowPart: number, columnPart: number) => number,
  ): void {
    const { mesh, modes, points, parts, basis, tests } = this;
    const block = parts * modes;
    const [entries, values] = [new Float64Array(block * block), new Float64Array(points * modes)];
    for (let cell = 0; cell < mesh.cells; cell++) {
      const [h, own] = [mesh.width(cell), (cell * basis.length) % tests.length];
      for (let pair = 0; pair < parts * parts; pair++) {
        const [a, b] = [pair >> 1, pair & 1];
        let isZero = true;
        for (let q = 0, at = 0; q < points; q++) {
          const value = h * f(cell * points + q, a, b);
          isZero &&= value === 0;
          for (let m = 0; m < modes; m++, at++) values[at] = value * tests[own + at];
        }
        const end = isZero ? 0 : values.length;
        for (let m = 0; m < modes; m++) {
          for (let l = 0; l < modes; l++) {
            let sum = 0;
            for (let at = 0; at < end; at += modes) sum += values[at + m] * basis[at + l];
            entries[(m * parts + a) * block + l * parts + b] = sum;
          }
        }
      }
      matrix.addBlock(matrix.rowOf(cell, rows), matrix.rowOf(cell, columns), entries);
    }
  }
}
