/**
 * The tableaus of Radau IIA and Gauss collocation, computed to about 40 digits.
 *
 * Write P_m for the Legendre polynomials on [0, 1]. The nodes are the roots of P_s − P_{s−1} or of P_s. A integrates from 0
 * at the nodes, and ∫P_m = (P_{m+1} − P_{m−1})/(4m + 2) with P_{−1} = −1, so in that basis it is tridiagonal.
 */
import type { Long } from "../long-numbers.ts";
import { once } from "../once.ts";
import type { ComplexNumber } from "../problem/expression/real.ts";
import type { CollocationName } from "../problem/input.ts";
import { F, inverse, legendreAt, type Matrix, product, transposed } from "./long-matrices.ts";

export interface CollocationTableau {
  stages: number;
  order: number;
  nodes: number[];
  /** Matrices lie by rows. */
  a: Float64Array;
  /** The step ends at u + Σ endWeights_i (Y_i − u). */
  endWeights: number[];
  /** The Legendre coefficients of the polynomial through u and the stages, from those s + 1 values. */
  toLegendre: Float64Array;
  /** Of A: each conjugate pair with its upper member first, and then any real one. */
  eigenvalues: ComplexNumber[];
  /** T, T⁻¹ and ΛT⁻¹ with A = TΛT⁻¹ and T⁻¹1 = 1. A conjugate pair's column or row is given as its real and imaginary part. */
  fromEigenbasis: Float64Array;
  toEigenbasis: Float64Array;
  forcingToEigenbasis: Float64Array;
  /** How much T magnifies rounding. */
  condition: number;
}

const toNumber = (value: bigint): number => F.toNumber(value);

function upTo(count: number): number[] {
  return Array.from({ length: count }, (_, n) => n);
}

/** P_0 … P_degree */
function legendre(degree: number, time: bigint): bigint[] {
  return legendreAt(degree, 2n * time - F.one);
}

/** By the secant method, from the asymptotic places of the roots. */
function nodesOf(name: CollocationName, stages: number): bigint[] {
  const value = (time: bigint): bigint => {
    const [before, last] = legendre(stages, time).slice(-2);
    return name === "radau" ? last - before : last;
  };
  return upTo(stages).map((i) => {
    if (name === "radau" && i === stages - 1) return F.one;
    const guess = Math.sin((Math.PI * (i + 0.75)) / (2 * stages + (name === "gauss" ? 1 : 0))) ** 2;
    let [earlier, time] = [F.of(0.999 * guess), F.of(guess)];
    for (
      let [old, now] = [value(earlier), value(time)];
      now !== old && now ** 2n > 1n << 24n;
      [old, now] = [now, value(time)]
    )
      [earlier, time] = [time, time - (now * (time - earlier)) / (now - old)];
    return time;
  });
}

/** The nodes and A in full precision, and the weights as in `CollocationTableau`. */
export function exactTableau(
  name: CollocationName,
  stages: number,
): { nodes: bigint[]; a: Matrix; toLegendre: Matrix; endWeights: bigint[] } {
  const nodes = nodesOf(name, stages);
  const values = nodes.map((node) => legendre(stages, node));
  const integrals = values.map((p) =>
    upTo(stages).map((m) => (p[m + 1] - (m ? p[m - 1] : -F.one)) / BigInt(4 * m + 2)),
  );
  const toLegendre = inverse([legendre(stages, 0n), ...values]);
  return {
    nodes,
    a: product(integrals, inverse(values.map((p) => p.slice(0, stages)))),
    toLegendre,
    endWeights: upTo(stages).map((i) =>
      name === "radau" ? (i === stages - 1 ? F.one : 0n) : toLegendre.reduce((sum, row) => sum + row[i + 1], 0n),
    ),
  };
}

/** An eigenvector is Σ (4m + 2) y_m P_m, with y_{m+1} = y_{m−1} − (4m + 2) λ y_m. `misfit` vanishes at an eigenvalue. */
function recurrence(name: CollocationName, stages: number, lambda: Long): { y: Long[]; misfit: Long } {
  const y: Long[] = [[F.one, 0n]];
  for (let m = 0; m < stages; m++) {
    const [before, [re, im]] = [y[Math.max(0, m - 1)], F.complexTimes(lambda, y[m])];
    y.push([before[0] - BigInt(4 * m + 2) * re, before[1] - BigInt(4 * m + 2) * im]);
  }
  const [before, last] = y.slice(-2);
  return { y, misfit: name === "radau" ? [last[0] + before[0], last[1] + before[1]] : last };
}

