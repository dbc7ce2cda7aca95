/** The figures of one field. They need a bounded number of snapshots, however many there are. */
import { brief } from "../../errors.ts";
import { once } from "../../once.ts";
import { intervalOf } from "../../space/mesh.ts";
import type { Solution } from "../../space/solution.ts";
import { type Axis, type Figure, linePlot, type Series, timeColour } from "./frame.ts";
import { heatMap, logarithmicColours, powerColours } from "./heat-map.ts";
import {
  around,
  cellWidths,
  domainOf,
  modulusOf,
  NARROW,
  outline,
  type Peak,
  type Range,
  spread,
  survey,
} from "./outline.ts";

/** What the user calls the field and its variables. */
export interface Labels {
  field: string;
  x: string;
  t: string;
}

export interface FieldHistory extends Labels {
  /** In the order of the run, which may go backwards. */
  times: readonly number[];
  solution(index: number): Solution;
  /** Its profiles show the real field itself, and not its modulus. */
  isSigned?: boolean;
}

/** The part of the domain that the plots show, and whether a peak is too narrow to be made out in it. */
export interface View {
  range: Range;
  isNarrow: boolean;
  /** The end of a caption. */
  remark: string;
}

const COLUMNS = 720;
/** Each is two pixels wide, so that a track one column wide keeps its colour. */
const BROAD_COLUMNS = 270;
const MAP_ROWS = 360;
const SURVEYED = 17;
/** A peak that grows by more than this factor, as in a collapse, needs a logarithmic axis. */
const STEEP = 30;
/** Of an earlier peak. A lower one is too low to see beside it. */
const FADED = 0.01;

/** Gives a time's place among the snapshots, as an index with a fraction. */
function placeAmong(times: readonly number[]): (time: number) => number {
  const direction = times[times.length - 1] < times[0] ? -1 : 1;
  const ascending = times.map((time) => direction * time);
  return (time) => {
    const n = intervalOf(ascending, direction * time);
    return n + Math.min(1, Math.max(0, (time - times[n]) / (times[n + 1] - times[n]) || 0));
  };
}

export function timeAxis({ times, t }: Pick<FieldHistory, "times" | "t">): Axis & { domain: Range } {
  const [first, last] = [times[0], times[times.length - 1]];
  return { label: t, domain: first === last ? [first, first + 1] : [Math.min(first, last), Math.max(first, last)] };
}

export function spaceAxis({ x, solution }: FieldHistory, domain: Range): Axis {
  return { label: solution(0).radial ? `radius ${x}` : x, domain };
}

/** Of the solutions in which the wave is still there. What it leaves behind has peaks too, but they are only error. */
function surveysOf(solutions: Solution[]): (ReturnType<typeof survey> & { solution: Solution })[] {
  const all = solutions.map((solution) => ({ solution, ...survey(solution) }));
  return all.filter(({ peak }, n) => all.slice(0, n).every((earlier) => peak.height >= FADED * earlier.peak.height));
}

/** One for each field. Fields that all keep to a small part of the domain are shown on that part. */
export function viewsOf(fields: readonly FieldHistory[]): View[] {
  const [a, b] = domainOf(fields[0].solution(0));
  const surveys = fields.map(({ times, solution }) =>
    surveysOf(spread(times.length, SURVEYED).map((n) => solution(n))),
  );
  const from = Math.min(...surveys.flat().map(({ support }) => support[0]));
  const to = Math.max(...surveys.flat().map(({ support }) => support[1]));
  const isCropped = to > from && to - from < (b - a) / 4;
  const range: Range = isCropped ? [Math.max(a, from - (to - from) / 8), Math.min(b, to + (to - from) / 8)] : [a, b];
  return surveys.map((own) => ({
    range,
    isNarrow: own.some(({ peak }) => isNarrowIn(range, peak)),
    remark: isCropped ? ` The rest of [${brief(a)}, ${brief(b)}] is nearly empty.` : "",
  }));
}

function isNarrowIn([from, to]: Range, { width }: Peak): boolean {
  return width < NARROW * (to - from);
}

/** The snapshots nearest to the given times, or five evenly spread ones. */
export function chosen(history: FieldHistory, times?: readonly number[]): Solution[] {
  const indices = times?.map(placeAmong(history.times)).map(Math.round) ?? spread(history.times.length, 5);
  return [...new Set(indices)].map((index) => history.solution(index));
}

function curve({ isSigned }: FieldHistory, solution: Solution, range: Range, origin = 0): Series["points"] {
  const points = outline(solution, range, COLUMNS);
  return Array.from(isSigned ? points.re : modulusOf(points), (value, n) => [points.x[n] - origin, value]);
}

const curveName = ({ field, isSigned }: FieldHistory): string => (isSigned ? field : `|${field}|`);

