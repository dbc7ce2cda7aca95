/**
 * The basis that the kernels work in: the eigenfunctions of a cell's stiffness ∫u′v′ with respect to its mass ∫uv.
 * Both matrices are diagonal in it, so an implicit stage costs O(k) a cell. Mode m has the parity of m, the modes of one
 * parity are ordered by eigenvalue, and each has the value 1 at the right end.
 */
import { once } from "../once.ts";
import { gauss, legendreValues } from "./legendre.ts";

/** On a cell of width 1. */
export interface Modes {
  count: number;
  /** ∫φ² */
  mass: number[];
  /** ∫φ′² */
  stiffness: number[];
  /** φ′ at the right end. */
  slope: number[];
  /** Matrices by rows, between coefficients in this basis and in Legendre's. */
  toLegendre: Float64Array;
  fromLegendre: Float64Array;
}

/** The eigenvectors of a symmetric matrix, by Jacobi's rotations, in order of eigenvalue. It overwrites the matrix. */
function eigenvectors(matrix: number[][]): number[][] {
  const vectors = matrix.map((_, r) => matrix.map((_, c) => Number(r === c)));
  const size = matrix.length;
  for (let sweep = 0; sweep < 8; sweep++) {
    for (let p = 0; p < size; p++) {
      for (let q = p + 1; q < size; q++) {
        const angle = Math.atan((2 * matrix[p][q]) / (matrix[q][q] - matrix[p][p])) / 2;
        const cos = Math.cos(angle);
        const sin = Math.sin(angle);
        const rotate = (first: number[], m: number, second: number[], n: number): void => {
          const a = first[m];
          first[m] = cos * a - sin * second[n];
          second[n] = sin * a + cos * second[n];
        };
        for (let r = 0; r < size; r++) rotate(matrix[r], p, matrix[r], q);
        for (let c = 0; c < size; c++) rotate(matrix[p], c, matrix[q], c);
        for (let c = 0; c < size; c++) rotate(vectors[p], c, vectors[q], c);
      }
    }
  }
  const order = matrix.map((_, n) => n).sort((a, b) => matrix[a][a] - matrix[b][b]);
  return order.map((n) => vectors[n]);
}

/** ∫P_l′P_m′ on a cell of width 1. */
function legendreStiffness(l: number, m: number): number {
  const lower = Math.min(l, m);
  return (l - m) % 2 ? 0 : 2 * lower * (lower + 1);
}

function sum(count: number, term: (n: number) => number): number {
  let total = 0;
  for (let n = 0; n < count; n++) total += term(n);
  return total;
}

function computeModes(count: number): Modes {
  const orders = Array.from({ length: count }, (_, l) => l);
  const shapes = [orders.map((l) => Number(l === 0))];
  for (const parity of [0, 1]) {
    const group = orders.filter((l) => l > 0 && l % 2 === parity);
    const scale = group.map((l) => Math.sqrt(2 * l + 1));
    const orthonormal = group.map((l, r) => group.map((m, c) => legendreStiffness(l, m) * scale[r] * scale[c]));
    eigenvectors(orthonormal).forEach((vector, n) => {
      const endValue = sum(group.length, (r) => vector[r] * scale[r]);
      shapes[group[n]] = orders.map((l) =>
        group.includes(l) ? (vector[group.indexOf(l)] * Math.sqrt(2 * l + 1)) / endValue : 0,
      );
    });
  }
  const mass = shapes.map((shape) => sum(count, (l) => shape[l] ** 2 / (2 * l + 1)));
  // φ′ = Σ_n 2(2n + 1) (φ_{n+1} + φ_{n+3} + …) P_n, so its square is a sum of positive terms.
  const tail = (shape: number[], n: number): number => sum(count, (l) => (l > n && (l - n) % 2 ? shape[l] : 0));
  return {
    count,
    mass,
    stiffness: shapes.map((shape) => sum(count, (n) => 4 * (2 * n + 1) * tail(shape, n) ** 2)),
    slope: shapes.map((shape) => sum(count, (l) => shape[l] * l * (l + 1))),
    toLegendre: Float64Array.from(orders.flatMap((l) => shapes.map((shape) => shape[l]))),
    fromLegendre: Float64Array.from(shapes.flatMap((shape, m) => shape.map((c, l) => c / (2 * l + 1) / mass[m]))),
  };
}

const known: Modes[] = [];

export function modesOfDegree(degree: number): Modes {
  known[degree] ??= computeModes(degree + 1);
  return known[degree];
}

const legendre: Modes[] = [];

/** Legendre's polynomials in the same form, for operators that no basis makes diagonal. Their derivatives are exact. */
export function legendreModes(degree: number): Modes {
  const orders = Array.from({ length: degree + 1 }, (_, l) => l);
  const identity = (): Float64Array => Float64Array.from(orders.flatMap((l) => orders.map((m) => Number(l === m))));
  legendre[degree] ??= {
    count: degree + 1,
    mass: orders.map((l) => 1 / (2 * l + 1)),
    stiffness: orders.map((l) => legendreStiffness(l, l)),
    slope: orders.map((l) => l * (l + 1)),
    toLegendre: identity(),
    fromLegendre: identity(),
  };
  return legendre[degree];
}

const derivatives = new Map<Modes, Float64Array>();

/** From the coefficients of u to those of u′, by rows. P_n′ = Σ 2(2l + 1)P_l over l = n − 1, n − 3, … */
export function derivativeIn(modes: Modes): Float64Array {
  const { count, toLegendre, fromLegendre } = modes;
  const slope = (l: number, m: number): number =>
    2 * (2 * l + 1) * sum(count, (n) => (n > l && (n - l) % 2 ? toLegendre[n * count + m] : 0));
  return once(derivatives, modes, () =>
    toLegendre.map((_, at) => sum(count, (l) => fromLegendre[at - (at % count) + l] * slope(l, at % count))),
  );
}

/** φ₀(ξ) … φ_k(ξ) */
export function modeValues({ count, toLegendre }: Modes, xi: number): number[] {
  const legendre = legendreValues(count, xi);
  return legendre.map((_, m) => sum(count, (l) => toLegendre[l * count + m] * legendre[l]));
}

const tables = new Map<Modes, Map<number, number[][]>>();

/** The modes at the points of a Gauss rule, as [point][mode]. */
export function modesAtPoints(modes: Modes, points: number): number[][] {
  const own = once(tables, modes, () => new Map());
  return once(own, points, () => gauss(points).nodes.map((xi) => modeValues(modes, xi)));
}
