/** What is said of a sweep beside its table: in the terminal, in its report and in the playground. */
import type { Warning } from "../../errors.ts";
import type { ProblemInput } from "../../problem/input.ts";
import type { ConvergeResult } from "../../studies/converge.ts";
import type { Measure } from "../../studies/measure-names.ts";
import type { Row } from "../../studies/rows.ts";
import { checkSweep, type Sweep } from "../../studies/sweep-options.ts";
import { planSweep } from "../../studies/sweep-plan.ts";
import { withoutFiles } from "../../studies/varied-data.ts";
import { rowWarnings } from "../tables/row-tables.ts";
import { endInWords, fluxAndMeshInWords, schemeInWords } from "./scheme-words.ts";

/** Refining changed the error by under 1%, and the sweep found no other cause. */
function hasStalled({ order, limit }: Row): boolean {
  return !limit && Math.abs(order?.l2 ?? 1) < 0.015;
}

export function sweepWarnings({ rows, reference, warnings: ofAll }: ConvergeResult, { step }: Sweep): Warning[] {
  const hasSteps = !!step && rows.some((row) => row.step !== rows[0].step);
  const warnings = rowWarnings(rows, (row) => [
    `degree ${row.degree}`,
    `${row.cells} cells`,
    ...(hasSteps ? [`step ${row.step}`] : []),
  ]);
  if (reference === "exact" && hasStalled(rows[rows.length - 1]))
    warnings.push({
      code: "stalled",
      message: "refining does not lower the error; check that exact solves this problem",
    });
  return [...ofAll, ...warnings];
}

export const ABOUT_DIFFERENCES =
  "there is no exact solution, so each row shows its difference to the next finer run, and not its error";

const MEANINGS: Partial<Record<Measure, string>> = {
  h1: "H1 is the L2 norm of the slope, cell by cell.",
  mean: "mean is the root mean square of the error's averages over the cells.",
  uhat: "uhat is the root mean square of the error of the numerical flux û, over the edges.",
  utilde:
    "utilde is the root mean square of the error of the numerical flux ũ, which stands for the slope, over the edges.",
  jump: "jump is the root mean square of the solution's jumps between cells.",
  star: "star is the L2 distance from the projection P* of the exact solution.",
};

/** What the less common columns mean, for a reader who has only the report. */
export function aboutColumns({ measures, rows }: ConvergeResult): string {
  const undamped = "The undamped values come from steps that keep the scheme's fast spurious modes.";
  const ofMeasures = measures.flatMap((measure) => MEANINGS[measure] ?? []);
  return [...ofMeasures, ...(rows.some((row) => row.undamped) ? [undamped] : [])].join("\n");
}

/** Names the scheme, as far as all rows share it. */
export function sweepCaption(input: ProblemInput, sweep: Sweep, { reference, axis }: ConvergeResult): string {
  const { auto, projection, vary } = checkSweep(input, sweep);
  const problems = planSweep(input, sweep, withoutFiles).series.flatMap((points) =>
    points.map(({ problem }) => problem),
  );
  if (projection) return `Errors of the projection P* of the initial data, with ${fluxAndMeshInWords(problems)}.`;
  const when = endInWords(problems);
  const found = {
    exact: `Errors at ${when}`,
    finer: `Differences to the next finer run at ${when}`,
    none: "Stationary states",
  }[reference];
  const steps = auto ? "steps chosen for each row to leave only the error in space" : undefined;
  const over = reference === "none" ? Object.keys(vary).join(", ") : axis;
  return `${found}${over && `, against the ${over}`}: ${schemeInWords(problems, steps)}.`;
}
