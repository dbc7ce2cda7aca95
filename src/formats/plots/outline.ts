/** What a plot needs of a solution, however narrow its features are. The playground draws from these too. */
import type { Conserved, Invariants } from "../../diagnostics/invariants.ts";
import { modulus } from "../../problem/expression/operations.ts";
import type { SampleArrays } from "../../problem/initial.ts";
import { legendreTable, transformEach } from "../../space/legendre.ts";
import { intervalOf } from "../../space/mesh.ts";
import type { Solution } from "../../space/solution.ts";

export type Range = [from: number, to: number];

export interface Peak {
  x: number;
  height: number;
  /** At half of its height. */
  width: number;
}

/** A peak that is narrower than this share of a plot cannot be made out in it. */
export const NARROW = 0.015;

/** With fewer snapshots, a map shows a moving pulse stand still and then jump. */
export const FEWEST_FOR_A_MAP = 10;

/** At most so many indices below `count`, evenly spread from the first to the last. */
export function spread(count: number, most: number): number[] {
  const length = Math.min(count, most);
  return Array.from({ length }, (_, n) => Math.round((n * (count - 1)) / Math.max(1, length - 1)));
}

export function domainOf({ edges }: Solution): Range {
  return [edges[0], edges[edges.length - 1]];
}

export function modulusOf({ re, im }: SampleArrays): Float64Array {
  return re.map((value, n) => modulus(value, im[n]));
}

/** To rounding. Zero says nothing of what a field will become, so it does not count. */
export function isReal({ coefficients }: Solution): boolean {
  const sizes = [0, 0];
  for (const [n, value] of coefficients.entries()) sizes[n % 2] += Math.abs(value);
  return sizes[1] < 1e-10 * sizes[0];
}

/** Visits equally spaced points in each cell that meets the range and is narrower than `widest`. */
function scan(
  { degree, edges, coefficients }: Solution,
  [from, to]: Range,
  widest: number,
  visit: (x: number, re: number, im: number) => void,
): void {
  const [first, last, modes] = [intervalOf(edges, from), intervalOf(edges, to), degree + 1];
  const count = modes * (last - first < 2000 ? 4 : 1);
  const nodes = Array.from({ length: count }, (_, q) => (2 * q + 1) / count - 1);
  const [table, values] = [legendreTable(modes, nodes), new Float64Array(2 * count)];
  for (let cell = first; cell <= last; cell++) {
    const width = edges[cell + 1] - edges[cell];
    if (width > widest) continue;
    transformEach(table, modes, coefficients.subarray(2 * modes * cell), values, 1);
    for (let q = 0; q < count; q++) visit(edges[cell] + (width * (1 + nodes[q])) / 2, values[2 * q], values[2 * q + 1]);
  }
}

/** One point in each column: its highest, so that no peak is lost, or on a bright background its lowest. */
export function outline(solution: Solution, range: Range, columns: number): SampleArrays {
  const [from, spacing] = [range[0], (range[1] - range[0]) / columns];
  const points = solution.sample(new Float64Array(columns).map((_, n) => from + spacing * (n + 0.5)));
  const sorted = modulusOf(points).sort();
  const [median, largest] = [sorted[columns >> 1], sorted[columns - 1]];
  // Where most of |u| is of one size, whatever departs most from that is the feature.
  const background = sorted[columns >> 2] > largest / 2 ? median : 0;
  const departure = (re: number, im: number): number => Math.abs(Math.sqrt(re * re + im * im) - background);
  scan(solution, range, (solution.degree + 1) * spacing * 4, (x, re, im) => {
    const n = Math.floor((x - from) / spacing);
    if (!(departure(re, im) > departure(points.re[n], points.im[n]))) return;
    points.x[n] = x;
    points.re[n] = re;
    points.im[n] = im;
  });
  return points;
}

/** The width of the narrowest cell in each column. */
export function cellWidths({ edges }: Solution, [from, to]: Range, columns: number): Float64Array {
  const spacing = (to - from) / columns;
  return Float64Array.from({ length: columns }, (_, n) => {
    let least = Infinity;
    const first = intervalOf(edges, from + spacing * (n + 1e-6));
    const last = intervalOf(edges, from + spacing * (n + 1 - 1e-6));
    for (let cell = first; cell <= last; cell++) least = Math.min(least, edges[cell + 1] - edges[cell]);
    return least;
  });
}

/** The highest peak of |u|, and the range outside which |u| is too small to see beside it. */
export function survey(solution: Solution): { peak: Peak; support: Range } {
  const domain = domainOf(solution);
  let [x, top] = [domain[0], 0];
  scan(solution, domain, Infinity, (at, re, im) => {
    if (re * re + im * im > top) [x, top] = [at, re * re + im * im];
  });
  let [[left, right], [to, from]] = [domain, domain];
  scan(solution, domain, Infinity, (at, re, im) => {
    const s = re * re + im * im;
    if (s >= 1e-6 * top) [from, to] = [Math.min(from, at), Math.max(to, at)];
    if (s < top / 4 && at < x) left = at;
    else if (s < top / 4) right = Math.min(right, at);
  });
  return { peak: { x, height: Math.sqrt(top), width: right - left }, support: [from, to] };
}

/** As much of the range around a peak as the domain has. */
export function around(solution: Solution, { x }: Peak, reach: number): Range {
  const [a, b] = domainOf(solution);
  return [Math.max(a, x - reach), Math.min(b, x + reach)];
}

/** Of the mass. A quantity that changes by less has only numerical error to show. */
const NO_CHANGE = 1e-6;

/** The invariants that are not conserved, and whose change is worth a plot. */
export function visiblyChanging(history: readonly Invariants[], conserved: readonly Conserved[]): Conserved[] {
  const [first] = history;
  const changes = (name: Conserved): boolean =>
    history.some((later) => Math.abs((later[name] ?? NaN) - (first[name] ?? NaN)) > NO_CHANGE * first.mass);
  return (["mass", "momentum", "energy"] as const).filter((name) => !conserved.includes(name) && changes(name));
}

/** An axis for these values. One that is conserved is drawn flat, since no short labels could tell its values apart. */
export function legibleRange(low: number, high: number): Range {
  const margin = Math.max((high - low) / 20, Math.abs(high) / 1000) || 1;
  return [low - margin, high + margin];
}
