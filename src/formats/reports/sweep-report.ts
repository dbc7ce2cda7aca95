/** The report of a convergence sweep. */
import type { ProblemInput } from "../../problem/input.ts";
import type { ConvergeResult } from "../../studies/converge.ts";
import type { Sweep } from "../../studies/sweep-options.ts";
import type { SweepFigures } from "../plots/sweep-plots.ts";
import { problemText } from "../problem-file.ts";
import { latexFloats } from "../tables/latex-tables.ts";
import { inParts } from "../tables/narrow-tables.ts";
import { printedSweep, reportTables } from "../tables/sweep-tables.ts";
import { ABOUT_DIFFERENCES, aboutColumns, sweepWarnings } from "../words/sweep-words.ts";
import { type Block, section } from "./report.ts";
import { type Origin, statement } from "./statement.ts";

export interface ReportedSweep {
  origin: Origin;
  given: ProblemInput;
  sweep: Sweep;
  caption: string;
  result: ConvergeResult;
  figures: SweepFigures;
  files: string[];
}

/** The sweep's options as they are typed. */
function optionsOf({ vary = {}, measures, projection, ...lists }: Sweep): string {
  const options = [
    ...Object.entries({ ...lists, measure: measures }).flatMap(([name, values]) =>
      values ? `--${name} ${values}` : [],
    ),
    ...Object.entries(vary).map(([name, values]) => `--vary ${name}=${values}`),
    ...(projection ? ["--projection"] : []),
  ];
  return options.join(" ") || "no options";
}

export function sweepReport({ origin, given, sweep, caption, result, figures, files }: ReportedSweep): Block[] {
  const { errors, notes, costs, leading } = reportTables(result);
  const { parts, constants } = inParts(errors, leading);
  const remarks = [
    caption,
    constants.length > 0 && `All rows have ${constants.join(", ")}.`,
    result.reference === "finer" && `Since ${ABOUT_DIFFERENCES.replace(", so", ",")}.`,
  ];
  return [
    ...statement(given, origin, result.rows),
    ...section("Convergence", [
      { text: remarks.filter(Boolean).join(" ") },
      ...sweepWarnings(result, sweep).map(({ message }) => ({ warning: `Warning: ${message}.` })),
      figures.main,
      ...figures.others,
      ...parts,
      ...[aboutColumns(result), ...notes].filter(Boolean).map((text) => ({ text })),
    ]),
    ...section("Cost", [...figures.cost, ...inParts(costs, leading).parts]),
    ...section("LaTeX", [{ code: latexFloats(printedSweep(result), caption) }]),
    ...section("The problem file", [
      { text: `Swept with ${optionsOf(sweep)}. Where the tables and the file differ, the tables show what was used.` },
      { code: problemText(given) },
    ]),
    ...section("Files", [{ files }]),
  ];
}
