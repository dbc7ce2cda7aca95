/** A scan's rows and means as tables. */
import type { ScanMean } from "../../studies/means.ts";
import type { ScanResult, ScanRow } from "../../studies/scan.ts";
import { BETWEEN_TABULARS } from "./latex-tables.ts";
import { type Listing, listingText, numberColumn, rounded } from "./listing.ts";
import { averagesOf, type Quantity, quantitiesOf } from "./quantities.ts";
import { type Column, remarkOf, warningsOf } from "./row-tables.ts";
import { scientific } from "./table.ts";
import type { TableFormat } from "./table-formats.ts";

const shownColumn = <Row>({ title, value }: Quantity<Row>): Column<Row> => ({
  title,
  cell: (row) => rounded(value(row)),
});
const recordColumn = <Row>({ key, value }: Quantity<Row>): Column<Row> => numberColumn(key, value);

export function rowListing(rows: readonly ScanRow[]): Listing<ScanRow> {
  const errors: Column<ScanRow>[] = [
    { title: "L2 error", cell: ({ error }) => scientific(error?.l2, 2) },
    { title: "measured error", cell: ({ estimatedError }) => scientific(estimatedError, 2) },
  ];
  return {
    rows,
    shown: [...quantitiesOf(rows).map(shownColumn), ...errors.filter(({ cell }) => rows.some(cell))],
    records: [
      ...quantitiesOf(rows, true).map(recordColumn),
      numberColumn("l2", ({ error }) => error?.l2),
      ...(["estimatedError", "steps", "seconds"] as const).map((key) => numberColumn(key, (row: ScanRow) => row[key])),
      { title: "verified", cell: ({ verified }) => (verified === null ? null : String(verified)) },
      { title: "failure", cell: ({ failure }) => failure },
      { title: "warnings", cell: warningsOf },
    ],
    remark: (row) => remarkOf(row),
  };
}

export function meanListing(means: readonly ScanMean[]): Listing<ScanMean> {
  const count = numberColumn("count", (mean: ScanMean) => mean.count);
  const shown = averagesOf(means).flatMap(({ parts, error }): Column<ScanMean>[] => [
    ...parts.map(shownColumn),
    { title: "±", cell: (mean) => scientific(error(mean), 2) },
  ]);
  const records = averagesOf(means, true).flatMap(({ name, parts, error }) => [
    ...parts.map(recordColumn),
    numberColumn(`${name}_standardError`, error),
  ]);
  return { rows: means, shown: [count, ...shown], records: [count, ...records], remark: () => "" };
}

/** The rows, and then any means. A CSV holds one table, which is then that of the means. */
export function scanText({ rows, means }: ScanResult, format: TableFormat): string {
  if (!means) return listingText(rowListing(rows), format);
  const ofMeans = listingText(meanListing(means), format);
  if (format === "csv") return ofMeans;
  return listingText(rowListing(rows), format) + (format === "latex" ? BETWEEN_TABULARS : "\n") + ofMeans;
}
