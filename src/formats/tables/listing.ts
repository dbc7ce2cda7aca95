/** A scan's rows, or its means, in each format. */
import { type LatexTable, latexTabulars } from "./latex-tables.ts";
import { type Column, cellAsPrinted, tableOf, type Varied, variedColumns } from "./row-tables.ts";
import { type Cell, plain, scientific } from "./table.ts";
import { formatTable, type TableFormat } from "./table-formats.ts";

/** The varied values come before the columns that are named here. */
export interface Listing<Row extends Varied> {
  rows: readonly Row[];
  /** For people. */
  shown: Column<Row>[];
  /** For programs, in a CSV. */
  records: Column<Row>[];
  remark(row: Row): string;
}

export function rounded(value: number | null | undefined): Cell {
  if (typeof value !== "number" || !Number.isFinite(value)) return null;
  if (value === 0) return plain(0);
  const isPlain = Math.abs(value) >= 1e-3 && Math.abs(value) < 1e8;
  return isPlain ? { value, shown: value.toPrecision(8) } : scientific(value, 6);
}

export function numberColumn<Row>(title: string, value: (row: Row) => number | null | undefined): Column<Row> {
  return { title, cell: (row) => plain(value(row) ?? null) };
}

export function shownColumns<Row extends Varied>({ rows, shown }: Listing<Row>): Column<Row>[] {
  return [...variedColumns(rows), ...shown];
}

export function printedListing<Row extends Varied>(listing: Listing<Row>): LatexTable {
  const [{ rows, shown, remark }, columns] = [listing, shownColumns(listing)];
  return {
    header: columns.map(({ title, printed = title }) => printed),
    rows: rows.map((row) => columns.map(({ cell }) => cellAsPrinted(cell(row)))),
    leading: columns.length - shown.length,
    remarks: rows.map(remark),
  };
}

export function listingText<Row extends Varied>(listing: Listing<Row>, format: TableFormat): string {
  const { rows, records, remark } = listing;
  if (format === "latex") return latexTabulars(printedListing(listing));
  if (format !== "csv") {
    const remarks = rows.some(remark) ? [{ title: "remark", cell: remark }] : [];
    return formatTable(tableOf([...shownColumns(listing), ...remarks], rows), format);
  }
  // A parameter may well be called mass or mu.
  const varied = variedColumns(rows).map((column) =>
    records.some(({ title }) => title === column.title) ? { ...column, title: `varied.${column.title}` } : column,
  );
  return formatTable(tableOf([...varied, ...records], rows), format);
}