/** Those with Im λ ≥ 0, the real one last, by Weierstrass's simultaneous iteration. Their inverses lie near an arc. */
function eigenvaluesOf(name: CollocationName, stages: number): Long[] {
  const leading = upTo(stages).reduce((all, m) => all * BigInt(-4 * m - 2), F.one);
  const guesses = upTo(Math.ceil(stages / 2)).map((j) => {
    const angle = (1.4 * (stages - 1 - 2 * j)) / (stages + 1);
    return F.complex(Math.cos(angle) / (1.5 * stages), Math.sin(angle) / (1.5 * stages));
  });
  const monic = (root: Long): Long => F.complexOver(recurrence(name, stages, root).misfit, [leading, 0n]);
  const mirrored = (roots: Long[]): Long[] => roots.slice(0, stages >> 1).map(([re, im]) => [re, -im]);
  return F.roots(monic, guesses, F.one >> 75n, mirrored).map(([re, im], j) => [re, j < stages >> 1 ? im : 0n]);
}

function computeTableau(name: CollocationName, stages: number): CollocationTableau {
  const { nodes, a, toLegendre, endWeights } = exactTableau(name, stages);
  const roots = eigenvaluesOf(name, stages);
  const values = nodes.map((node) => legendre(stages, node).slice(0, stages));
  const inRealForm = (lines: Long[][]): Matrix =>
    lines.flatMap((line) => [0, 1].map((part) => line.map((z) => z[part]))).slice(0, stages);
  const scaled = (line: Long[], factor: Long): Long[] => line.map((z) => F.complexTimes(z, factor));

  const vectors = roots.map((root) => {
    const { y } = recurrence(name, stages, root);
    const part = (p: bigint[], n: number): bigint =>
      F.dot(
        p,
        y.map((z, m) => BigInt(4 * m + 2) * z[n]),
      );
    return values.map((p): Long => [part(p, 0), part(p, 1)]);
  });
  // The inverse of the real form gives each pair's sum and i times its difference.
  const mixed = inverse(transposed(inRealForm(vectors)));
  const duals = roots.map((_, j) =>
    upTo(stages).map(
      (i): Long => (2 * j + 1 < stages ? [mixed[2 * j][i] / 2n, -mixed[2 * j + 1][i] / 2n] : [mixed[2 * j][i], 0n]),
    ),
  );
  const sums = duals.map((row) => row.reduce((sum, z): Long => [sum[0] + z[0], sum[1] + z[1]]));
  const rows = duals.map((row, j) => scaled(row, F.complexOver([F.one, 0n], sums[j])));
  const rounded = (matrix: Matrix): Float64Array => Float64Array.from(matrix.flat(), toNumber);
  const fromEigenbasis = rounded(transposed(inRealForm(vectors.map((vector, j) => scaled(vector, sums[j])))));
  return {
    stages,
    order: name === "radau" ? 2 * stages - 1 : 2 * stages,
    nodes: nodes.map(toNumber),
    a: rounded(a),
    endWeights: endWeights.map(toNumber),
    toLegendre: rounded(toLegendre),
    eigenvalues: roots
      .flatMap(([re, im]) => [1, -1].map((sign) => ({ re: F.toNumber(re), im: sign * F.toNumber(im) })))
      .slice(0, stages),
    fromEigenbasis,
    toEigenbasis: rounded(inRealForm(rows)),
    forcingToEigenbasis: rounded(inRealForm(rows.map((row, j) => scaled(row, roots[j])))),
    condition: 2 * Math.hypot(...fromEigenbasis.slice(-stages)),
  };
}

const tableaus = new Map<string, CollocationTableau>();

export function collocationTableau(name: CollocationName, stages: number): CollocationTableau {
  return once(tableaus, `${name} ${stages}`, () => computeTableau(name, stages));
}
