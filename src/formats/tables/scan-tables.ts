/** A scan's rows as tables. */
import type { ScanResult, ScanRow } from "../../studies/scan.ts";
import { type LatexTable, latexTabulars } from "./latex-tables.ts";
import { type Column, cellAsPrinted, remarkOf, tableOf, variedColumns, warningsOf, withNotes } from "./row-tables.ts";
import { type Cell, plain, scientific, type Table } from "./table.ts";
import { formatTable, type TableFormat } from "./table-formats.ts";

/** Something that a scan finds at the end of each run. */
export interface Quantity {
  title: string;
  /** Its column in the CSV. */
  key: string;
  /** Those of one kind share a figure. */
  kind: "observables" | "outflow" | "mu" | "invariants";
  value(row: ScanRow): number | null | undefined;
}

/** All that any row has, with or without the imaginary parts that are only rounding. */
export function quantitiesOf({ rows }: ScanResult, keepsAllParts = false): Quantity[] {
  const namesIn = (part: (row: ScanRow) => object | null | undefined): string[] => [
    ...new Set(rows.flatMap((row) => Object.keys(part(row) ?? {}))),
  ];
  const observables = namesIn((row) => row.observables?.final).flatMap((name) => {
    const valueIn = (row: ScanRow): { re: number; im: number } | undefined => row.observables?.final[name];
    const isComplex = rows.map(valueIn).some((value) => value && Math.abs(value.im) > 1e-14 * Math.abs(value.re));
    const part = (title: string, own: "re" | "im"): Quantity => ({
      title,
      key: `${name}_${own}`,
      kind: "observables",
      value: (row) => valueIn(row)?.[own],
    });
    return isComplex || keepsAllParts ? [part(`Re ${name}`, "re"), part(`Im ${name}`, "im")] : [part(name, "re")];
  });
  const fields = namesIn((row) => row.fields);
  const ofFields = (
    title: string,
    kind: Quantity["kind"],
    value: (field: NonNullable<ScanRow["fields"]>[string]) => number | undefined,
  ): Quantity[] =>
    fields.map((name) => ({
      title: fields.length > 1 ? `${title} of ${name}` : title,
      key: `${kind === "mu" ? "mu" : title}${fields.length > 1 ? `_${name}` : ""}`,
      kind,
      value: (row) => row.fields?.[name] && value(row.fields[name]),
    }));
  const others: Quantity[] = [
    ...(["left", "right"] as const).map(
      (side): Quantity => ({
        title: `outflow ${side}`,
        key: `outflow_${side}`,
        kind: "outflow",
        value: (row) => row.outflow?.[side],
      }),
    ),
    ...ofFields("μ", "mu", ({ stationary }) => stationary?.mu),
    ...(["mass", "momentum", "energy"] as const).map(
      (name): Quantity => ({ title: name, key: name, kind: "invariants", value: (row) => row.invariants?.final[name] }),
    ),
    ...(fields.length > 1
      ? ofFields("mass", "invariants", ({ evolves, mass }) => (evolves ? mass.final : undefined))
      : []),
  ];
  return [...observables, ...others.filter(({ value }) => rows.some((row) => typeof value(row) === "number"))];
}

function rounded(value: number | null | undefined): Cell {
  if (typeof value !== "number" || !Number.isFinite(value)) return null;
  const isPlain = value === 0 || (Math.abs(value) >= 1e-3 && Math.abs(value) < 1e8);
  return isPlain ? { value, shown: value.toPrecision(8) } : scientific(value, 6);
}

function shownColumns(result: ScanResult): Column<ScanRow>[] {
  const { rows } = result;
  const errors: Column<ScanRow>[] = [
    { title: "L2 error", cell: ({ error }) => scientific(error?.l2, 2) },
    { title: "measured error", cell: ({ estimatedError }) => scientific(estimatedError, 2) },
  ];
  return [
    ...variedColumns(rows),
    ...quantitiesOf(result).map(({ title, value }): Column<ScanRow> => ({ title, cell: (row) => rounded(value(row)) })),
    ...errors.filter(({ cell }) => rows.some(cell)),
  ];
}

/** For a page, which is narrower: the failures are notes, and the warnings stand apart. */
export function scanReportTable(result: ScanResult): { table: Table; notes: string[] } {
  return withNotes(shownColumns(result), result.rows, (row) => remarkOf({ ...row, warnings: [] }));
}

function scanRecords(result: ScanResult): Table {
  const number = (title: string, value: Quantity["value"]): Column<ScanRow> => ({
    title,
    cell: (row) => plain(value(row) ?? null),
  });
  const found: Column<ScanRow>[] = [
    ...quantitiesOf(result, true).map(({ key, value }) => number(key, value)),
    number("l2", ({ error }) => error?.l2),
    ...(["estimatedError", "steps", "seconds"] as const).map((key) => number(key, (row) => row[key])),
    { title: "verified", cell: ({ verified }) => (verified === null ? null : String(verified)) },
    { title: "failure", cell: ({ failure }) => failure },
    { title: "warnings", cell: warningsOf },
  ];
  // A parameter may well be called mass or mu.
  const varied = variedColumns(result.rows).map((column) =>
    found.some(({ title }) => title === column.title) ? { ...column, title: `varied.${column.title}` } : column,
  );
  return tableOf([...varied, ...found], result.rows);
}

export function printedScan(result: ScanResult): LatexTable {
  const [{ rows }, columns] = [result, shownColumns(result)];
  return {
    header: columns.map(({ title, printed = title }) => printed),
    rows: rows.map((row) => columns.map(({ cell }) => cellAsPrinted(cell(row)))),
    leading: Object.keys(rows[0].varied).length,
    remarks: rows.map((row) => remarkOf(row)),
  };
}

export function scanText(result: ScanResult, format: TableFormat): string {
  if (format === "csv") return formatTable(scanRecords(result), format);
  if (format === "latex") return latexTabulars(printedScan(result));
  const { rows } = result;
  const remark: Column<ScanRow> = { title: "remark", cell: (row) => remarkOf(row) };
  return formatTable(tableOf([...shownColumns(result), ...(rows.some(remark.cell) ? [remark] : [])], rows), format);
}
