/** The report of a convergence sweep. */
import type { ProblemInput } from "../../problem/input.ts";
import type { ConvergeResult } from "../../studies/converge.ts";
import type { Sweep } from "../../studies/sweep-options.ts";
import type { SweepFigures } from "../plots/sweep-plots.ts";
import { problemText } from "../problem-file.ts";
import { latexFloat } from "../tables/latex.ts";
import { inParts } from "../tables/narrow-tables.ts";
import { reportTables, sweepText } from "../tables/sweep-tables.ts";
import type { Table } from "../tables/table.ts";
import { ABOUT_DIFFERENCES, sweepWarnings } from "../words/sweep-words.ts";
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
  const { errors, notes, costs } = reportTables(result);
  const varied = Object.keys(result.rows[0].varied).length;
  const split = (table: Table): ReturnType<typeof inParts> => {
    const settings = table.header
      .slice(varied)
      .filter((title) => ["degree", "cells", "step", "projection"].includes(title));
    return inParts(table, varied + settings.length, (title) => ["order", "undamped", "note"].includes(title));
  };
  const { parts, constants } = split(errors);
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
      ...notes.map((text) => ({ text })),
    ]),
    ...section("Cost", [...figures.cost, ...split(costs).parts]),
    ...section("LaTeX", [{ code: latexFloat(sweepText(result, "latex"), caption) }]),
    ...section("The problem file", [
      { text: `Swept with ${optionsOf(sweep)}. Where the tables and the file differ, the tables show what was used.` },
      { code: problemText(given) },
    ]),
    ...section("Files", [{ files }]),
  ];
}
