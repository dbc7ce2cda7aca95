/** The figures of a scan. */
import type { ScanResult } from "../../studies/scan.ts";
import { type Quantity, quantitiesOf } from "../tables/scan-tables.ts";
import type { Figure } from "./frame.ts";
import { variedPlot } from "./varied-plot.ts";

const KINDS: Record<Quantity["kind"], [label: string, subject: string]> = {
  observables: ["value", "The observables at the end"],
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
