/** Legendre polynomials on [−1, 1], and Gauss quadrature. */
import { once } from "../once.ts";

/** P₀(ξ) … P_{count−1}(ξ) */
export function legendreValues(count: number, xi: number): number[] {
  const values = [1];
  for (let l = 1; l < count; l++)
    values.push(((2 * l - 1) * xi * values[l - 1] - (l > 1 ? (l - 1) * values[l - 2] : 0)) / l);
  return values;
}

/** Σ c_l P_l(ξ) in one cell of coefficients that lie as [cell][mode][re, im]. It is called for every point, so it builds no table. */
export function valueInCell(
  coefficients: Float64Array,
  degree: number,
  cell: number,
  xi: number,
): { re: number; im: number } {
  let re = 0;
  let im = 0;
  for (let l = 0, at = 2 * cell * (degree + 1), before = 0, legendre = 1; l <= degree; l++, at += 2) {
    re += legendre * coefficients[at];
    im += legendre * coefficients[at + 1];
    const next = ((2 * l + 1) * xi * legendre - l * before) / (l + 1);
    before = legendre;
    legendre = next;
  }
  return { re, im };
}

export interface Quadrature {
  /** Ascending. */
  nodes: readonly number[];
  /** They sum to 2. */
  weights: readonly number[];
}

const rules = new Map<number, Quadrature>();

export function gauss(count: number): Quadrature {
  const known = rules.get(count);
  if (known) return known;
  const nodes = Array<number>(count);
  const weights = Array<number>(count);
  for (let q = 0; 2 * q < count; q++) {
    let xi = 2 * q + 1 === count ? 0 : Math.cos((Math.PI * (q + 0.75)) / (count + 0.5));
    let slope = 0;
    // Newton's method; from this start, six steps reach round-off.
    for (let iteration = 0; iteration < 7; iteration++) {
      const [previous, value] = legendreValues(count + 1, xi).slice(-2);
      slope = (count * (previous - xi * value)) / ((1 - xi) * (1 + xi));
      xi -= value / slope;
    }
    nodes[q] = -xi;
    nodes[count - 1 - q] = xi;
    weights[q] = weights[count - 1 - q] = 2 / ((1 - xi) * (1 + xi) * slope * slope);
  }
  rules.set(count, { nodes, weights });
  return { nodes, weights };
}

/** The polynomials at each node, as [node][mode]. */
export function legendreTable(modes: number, nodes: readonly number[]): Float64Array {
  const table = new Float64Array(modes * nodes.length);
  for (let q = 0; q < nodes.length; q++) table.set(legendreValues(modes, nodes[q]), modes * q);
  return table;
}

const gaussTables = new Map<number, Float64Array>();

/** The same at as many Gauss points as there are modes. It is shared, so it must not be changed. */
export function gaussTable(modes: number): Float64Array {
  return once(gaussTables, modes, () => legendreTable(modes, gauss(modes).nodes));
}

/** Multiplies `count` complex vectors, stored one after another as (re, im), by a real matrix given by rows. */
export function transformEach(
  matrix: Float64Array,
  columns: number,
  input: Float64Array,
  output: Float64Array,
  count: number,
): void {
  for (let cell = 0, out = 0; cell < count; cell++) {
    for (let entry = 0; entry < matrix.length; out += 2) {
      let re = 0;
      let im = 0;
      for (let at = 2 * cell * columns, end = at + 2 * columns; at < end; at += 2, entry++) {
        re += matrix[entry] * input[at];
        im += matrix[entry] * input[at + 1];
      }
      output[out] = re;
      output[out + 1] = im;
    }
  }
}
