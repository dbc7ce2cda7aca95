/**
 * Noise as a function of x: rms/√N Σ c_m w_m(x), for N waves w_m of mean square 1 and standard complex Gaussian numbers c_m.
 * Each c_m is a hash of the seed and m, so it owes nothing to a mesh, a thread or a host, and a wider band keeps it.
 */
import type { ComplexNumber } from "../problem/expression/real.ts";
import type { Noise } from "../problem/initial.ts";
import { countOf } from "../problem/noise.ts";
import { FourierGrid } from "./fourier-grid.ts";

/** A permutation of the 32-bit integers, in which each bit of the input flips about half of the output's. */
function scrambled(n: number): number {
  const first = Math.imul(n ^ (n >>> 16), 0x85ebca6b);
  const second = Math.imul(first ^ (first >>> 13), 0xc2b2ae35);
  return second ^ (second >>> 16);
}

/** In (0, 1). The seed enters twice, so that no two seeds give shifted copies of one sequence. */
function uniform({ seed, stream }: Noise, counter: number): number {
  const key = scrambled(seed + 0x9e3779b9);
  const hash = scrambled(scrambled(scrambled(scrambled(counter) + key) + stream) ^ scrambled(key + 1));
  return ((hash >>> 0) + 0.5) / 2 ** 32;
}

/** By Box and Muller's method, with E|c|² = 1. */
function gaussian(noise: Noise, wave: number): ComplexNumber {
  const [size, angle] = [Math.sqrt(-Math.log(uniform(noise, 2 * wave))), 2 * Math.PI * uniform(noise, 2 * wave + 1)];
  return { re: size * Math.cos(angle), im: size * Math.sin(angle) };
}

/** Of the distance from the left end. Real noise is √2 times the real part of complex noise. */
export function noiseFunction(noise: Noise): (distance: number) => ComplexNumber {
  const { shape, period, first, stride, last } = noise.waves;
  const size = noise.rms * Math.sqrt((noise.isReal ? 2 : 1) / countOf(noise.waves));
  const modes = new Float64Array(2 * (2 * last + 1));
  const put = (m: number, factor: number, re: number, im: number): void =>
    modes.set([factor * re, factor * im], 2 * (last + m));
  for (let m = first; m <= last; m += stride) {
    const { re, im } = gaussian(noise, m);
    // √2 cos θ = (e^{iθ} + e^{−iθ})/√2, and √2 sin θ = −i(e^{iθ} − e^{−iθ})/√2.
    if (shape === "exponential" || m === 0) put(m, size, re, im);
    else if (shape === "cosine") for (const sign of [1, -1]) put(sign * m, size * Math.SQRT1_2, re, im);
    else for (const sign of [1, -1]) put(sign * m, sign * size * Math.SQRT1_2, im, -re);
  }
  const series = new FourierGrid(last).series(modes);
  return (distance) => series(distance / period);
}

/** Polynomials need π coefficients to a wavelength. With twice as many, they miss at most a few per cent of the shortest wave. */
export function widestCellFor({ waves: { last, period } }: Noise, degree: number): number {
  return ((degree + 1) * period) / (2 * Math.PI * last);
}
