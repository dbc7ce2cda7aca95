/** Arithmetic on single complex numbers. */
import { modulus } from "../problem/expression/operations.ts";
import type { ComplexNumber as Complex } from "../problem/expression/real.ts";

export type { Complex };

export const ORIGIN: Complex = { re: 0, im: 0 };

export function abs({ re, im }: Complex): number {
  return modulus(re, im);
}

export function distance(a: Complex, b: Complex): number {
  return modulus(a.re - b.re, a.im - b.im);
}

export function conj({ re, im }: Complex): Complex {
  return { re, im: -im };
}

export function plus(a: Complex, b: Complex): Complex {
  return { re: a.re + b.re, im: a.im + b.im };
}

export function minus(a: Complex, b: Complex): Complex {
  return { re: a.re - b.re, im: a.im - b.im };
}

export function times(a: Complex, b: Complex): Complex {
  return { re: a.re * b.re - a.im * b.im, im: a.re * b.im + a.im * b.re };
}

export function over(a: Complex, b: Complex): Complex {
  const size = abs(b);
  const { re, im } = times(a, { re: b.re / size, im: -b.im / size });
  return { re: re / size, im: im / size };
}

/** e^{i angle} */
export function turn(angle: number): Complex {
  return { re: Math.cos(angle), im: Math.sin(angle) };
}
