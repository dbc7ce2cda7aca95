/** The final state of a Fourier peer, and distances from it. */
import Fft from "fft.js";
import type { Solution } from "uwdg";
import { numbersFrom, type Peer } from "./peers.ts";

/** Enough for the trapezoidal rule to integrate an error that has several wiggles in each cell. */
const POINTS = 2 ** 15;

/** [re, im, re, im, …] on an even grid of one period. */
export type Values = Float64Array;

export function fourierValues(peer: Peer, ...args: Parameters<Peer>): Values {
  const spectrum = numbersFrom(peer, ...args);
  const [padded, values] = [new Float64Array(2 * POINTS), new Float64Array(2 * POINTS)];
  const half = spectrum.length / 2;
  padded.set(spectrum.subarray(0, half));
  padded.set(spectrum.subarray(half), padded.length - half);
  new Fft(POINTS).inverseTransform(values, padded);
  return values.map((value) => value * POINTS);
}

export function valuesOf(solution: Solution): Values {
  const [left, right] = [solution.edges[0], solution.edges[solution.edges.length - 1]];
  const { re, im } = solution.sample(
    Float64Array.from({ length: POINTS }, (_, n) => left + ((right - left) * n) / POINTS),
  );
  return Float64Array.from({ length: 2 * POINTS }, (_, n) => (n % 2 ? im : re)[n >> 1]);
}

/** In the L2 norm, as a share of the reference. */
export function relativeError(values: Values, reference: Values): number {
  const squared = (of: Values): number => of.reduce((sum, value) => sum + value * value, 0);
  return Math.sqrt(squared(values.map((value, n) => value - reference[n])) / squared(reference));
}
