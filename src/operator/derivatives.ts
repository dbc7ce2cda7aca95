/** Derivatives in Legendre's basis, on a cell of width 1. All their entries are whole numbers. */
import { once } from "../once.ts";
import { Matrix } from "../space/matrix.ts";
import { derivativeIn, legendreModes } from "../space/modes.ts";

/** Which end of a cell: −1 is the left. */
export type End = -1 | 1;
export const ENDS = [-1, 1] as const;

/** The derivative of P_l of some order at an end: (l + order)! / (order! (l − order)!), with the sign of its parity. */
export function endDerivative(l: number, order: number, end: End): number {
  let value = end ** (l + order);
  for (let j = 1; j <= order; j++) value = (value * (l + j) * (l + 1 - j)) / j;
  return value;
}

const known = new Map<string, Matrix>();

/** From the coefficients of u to those of a derivative. */
export function derivativeMatrix(modes: number, order: number): Matrix {
  return once(known, `${modes} ${order}`, () =>
    order > 1
      ? derivativeMatrix(modes, order - 1).times(derivativeMatrix(modes, 1))
      : Matrix.from(modes, modes, (l, m) => derivativeIn(legendreModes(modes - 1))[l * modes + m]),
  );
}

/** The derivatives of the given orders at one end of a cell of width h, as rows. */
export function endTraces(modes: number, orders: readonly number[], end: End, h: number): Matrix {
  return Matrix.from(orders.length, modes, (row, l) => endDerivative(l, orders[row], end) / h ** orders[row]);
}
