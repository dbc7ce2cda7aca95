/** The figures of a sweep. */
import type { ConvergeResult } from "../../studies/converge.ts";
import { beyondNorms, isOfSlope, type Measure } from "../../studies/measure-names.ts";
import type { Row } from "../../studies/rows.ts";
import { isDamped, measureTitle } from "../tables/sweep-tables.ts";
import { type Axis, type Figure, linePlot, type Series } from "./frame.ts";
import { variedPlot } from "./varied-plot.ts";

interface Group {
  label: string;
  rows: Row[];
}

export interface SweepFigures {
  main: Figure;
  /** Of the further measures. */
  others: Figure[];
  /** One, or none if no row has both an error and a time. */
  cost: Figure[];
}

function positionOf({ axis }: ConvergeResult): (row: Row) => number {
  return (row) => Number(axis === "tolerance" ? row.varied.tolerance : row[axis]);
}

/** The series along the axis. A step that follows h differs from row to row without making a series of its own. */
function groupsOf(result: ConvergeResult): Group[] {
  const { rows, axis } = result;
  const length = new Set(rows.map((row) => (axis === "tolerance" ? row.varied.tolerance : row[axis]))).size;
  const groups = Array.from({ length: Math.ceil(rows.length / length) }, (_, n) =>
    rows.slice(n * length, (n + 1) * length),
  );
  const others = (["degree", "cells", "step"] as const).filter((key) => key !== axis && axis !== "tolerance");
  const named = others.filter((key, n) => n === 0 || groups.some(([first]) => first[key] !== rows[0][key]));
  return groups.map((own) => {
    const varied = Object.entries(own[0].varied).filter(([key]) => key !== axis);
    const label = [...varied, ...named.map((key) => [key, own[0][key]])].map(([key, value]) => `${key} ${value}`);
    return { label: label.join(", ") || "runs", rows: own };
  });
}

/** A dashed line of the nearest whole order, a little below the rows that converge best. */
function referenceSlope(rows: Row[], measure: Measure, position: (row: Row) => number): Series[] {
  // A row may be limited in another measure than this.
  const isClear = ({ limit, order, expectedOrder }: Row): boolean =>
    !limit || (order?.[measure] ?? 0) > (expectedOrder ?? Infinity) - Number(isOfSlope(measure)) - 0.5;
  const orders = rows.map((row) => (isClear(row) ? (row.order?.[measure] ?? 0) : 0));
  const best = orders.findLastIndex((order) => order > 0.75 * Math.max(...orders));
  const order = Math.round(orders[best] ?? 0);
  if (order < 1) return [];
  const anchor = rows[best];
  const at = (row: Row): [number, number] => {
    const ratio = Math.exp(Math.abs(Math.log(position(row) / position(anchor))));
    return [position(row), 0.3 * (anchor.error?.[measure] ?? NaN) * ratio ** order];
  };
  return [{ label: `order ${order}`, points: [at(rows[Math.max(0, best - 2)]), at(anchor)] }];
}

/** One guide of each order, and none whose label would cover another's. */
function apart(guides: Series[], series: Series[]): Series[] {
  const levels = series.flatMap(({ points }) => points.map(([, error]) => Math.log(error))).filter(Number.isFinite);
  const lineHeight = (Math.max(...levels) - Math.min(...levels)) / 14;
  const clash = (a: Series, b: Series): boolean =>
    a.label === b.label || Math.abs(Math.log(a.points[1][1] / b.points[1][1])) < lineHeight;
  const kept: Series[] = [];
  for (const guide of guides) if (!kept.some((other) => clash(guide, other))) kept.push(guide);
  return kept;
}

function axisOf(label: string, values: number[]): Axis {
  const positions = [...new Set(values.filter((value) => value > 0))].sort((a, b) => a - b);
  const ticks = positions
    .filter((_, n) => n % Math.ceil(positions.length / 6) === 0)
    .map((value) => (Number.isInteger(value) ? value : Number(value.toPrecision(3))));
  // The error falls exponentially with the degree, and as a power of all else.
  if (label === "degree") return { label, ticks, domain: [positions[0] - 0.5, positions[positions.length - 1] + 0.5] };
  return { label, log: true, ticks, domain: [positions[0] / 1.2, positions[positions.length - 1] * 1.2] };
}

function errorFigure(result: ConvergeResult, measure: Measure): Figure {
  const [groups, position, label] = [groupsOf(result), positionOf(result), measureTitle(measure, result)];
  const series = groups.map(
    ({ label, rows }): Series => ({ label, points: rows.map((row) => [position(row), row.error?.[measure] ?? NaN]) }),
  );
  for (const { label, rows } of groups.filter((group) => isDamped(group.rows, measure)))
    series.push({
      label: `${label}, undamped`,
      points: rows.map((row) => [position(row), (row.undamped ?? row.error)?.[measure] ?? NaN]),
    });
  const guides = apart(
    groups.flatMap(({ rows }) => referenceSlope(rows, measure, position)),
    series,
  );
  const svg = linePlot(axisOf(result.axis, result.rows.map(position)), { label, log: true }, series, {
    dots: true,
    guides,
  });
  return {
    name: "convergence",
    caption: `${label} against ${result.axis}${guides.length ? ", with reference slopes" : ""}.`,
    svg,
  };
}

function costFigure(result: ConvergeResult, measure: Measure): Figure[] {
  const series = groupsOf(result).map(
    ({ label, rows }): Series => ({
      label,
      points: rows.flatMap(({ seconds, error }) => (seconds && error?.[measure] ? [[seconds, error[measure]]] : [])),
    }),
  );
  if (!series.some(({ points }) => points.length)) return [];
  const label = measureTitle(measure, result);
  const svg = linePlot({ label: "seconds", log: true }, { label, log: true }, series, { dots: true });
  return [{ name: "cost", caption: `${label} against the time of a run, on one thread.`, svg }];
}

/** With no error to show, a sweep is one of stationary states. */
function frequencyFigure({ rows }: ConvergeResult): Figure {
  const { axis, svg } = variedPlot(rows, "μ", [{ title: "μ", value: ({ stationary }) => stationary?.mu }]);
  return { name: "convergence", caption: `The frequency μ against ${axis}.`, svg };
}

export function sweepFigures(result: ConvergeResult): SweepFigures {
  if (result.reference === "none") return { main: frequencyFigure(result), others: [], cost: [] };
  const { measures } = result;
  const first = measures.includes("l2") ? "l2" : measures[0];
  const others = beyondNorms(measures).filter((measure) => measure !== first);
  return {
    main: errorFigure(result, first),
    others: others.map((measure) => errorFigure(result, measure)),
    cost: costFigure(result, first),
  };
}
