/** Which figures a run gets. */
import type { Conserved, Invariants } from "../../diagnostics/invariants.ts";
import { brief } from "../../errors.ts";
import { variableNames } from "../../problem/expression/compile.ts";
import type { FieldPlan } from "../../problem/field.ts";
import type { Problem } from "../../problem/problem.ts";
import { toleranceOf } from "../../solver/finer.ts";
import type { Snapshot } from "../../solver/solve.ts";
import {
  chosen,
  type FieldHistory,
  mapFigure,
  meshFigure,
  peakFigure,
  profileFigure,
  spaceAxis,
  type View,
  viewOf,
} from "./field-plots.ts";
import { type Figure, linePlot, type Series } from "./frame.ts";
import { FEWEST_FOR_A_MAP, spread, visiblyChanging } from "./outline.ts";
import { evenPoints, potentialCurves } from "./potential.ts";
import { spectrumFigure } from "./spectrum-plot.ts";
import { changeFigure, driftFigure, observablesFigure } from "./time-plots.ts";

export interface History {
  /** In the order of the run, which may go backwards. */
  times: readonly number[];
  snapshot(index: number): Pick<Snapshot, "solution"> & Partial<Pick<Snapshot, "fields">>;
  invariants(index: number): Invariants;
  /** (re, im) at each snapshot, by name. */
  observables: ReadonlyMap<string, Float64Array>;
}

/** By the sections of a report. */
export interface RunFigures {
  solution: Figure[];
  conserved: Figure[];
  changing: Figure[];
  mesh: Figure[];
  /** Those that get a file of their own. */
  files: Figure[];
}

function potentialFigure(problem: Problem, field: FieldPlan, history: FieldHistory, { range }: View): Figure[] {
  const [points, { start }] = [evenPoints(range, 1440), problem.schedule];
  const series = potentialCurves(field, points, start, !!problem.radial).map(
    ({ label, values }): Series => ({ label, points: values.map((value, n) => [points[n], value]) }),
  );
  if (!series.length) return [];
  const caption = `The potential V, of the term −V ${field.name} beside i ${field.name}_${history.t}, at ${history.t} = ${brief(start)}.`;
  return [{ name: "potential", caption, svg: linePlot(spaceAxis(history, range), { label: "V" }, series) }];
}

export function runFigures(
  problem: Problem,
  history: History,
  conserved: readonly Conserved[],
  profileTimes?: readonly number[],
): RunFigures {
  const { times, snapshot, observables } = history;
  const variables = variableNames(problem.parameters);
  const figures: RunFigures = { solution: [], conserved: [], changing: [], mesh: [], files: [] };
  const isOverTime = times.length > 1;
  const hasMaps = times.length >= FEWEST_FOR_A_MAP;

  for (const [n, field] of problem.fields.entries()) {
    if (n && !snapshot(0).fields) break;
    const solution: FieldHistory["solution"] = (index) => {
      const taken = snapshot(index);
      return (taken.fields?.[field.name] ?? taken).solution;
    };
    const own = { ...variables, field: field.name, times, solution };
    const view = viewOf(own);
    const map = mapFigure(own, view);
    const curves = [profileFigure(own, profileTimes, view), ...(view.isNarrow ? [peakFigure(own, profileTimes)] : [])];
    // The transform along a radius is not the spectrum of a radial field.
    const spectrum = problem.radial ? [] : [spectrumFigure(chosen(own, profileTimes), own)];
    const mesh = !n && toleranceOf(problem) ? [meshFigure(own, view)] : [];
    figures.solution.push(
      ...(hasMaps ? [map] : []),
      ...curves,
      ...potentialFigure(problem, field, own, view),
      ...spectrum,
    );
    if (hasMaps) figures.mesh.push(...mesh);
    // By number, since a file system may not tell the field u from U.
    for (const figure of [map, ...curves, ...spectrum, ...mesh])
      figures.files.push(n ? { ...figure, name: `${figure.name}-field${n + 1}` } : figure);
  }

  const timeline = { ...history, t: variables.t };
  const drift = conserved.length ? driftFigure(timeline, conserved) : null;
  const observed = observables.size ? [observablesFigure(timeline, observables)] : [];
  const changing = visiblyChanging(spread(times.length, 50).map(history.invariants), conserved);
  figures.files.push(...observed, drift ?? { ...changeFigure(timeline, "mass"), name: "invariants" });
  if (isOverTime && drift) figures.conserved.push(drift);
  if (isOverTime) figures.changing.push(...observed, ...changing.map((name) => changeFigure(timeline, name)));
  return figures;
}
