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
  viewsOf,
} from "./field-plots.ts";
import { type Figure, linePlot, type Series } from "./frame.ts";
import { FEWEST_FOR_A_MAP, isReal, spread, visiblyChanging } from "./outline.ts";
import { evenPoints, potentialCurves } from "./potential.ts";
import { spectrumMap } from "./spectrum-map.ts";
import { Moduli, spectrumFigure } from "./spectrum-plot.ts";
import { changeFigure, driftFigure, observablesFigure } from "./time-plots.ts";

export interface History {
  /** In the order of the run, which may go backwards. */
  times: readonly number[];
  snapshot(index: number): Pick<Snapshot, "fields">;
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

/** The first field has none. A file system may not tell u from U, nor take every letter, and then fields go by number. */
function fileSuffixes(names: readonly string[]): string[] {
  const areSafe = names.every((name) => /^\w+$/.test(name));
  const areDistinct = new Set(names.map((name) => name.toLowerCase())).size === names.length;
  return names.map((name, n) => (n ? `-${areSafe && areDistinct ? name : n + 1}` : ""));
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

  const histories = problem.fields.map(({ name, evolves }): FieldHistory => {
    const solution: FieldHistory["solution"] = (index) => snapshot(index).fields[name].solution;
    const isSigned = !evolves && [0, times.length - 1].every((index) => isReal(solution(index)));
    return { ...variables, field: name, times, solution, isSigned };
  });
  const suffixes = fileSuffixes(histories.map(({ field }) => field));

  for (const [n, view] of viewsOf(histories).entries()) {
    const [field, own] = [problem.fields[n], histories[n]];
    const map = mapFigure(own, view);
    const curves = [profileFigure(own, profileTimes, view), ...peakFigure(own, profileTimes, view)];
    // The transform along a radius is not the spectrum of a radial field.
    const moduli = problem.radial ? null : new Moduli(chosen(own, profileTimes));
    const spectrum = moduli ? [spectrumFigure(moduli, own)] : [];
    const mesh = !n && toleranceOf(problem) ? [meshFigure(own, view)] : [];
    figures.solution.push(
      ...(hasMaps ? [map] : []),
      ...curves,
      ...potentialFigure(problem, field, own, view),
      ...spectrum,
      ...(moduli && hasMaps && field.evolves ? spectrumMap(moduli, own) : []),
    );
    if (hasMaps) figures.mesh.push(...mesh);
    for (const figure of [map, ...curves, ...spectrum, ...mesh])
      figures.files.push({ ...figure, name: figure.name + suffixes[n] });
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
