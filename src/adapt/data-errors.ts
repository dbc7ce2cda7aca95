/** Errors of projected data that the projection's own samples cannot show. Coefficients are Legendre's, as [cell][mode][re, im]. */
import type { SampleArrays } from "../problem/initial.ts";
import { valueInCell } from "../space/legendre.ts";
import { intervalOf, type Mesh } from "../space/mesh.ts";

/** ∫|u − Pu|² on each cell, summed over a table's points. */
export function misfits({ x, re, im }: SampleArrays, { edges, cells }: Mesh, coefficients: Float64Array): Float64Array {
  const squares = new Float64Array(cells);
  const modes = coefficients.length / (2 * cells);
  for (let n = 0, cell = intervalOf(edges, x[0]); n < x.length; n++) {
    if (x[n] < edges[0] || x[n] > edges[cells]) continue;
    while (x[n] > edges[cell + 1]) cell++;
    const width = edges[cell + 1] - edges[cell];
    const xi = (2 * (x[n] - edges[cell])) / width - 1;
    const value = valueInCell(coefficients, modes - 1, cell, xi);
    const missedRe = re[n] - value.re;
    const missedIm = im[n] - value.im;
    const spacing = (x[Math.min(n + 1, x.length - 1)] - x[Math.max(n - 1, 0)]) / 2;
    squares[cell] += Math.min(spacing, width) * (missedRe * missedRe + missedIm * missedIm);
  }
  return squares;
}

/** The relative L2 norm of the noise ε|x| u_x/2 that the rounding of x leaves in any data. */
export function roundingOfData(mesh: Mesh, coefficients: Float64Array): number {
  const size = coefficients.length / mesh.cells;
  let [noise, mass] = [0, 0];
  for (let cell = 0; cell < mesh.cells; cell++) {
    const [width, place] = [mesh.width(cell), mesh.centre(cell)];
    for (let n = 0; n < size; n++) {
      const [l, square] = [n >> 1, coefficients[cell * size + n] ** 2];
      noise += (place * place * square * 2 * l * (l + 1)) / width;
      mass += (square * width) / (2 * l + 1);
    }
  }
  return (Number.EPSILON / 2) * Math.sqrt(noise / mass) || 0;
}
