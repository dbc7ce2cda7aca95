/**
 * The frequencies of the scheme on a uniform periodic mesh.
 *
 * A mode whose cells differ by the factor z = e^{iκh} has h²c′ = i d (V + G F) c on one cell. V is the volume term, which
 * lowers the degree. F gives ũ and û at the right edge, and G tests them at both edges. So the characteristic polynomial
 * is λ^(k+1) det(I − Σ_j F V^j G / λ^(j+1)), a determinant of size 2. The physical root is −(κh)² up to a term in
 * (κh)^(2k+2), beside entries of size k⁴, so the arithmetic gets as many digits as that takes.
 */
import { derivativeMatrix, endDerivative } from "../operator/derivatives.ts";
import type { ComplexNumber } from "../problem/expression/real.ts";
import type { Flux } from "../space/flux.ts";
import { type Long, LongArithmetic, minus, scaled, sum, ZERO } from "./long-numbers.ts";

export interface Dispersion {
  wavenumber: number;
  /** The k + 1 values of ω for which a mode varies as e^{i(κx − ωt)}, nearest to dκ² first. */
  frequencies: ComplexNumber[];
  /** The first less dκ², with digits of its own. */
  error: ComplexNumber;
}

export interface UniformScheme {
  flux: Flux;
  h: number;
  degree: number;
  dispersion: ComplexNumber;
}

function characteristicPolynomial(long: LongArithmetic, { flux, h, degree }: UniformScheme, z: Long): Long[] {
  const modes = Array.from({ length: degree + 1 }, (_, l) => l);
  const { one } = long;
  // (2m + 1)∫P_l P_m″, the ultra-weak term inside a cell.
  const volume = (m: number, l: number): number =>
    ((2 * m + 1) * derivativeMatrix(degree + 1, 2).at(l, m).re) / (2 * l + 1);
  const [alpha1, alpha2, beta1, beta2] = [flux.alpha1, flux.alpha2, flux.beta1, flux.beta2].map(({ re, im }) =>
    long.of(re, im),
  );
  const [half, penalty, slopePenalty] = [long.of(0.5), long.times(beta1, long.of(h)), long.over(beta2, long.of(h))];

  const fluxes = modes.map((l) => {
    const next = scaled(z, (-1) ** l);
    const [total, jump] = [sum(one, next), minus(next, one)];
    const [slopeTotal, slopeJump] = [jump, total].map((each) => scaled(each, -endDerivative(l, 1, 1)));
    return [
      sum(long.times(half, slopeTotal), long.times(alpha1, slopeJump), long.times(penalty, jump)),
      sum(long.times(half, total), long.times(alpha2, jump), long.times(slopePenalty, slopeJump)),
    ];
  });
  let tests = modes.map((m) => {
    const previous = scaled([z[0], -z[1]], (-1) ** m);
    return [scaled(minus(one, previous), 2 * m + 1), scaled(sum(one, previous), -(2 * m + 1) * endDerivative(m, 1, 1))];
  });

  const series: Long[][] = [[one, ZERO, ZERO, one]];
  while (series.length <= modes.length) {
    const own = tests;
    series.push(
      [0, 1, 2, 3].map((n) => scaled(sum(...modes.map((l) => long.times(fluxes[l][n >> 1], own[l][n & 1]))), -1)),
    );
    tests = modes.map((m) => [0, 1].map((n) => sum(...modes.map((l) => scaled(own[l][n], volume(m, l))))));
  }
  const crossed = (a: Long[], b: Long[]): Long => minus(long.times(a[0], b[3]), long.times(a[1], b[2]));
  return modes.map((n) => sum(...series.slice(0, n + 2).map((term, j) => crossed(term, series[n + 1 - j]))));
}

/** Enough for the last digit of the error, which is about (κh/k)^(2k+2), and never more than a double can show. */
function bitsFor({ degree, h }: UniformScheme, wavenumber: number): number {
  const phase = Math.abs(wavenumber * h) || 1;
  return Math.min(1200, 100 + (2 * degree + 4) * Math.log2((4 * degree) / Math.min(1, phase))) + Math.log2(1 + phase);
}

export function dispersionAt(scheme: UniformScheme, wavenumber: number): Dispersion {
  const long = new LongArithmetic(bitsFor(scheme, wavenumber));
  const h = long.of(scheme.h);
  const exponent = long.times(long.of(0, wavenumber), h);
  const exact = long.times(exponent, exponent);
  const distance = (root: Long): bigint => minus(root, exact).reduce((total, part) => total + part * part, 0n);
  const roots = long
    .roots(characteristicPolynomial(long, scheme, long.exp(exponent)))
    .sort((a, b) => Number(distance(a) - distance(b)));
  const d = long.of(-scheme.dispersion.re, -scheme.dispersion.im);
  const frequency = (root: Long): ComplexNumber =>
    long.rounded(long.over(long.over(long.times(d, long.withoutNoise(root)), h), h));
  return { wavenumber, frequencies: roots.map(frequency), error: frequency(minus(roots[0], exact)) };
}
