/**
 * Fourier sums over points that lie anywhere in a period, at the cost of an FFT and to about 1e-14 of their size.
 *
 * This is Gaussian gridding: each point is smeared by exp(−βd²) over an even grid, d counting grid points, and each
 * mode is then divided by the Gaussian's own transform. Places are fractions of the period, and complex arrays hold (re, im).
 */
import FFT from "fft.js";

/** Grid points on either side. With a grid twice as fine as the modes need, the error is exp(−2π · REACH/3). */
const REACH = 16;

/** What each of some real functions adds to the grid points from `first` on, as [point][function]. */
export interface Footprint {
  first: number;
  functions: number;
  shares: Float64Array;
}

export class FourierGrid {
  /** The modes are −highest to highest. */
  private readonly highest: number;
  private readonly size: number;
  private readonly beta: number;
  private readonly fft: FFT;
  private readonly gaussian: Float64Array;
  private readonly weights = new Float64Array(2 * REACH);
  private readonly values: Float64Array;
  /** The reciprocal of the Gaussian's transform, by |m|. */
  private readonly scales: Float64Array;

  constructor(highest: number) {
    this.highest = highest;
    this.size = 2 ** Math.ceil(Math.log2(Math.max(4 * highest, 4 * REACH)));
    this.beta = (Math.PI * (1 - highest / this.size)) / REACH;
    this.fft = new FFT(this.size);
    this.gaussian = this.weights.map((_, n) => Math.exp(-this.beta * (n + 1 - REACH) ** 2));
    this.values = new Float64Array(2 * this.size);
    this.scales = new Float64Array(highest + 1).map(
      (_, m) => Math.sqrt(this.beta / Math.PI) * Math.exp(((Math.PI * m) / this.size) ** 2 / this.beta),
    );
  }

  /** Fills `weights` for the grid points around a place, and returns the first. Two exponentials serve for all. */
  private weigh(place: number): number {
    const { size, beta, gaussian, weights } = this;
    const below = Math.floor(place * size);
    const offset = place * size - below;
    const ratio = Math.exp(2 * beta * offset);
    let factor = Math.exp(-beta * offset * (offset + 2 * (REACH - 1)));
    for (let n = 0; n < weights.length; n++, factor *= ratio) weights[n] = factor * gaussian[n];
    return below + 1 - REACH;
  }

  /** Visits each mode's place in a list of modes and on the grid, with the reciprocal of the Gaussian's transform. */
  private forEachMode(visit: (listed: number, onGrid: number, scale: number) => void): void {
    const { highest, size, scales } = this;
    for (let m = -highest; m <= highest; m++) visit(2 * (m + highest), 2 * (m & (size - 1)), scales[Math.abs(m)]);
  }

  add(place: number, re: number, im: number): void {
    const first = this.weigh(place);
    const { weights, values, size } = this;
    for (let n = 0; n < weights.length; n++) {
      const at = 2 * ((first + n) & (size - 1));
      values[at] += weights[n] * re;
      values[at + 1] += weights[n] * im;
    }
  }

  /** Of functions that have these values, as [place][function], at ascending places. */
  footprint(places: readonly number[], values: readonly number[]): Footprint {
    const { weights } = this;
    const functions = values.length / places.length;
    const first = this.weigh(places[0]);
    const shares = new Float64Array(functions * (this.weigh(places[places.length - 1]) + weights.length - first));
    for (let q = 0; q < places.length; q++) {
      for (let n = 0, at = functions * (this.weigh(places[q]) - first); n < weights.length; n++)
        for (let l = 0; l < functions; l++) shares[at++] += weights[n] * values[q * functions + l];
    }
    return { first, functions, shares };
  }

  /** Adds the functions of a footprint, times the complex factors from `start` on. */
  addAll({ first, functions, shares }: Footprint, factors: Float64Array, start: number): void {
    const { values, size } = this;
    for (let entry = 0, point = first; entry < shares.length; point++) {
      let re = 0;
      let im = 0;
      for (let at = start, end = entry + functions; entry < end; entry++, at += 2) {
        re += shares[entry] * factors[at];
        im += shares[entry] * factors[at + 1];
      }
      values[2 * (point & (size - 1))] += re;
      values[2 * (point & (size - 1)) + 1] += im;
    }
  }

  /** Σ value · exp(−2πi m place) for each mode m, over all that was added since the last call. */
  takeModes(): Float64Array {
    const [transformed, modes] = [new Float64Array(2 * this.size), new Float64Array(2 * (2 * this.highest + 1))];
    this.fft.transform(transformed, this.values);
    this.values.fill(0);
    this.forEachMode((listed, onGrid, scale) => {
      modes[listed] = scale * transformed[onGrid];
      modes[listed + 1] = scale * transformed[onGrid + 1];
    });
    return modes;
  }

  /** The function Σ mode_m exp(2πi m place). */
  series(modes: Float64Array): (place: number) => { re: number; im: number } {
    const { size, weights } = this;
    const [scaled, values] = [new Float64Array(2 * size), new Float64Array(2 * size)];
    this.forEachMode((listed, onGrid, scale) => {
      scaled[onGrid] = size * scale * modes[listed];
      scaled[onGrid + 1] = size * scale * modes[listed + 1];
    });
    this.fft.inverseTransform(values, scaled);
    return (place) => {
      const first = this.weigh(place);
      let re = 0;
      let im = 0;
      for (let n = 0; n < weights.length; n++) {
        const at = 2 * ((first + n) & (size - 1));
        re += weights[n] * values[at];
        im += weights[n] * values[at + 1];
      }
      return { re, im };
    };
  }
}
