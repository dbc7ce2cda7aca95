/** Curves against a varied value. */
import { numberOf } from "../../studies/variations.ts";
import { type Varied, variedCell } from "../tables/row-tables.ts";
import { shown } from "../tables/table.ts";
import { linePlot, type Series } from "./frame.ts";
import { legibleRange } from "./outline.ts";

type Point = Series["points"][number];

export interface Curve<Row> {
  title: string;
  value(row: Row): number | null | undefined;
  /** Half the length of its error bar. */
  error?(row: Row): number | null | undefined;
}

/** Values that span more than this factor get a logarithmic axis. */
const WIDE = 300;

const textOf = ({ varied }: Varied, name: string): string => shown(variedCell(varied[name]));

function ascending(points: Point[], part: number): number[] {
  return points
    .map((point) => point[part])
    .filter(Number.isFinite)
    .sort((a, b) => a - b);
}

/**
 * Along the axis goes the name with the most values, one of numbers if possible, and each combination of the others has its
 * own curves. Rows that differ only in `sampled`, such as a seed, are a cloud of points.
 */
export function variedPlot<Row extends Varied>(
  rows: readonly Row[],
  label: string,
  curves: readonly Curve<Row>[],
  { sampled, joins = true }: { sampled?: string; joins?: boolean } = {},
): { axis: string; svg: string } {
  const valuesOf = (name: string): string[] => [...new Set(rows.map((row) => textOf(row, name)))];
  const isNumeric = (name: string): boolean => rows.every(({ varied }) => Number.isFinite(numberOf(varied[name])));
  const all = Object.keys(rows[0].varied);
  const changing = all.filter((name) => name !== sampled && valuesOf(name).length > 1);
  const axis =
    changing
      .toSorted((a, b) => Number(isNumeric(a)) - Number(isNumeric(b)) || valuesOf(a).length - valuesOf(b).length)
      .at(-1) ??
    sampled ??
    all[0] ??
    "run";
  const names = isNumeric(axis) ? undefined : valuesOf(axis);
  const positionOf = (row: Row): number => names?.indexOf(textOf(row, axis)) ?? numberOf(row.varied[axis]);

  const groups = new Map<string, Row[]>();
  for (const row of rows.toSorted((a, b) => positionOf(a) - positionOf(b))) {
    const group = changing.flatMap((name) => (name === axis ? [] : `${name} ${textOf(row, name)}`)).join(", ");
    if (!groups.has(group)) groups.set(group, []);
    groups.get(group)?.push(row);
  }
  // Names go down the side, where there is room for them.
  const point = (row: Row, value: number): Point => (names ? [value, positionOf(row)] : [positionOf(row), value]);
  const series = curves.flatMap(({ title, value, error }) =>
    [...groups].map(([group, own]) => ({
      label: [(curves.length > 1 || !group) && title, group].filter(Boolean).join(", "),
      points: own.map((row) => point(row, value(row) ?? NaN)),
      bars: own.flatMap((row) => {
        const [middle, half] = [value(row) ?? NaN, error?.(row)];
        return half ? [[point(row, middle - half), point(row, middle + half)]] : [];
      }),
    })),
  );

  const drawn = series.flatMap(({ points, bars }) => [...points, ...bars.flat()]);
  const [positions, values] = names ? [[], ascending(drawn, 0)] : [ascending(drawn, 0), ascending(drawn, 1)];
  const log = positions[0] > 0 && positions[positions.length - 1] > WIDE * positions[0];
  const ofValues = { label, domain: legibleRange(values[0] ?? 0, values.at(-1) ?? 0) };
  const [x, y] = names ? [ofValues, { label: axis, names }] : [{ label: axis, log }, ofValues];
  return { axis, svg: linePlot(x, y, series, { dots: true, joins: joins && !names && !sampled }) };
}
