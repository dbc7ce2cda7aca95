/** The figures of some modes: their levels over the potential, their place in the complex plane, and their shapes. */
import type { ModesResult } from "../../modes/result.ts";
import { variableNames } from "../../problem/expression/compile.ts";
import type { Problem } from "../../problem/problem.ts";
import { type Axis, type Figure, linePlot, type Series } from "./frame.ts";
import { MOST_SHAPES, modeShapes, type Part, partsOf, rangeOf, type Shape, shapeOf } from "./mode-shapes.ts";
import { type Range, spread } from "./outline.ts";
import { evenPoints, potentialCurves } from "./potential.ts";

export interface ModesFigures {
  spectrum: Figure[];
  /** The state that is disturbed comes first. */
  shapes: Figure[];
}

/** Of the files that the figures may have. */
export const MODES_FIGURES = [
  "levels",
  "frequencies",
  "state",
  ...Array.from({ length: MOST_SHAPES }, (_, n) => `mode-${n}`),
];

/** More lines would merge. */
const MOST_LEVELS = 100;

function withZero(values: readonly number[]): Range {
  const [least, most] = [Math.min(0, ...values), Math.max(0, ...values)];
  const margin = (most - least) / 25 || 1;
  return [least - margin, most + margin];
}

function spaceAxis({ parameters, radial }: Problem, domain: Range): Axis {
  const { x } = variableNames(parameters);
  return { label: radial ? `radius ${x}` : x, domain };
}

/** None without a potential, or where the modes have partners, whose frequencies are not levels in it. */
function levelsFigure(problem: Problem, { modes }: ModesResult): Figure[] {
  if (Object.values(modes[0].fields)[0].partner) return [];
  const levels = spread(modes.length, MOST_LEVELS).map((n) => ({
    height: modes[n].frequency.re,
    span: rangeOf(partsOf(modes[n])),
  }));
  const range: Range = [Math.min(...levels.map(({ span }) => span[0])), Math.max(...levels.map(({ span }) => span[1]))];
  const x = evenPoints(range, 1440);
  const fields = problem.fields.filter(({ evolves }) => evolves);
  const curves = fields.flatMap((field) =>
    potentialCurves(field, x, problem.schedule.start, !!problem.radial)
      .filter(({ label }) => label !== "Im V")
      .map(({ label, values }) => ({ label: fields.length > 1 ? `${label} of ${field.name}` : label, values })),
  );
  if (!curves.length) return [];

  // A steep wall or a pole would flatten the levels, so the potential is cut off where it is far from them all.
  const values = curves.flatMap((curve) => curve.values.filter(Number.isFinite));
  const heights = levels.map(({ height }) => height);
  const [lowest, highest] = [Math.min(...heights), Math.max(...heights)];
  const reach = Math.max(highest - lowest, Math.abs(lowest), Math.abs(highest)) || Infinity;
  const bottom = Math.min(lowest, Math.max(Math.min(...values), lowest - 2 * reach));
  const top = Math.max(highest, Math.min(Math.max(...values), highest + reach / 2));
  const margin = (top - bottom) / 25 || 1;
  const domain: Range = [bottom - margin, top + margin];
  const label = modes.some(({ frequency }) => frequency.im) ? "Re ω" : "ω";
  const series: Series[] = [
    ...curves.map(({ label, values }): Series => {
      return { label, points: values.map((value, n) => [x[n], Math.max(domain[0], Math.min(domain[1], value))]) };
    }),
    { label, points: [], bars: levels.map(({ height, span }) => span.map((end) => [end, height])) },
  ];
  const some = levels.length < modes.length ? `${levels.length} of the ${modes.length} levels` : "The levels";
  const caption = `${some} over the potential, which is cut off at the frame. A level reaches as far as its mode exceeds a thousandth of its peak.`;
  return [{ name: "levels", caption, svg: linePlot(spaceAxis(problem, range), { label, domain }, series) }];
}

/** In the complex plane, or against their place in the list if they are real and have no partners. */
function frequenciesFigure({ modes, fastest }: ModesResult): Figure {
  const options = { dots: true, joins: false };
  const points: Series["points"] = modes.map(({ frequency: { re, im } }) => [re, im]);
  const isPaired = !!Object.values(modes[0].fields)[0].partner;
  if (!isPaired && !fastest && points.every(([, im]) => !im)) {
    const ticks = modes.length < 9 ? { domain: [-0.5, modes.length - 0.5] as Range, ticks: [...modes.keys()] } : {};
    const series: Series = { label: "", points: points.map(([re], n) => [n, re]) };
    const svg = linePlot({ label: "mode", ...ticks }, { label: "ω" }, [series], options);
    return { name: "frequencies", caption: "The frequencies, which are all real.", svg };
  }
  const series: Series[] = [{ label: fastest ? "listed" : "", points }];
  if (fastest) series.push({ label: "the fastest to grow", points: [[fastest.frequency.re, fastest.frequency.im]] });
  const heights = series.flatMap((each) => each.points.map(([, im]) => im));
  const mirror = isPaired ? " Each has a mirror image in the imaginary axis." : "";
  const caption = `The frequencies in the complex plane. A mode above the real axis grows, and one below it decays.${mirror}`;
  return {
    name: "frequencies",
    caption,
    svg: linePlot({ label: "Re ω" }, { label: "Im ω", domain: withZero(heights) }, series, options),
  };
}

function shapeFigure(problem: Problem, name: string, { title, x, curves }: Shape): Figure {
  const series = curves.map(
    ({ label, values }): Series => ({
      label: curves.length > 1 ? label : "",
      points: x.map((at, n) => [at, values[n]]),
    }),
  );
  // With 0 on the axis, a modulus that is constant to rounding is drawn flat.
  const domain = withZero(curves.flatMap(({ values }) => [...values]));
  const y: Axis = { label: curves.length > 1 ? "value" : curves[0].label, domain };
  return { name, caption: `${title}.`, svg: linePlot(spaceAxis(problem, [x[0], x[x.length - 1]]), y, series) };
}

export function modesFigures(problem: Problem, result: ModesResult): ModesFigures {
  const state = Object.entries(result.fields).flatMap(([name, { solution }]): Part[] =>
    solution ? [[name, solution]] : [],
  );
  return {
    spectrum: result.modes.length ? [...levelsFigure(problem, result), frequenciesFigure(result)] : [],
    shapes: [
      ...(state.length ? [shapeFigure(problem, "state", shapeOf("The state that is disturbed", state))] : []),
      ...modeShapes(result.modes).map((shape, n) => shapeFigure(problem, `mode-${n}`, shape)),
    ],
  };
}
