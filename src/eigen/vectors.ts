/** Long complex vectors, as (re, im). */
import type { Complex } from "./numbers.ts";

export function sum(values: ArrayLike<number>): number {
  let total = 0;
  for (let n = 0; n < values.length; n++) total += values[n];
  return total;
}

/** Σ ā b */
export function dot(a: Float64Array, b: Float64Array): Complex {
  let re = 0;
  let im = 0;
  for (let n = 0; n < a.length; n += 2) {
    re += a[n] * b[n] + a[n + 1] * b[n + 1];
    im += a[n] * b[n + 1] - a[n + 1] * b[n];
  }
  return { re, im };
}

export function normOf(vector: Float64Array): number {
  return Math.sqrt(dot(vector, vector).re);
}

/** Times a number, and added to `base` if there is one. */
export function scaled(vector: Float64Array, { re, im }: Complex, base?: Float64Array): Float64Array {
  const out = base?.slice() ?? new Float64Array(vector.length);
  for (let n = 0; n < out.length; n += 2) {
    out[n] += re * vector[n] - im * vector[n + 1];
    out[n + 1] += re * vector[n + 1] + im * vector[n];
  }
  return out;
}

export function unit(vector: Float64Array): Float64Array {
  return scaled(vector, { re: 1 / normOf(vector), im: 0 });
}

/** Less its parts along some orthonormal vectors. */
export function outside(vector: Float64Array, basis: readonly Float64Array[]): Float64Array {
  return basis.reduce((rest, own) => {
    const { re, im } = dot(own, rest);
    return scaled(own, { re: -re, im: -im }, rest);
  }, vector);
}
