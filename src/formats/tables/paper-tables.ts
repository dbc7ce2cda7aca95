/** The paper's tables, beside the published values. */
import type { PaperRow } from "../../studies/paper/tables.ts";
import { fixed, NORM_TITLES, NORMS, plain, scientific, type Table } from "./table.ts";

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
