/** The figures of one run. They need a bounded number of snapshots, however many there are. */
import type { Invariants } from "../../diagnostics/invariants.ts";
import { brief } from "../../errors.ts";
import { once } from "../../once.ts";
import { intervalOf } from "../../space/mesh.ts";
import type { Solution } from "../../space/solution.ts";
import { type Axis, type Figure, linePlot, type Series } from "./frame.ts";
import { heatMap, linearColours, logarithmicColours, viridis } from "./heat-map.ts";
import {
  around,
  cellWidths,
  domainOf,
  legibleRange,
  modulusOf,
  NARROW,
  outline,
  type Range,
  survey,
} from "./outline.ts";
import { spectrumFigure } from "./spectrum-plot.ts";

export type { Figure };

export interface History {
  /** In the order of the run, which may go backwards. */
  times: readonly number[];
  snapshot(index: number): { solution: Solution };
  invariants(index: number): Invariants;
}

/** The part of the domain that the plots show, and whether a peak is too narrow to be made out in it. */
interface View {
  range: Range;
  isNarrow: boolean;
  /** The end of a caption. */
  remark: string;
}

const COLUMNS = 720;
/** Each is two pixels wide, so that a track one column wide keeps its colour. */
const BROAD_COLUMNS = 270;
const MAP_ROWS = 360;
const CURVE_POINTS = 1000;
const SURVEYED = 17;

function spread(count: number, most: number): number[] {
  const length = Math.min(count, most);
  return Array.from({ length }, (_, n) => Math.round((n * (count - 1)) / Math.max(1, length - 1)));
}

/** Gives a time's place among the snapshots, as an index with a fraction. */
function placeAmong(times: readonly number[]): (time: number) => number {
  const direction = times[times.length - 1] < times[0] ? -1 : 1;
  const ascending = times.map((time) => direction * time);
  return (time) => {
    const n = intervalOf(ascending, direction * time);
    return n + Math.min(1, Math.max(0, (time - times[n]) / (times[n + 1] - times[n]) || 0));
  };
}

function timeAxis({ times }: History): Axis & { domain: Range } {
  const [first, last] = [times[0], times[times.length - 1]];
  return { label: "t", domain: first === last ? [first, first + 1] : [Math.min(first, last), Math.max(first, last)] };
}

/** A solution that keeps to a small part of the domain is shown on that part. */
function viewOf({ times, snapshot }: History): View {
  const [a, b] = domainOf(snapshot(0).solution);
  const surveys = spread(times.length, SURVEYED).map((index) => survey(snapshot(index).solution));
  const from = Math.min(...surveys.map(({ support }) => support[0]));
  const to = Math.max(...surveys.map(({ support }) => support[1]));
  const isCropped = to > from && to - from < (b - a) / 4;
  const range: Range = isCropped ? [Math.max(a, from - (to - from) / 8), Math.min(b, to + (to - from) / 8)] : [a, b];
  return {
    range,
    isNarrow: surveys.some(({ peak }) => peak.width < NARROW * (range[1] - range[0])),
    remark: isCropped ? ` The rest of [${brief(a)}, ${brief(b)}] is nearly empty.` : "",
  };
}

/** The snapshots nearest to the given times, or five evenly spread ones. */
function chosen(history: History, times?: readonly number[]): Solution[] {
  const indices = times?.map(placeAmong(history.times)).map(Math.round) ?? spread(history.times.length, 5);
  return [...new Set(indices)].map((index) => history.snapshot(index).solution);
}

function curve(solution: Solution, range: Range, origin = 0): Series["points"] {
  const points = outline(solution, range, COLUMNS);
  return Array.from(modulusOf(points), (value, n) => [points.x[n] - origin, value]);
}

function profiles(x: Axis, solutions: Solution[], curves: Series["points"][]): string {
  const series = curves.map((points, n, { length }) => ({
    label: `t = ${brief(solutions[n].time, 4)}`,
    points,
    colour: viridis((0.85 * n) / Math.max(1, length - 1)),
  }));
  const top = 1.05 * Math.max(...curves.map((points) => Math.max(...points.map((point) => point[1])))) || 1;
  return linePlot(x, { label: "|u|", domain: [0, top] }, series);
}

export function profileFigure(history: History, times?: readonly number[], view = viewOf(history)): Figure {
  const solutions = chosen(history, times);
  const curves = solutions.map((solution) => curve(solution, view.range));
  const svg = profiles({ label: "x", domain: view.range }, solutions, curves);
  return { name: "profiles", caption: `|u| at chosen times.${view.remark}`, svg };
}

function peakFigure(history: History, times?: readonly number[]): Figure {
  const solutions = chosen(history, times);
  const peaks = solutions.map((solution) => survey(solution).peak);
  const widths = peaks.map(({ width }) => width);
  const reach = Math.min(8 * Math.min(...widths), 2.5 * Math.max(...widths));
  const curves = solutions.map((solution, n) => curve(solution, around(solution, peaks[n], reach), peaks[n].x));
  const svg = profiles({ label: "distance from the peak", domain: [-reach, reach] }, solutions, curves);
  return { name: "peak", caption: "The highest peak of |u| at the same times, close up.", svg };
}

