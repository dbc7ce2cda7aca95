/**
 * The numerical traces of the ultra-weak scheme. A term of order p needs u and its first p − 1 derivatives at each edge,
 * and takes their means plus a p × p matrix Φ times their jumps. Φ = −½ takes the value from the left, and ½ from the right.
 */
import type { ComplexNumber } from "../problem/expression/real.ts";
import type { Flux } from "../space/flux.ts";
import { Matrix } from "../space/matrix.ts";
import { endDerivative } from "./derivatives.ts";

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

/** The largest |w⁽ᵒʳᵈᵉʳ⁾|² at an end of a cell of width 1, over all polynomials w of this degree and of norm 1. */
function traceBound(degree: number, order: number): number {
  return degree < order ? 0 : traceBound(degree - 1, order) + (2 * degree + 1) * endDerivative(degree, order, 1) ** 2;
}

/**
 * For u_t = c ∂ᵖu with any p, where `c` is the real part. The lower half of the traces comes from the left and the upper half from
 * the right, which makes an even order symmetric. The middle one of an odd order comes from the side that dissipates.
 *
 * Diffusion of order 2q needs a positive form too. Beside ‖u⁽ᵠ⁾‖² it has 2[u⁽ˢ⁾]u⁽ᵖ⁻¹⁻ˢ⁾ for each s < q, of either sign. By
 * Cauchy's inequality, penalties on [u⁽ˢ⁾]² of q times the bound on those traces outweigh them, and these are twice that.
 */
export function alternating(order: number, c: number, degree: number, h: number): Matrix {
  const q = order >> 1;
  const sides = Array.from({ length: order }, (_, r) => Math.sign(2 * r + 1 - order || c * (-1) ** q));
  const matrix = diagonal(...sides.map((side) => side / 2));
  for (let s = 0; c && order === 2 * q && s < q; s++) {
    const penalty = (2 * q * traceBound(degree - q, q - 1 - s)) / h ** (order - 1 - 2 * s);
    matrix.addAt(order - 1 - s, s, (-1) ** (q + s + 1) * penalty, 0);
  }
  return matrix;
}