function profiles(
  history: FieldHistory,
  x: Axis,
  solutions: Solution[],
  curves: Series["points"][],
  isNarrow = false,
): string {
  const heights = curves.map((points) => Math.max(...points.map((point) => point[1])));
  const [first, highest] = [heights[0], Math.max(...heights)];
  const log = isNarrow && !history.isSigned && first > 0 && highest > STEEP * first;
  // A whole decade, so that what is smaller lies on the frame and not on a false plateau.
  const bottom = Number(`1e${Math.floor(Math.log10(first)) - 2}`);
  const series = curves.map((points, n, { length }) => ({
    label: `${history.t} = ${brief(solutions[n].time, 4)}`,
    points: log ? points.map(([at, value]): [number, number] => [at, Math.max(value, bottom)]) : points,
    colour: timeColour(n, length),
  }));
  const domain: Range | undefined = log || history.isSigned ? undefined : [0, 1.05 * highest || 1];
  return linePlot(x, { label: curveName(history), log, domain }, series);
}

export function profileFigure(history: FieldHistory, times?: readonly number[], view = viewsOf([history])[0]): Figure {
  const solutions = chosen(history, times);
  const curves = solutions.map((solution) => curve(history, solution, view.range));
  const svg = profiles(history, spaceAxis(history, view.range), solutions, curves, view.isNarrow);
  return { name: "profiles", caption: `${curveName(history)} at chosen values of ${history.t}.${view.remark}`, svg };
}

/** None, unless the profiles have a peak that is too narrow to make out. */
export function peakFigure(history: FieldHistory, times: readonly number[] | undefined, { range }: View): Figure[] {
  const all = surveysOf(chosen(history, times));
  if (!all.some(({ peak }) => isNarrowIn(range, peak))) return [];
  const narrowest = Math.min(...all.map(({ peak }) => peak.width));
  const shown = all.filter(({ peak }) => peak.width <= STEEP * narrowest);
  const reach = Math.min(8 * narrowest, 2.5 * Math.max(...shown.map(({ peak }) => peak.width)));
  const curves = shown.map(({ solution, peak }) => curve(history, solution, around(solution, peak, reach), peak.x));
  const domain: Range = [
    Math.min(...curves.map((points) => points[0][0])),
    Math.max(...curves.map((points) => points[COLUMNS - 1][0])),
  ];
  const solutions = shown.map(({ solution }) => solution);
  const svg = profiles(history, { label: "distance from the peak", domain }, solutions, curves);
  return [{ name: "peak", caption: `The highest peak of |${history.field}|, close up.`, svg }];
}

/** Rows for a heat map. Without blending, each is that of the nearest snapshot. */
function rowsOverTime(history: FieldHistory, blends: boolean, rowOf: (solution: Solution) => Float64Array): number[][] {
  const [[start, end], placeOf] = [timeAxis(history).domain, placeAmong(history.times)];
  const known = new Map<number, number[]>();
  const rowAt = (index: number): number[] => once(known, index, () => [...rowOf(history.solution(index))]);
  return Array.from({ length: MAP_ROWS }, (_, n) => {
    const place = placeOf(start + ((end - start) * (n + 0.5)) / MAP_ROWS);
    if (!blends) return rowAt(Math.round(place));
    const after = rowAt(Math.ceil(place));
    return rowAt(Math.floor(place)).map((value, column) => value + (place % 1) * (after[column] - value));
  });
}

const largestIn = (rows: number[][]): number => Math.max(...rows.map((row) => Math.max(...row)));

export function mapFigure(history: FieldHistory, { range, isNarrow, remark } = viewsOf([history])[0]): Figure {
  const { length } = history.times;
  // Dense snapshots are blended. Between sparse ones, or those of a narrow peak, that would invent what lies between.
  const rows = rowsOverTime(history, length >= 50 && !isNarrow, (solution) =>
    modulusOf(outline(solution, range, isNarrow ? BROAD_COLUMNS : COLUMNS)),
  );
  const largest = largestIn(rows) || 1;
  // On a linear scale, a collapse would leave all but its last moments dark.
  const midway = largestIn(rows.slice(MAP_ROWS / 4, -MAP_ROWS / 4));
  const isSteep = isNarrow && midway > 0 && largest > 4 * midway;
  const name = `|${history.field}|`;
  const colours = isSteep
    ? logarithmicColours(name, Math.min(largest / 300, midway / STEEP), largest)
    : powerColours(name, largest, isNarrow ? 0.5 : 1);
  const svg = heatMap(spaceAxis(history, range), timeAxis(history), colours, rows);
  return {
    name: "map",
    caption: `${name} over ${history.x} and ${history.t}, from ${length} snapshot${length > 1 ? "s" : ""}.${remark}`,
    svg,
  };
}

export function meshFigure(history: FieldHistory, { range }: View): Figure {
  const rows = rowsOverTime(history, false, (solution) => cellWidths(solution, range, BROAD_COLUMNS));
  const [narrowest, widest] = [Math.min(...rows.map((row) => Math.min(...row))), largestIn(rows)];
  const colours = logarithmicColours("cell width", Math.max(widest, 4 * narrowest), narrowest);
  const svg = heatMap(spaceAxis(history, range), timeAxis(history), colours, rows);
  const caption = `The mesh: brighter cells are narrower, down to a width of ${brief(narrowest, 2)}.`;
  return { name: "mesh", caption, svg };
}
