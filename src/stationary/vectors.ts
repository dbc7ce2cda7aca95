export type Vector = Float64Array;

export function dot(a: Vector, b: Vector): number {
  let sum = 0;
  for (let n = 0; n < a.length; n++) sum += a[n] * b[n];
  return sum;
}

/** a + factor · b */
export function plus(a: Vector, factor: number, b: Vector): Vector {
  const sum = new Float64Array(a.length);
  for (let n = 0; n < a.length; n++) sum[n] = a[n] + factor * b[n];
  return sum;
}

/** Multiplies in place. */
export function scale(a: Vector, factor: number): Vector {
  for (let n = 0; n < a.length; n++) a[n] *= factor;
  return a;
}

/** out[first…] += matrix × u[from…], for a matrix by rows. */
export function addProduct(out: Vector, first: number, rows: number, matrix: Vector, u: Vector, from: number): void {
  const end = from + matrix.length / rows;
  for (let r = 0, at = 0; r < rows; r++) {
    let sum = 0;
    for (let c = from; c < end; c++) sum += matrix[at++] * u[c];
    out[first + r] += sum;
  }
}

/** A vector of the same length that has a share of every mode. */
export function scattered(like: Vector): Vector {
  return like.map((_, n) => Math.sin(n * n + 1));
}
