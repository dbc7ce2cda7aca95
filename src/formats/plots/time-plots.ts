/** The figures of what has one value at each time: invariants and observables. */
import type { Conserved, Invariants } from "../../diagnostics/invariants.ts";
import { timeAxis } from "./field-plots.ts";
import { type Axis, type Figure, linePlot, type Series } from "./frame.ts";
import { legibleRange, spread } from "./outline.ts";

export interface Timeline {
  t: string;
  times: readonly number[];
  invariants(index: number): Invariants;
}

type Curve = [label: string, at: (index: number) => number];

const CURVE_POINTS = 1000;

function overTime(timeline: Timeline, y: Axis, curves: Curve[]): string {
  const { times } = timeline;
  const series = curves.map(
    ([label, at]): Series => ({ label, points: spread(times.length, CURVE_POINTS).map((n) => [times[n], at(n)]) }),
  );
  const finite = series.flatMap(({ points }) => points.map(([, value]) => value).filter(Number.isFinite));
  const [low, high] = [Math.min, Math.max].map((pick) => finite.reduce((a, b) => pick(a, b), finite[0] ?? 0));
  const axis = y.log ? y : { ...y, domain: legibleRange(low, high) };
  return linePlot(timeAxis(timeline), axis, series, { dots: times.length <= 20 });
}

export function driftFigure(timeline: Timeline, conserved: readonly Conserved[]): Figure {
  const initial = timeline.invariants(0);
  const curves = conserved.map(
    (name): Curve => [name, (index) => Math.abs((timeline.invariants(index)[name] ?? NaN) - (initial[name] ?? NaN))],
  );
  return {
    name: "invariants",
    caption: "The drift of what is conserved, which is numerical error. A drift of exactly zero is not drawn.",
    svg: overTime(timeline, { label: "|drift|", log: true }, curves),
  };
}

export function changeFigure(timeline: Timeline, name: Conserved): Figure {
  const svg = overTime(timeline, { label: name }, [["", (index) => timeline.invariants(index)[name] ?? NaN]]);
  return { name, caption: `The ${name}, which this problem does not conserve.`, svg };
}

/** `observables` has (re, im) at each snapshot, by name. */
export function observablesFigure(timeline: Timeline, observables: ReadonlyMap<string, Float64Array>): Figure {
  const curves = [...observables].flatMap(([name, values]) => {
    const labels = values.some((value, n) => n % 2 && value) ? [`Re ${name}`, `Im ${name}`] : [name];
    return labels.map((label, part): Curve => [label, (n) => values[2 * n + part]]);
  });
  return {
    name: "observables",
    caption: "The observables.",
    svg: overTime(timeline, { label: curves.length > 1 ? "value" : curves[0][0] }, curves),
  };
}