/** Rows for a heat map. Without blending, each is that of the nearest snapshot. */
function rowsOverTime(history: History, blends: boolean, rowOf: (solution: Solution) => Float64Array): number[][] {
  const [[start, end], placeOf] = [timeAxis(history).domain, placeAmong(history.times)];
  const known = new Map<number, number[]>();
  const rowAt = (index: number): number[] => once(known, index, () => [...rowOf(history.snapshot(index).solution)]);
  return Array.from({ length: MAP_ROWS }, (_, n) => {
    const place = placeOf(start + ((end - start) * (n + 0.5)) / MAP_ROWS);
    if (!blends) return rowAt(Math.round(place));
    const after = rowAt(Math.ceil(place));
    return rowAt(Math.floor(place)).map((value, column) => value + (place % 1) * (after[column] - value));
  });
}

const largestIn = (rows: number[][]): number => Math.max(...rows.map((row) => Math.max(...row)));

export function mapFigure(history: History, { range, isNarrow, remark } = viewOf(history)): Figure {
  const { length } = history.times;
  // Dense snapshots are blended. Between sparse ones, or those of a narrow peak, that would invent what lies between.
  const rows = rowsOverTime(history, length >= 50 && !isNarrow, (solution) =>
    modulusOf(outline(solution, range, isNarrow ? BROAD_COLUMNS : COLUMNS)),
  );
  const largest = largestIn(rows) || 1;
  // On a linear scale, a collapse would leave all but its last moments dark.
  const isSteep = isNarrow && largest > 4 * largestIn(rows.slice(MAP_ROWS / 4, -MAP_ROWS / 4));
  const colours = isSteep ? logarithmicColours("|u|", largest / 300, largest) : linearColours("|u|", largest);
  const svg = heatMap({ label: "x", domain: range }, timeAxis(history), colours, rows);
  return {
    name: "map",
    caption: `|u| over space and time, from ${length} snapshot${length > 1 ? "s" : ""}.${remark}`,
    svg,
  };
}

function meshFigure(history: History, { range }: View): Figure {
  const rows = rowsOverTime(history, false, (solution) => cellWidths(solution, range, BROAD_COLUMNS));
  const [narrowest, widest] = [Math.min(...rows.map((row) => Math.min(...row))), largestIn(rows)];
  const colours = logarithmicColours("cell width", Math.max(widest, 4 * narrowest), narrowest);
  const svg = heatMap({ label: "x", domain: range }, timeAxis(history), colours, rows);
  const caption = `The mesh over time: brighter cells are narrower, down to a width of ${brief(narrowest, 2)}.`;
  return { name: "mesh", caption, svg };
}

function overTime(history: History, y: Axis, curves: [label: string, at: (index: number) => number][]): string {
  const { times } = history;
  const series = curves.map(
    ([label, at]): Series => ({ label, points: spread(times.length, CURVE_POINTS).map((n) => [times[n], at(n)]) }),
  );
  return linePlot(timeAxis(history), y, series, { dots: times.length <= 20 });
}

function driftFigure(history: History): Figure {
  const initial = history.invariants(0);
  const svg = overTime(
    history,
    { label: "|change since the first snapshot|", log: true },
    (["mass", "energy", "momentum"] as const).map((name) => [
      name,
      (index) => Math.abs((history.invariants(index)[name] ?? NaN) - (initial[name] ?? NaN)),
    ]),
  );
  return { name: "invariants", caption: "Drift of the invariants. A change of exactly zero is not drawn.", svg };
}

function observablesFigure(history: History, observables: ReadonlyMap<string, Float64Array>): Figure {
  const curves = [...observables].flatMap(([name, values]) => {
    const labels = values.some((value, n) => n % 2 && value) ? [`Re ${name}`, `Im ${name}`] : [name];
    return labels.map((label, part): [string, (n: number) => number] => [label, (n) => values[2 * n + part]]);
  });
  const finite = curves.flatMap(([, at]) => spread(history.times.length, CURVE_POINTS).map(at).filter(Number.isFinite));
  const [low, high] = [Math.min, Math.max].map((pick) => finite.reduce((a, b) => pick(a, b), finite[0] ?? 0));
  const svg = overTime(history, { label: "integral", domain: legibleRange(low, high) }, curves);
  return { name: "observables", caption: "The observables.", svg };
}

export interface FigureOptions {
  profileTimes: readonly number[] | undefined;
  /** (re, im) at each snapshot, by name. */
  observables: ReadonlyMap<string, Float64Array>;
  hasMovingMesh: boolean;
}

export function runFigures(history: History, { profileTimes, observables, hasMovingMesh }: FigureOptions): Figure[] {
  const view = viewOf(history);
  return [
    mapFigure(history, view),
    profileFigure(history, profileTimes, view),
    view.isNarrow && peakFigure(history, profileTimes),
    spectrumFigure(chosen(history, profileTimes)),
    hasMovingMesh && meshFigure(history, view),
    observables.size > 0 && observablesFigure(history, observables),
    driftFigure(history),
  ].filter((figure) => figure !== false);
}
