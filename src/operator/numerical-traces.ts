/**
 * The numerical traces of the ultra-weak scheme. A term of order p needs u and its first p − 1 derivatives at each edge,
 * and takes their means plus a p × p matrix Φ times their jumps. Φ = −½ takes the value from the left, and ½ from the right.
 */
import type { ComplexNumber } from "../problem/expression/real.ts";
import type { Flux } from "../space/flux.ts";
import { Matrix } from "../space/matrix.ts";

function diagonal(...entries: number[]): Matrix {
  return Matrix.from(entries.length, entries.length, (row, column) => (row === column ? entries[row] : 0));
}

/** Everything from one side: −1 is the left, and 0 takes the means. */
export function oneSided(order: number, side: number): Matrix {
  return Matrix.identity(order).scaled(side / 2);
}

/** The paper's fluxes, for u and p u_x. `p` is the mean of both sides. */
export function secondOrder({ alpha1, alpha2, beta1, beta2 }: Flux, p: ComplexNumber): Matrix {
  const size = p.re ** 2 + p.im ** 2 || Infinity;
  const times = (z: ComplexNumber, re: number, im: number): ComplexNumber => ({
    re: z.re * re - z.im * im,
    im: z.re * im + z.im * re,
  });
  return Matrix.of([
    [alpha2, times(beta2, p.re / size, -p.im / size)],
    [times(beta1, p.re, p.im), alpha1],
  ]);
}

/** For u_t = c u_xxx, after Cheng and Shu (Math. Comp. 77, 2008). u_x and u_xx come from the side that dissipates, and u from the other. */
export function thirdOrder(c: number): Matrix {
  const side = c > 0 ? -0.5 : 0.5;
  return diagonal(-side, c ? side : 0, side);
}

/**
 * Alternating traces are symmetric and round little. Diffusion needs a positive operator too, so it takes the means, with
 * penalties on [u] and [u_x] that outweigh them on cells of width h.
 */
export function fourthOrder(diffuses: boolean, degree: number, h: number): Matrix {
  if (!diffuses) return diagonal(-0.5, -0.5, 0.5, 0.5);
  const penalty = (degree + 1) ** 2 / h;
  const matrix = new Matrix(4, 4);
  matrix.addAt(2, 1, 2 * penalty, 0);
  matrix.addAt(3, 0, -2 * penalty ** 3, 0);
  return matrix;
}
