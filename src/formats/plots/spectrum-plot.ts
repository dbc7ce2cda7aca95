/** The figure of a run's spectra. */
import { brief } from "../../errors.ts";
import { unionOfEdges } from "../../space/common-mesh.ts";
import type { Solution } from "../../space/solution.ts";
import { Spectra } from "../../space/spectrum.ts";
import type { Labels } from "./field-plots.ts";
import { type Figure, linePlot, type Series, timeColour } from "./frame.ts";
import type { Range } from "./outline.ts";

const COLUMNS = 720;
const WAVENUMBERS = 2 ** 13;
/** Of the peak: what is left off at the sides, and at the bottom. */
const [NEGLIGIBLE, FLOOR] = [1e-8, 1e-12];

/** The largest value in each column, so that no line of the spectrum is lost. */
function envelope(k: Float64Array, sizes: Float64Array, [from, to]: number[], floor: number): Series["points"] {
  const columns = new Map<number, [number, number]>();
  for (const [n, wavenumber] of k.entries()) {
    if (wavenumber < from || wavenumber > to) continue;
    const column = Math.floor((COLUMNS * (wavenumber - from)) / (to - from));
    if (sizes[n] > (columns.get(column)?.[1] ?? 0) || !columns.has(column))
      columns.set(column, [wavenumber, Math.max(floor, sizes[n])]);
  }
  return [...columns.values()];
}

/** The moduli of some solutions' spectra, at the wavenumbers that their finest mesh resolves. */
export class Moduli {
  readonly k: Float64Array;
  readonly curves: Float64Array[];
  readonly peak: number;
  private readonly spectra: Spectra;
  private readonly highest: Float64Array;

  constructor(readonly solutions: Solution[]) {
    const edges = solutions.map((solution) => solution.edges).reduce(unionOfEdges);
    const { degree } = solutions[0];
    this.spectra = new Spectra({ degree, edges }, Math.max(WAVENUMBERS, (degree + 1) * edges.length));
    this.k = this.spectra.k;
    this.curves = solutions.map((solution) => this.of(solution));
    this.highest = this.k.map((_, n) => Math.max(...this.curves.map((sizes) => sizes[n])));
    this.peak = this.highest.reduce((a, b) => Math.max(a, b));
  }

  of(solution: Solution): Float64Array {
    const spectrum = this.spectra.of(solution);
    return this.k.map((_, n) => Math.hypot(spectrum[2 * n], spectrum[2 * n + 1]));
  }

  /** The wavenumbers beyond which all curves are under this share of the peak, with a margin. */
  rangeAbove(share: number): Range {
    const { k, highest, peak } = this;
    const matters = (size: number): boolean => size >= share * peak;
    const [first, last] = [highest.findIndex(matters), highest.findLastIndex(matters)];
    const margin = 2 + Math.ceil((last - first) / 16);
    return [k[Math.max(0, first - margin)], k[Math.min(k.length - 1, last + margin)]];
  }
}

export function spectrumFigure(moduli: Moduli, { field, x, t }: Labels): Figure {
  const { k, curves, peak, solutions } = moduli;
  const range = moduli.rangeAbove(NEGLIGIBLE);
  const series = curves.map((sizes, n) => ({
    label: `${t} = ${brief(solutions[n].time, 4)}`,
    points: envelope(k, sizes, range, FLOOR * peak),
    colour: timeColour(n, curves.length),
  }));
  const rest =
    range[0] > k[0] || range[1] < -k[0] ? ` Outside the plot it is under ${brief(NEGLIGIBLE)} of its peak.` : "";
  return {
    name: "spectrum",
    caption: `The modulus of the spectrum ∫${field} exp(−ik${x}) d${x} at the same times.${rest} The mesh resolves |k| up to ${brief(-k[0], 3)}.`,
    svg: linePlot({ label: "k", domain: range }, { label: `|spectrum of ${field}|`, log: true }, series),
  };
}
