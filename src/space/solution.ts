import { InputError } from "../errors.ts";
import { asNumber, asNumbers } from "../problem/arguments.ts";
import type { ComplexNumber } from "../problem/expression/real.ts";
import type { SampleArrays } from "../problem/initial.ts";
import type { NumberInput } from "../problem/input.ts";
import { gauss, legendreTable, transformEach, valueInCell } from "./legendre.ts";
import { measureAt } from "./measure.ts";
import { intervalOf } from "./mesh.ts";
import { spectrumAt } from "./spectrum.ts";

/** A polynomial on each cell. It owns its arrays: nothing that a solver does later changes them. */
export class Solution {
  readonly time: number;
  readonly degree: number;
  /** The N + 1 cell edges. */
  readonly edges: Float64Array;
  /** Legendre coefficients as [cell][mode][re, im], which is NumPy's complex128 of shape (N, k + 1). */
  readonly coefficients: Float64Array;
  /** The dimension of a radially symmetric problem, whose norms it decides. */
  declare readonly radial?: number;

  constructor(time: number, edges: Float64Array, coefficients: Float64Array, radial?: number | null) {
    if (radial) this.radial = radial;
    this.time = time;
    this.degree = coefficients.length / (2 * (edges.length - 1)) - 1;
    this.edges = edges;
    this.coefficients = coefficients;
  }

  private inCell(cell: number, xi: number): ComplexNumber {
    return valueInCell(this.coefficients, this.degree, cell, xi);
  }

  /** The value at x. On an edge between two cells, it is the mean of both sides. */
  at(point: NumberInput): ComplexNumber {
    const x = asNumber(point, "x");
    const { edges } = this;
    const a = edges[0];
    const b = edges[edges.length - 1];
    const slack = 2 * Number.EPSILON * Math.max(Math.abs(a), Math.abs(b));
    if (!(x >= a - slack && x <= b + slack)) throw new InputError("x", `expected a point of [${a}, ${b}], found ${x}`);
    const cell = intervalOf(edges, x + slack);
    if (cell === 0 || x > edges[cell] + slack)
      return this.inCell(cell, (2 * (x - edges[cell])) / (edges[cell + 1] - edges[cell]) - 1);
    const [left, right] = [this.inCell(cell - 1, 1), this.inCell(cell, -1)];
    return { re: (left.re + right.re) / 2, im: (left.im + right.im) / 2 };
  }

  /** The values at many points, in the form that `initial` takes. */
  sample(xs: ArrayLike<NumberInput> | Iterable<NumberInput>): SampleArrays {
    const x = asNumbers(xs, "x");
    const [re, im] = [new Float64Array(x.length), new Float64Array(x.length)];
    for (let n = 0; n < x.length; n++) ({ re: re[n], im: im[n] } = this.at(x[n]));
    return { x, re, im };
  }

  /** The Fourier transform ∫u e^{−ikx} dx over the domain, exact for the polynomials at any k. */
  spectrum(ks: ArrayLike<number>): { k: Float64Array; re: Float64Array; im: Float64Array } {
    const k = asNumbers(ks, "k");
    if (!k.every(Number.isFinite)) throw new InputError("k", "expected finite wavenumbers");
    const values = spectrumAt(this, k);
    return { k, re: k.map((_, n) => values[2 * n]), im: k.map((_, n) => values[2 * n + 1]) };
  }
}

/** u_x, cell by cell. P_l′ = Σ (2m + 1) P_m over m = l − 1, l − 3, … */
export function slopeOf({ time, edges, degree, coefficients, radial }: Solution): Solution {
  const slopes = new Float64Array(coefficients.length);
  const perCell = 2 * (degree + 1);
  for (let cell = 0; cell < edges.length - 1; cell++) {
    const tails = [0, 0, 0, 0];
    for (let n = perCell - 3; n >= 0; n--) {
      tails[n % 4] += coefficients[cell * perCell + n + 2];
      slopes[cell * perCell + n] = (2 * (2 * (n >> 1) + 1) * tails[n % 4]) / (edges[cell + 1] - edges[cell]);
    }
  }
  return new Solution(time, edges, slopes, radial);
}

/** ∫ Im(ū u_x), cell by cell. ∫P_l P_m′ is 2 where m − l is positive and odd, and otherwise 0. */
export function momentum(solution: Solution): number {
  if (solution.radial) return innerProduct(solution, slopeOf(solution)).im;
  const { degree, coefficients: c } = solution;
  let sum = 0;
  for (let first = 0; first < c.length; first += 2 * (degree + 1)) {
    for (let m = first + 2; m <= first + 2 * degree; m += 2) {
      for (let l = m - 2; l >= first; l -= 4) sum += 2 * (c[l] * c[m + 1] - c[l + 1] * c[m]);
    }
  }
  return sum;
}

type Polynomials = Pick<Solution, "degree" | "edges" | "coefficients" | "radial">;

/** ∫ā b over the whole measure, for two solutions on one mesh. */
function innerProduct(a: Polynomials, b: Polynomials): ComplexNumber {
  const { degree, edges, radial = null } = a;
  const [modes, measure] = [degree + 1, measureAt(radial)];
  const { nodes, weights } = gauss(Number.isInteger(radial ?? 1) ? modes + Math.floor((radial ?? 1) / 2) : 64);
  const table = legendreTable(modes, nodes);
  const [u, v] = [a, b].map(() => new Float64Array(2 * nodes.length));
  const sum = { re: 0, im: 0 };
  for (let cell = 0; cell < edges.length - 1; cell++) {
    const half = (edges[cell + 1] - edges[cell]) / 2;
    transformEach(table, modes, a.coefficients.subarray(2 * modes * cell), u, 1);
    transformEach(table, modes, b.coefficients.subarray(2 * modes * cell), v, 1);
    for (let q = 0; q < nodes.length; q++) {
      const weight = half * weights[q] * measure(edges[cell] + half * (1 + nodes[q]));
      sum.re += weight * (u[2 * q] * v[2 * q] + u[2 * q + 1] * v[2 * q + 1]);
      sum.im += weight * (u[2 * q] * v[2 * q + 1] - u[2 * q + 1] * v[2 * q]);
    }
  }
  return sum;
}

/** The L2 norm of the Legendre modes from `lowest` up. */
export function l2Norm(solution: Solution, lowest = 0): number {
  const { degree, edges, coefficients: c, radial } = solution;
  if (radial) {
    const high = { ...solution, coefficients: c.map((value, n) => ((n >> 1) % (degree + 1) < lowest ? 0 : value)) };
    return Math.sqrt(innerProduct(high, high).re);
  }
  let sum = 0;
  for (let cell = 0; cell < edges.length - 1; cell++) {
    for (let l = lowest, at = 2 * (cell * (degree + 1) + l); l <= degree; l++, at += 2) {
      sum += ((edges[cell + 1] - edges[cell]) * (c[at] ** 2 + c[at + 1] ** 2)) / (2 * l + 1);
    }
  }
  return Math.sqrt(sum);
}

/** The one with the largest mean of |u|². */
export function largestCell({ degree, edges, coefficients: c }: Solution): number {
  let [best, largest] = [0, 0];
  for (let cell = 0, at = 0; cell < edges.length - 1; cell++) {
    let meanSquare = 0;
    for (let l = 0; l <= degree; l++, at += 2) meanSquare += (c[at] ** 2 + c[at + 1] ** 2) / (2 * l + 1);
    if (meanSquare > largest) [best, largest] = [cell, meanSquare];
  }
  return best;
}
