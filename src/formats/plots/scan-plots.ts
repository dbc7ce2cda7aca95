/** The figures of a scan. */
import { averagedName, meansOver, type ScanMean } from "../../studies/means.ts";
import type { ScanResult } from "../../studies/scan.ts";
import { averagesOf, type Quantity, quantitiesOf } from "../tables/quantities.ts";
import type { Figure } from "./frame.ts";
import { spread } from "./outline.ts";
import { variedPlot } from "./varied-plot.ts";

const KINDS: Record<Quantity["kind"], [label: string, subject: string]> = {
  observables: ["value", "The observables at the end"],
  frequencies: ["Re ω", "The frequencies"],
  "imaginary-parts": ["Im ω", "The rate at which each mode grows, or if negative decays"],
  growth: ["growth rate", "The largest growth rate of any mode, listed or not"],
  outflow: ["mass", "The mass that has left through the ends"],
  mu: ["μ", "The frequency μ"],
  invariants: ["value", "The invariants at the end"],
};

/** Of the files that the figures may have. */
export const SCAN_FIGURES = ["scan", ...[...Object.keys(KINDS).slice(1), "means"].map((kind) => `scan-${kind}`)];

const MOST_RUNNING_MEANS = 24;

/** One for each kind of quantity that the rows have. The first is the main one. */
export function rowFigures(result: ScanResult): Figure[] {
  const [{ rows }, sampled] = [result, averagedName(result)];
  // Nobody asks whether the levels of a linear equation grow, unless they do.
  const hasGrowth = rows.some(({ growthRate, mu }) => growthRate || typeof mu === "number");
  const quantities = quantitiesOf(rows).filter(({ kind }) => hasGrowth || kind !== "growth");
  return [...new Set(quantities.map(({ kind }) => kind))].map((kind, n) => {
    const own = quantities.filter((quantity) => quantity.kind === kind);
    const [label, subject] = KINDS[kind];
    // Modes change places in the list, and their imaginary parts then jump.
    const joins = kind !== "imaginary-parts";
    const { axis, svg } = variedPlot(rows, own.length > 1 ? label : own[0].title, own, { sampled, joins });
    return { name: n ? `scan-${kind}` : "scan", caption: `${subject}, against ${axis}.`, svg };
  });
}

/** The means of ever more rows. They show how the one mean of all rows settles. */
function runningMeans({ rows }: ScanResult, name: string): ScanMean[] {
  return spread(rows.length, MOST_RUNNING_MEANS).map((last) => {
    const [mean] = meansOver(name, rows.slice(0, last + 1));
    return { ...mean, varied: { "the number of rows": mean.count } };
  });
}

/** One, if the scan has means. */
export function meanFigures(result: ScanResult): Figure[] {
  const [{ means = [] }, name] = [result, averagedName(result)];
  const curves = averagesOf(means).flatMap(({ parts, error }) => parts.map((part) => ({ ...part, error })));
  if (!name || !curves.length) return [];
  const label = curves.length > 1 ? "mean" : `mean of ${curves[0].title}`;
  const { axis, svg } = variedPlot(means.length > 1 ? means : runningMeans(result, name), label, curves);
  const caption = `The means over ${name}, against ${axis}. A bar reaches one standard error to each side.`;
  return [{ name: "scan-means", caption, svg }];
}
