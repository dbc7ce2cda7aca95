/**
 * The frequencies of the scheme on a uniform periodic mesh.
 *
 * A mode whose cells differ by the factor z = e^{iκh} has h²c′ = i d (V + G F) c on one cell. V is the volume term, which
 * lowers the degree. F gives ũ and û at the right edge, and G tests them at both edges. So the characteristic polynomial
 * is λ^(k+1) det(I − Σ_j F V^j G / λ^(j+1)), a determinant of size 2. The physical root is −(κh)² up to a term in
 * (κh)^(2k+2), beside entries of size k⁴, so the arithmetic gets as many digits as that takes.
 */

import { bitsOf, FixedPoint, type Long, minus, scaled, size, sum, ZERO } from "../long-numbers.ts";
import { derivativeMatrix, endDerivative } from "../operator/derivatives.ts";
import type { ComplexNumber } from "../problem/expression/real.ts";
import type { Flux } from "../space/flux.ts";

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

function characteristicPolynomial(long: FixedPoint, { flux, h, degree }: UniformScheme, z: Long): Long[] {
  const modes = Array.from({ length: degree + 1 }, (_, l) => l);
  const one = long.complex(1);
  // (2m + 1)∫P_l P_m″, the ultra-weak term inside a cell.
  const volume = (m: number, l: number): number =>
    ((2 * m + 1) * derivativeMatrix(degree + 1, 2).at(l, m).re) / (2 * l + 1);
  const [alpha1, alpha2, beta1, beta2] = [flux.alpha1, flux.alpha2, flux.beta1, flux.beta2].map(({ re, im }) =>
    long.complex(re, im),
  );
  const [half, penalty, slopePenalty] = [
    long.complex(0.5),
    long.complexTimes(beta1, long.complex(h)),
    long.complexOver(beta2, long.complex(h)),
  ];

  const fluxes = modes.map((l) => {
    const next = scaled(z, (-1) ** l);
    const [total, jump] = [sum(one, next), minus(next, one)];
    const [slopeTotal, slopeJump] = [jump, total].map((each) => scaled(each, -endDerivative(l, 1, 1)));
    return [
      sum(long.complexTimes(half, slopeTotal), long.complexTimes(alpha1, slopeJump), long.complexTimes(penalty, jump)),
      sum(long.complexTimes(half, total), long.complexTimes(alpha2, jump), long.complexTimes(slopePenalty, slopeJump)),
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
      [0, 1, 2, 3].map((n) =>
        scaled(sum(...modes.map((l) => long.complexTimes(fluxes[l][n >> 1], own[l][n & 1]))), -1),
      ),
    );
    tests = modes.map((m) => [0, 1].map((n) => sum(...modes.map((l) => scaled(own[l][n], volume(m, l))))));
  }
  const crossed = (a: Long[], b: Long[]): Long => minus(long.complexTimes(a[0], b[3]), long.complexTimes(a[1], b[2]));
  return modes.map((n) => sum(...series.slice(0, n + 2).map((term, j) => crossed(term, series[n + 1 - j]))));
}

/** Enough for the last digit of the error, which is about (κh/k)^(2k+2), and never more than a double can show. */
function bitsFor({ degree, h }: UniformScheme, wavenumber: number): number {
  const phase = Math.abs(wavenumber * h) || 1;
  return Math.min(1200, 100 + (2 * degree + 4) * Math.log2((4 * degree) / Math.min(1, phase))) + Math.log2(1 + phase);
}

/** Of λ^n + c₁λ^(n−1) + … + c_n. |c_j/c_(j−1)| is about the size of the j-th largest. */
function rootsOf(long: FixedPoint, coefficients: readonly Long[], least: bigint): Long[] {
  const one = long.complex(1);
  const bits = [one, ...coefficients].map(bitsOf);
  const guesses = coefficients.map((_, n) => {
    const radius = 2 ** Math.max(0, Math.min(1000, bits[n + 1] - bits[n]));
    return long.complex(radius * Math.cos(1 + 2.4 * n), radius * Math.sin(1 + 2.4 * n));
  });
  return long.roots(
    (z) => coefficients.reduce((inner, c) => sum(long.complexTimes(inner, z), c), one),
    guesses,
    least / 16n,
  );
}

export function dispersionAt(scheme: UniformScheme, wavenumber: number): Dispersion {
  // A double root keeps only half of the places.
  const bits = Math.ceil(bitsFor(scheme, wavenumber));
  const long = new FixedPoint(2 * bits + 256);
  const least = long.one >> BigInt(bits);
  const h = long.complex(scheme.h);
  const exponent = long.complexTimes(long.complex(0, wavenumber), h);
  const exact = long.complexTimes(exponent, exponent);
  const distance = (root: Long): bigint => minus(root, exact).reduce((total, part) => total + part * part, 0n);
  const roots = rootsOf(long, characteristicPolynomial(long, scheme, long.exp(exponent)), least).sort((a, b) =>
    Number(distance(a) - distance(b)),
  );
  const d = long.complex(-scheme.dispersion.re, -scheme.dispersion.im);
  const frequency = ([a, b]: Long): ComplexNumber => {
    const withoutNoise: Long = [size(a) < least ? 0n : a, size(b) < least ? 0n : b];
    const [re, im] = long
      .complexOver(long.complexOver(long.complexTimes(d, withoutNoise), h), h)
      .map((part) => long.toNumber(part));
    return { re, im };
  };
  return { wavenumber, frequencies: roots.map(frequency), error: frequency(minus(roots[0], exact)) };
}
