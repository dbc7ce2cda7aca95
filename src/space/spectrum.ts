/** The Fourier transform û(k) = ∫u e^{−ikx} dx of a polynomial on each cell. Complex arrays hold (re, im). */
import { FourierGrid } from "./fourier-grid.ts";
import { gauss, valueInCell } from "./legendre.ts";

/** As in a `Solution`. */
interface Polynomials {
  degree: number;
  edges: Float64Array;
  coefficients: Float64Array;
}

/** Ratios start from 0 so many orders above the last, which is far enough for any z below that order. */
const EXTRA_ORDERS = 24;

/**
 * The spherical Bessel functions j_l(z), z ≥ 0. Their recurrence is stable upwards as far as l = z. Beyond that it is
 * stable downwards, where it gives the ratios j_l/j_{l−1}.
 */
function fillBessel(j: Float64Array, z: number): void {
  const turn = Math.min(j.length - 1, Math.floor(z));
  j[0] = z ? Math.sin(z) / z : 1;
  for (let l = 1; l <= turn; l++) j[l] = ((2 * l - 1) * j[l - 1]) / z - (l > 1 ? j[l - 2] : Math.cos(z) / z);
  if (turn === j.length - 1) return;
  for (let l = j.length + EXTRA_ORDERS, ratio = 0; l > turn; l--) {
    ratio = z / (2 * l + 1 - z * ratio);
    if (l < j.length) j[l] = ratio;
  }
  for (let l = turn + 1; l < j.length; l++) j[l] *= j[l - 1];
}

/** At any wavenumbers, by ∫P_l(ξ) e^{−izξ} dξ = 2(−i)^l j_l(z). The cost is their number times the unknowns. */
export function spectrumAt({ degree, edges, coefficients: c }: Polynomials, ks: Float64Array): Float64Array {
  const spectrum = new Float64Array(2 * ks.length);
  const j = new Float64Array(degree + 1);
  for (const [n, k] of ks.entries()) {
    const sign = k < 0 ? -1 : 1;
    for (let cell = 0, lastWidth = 0; cell < edges.length - 1; cell++) {
      const width = edges[cell + 1] - edges[cell];
      if (width !== lastWidth) fillBessel(j, (Math.abs(k) * width) / 2);
      lastWidth = width;
      // Horner's rule in ∓i.
      let re = 0;
      let im = 0;
      for (let l = degree, at = 2 * (cell * (degree + 1) + l); l >= 0; l--, at -= 2) {
        const turned = sign * im;
        im = j[l] * c[at + 1] - sign * re;
        re = j[l] * c[at] + turned;
      }
      const phase = k * (edges[cell] + width / 2);
      const cos = Math.cos(phase);
      const sin = Math.sin(phase);
      spectrum[2 * n] += width * (re * cos + im * sin);
      spectrum[2 * n + 1] += width * (im * cos - re * sin);
    }
  }
  return spectrum;
}

/** A cell is cut into pieces over each half of which the fastest wave turns by at most this. */
const RADIANS_PER_PIECE = 48;

/** Adds u dx at enough Gauss points to integrate it against every wave up to the wavenumber `fastest`. */
function addIntegrand(grid: FourierGrid, { degree, edges, coefficients: c }: Polynomials, fastest: number): void {
  const length = edges[edges.length - 1] - edges[0];
  for (let cell = 0; cell < edges.length - 1; cell++) {
    const half = (edges[cell + 1] - edges[cell]) / 2;
    const pieces = Math.ceil((fastest * half) / RADIANS_PER_PIECE);
    const z = (fastest * half) / pieces;
    // To round-off, e^{izξ} is a polynomial of the degree z + 11∛z + 5.
    const { nodes, weights } = gauss(Math.ceil((degree + z + 11 * Math.cbrt(z) + 6) / 2));
    for (let piece = 0; piece < pieces; piece++) {
      for (let q = 0; q < nodes.length; q++) {
        const xi = (2 * piece + 1 + nodes[q]) / pieces - 1;
        const { re, im } = valueInCell(c, degree, cell, xi);
        const weight = (weights[q] * half) / pieces;
        grid.add((edges[cell] - edges[0] + half * (1 + xi)) / length, weight * re, weight * im);
      }
    }
  }
}

/** Of the highest multiple of 2π/L, so that the FFT stays within about 100 MB. */
const MOST_MULTIPLES = 2 ** 19;
/** Past the multiples, wavenumbers rise by a constant factor, in at most so many steps to an octave. */
const PER_OCTAVE = 8;

/**
 * The spectra of solutions on one domain, at wavenumbers that reach π(k + 1)/h for the narrowest cell. They are the
 * multiples of 2π/L as far as `count` of them go, and are spaced geometrically from there on.
 */
export class Spectra {
  /** Ascending. */
  readonly k: Float64Array;
  private readonly multiples: Float64Array;
  private readonly beyond: [below: Float64Array, above: Float64Array];
  private readonly grid: FourierGrid;

  constructor({ degree, edges }: Omit<Polynomials, "coefficients">, count: number) {
    const length = edges[edges.length - 1] - edges[0];
    const narrowest = edges.reduce((width, x, n) => (n ? Math.min(width, x - edges[n - 1]) : width), length);
    const needed = Math.ceil((1 - 1e-9) * (((degree + 1) * length) / narrowest / 2));
    const highest = Math.min(needed, MOST_MULTIPLES, Math.ceil(count / 2));
    const unit = (2 * Math.PI) / length;
    const steps = Math.ceil(PER_OCTAVE * Math.log2(needed / highest));
    const above = Float64Array.from(
      { length: steps },
      (_, n) => unit * highest * (needed / highest) ** ((n + 1) / steps),
    );
    this.multiples = Float64Array.from({ length: 2 * highest + 1 }, (_, n) => unit * (n - highest));
    this.beyond = [above.map((k) => -k).reverse(), above];
    this.k = Float64Array.from([...this.beyond[0], ...this.multiples, ...above]);
    this.grid = new FourierGrid(highest);
  }

  of(solution: Polynomials): Float64Array {
    const { multiples, beyond, grid } = this;
    addIntegrand(grid, solution, -multiples[0]);
    const modes = grid.takeModes();
    const spectrum = new Float64Array(2 * this.k.length);
    // The grid counts x from the left end.
    for (let n = 0, at = 2 * beyond[0].length; n < multiples.length; n++, at += 2) {
      const cos = Math.cos(multiples[n] * solution.edges[0]);
      const sin = Math.sin(multiples[n] * solution.edges[0]);
      spectrum[at] = modes[2 * n] * cos + modes[2 * n + 1] * sin;
      spectrum[at + 1] = modes[2 * n + 1] * cos - modes[2 * n] * sin;
    }
    spectrum.set(spectrumAt(solution, beyond[0]));
    spectrum.set(spectrumAt(solution, beyond[1]), spectrum.length - 2 * beyond[1].length);
    return spectrum;
  }
}
