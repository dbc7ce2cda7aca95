/** The measure of integrals over the domain: dx, or for radial symmetry in n dimensions the area of the sphere times dr. */
import * as C from "../problem/expression/complex.ts";
import * as R from "../problem/expression/real.ts";

/** Γ(z) for z > 0, by Stirling's series far enough to the right. */
function gamma(z: number): number {
  if (z < 20) return gamma(z + 1) / z;
  const series = [1 / 12, -1 / 360, 1 / 1260, -1 / 1680, 1 / 1188].reduce((sum, c, n) => sum + c / z ** (2 * n + 1), 0);
  return Math.sqrt((2 * Math.PI) / z) * z ** z * Math.exp(-z) * Math.exp(series);
}

/** Of the unit sphere in n dimensions: 2, 2π, 4π, … */
export function sphereArea(n: number): number {
  if (n > 2) return (2 * Math.PI * sphereArea(n - 2)) / (n - 2);
  return n === 1 ? 2 : n === 2 ? 2 * Math.PI : (2 * Math.PI ** (n / 2)) / gamma(n / 2);
}

export function measureAt(radial: number | null): (x: number) => number {
  const area = radial ? sphereArea(radial) : 1;
  return (x) => area * x ** ((radial ?? 1) - 1);
}

/** The same as an expression of x. */
export function measureOf(radial: number | null): R.Real {
  if (!radial) return R.ONE;
  return R.mul(R.constant(sphereArea(radial)), C.pow(C.real(R.variable("x")), C.number(radial - 1), C.REAL_ONLY).re);
}

export function shellVolume(inner: number, outer: number, radial: number): number {
  return (sphereArea(radial) * (outer ** radial - Math.max(0, inner) ** radial)) / radial;
}
