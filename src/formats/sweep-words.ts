/** What is said of a sweep beside its table: in the terminal, in its report and in the playground. */
import type { Warning } from "../errors.ts";
import type { FluxInput, ProblemInput } from "../problem/input.ts";
import type { ConvergeResult } from "../studies/converge.ts";
import type { Row } from "../studies/rows.ts";
import { checkSweep, type Sweep } from "../studies/sweep-options.ts";
import { planSweep } from "../studies/sweep-plan.ts";
import { chooseMethod, titleOf } from "../time/methods.ts";
import { latexText } from "./latex.ts";
import { rowWarnings } from "./row-tables.ts";
import { fluxInWords, meshInWords } from "./scheme-words.ts";
import { sweepText } from "./sweep-tables.ts";

/** Refining changed the error by under 1%, and the sweep found no other cause. */
function hasStalled({ order, limit }: Row): boolean {
  return !limit && Math.abs(order?.l2 ?? 1) < 0.015;
}

export function sweepWarnings({ rows, reference }: ConvergeResult, { step }: Sweep): Warning[] {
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
  return warnings;
}

export const ABOUT_DIFFERENCES =
  "there is no exact solution, so each row shows its difference to the next finer run, and not its error";

/** Names the scheme, as far as all rows share it. */
export function sweepCaption(input: ProblemInput, sweep: Sweep, { reference, axis }: ConvergeResult): string {
  const { auto, projection, vary } = checkSweep(input, sweep);
  const problems = planSweep(input, sweep).series.flatMap((points) => points.map(({ problem }) => problem));
  const shared = (words: string[], otherwise: string): string => (new Set(words).size > 1 ? otherwise : words[0]);
  const flux = shared(
    problems.map((each) => fluxInWords(each.input.flux as FluxInput)),
    "the fluxes shown",
  );
  const mesh = shared(
    problems.map((each) => meshInWords(each.input)),
    "the meshes shown",
  );
  const steps = problems.map(({ schedule }) =>
    schedule.step ? `fixed steps of ${titleOf(chooseMethod(schedule).summary())}` : "adaptive steps",
  );
  const ends = [...new Set(problems.map(({ schedule }) => Number(schedule.end.toPrecision(6))))];
  const when = ends.length > 1 ? "the end" : `${input.variables?.t ?? "t"} = ${ends[0]}`;
  if (projection) return `Errors of the projection P* of the initial data, with ${flux} on ${mesh}.`;
  const found = {
    exact: `Errors at ${when}`,
    finer: `Differences to the next finer run at ${when}`,
    none: "Stationary states",
  }[reference];
  const stepping = auto
    ? "steps chosen for each row to leave only the error in space"
    : shared(steps, "the steps shown");
  const over = reference === "none" ? Object.keys(vary).join(", ") : axis;
  return `${found}${over && `, against the ${over}`}: the ultra-weak discontinuous Galerkin scheme with ${flux} on ${mesh}, and ${stepping}.`;
}

/** The table as a float. */
export function captionedLatex(result: ConvergeResult, caption: string): string {
  return `\\begin{table}\n\\centering\n\\caption{${latexText(caption)}}\n${sweepText(result, "latex")}\\end{table}\n`;
}
