/** The power spectrum over time, in decibels, as optics shows a supercontinuum. */
import { intervalOf } from "../../space/mesh.ts";
import { type FieldHistory, timeAxis } from "./field-plots.ts";
import type { Figure } from "./frame.ts";
import { heatMap } from "./heat-map.ts";
import { FEWEST_FOR_A_MAP, type Range, spread } from "./outline.ts";
import type { Moduli } from "./spectrum-plot.ts";

const [COLUMNS, ROWS] = [480, 200];
/** How far below the peak the colours reach. */
const DECIBELS = 60;
/** A spectrum that changes by less than this share of its peak gets no map. */
const VISIBLE_CHANGE = 0.05;
/** The transforms of a map take in about so many unknowns at most. */
const MOST_UNKNOWNS = 2 ** 19;

/** The largest value in each column, or the nearest where a column has none. */
function columnsOf(k: Float64Array, sizes: Float64Array, [from, to]: Range): number[] {
  const nearest = (column: number): number => {
    const wavenumber = from + ((to - from) * column) / COLUMNS;
    const below = intervalOf(k, wavenumber);
    return below + Number(2 * wavenumber > k[below] + k[below + 1]);
  };
  return Array.from({ length: COLUMNS }, (_, column) =>
    sizes.subarray(nearest(column), nearest(column + 1) + 1).reduce((a, b) => Math.max(a, b)),
  );
}

export function spectrumMap(moduli: Moduli, history: FieldHistory): Figure[] {
  const { k, curves, peak, solutions } = moduli;
  const { field, t, times } = history;
  if (!curves.some((sizes) => sizes.some((size, n) => Math.abs(size - curves[0][n]) > VISIBLE_CHANGE * peak)))
    return [];
  const unknowns = Math.max(...solutions.map(({ coefficients }) => coefficients.length / 2));
  const shown = spread(times.length, Math.max(FEWEST_FOR_A_MAP, Math.min(ROWS, Math.floor(MOST_UNKNOWNS / unknowns))));
  const range = moduli.rangeAbove(10 ** (-DECIBELS / 20));
  const columns = shown.map((index) => columnsOf(k, moduli.of(history.solution(index)), range));
  const top = Math.max(...columns.map((row) => Math.max(...row)));
  const levels = columns.map((row) => row.map((size) => 20 * Math.log10(size / top)));

  const axis = timeAxis(history);
  const [start, end] = axis.domain;
  const rows = Array.from({ length: ROWS }, (_, n) => {
    const gaps = shown.map((index) => Math.abs(times[index] - (start + ((end - start) * (n + 0.5)) / ROWS)));
    return levels[gaps.indexOf(Math.min(...gaps))];
  });
  const ticks = Array.from({ length: DECIBELS / 10 + 1 }, (_, n) => 10 * n - DECIBELS);
  const colours = { name: "dB", shareOf: (level: number): number => 1 + level / DECIBELS, ticks };
  const caption = `The power spectrum of ${field} over k and ${t}, in decibels below its peak, from ${shown.length} snapshots.`;
  return [{ name: "spectrum-map", caption, svg: heatMap({ label: "k", domain: range }, axis, colours, rows) }];
}
