/** A sweep's rows as tables: for people, for a paper and for programs. */
import type { ConvergeResult } from "../../studies/converge.ts";
import type { Measure } from "../../studies/measure-names.ts";
import type { Row } from "../../studies/rows.ts";
import { dampedMeasures } from "../../studies/undamped.ts";
import type { Mathematics } from "./latex.ts";
import { type LatexTable, latexTabulars } from "./latex-tables.ts";
import { numberColumn } from "./listing.ts";
import {
  cellAsPrinted,
  type Column as RowColumn,
  remarkOf,
  tableOf,
  variedCell,
  variedColumns,
  warningsOf,
  withNotes,
} from "./row-tables.ts";
import { type Cell, fixed, plain, scientific, type Table } from "./table.ts";
import { formatTable, type TableFormat } from "./table-formats.ts";

type Column = RowColumn<Row>;

const LIMITS = { time: "time error", space: "space error", roundoff: "round-off", damping: "damping" };
const PROJECTIONS = { l2: "L2", flux: "P*" };
const PRINTED = new Map([
  [PROJECTIONS.l2, { latex: "L^2" }],
  [PROJECTIONS.flux, { latex: "P^\\star" }],
]);

const NORM_NAMES: Partial<Record<Measure, [plain: string, latex: string]>> = {
  l1: ["L1", "L^1"],
  l2: ["L2", "L^2"],
  linf: ["L∞", "L^\\infty"],
  h1: ["H1", "H^1"],
};

const MEASURE_FORMULAS: Partial<Record<Measure, string>> = {
  mean: "\\overline{u - u_h}",
  uhat: "u - \\hat u",
  utilde: "u_x - \\tilde u",
  jump: "[u_h]",
  star: "P^\\star u - u_h",
};

function kindOfError({ reference }: ConvergeResult): string {
  return reference === "finer" ? "difference" : "error";
}

export function measureTitle(measure: Measure, result: ConvergeResult): string {
  const norm = NORM_NAMES[measure];
  return norm ? `${norm[0]} ${kindOfError(result)}` : measure;
}

function remark(row: Row): string {
  return remarkOf(row, [row.limit && LIMITS[row.limit], row.note].filter(Boolean).join(": "));
}

/** What tells one run from another. */
function settings({ rows }: ConvergeResult): Column[] {
  return [
    ...variedColumns(rows).filter(({ title }) => title !== "degree" && title !== "cells"),
    { title: "degree", printed: { latex: "k" }, cell: ({ degree }) => plain(degree) },
    { title: "cells", printed: { latex: "N" }, cell: ({ cells }) => plain(cells) },
    { title: "step", printed: { latex: "\\Delta t" }, cell: ({ step }) => scientific(step) },
    { title: "projection", printed: "projection", cell: ({ projection }) => projection && PROJECTIONS[projection] },
  ];
}

export function isDamped(rows: readonly Row[], measure: Measure): boolean {
  return rows.some(({ error, undamped }) => error && undamped && dampedMeasures(error, undamped, [measure]).length);
}

/** They follow the measure's own. A row that the damping leaves alone repeats its figure, so that the column is whole. */
function undampedColumns(measure: Measure): Column[] {
  return [
    {
      title: "undamped",
      printed: "undamped",
      cell: ({ undamped, error }) => scientific((undamped ?? error)?.[measure]),
    },
    {
      title: "order",
      printed: "order",
      cell: ({ undampedOrder, order }) => fixed((undampedOrder ?? order)?.[measure]),
    },
  ];
}

function findings(result: ConvergeResult): Column[] {
  const measured = result.measures.flatMap((measure): Column[] => [
    {
      title: measureTitle(measure, result),
      printed: { latex: MEASURE_FORMULAS[measure] ?? `${NORM_NAMES[measure]?.[1]}\\mbox{ ${kindOfError(result)}}` },
      cell: ({ error }) => scientific(error?.[measure]),
    },
    { title: "order", printed: "order", cell: ({ order }) => fixed(order?.[measure]) },
    ...(isDamped(result.rows, measure) ? undampedColumns(measure) : []),
  ]);
  const hasOrders = result.axis === "cells" || result.axis === "step";
  return [
    { title: "μ", printed: { latex: "\\mu" }, cell: ({ stationary }) => plain(stationary?.mu ?? null) },
    ...(result.reference === "none" ? [] : measured.filter(({ title }) => hasOrders || title !== "order")),
  ];
}

function costs({ rows }: ConvergeResult): Column[] {
  const isExtended = rows.some(({ precision }) => precision === "extended");
  return [
    { title: "steps", cell: ({ steps }) => plain(steps || null) },
    {
      title: "seconds",
      cell: ({ seconds }) => (seconds === null ? null : { value: seconds, shown: seconds.toFixed(3) }),
    },
    ...(isExtended ? [{ title: "precision", cell: ({ precision }: Row) => precision }] : []),
  ];
}

