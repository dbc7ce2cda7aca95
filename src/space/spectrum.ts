/** The Fourier transform û(k) = ∫u e^{−ikx} dx of a polynomial on each cell. Complex arrays hold (re, im). */
import { once } from "../once.ts";
import { type Footprint, FourierGrid } from "./fourier-grid.ts";
import { gauss, legendreValues, valueInCell } from "./legendre.ts";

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

/** For each positive k: a cell's width times j_l, negated for l = 2, 3, 6, 7, …, and then the cosine and the sine of k times its centre. */
function wavesOf({ degree, edges }: Polynomials, cell: number, ks: Float64Array): Float64Array {
  const width = edges[cell + 1] - edges[cell];
  const waves = new Float64Array(ks.length * (degree + 3));
  const j = new Float64Array(degree + 1);
  for (let n = 0, at = 0; n < ks.length; n++) {
    fillBessel(j, (ks[n] * width) / 2);
    for (let l = 0; l <= degree; l++) waves[at++] = (l & 2 ? -width : width) * j[l];
    waves[at++] = Math.cos(ks[n] * (edges[cell] + width / 2));
    waves[at++] = Math.sin(ks[n] * (edges[cell] + width / 2));
  }
  return waves;
}

/** Adds a cell's transform at those k to the end of a spectrum, and at −k to its start. */
function addWaves({ degree, coefficients: c }: Polynomials, cell: number, waves: Float64Array, to: Float64Array): void {
  const count = waves.length / (degree + 3);
  for (let n = 0, entry = 0; n < count; n++) {
    let evenRe = 0;
    let evenIm = 0;
    let oddRe = 0;
    let oddIm = 0;
    for (let l = 0, at = 2 * cell * (degree + 1); l <= degree; l++, at += 2, entry++) {
      if (l & 1) {
        oddRe += waves[entry] * c[at + 1];
        oddIm -= waves[entry] * c[at];
      } else {
        evenRe += waves[entry] * c[at];
        evenIm += waves[entry] * c[at + 1];
      }
    }
    const cos = waves[entry++];
    const sin = waves[entry++];
    const above = to.length - 2 * (count - n);
    const below = 2 * (count - 1 - n);
    to[above] += (evenRe + oddRe) * cos + (evenIm + oddIm) * sin;
    to[above + 1] += (evenIm + oddIm) * cos - (evenRe + oddRe) * sin;
    to[below] += (evenRe - oddRe) * cos - (evenIm - oddIm) * sin;
    to[below + 1] += (evenIm - oddIm) * cos + (evenRe - oddRe) * sin;
  }
}

/** A cell is cut into pieces over each half of which the fastest wave turns by at most this. */
const RADIANS_PER_PIECE = 48;

/** Visits enough Gauss points of a cell to integrate its polynomials against every wave up to the wavenumber `fastest`. */
function forEachPoint(
  { degree, edges }: Polynomials,
  cell: number,
  fastest: number,
  visit: (xi: number, place: number, weight: number) => void,
): void {
  const length = edges[edges.length - 1] - edges[0];
  const half = (edges[cell + 1] - edges[cell]) / 2;
  const pieces = Math.ceil((fastest * half) / RADIANS_PER_PIECE);
  const z = (fastest * half) / pieces;
  // To round-off, e^{izξ} is a polynomial of the degree z + 11∛z + 5.
  const { nodes, weights } = gauss(Math.ceil((degree + z + 11 * Math.cbrt(z) + 6) / 2));
  for (let piece = 0; piece < pieces; piece++) {
    for (let q = 0; q < nodes.length; q++) {
      const xi = (2 * piece + 1 + nodes[q]) / pieces - 1;
      visit(xi, (edges[cell] - edges[0] + half * (1 + xi)) / length, (weights[q] * half) / pieces);
    }
  }
}

/** Snapshots share most of their cells. With so few unknowns, what each gives is kept, up to so many numbers in all. */
const FEW_UNKNOWNS = 2 ** 15;
const MOST_KEPT = 2 ** 22;

/** What is kept of a cell, for the multiples and for the wavenumbers beyond them. */
interface KnownCell {
  footprint: Footprint;
  waves: Float64Array;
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
  /** The positive ones past the multiples. */
  private readonly above: Float64Array;
  private readonly grid: FourierGrid;
  /** (cos, sin) of each multiple times the left end, from which the grid counts x. */
  private readonly phases: Float64Array;
  /** By a cell's left and right edge. Null for a cell that has been met only once. */
  private readonly cells = new Map<number, Map<number, KnownCell | null>>();
  private kept = 0;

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
    this.above = above;
    this.k = Float64Array.from([...above.map((k) => -k).reverse(), ...this.multiples, ...above]);
    this.grid = new FourierGrid(highest);
    this.phases = new Float64Array(2 * this.multiples.length).map((_, n) =>
      (n % 2 ? Math.sin : Math.cos)(this.multiples[n >> 1] * edges[0]),
    );
  }

  /** Null unless it is worth having. */
  private known(solution: Polynomials, cell: number): KnownCell | null {
    const { edges } = solution;
    const before = this.cells.get(edges[cell])?.get(edges[cell + 1]);
    if (before || this.kept > MOST_KEPT) return before ?? null;
    const known = before === null ? this.learn(solution, cell) : null;
    // An entry itself takes about as much as 32 numbers.
    this.kept += known ? known.footprint.shares.length + known.waves.length : 32;
    once(this.cells, edges[cell], () => new Map()).set(edges[cell + 1], known);
    return known;
  }

  private learn(solution: Polynomials, cell: number): KnownCell {
    const [places, values]: number[][] = [[], []];
    forEachPoint(solution, cell, -this.multiples[0], (xi, place, weight) => {
      places.push(place);
      for (const value of legendreValues(solution.degree + 1, xi)) values.push(weight * value);
    });
    return { footprint: this.grid.footprint(places, values), waves: wavesOf(solution, cell, this.above) };
  }

  of(solution: Polynomials): Float64Array {
    const { degree, edges, coefficients } = solution;
    const { multiples, above, grid, phases } = this;
    const spectrum = new Float64Array(2 * this.k.length);
    const isSmall = Math.max((degree + 1) * edges.length, multiples.length) <= FEW_UNKNOWNS;
    if (!isSmall) {
      spectrum.set(spectrumAt(solution, this.k.subarray(0, above.length)));
      spectrum.set(spectrumAt(solution, above), spectrum.length - 2 * above.length);
    }
    for (let cell = 0; cell < edges.length - 1; cell++) {
      const known = isSmall && this.known(solution, cell);
      if (isSmall && above.length)
        addWaves(solution, cell, known ? known.waves : wavesOf(solution, cell, above), spectrum);
      if (known) grid.addAll(known.footprint, coefficients, 2 * (degree + 1) * cell);
      else
        forEachPoint(solution, cell, -multiples[0], (xi, place, weight) => {
          const { re, im } = valueInCell(coefficients, degree, cell, xi);
          grid.add(place, weight * re, weight * im);
        });
    }
    const modes = grid.takeModes();
    for (let n = 0, at = 2 * above.length; n < modes.length; n += 2, at += 2) {
      spectrum[at] = modes[n] * phases[n] + modes[n + 1] * phases[n + 1];
      spectrum[at + 1] = modes[n + 1] * phases[n] - modes[n] * phases[n + 1];
    }
    return spectrum;
  }
}
