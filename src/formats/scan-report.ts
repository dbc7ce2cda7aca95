/** The report of a scan. */
import type { ProblemInput } from "../problem/input.ts";
import type { ScanResult } from "../studies/scan.ts";
import { inParts } from "./narrow-tables.ts";
import type { Figure } from "./plots/frame.ts";
import { problemText } from "./problem-file.ts";
import { type Block, section } from "./report.ts";
import { rowWarnings } from "./row-tables.ts";
import { scanReportTable } from "./scan-tables.ts";
import { type Origin, statement } from "./statement.ts";

export interface ReportedScan {
  origin: Origin;
  given: ProblemInput;
  result: ScanResult;
  figures: Figure[];
  files: string[];
}

export function scanReport({ origin, given, result, figures, files }: ReportedScan): Block[] {
  const { rows } = result;
  const { table, notes } = scanReportTable(result);
  const varied = Object.keys(rows[0].varied);
  const { parts, constants } = inParts(table, varied.length, (title) => title === "note");
  const remarks = [
    `Each row is a run with its own ${varied.join(" and ")}, and shows the values at its end.`,
    constants.length > 0 && `All rows have ${constants.join(", ")}.`,
    rows.every(({ estimatedError }) => estimatedError === null) && "Not verified: the errors were not measured.",
  ];
  return [
    ...statement(given, origin),
    ...section("The scan", [
      { text: remarks.filter(Boolean).join(" ") },
      ...rowWarnings(rows).map(({ message }) => ({ warning: `Warning: ${message}.` })),
      ...figures.slice(0, 1),
      ...parts,
      ...notes.map((text) => ({ text })),
      ...figures.slice(1),
    ]),
    ...section("The problem file", [{ code: problemText(given) }]),
    ...section("Files", [{ files }]),
  ];
}
