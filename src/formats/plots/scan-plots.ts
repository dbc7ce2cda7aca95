/** Curves against a varied value. */
import { realConstant } from "../../problem/expression/compile.ts";
import type { NumberInput } from "../../problem/input.ts";
import type { ScanResult } from "../../studies/scan.ts";
import type { StudyRow } from "../tables/row-tables.ts";
import { type Quantity, quantitiesOf } from "../tables/scan-tables.ts";
import { type Figure, linePlot, type Series } from "./frame.ts";
import { legibleRange } from "./outline.ts";

/** Values that span more than this factor get a logarithmic axis. */
const WIDE = 300;

/** NaN for a value that is no constant, such as the name of a flux. */
function positionOf(value: NumberInput): number {
  try {
    return realConstant(value, "", new Map());
  } catch {
    return NaN;
  }
}

/** Along the axis goes the name with the most values that are numbers, and each combination of the others has its own curves. */
export function variedPlot<Row extends StudyRow>(
  rows: readonly Row[],
  label: string,
  curves: { title: string; value(row: Row): number | null | undefined }[],
): { axis: string; svg: string } {
  const names = Object.keys(rows[0].varied);
  const count = (name: string): number => new Set(rows.map(({ varied }) => varied[name])).size;
  const numeric = names.filter((name) => rows.every(({ varied }) => Number.isFinite(positionOf(varied[name]))));
  const axis = numeric.toSorted((a, b) => count(a) - count(b)).at(-1);
  const others = axis ? names.filter((name) => name !== axis && count(name) > 1) : [];
  const groups = new Map<string, { x: number; row: Row }[]>();
  for (const [n, row] of rows.entries()) {
    const group = others.map((name) => `${name} ${row.varied[name]}`).join(", ");
    if (!groups.has(group)) groups.set(group, []);
    groups.get(group)?.push({ x: axis ? positionOf(row.varied[axis]) : n + 1, row });
  }
  const series = curves.flatMap(({ title, value }) =>
    [...groups].map(
      ([group, own]): Series => ({
        label: [(curves.length > 1 || !group) && title, group].filter(Boolean).join(", "),
        points: own.map(({ x, row }): [number, number] => [x, value(row) ?? NaN]).sort(([a], [b]) => a - b),
      }),
    ),
  );
  const [xs, ys] = [0, 1].map((part) =>
    series.flatMap(({ points }) => points.map((point) => point[part]).filter(Number.isFinite)).sort((a, b) => a - b),
  );
  const log = xs[0] > 0 && xs[xs.length - 1] > WIDE * xs[0];
  const domain = legibleRange(ys[0] ?? 0, ys.at(-1) ?? 0);
  return {
    axis: axis ?? "the row",
    svg: linePlot({ label: axis ?? "row", log }, { label, domain }, series, { dots: true }),
  };
}

const KINDS: Record<Quantity["kind"], [label: string, subject: string]> = {
  observables: ["integral", "The observables at the end"],
  outflow: ["mass", "The mass that has left through the ends"],
  mu: ["μ", "The frequency μ"],
  invariants: ["value", "The invariants at the end"],
};

/** Of the files that `scanFigures` may name. */
export const SCAN_FIGURES = [
  "scan",
  ...Object.keys(KINDS)
    .slice(1)
    .map((kind) => `scan-${kind}`),
];

/** One for each kind of quantity that the scan has. The first is the main one. */
export function scanFigures(result: ScanResult): Figure[] {
  const quantities = quantitiesOf(result);
  return [...new Set(quantities.map(({ kind }) => kind))].map((kind, n) => {
    const own = quantities.filter((quantity) => quantity.kind === kind);
    const [label, subject] = KINDS[kind];
    const { axis, svg } = variedPlot(result.rows, own.length > 1 ? label : own[0].title, own);
    return { name: n ? `scan-${kind}` : "scan", caption: `${subject}, against ${axis}.`, svg };
  });
}
