/** The report of a scan. */
import type { ProblemInput } from "../../problem/input.ts";
import { hasModes, type ScanResult } from "../../studies/scan.ts";
import type { Figure } from "../plots/frame.ts";
import { problemText } from "../problem-file.ts";
import { latexFloats } from "../tables/latex-tables.ts";
import { type Listing, printedListing, shownColumns } from "../tables/listing.ts";
import { inParts } from "../tables/narrow-tables.ts";
import { remarkOf, rowWarnings, type Varied, withNotes } from "../tables/row-tables.ts";
import { meanListing, rowListing } from "../tables/scan-tables.ts";
import { aboutErrors, type ScanCaptions, scanVerdict } from "../words/scan-words.ts";
import { type Block, section } from "./report.ts";
import { type Origin, statement } from "./statement.ts";

export interface ReportedScan {
  origin: Origin;
  given: ProblemInput;
  captions: ScanCaptions;
  result: ScanResult;
  figures: Record<"rows" | "means", Figure[]>;
  files: string[];
}

/** For a page, which is narrow: in parts, with the remarks as notes. */
function tablesOf<Row extends Varied>(listing: Listing<Row>): Block[] {
  const { rows, remark } = listing;
  const { table, notes } = withNotes(shownColumns(listing), rows, remark);
  const { parts, constants } = inParts(table, Object.keys(rows[0].varied).length);
  const shared = constants.length ? [`All rows have ${constants.join(", ")}.`] : [];
  return [...parts, ...[...shared, ...notes].map((text) => ({ text }))];
}

export function scanReport({ origin, given, captions, result, figures, files }: ReportedScan): Block[] {
  const { rows, means } = result;
  const varied = Object.keys(rows[0].varied);
  const [ofRows, ofMeans] = [rowListing(rows), means && meanListing(means)];
  // The warnings stand apart, above the tables.
  const eachRow = [
    ...figures.rows,
    ...tablesOf({ ...ofRows, remark: (row) => remarkOf({ ...row, warnings: [] }) }),
    ...[aboutErrors(result)].filter(Boolean).map((text) => ({ text })),
  ];
  const floats = ofMeans
    ? latexFloats(printedListing(ofMeans), captions.means)
    : latexFloats(printedListing(ofRows), captions.rows);
  return [
    ...statement(given, origin, rows, { isTimeless: hasModes(result) }),
    ...section("The scan", [
      { text: ofMeans ? captions.means : captions.rows },
      scanVerdict(result),
      ...rowWarnings(rows).map(({ message }) => ({ warning: `Warning: ${message}.` })),
      ...(ofMeans ? [...figures.means, ...tablesOf(ofMeans)] : eachRow),
    ]),
    ...section("Each row", ofMeans ? eachRow : []),
    ...section("LaTeX", [{ code: floats }]),
    ...section("The problem file", [
      { text: `Each row has its own ${varied.join(" and ")}, in place of the file's.` },
      { code: problemText(given) },
    ]),
    ...section("Files", [{ files }]),
  ];
}
