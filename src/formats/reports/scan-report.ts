/** The report of a scan. */
import type { ProblemInput } from "../../problem/input.ts";
import type { ScanResult } from "../../studies/scan.ts";
import type { Figure } from "../plots/frame.ts";
import { problemText } from "../problem-file.ts";
import { latexFloats } from "../tables/latex-tables.ts";
import { inParts } from "../tables/narrow-tables.ts";
import { rowWarnings } from "../tables/row-tables.ts";
import { printedScan, scanReportTable } from "../tables/scan-tables.ts";
import { scanVerdict } from "../words/scan-words.ts";
import { type Block, section } from "./report.ts";
import { type Origin, statement } from "./statement.ts";

export interface ReportedScan {
  origin: Origin;
  given: ProblemInput;
  caption: string;
  result: ScanResult;
  figures: Figure[];
  files: string[];
}

export function scanReport({ origin, given, caption, result, figures, files }: ReportedScan): Block[] {
  const { rows } = result;
  const { table, notes } = scanReportTable(result);
  const varied = Object.keys(rows[0].varied);
  const { parts, constants } = inParts(table, varied.length);
  const remarks = [caption, constants.length > 0 && `All rows have ${constants.join(", ")}.`];
  return [
    ...statement(given, origin, rows),
    ...section("The scan", [
      { text: remarks.filter(Boolean).join(" ") },
      scanVerdict(result),
      ...rowWarnings(rows).map(({ message }) => ({ warning: `Warning: ${message}.` })),
      ...figures,
      ...parts,
      ...notes.map((text) => ({ text })),
    ]),
    ...section("LaTeX", [{ code: latexFloats(printedScan(result), caption) }]),
    ...section("The problem file", [
      { text: `Each row has its own ${varied.join(" and ")}, in place of the file's.` },
      { code: problemText(given) },
    ]),
    ...section("Files", [{ files }]),
  ];
}
