/** What each kind of result looks like as a table. */
import type { Summary } from "../solver/solve.ts";
import type { Row } from "../studies/converge.ts";
import type { PaperRow } from "../studies/paper/tables.ts";
import { type Cell, fixed, plain, scientific, type Table } from "./table.ts";

const NORMS = ["l1", "l2", "linf"] as const;
const NORM_TITLES = ["L1", "L2", "L∞"];

/** The sections of a run's summary that it has. */
export function summaryTables({ invariants: { initial, final }, error, probes }: Summary): Table[] {
  const change = (name: keyof typeof initial): Cell[] => [
    name,
    plain(initial[name]),
    plain(final[name]),
    scientific(final[name] - initial[name], 2),
  ];
  const tables: Table[] = [
    {
      header: ["invariant", "initial", "final", "change"],
      rows: [change("mass"), change("momentum"), change("energy")],
    },
    {
      header: NORM_TITLES.map((title) => `${title} error`),
      rows: error ? [NORMS.map((norm) => scientific(error[norm], 4))] : [],
    },
    {
      header: ["x", "Re u", "Im u", "|u|"],
      rows: probes.map(({ x, re, im }) => [x, re, im, Math.hypot(re, im)].map(plain)),
    },
  ];
  return tables.filter(({ rows }) => rows.length);
}

function remark({ failure, limit, note }: Row): string {
  if (failure) return `failed: ${failure}`;
  return [limit && { time: "time error", roundoff: "round-off" }[limit], note].filter(Boolean).join(": ");
}

function variedCell(value: number | string): Cell {
  return typeof value === "number" ? plain(value) : value;
}

/** For people: without the columns that are empty. */
export function sweepTable(rows: readonly Row[]): Table {
  const [hasStep, hasRemark] = [rows.some(({ step }) => step !== null), rows.some(remark)];
  return {
    header: [
      ...Object.keys(rows[0].varied),
      "degree",
      "cells",
      ...(hasStep ? ["step"] : []),
      ...NORM_TITLES.flatMap((title) => [`${title} error`, "order"]),
      ...(hasRemark ? ["remark"] : []),
    ],
    rows: rows.map((row) => [
      ...Object.values(row.varied).map(variedCell),
      plain(row.degree),
      plain(row.cells),
      ...(hasStep ? [scientific(row.step)] : []),
      ...NORMS.flatMap((norm) => [scientific(row.error?.[norm]), fixed(row.order?.[norm])]),
      ...(hasRemark ? [remark(row)] : []),
    ]),
  };
}

/** For programs: always the same columns. */
export function sweepRecords(rows: readonly Row[]): Table {
  return {
    header: [
      ...Object.keys(rows[0].varied),
      "degree",
      "cells",
      "step",
      ...NORMS.flatMap((norm) => [norm, `${norm}_order`]),
      "limit",
      "failure",
    ],
    rows: rows.map((row) => [
      ...Object.values(row.varied).map(variedCell),
      ...[
        row.degree,
        row.cells,
        row.step,
        ...NORMS.flatMap((norm) => [row.error?.[norm] ?? null, row.order?.[norm] ?? null]),
      ].map(plain),
      row.limit,
      row.failure,
    ]),
  };
}

export interface PaperSection {
  title: string;
  erratum: string | null;
  table: Table;
}

export function paperSections(rows: readonly PaperRow[]): PaperSection[] {
  return [...new Set(rows.map(({ table }) => table))].map((number) => {
    const own = rows.filter(({ table }) => table === number);
    const values = (pick: (row: PaperRow) => string): string => [...new Set(own.map(pick))].join(" or ");
    const flux = (["alpha1", "beta1", "beta2"] as const)
      .map((key) => `${key} = ${values((row) => row.flux[key])}`)
      .join(", ");
    const order = (row: PaperRow, before: PaperRow | undefined): number | null =>
      before?.flux === row.flux
        ? Math.log(before.computed[1] / row.computed[1]) / Math.log(row.cells / before.cells)
        : null;
    return {
      title: `Table ${number}: ${number > 12 ? "the scheme" : "the projection P*"}, ${flux}, u = ${values(({ u }) => u)}`,
      erratum: own[0].erratum,
      table: {
        header: ["degree", "cells", ...NORM_TITLES.flatMap((title) => [title, "paper"]), "L2 order"],
        rows: own.map((row, n) => [
          plain(row.degree),
          plain(row.cells),
          ...row.computed.flatMap((value, norm) => [scientific(value, 4), scientific(row.published[norm], 2)]),
          fixed(order(row, own[n - 1])),
        ]),
      },
    };
  });
}

export function paperRecords(rows: readonly PaperRow[]): Table {
  return {
    header: [
      "table",
      "degree",
      "cells",
      ...["computed", "published", "reference"].flatMap((source) => NORMS.map((norm) => `${source}_${norm}`)),
    ],
    rows: rows.map(({ table, degree, cells, computed, published, reference }) =>
      [table, degree, cells, ...computed, ...published, ...reference].map(plain),
    ),
  };
}