/** The step, the projection, μ and the costs go where no row has one. */
function filled(columns: Column[], rows: readonly Row[]): Column[] {
  return columns.filter(
    ({ title, cell }) =>
      !["step", "projection", "μ", "steps", "seconds"].includes(title) || rows.some((row) => cell(row) !== null),
  );
}

/** For people: without the columns that are empty. */
function sweepTable(result: ConvergeResult): Table {
  const { rows } = result;
  const columns = filled([...settings(result), ...findings(result), ...costs(result)], rows);
  return tableOf([...columns, ...(rows.some(remark) ? [{ title: "remark", cell: remark }] : [])], rows);
}

/** For a page, which is narrower: the remarks are notes, and the costs have a table of their own. */
export function reportTables(result: ConvergeResult): {
  errors: Table;
  notes: string[];
  costs: Table;
  leading: number;
} {
  const { rows } = result;
  const { table, notes } = withNotes(filled([...settings(result), ...findings(result)], rows), rows, (row) =>
    remark({ ...row, warnings: [] }),
  );
  const unknowns: Column = { title: "unknowns", cell: (row) => plain(row.unknowns) };
  return {
    errors: table,
    leading: filled(settings(result), rows).length,
    notes,
    costs: tableOf(filled([...settings(result), unknowns, ...costs(result)], rows), rows),
  };
}

/** For a paper: a setting that all rows share goes under the table, and those that a series shares head its group. */
export function printedSweep(result: ConvergeResult): LatexTable {
  const { rows, axis, reference } = result;
  const printedCell = (cell: Cell): Cell | Mathematics => PRINTED.get(cell as string) ?? cellAsPrinted(cell);
  const differs = ({ cell }: Column, a: Row, b: Row): boolean => JSON.stringify(cell(a)) !== JSON.stringify(cell(b));
  const all = filled(settings(result), rows);
  const refined = all.find(({ title }) => title === axis) as Column;
  const changing = all.filter((column) => rows.some((row) => differs(column, row, rows[0])));
  const length = new Set(rows.map((row) => JSON.stringify(refined.cell(row)))).size;
  const groups = changing.filter(
    (column) => length > 1 && !rows.some((row, n) => differs(column, row, rows[n - (n % length)])),
  );
  const leading = [...new Set([...groups, ...(changing.length ? changing : [refined])])];
  const columns = [...leading, ...filled(findings(result), rows)];
  const constants = all
    .filter((column) => !leading.includes(column))
    .flatMap(({ printed = "", cell }) => [", ", printed, " = ", printedCell(cell(rows[0]))]);
  return {
    header: columns.map(({ printed = "" }) => printed),
    rows: rows.map((row) => columns.map(({ cell }) => printedCell(cell(row)))),
    leading: leading.length,
    grouped: groups.length,
    remarks: rows.map(remark),
    legend: [
      ...(constants.length ? [...constants.slice(1), ". "] : []),
      ...(reference === "finer" ? ["Each difference is to the next finer run."] : []),
    ],
  };
}

/** For programs: the same columns whatever the rows hold, but for μ. */
function sweepRecords({ rows, measures }: ConvergeResult): Table {
  const number = numberColumn<Row>;
  const field = (
    key: Exclude<keyof Row, "varied" | "error" | "order" | "undamped" | "undampedOrder" | "warnings" | "stationary">,
  ): Column => ({
    title: key,
    cell: (row) => (row[key] === null ? null : variedCell(row[key])),
  });
  const columns: Column[] = [
    ...variedColumns(rows),
    ...(["degree", "cells", "step"] as const).map(field),
    ...measures.flatMap((measure) => [
      number(measure, ({ error }) => error?.[measure]),
      number(`${measure}_order`, ({ order }) => order?.[measure]),
    ]),
    ...(["limit", "failure", "note", "h", "unknowns", "steps", "seconds", "precision", "expectedOrder"] as const).map(
      field,
    ),
    ...(rows.some(({ stationary }) => stationary) ? [number("mu", ({ stationary }) => stationary?.mu)] : []),
    field("projection"),
    ...measures.flatMap((measure) => [
      number(`${measure}_undamped`, ({ undamped }) => undamped?.[measure]),
      number(`${measure}_undamped_order`, ({ undampedOrder }) => undampedOrder?.[measure]),
    ]),
    { title: "warnings", cell: warningsOf },
  ];
  return tableOf(columns, rows);
}

export function sweepText(result: ConvergeResult, format: TableFormat): string {
  if (format === "latex") return latexTabulars(printedSweep(result));
  return formatTable(format === "csv" ? sweepRecords(result) : sweepTable(result), format);
}
