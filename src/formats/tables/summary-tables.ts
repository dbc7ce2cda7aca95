/** A run's summary as tables. */
import type { Summary } from "../../solver/solve.ts";
import type { Norms } from "../../space/sampling.ts";
import { type Cell, NORM_TITLES, NORMS, plain, scientific, type Table } from "./table.ts";

function changeRow(name: string, initial: number, final: number): Cell[] {
  return [name, plain(initial), plain(final), scientific(final - initial, 2)];
}

/** An imaginary part gets a row of its own, unless it is zero. */
function observableRows({ initial, final }: Summary["observables"]): Cell[][] {
  return Object.keys(final).flatMap((name) => {
    const row = (label: string, part: "re" | "im"): Cell[] => changeRow(label, initial[name][part], final[name][part]);
    return initial[name].im || final[name].im ? [row(`Re ${name}`, "re"), row(`Im ${name}`, "im")] : [row(name, "re")];
  });
}

/** A change is an error, and so a drift, only in what the problem conserves. */
function invariantRows({ invariants: { initial, final }, conserved }: Summary): Cell[][] {
  return (["mass", "momentum", "energy"] as const).flatMap((name) => {
    const [before, after] = [initial[name], final[name]];
    if (before === null || after === null) return [];
    return [
      [name, plain(before), plain(after), conserved.includes(name) ? scientific(after - before, 2) : "not conserved"],
    ];
  });
}

function errorTable({ error, fields }: Summary): Table {
  const header = NORM_TITLES.map((title) => `${title} error`);
  const rowsOf = (own: Norms | null, ...label: string[]): Cell[][] =>
    own ? [[...label, ...NORMS.map((norm) => scientific(own[norm], 4))]] : [];
  const each = Object.entries(fields);
  if (each.length === 1) return { header, rows: rowsOf(error) };
  const areSummed = each.filter(([, { evolves }]) => evolves).length > 1;
  return {
    header: ["field", ...header],
    rows: [
      ...each.flatMap(([name, own]) => rowsOf(own.error, name)),
      ...rowsOf(areSummed ? error : null, "all that evolve"),
    ],
  };
}

/** The sections of a run's summary that it has. */
export function summaryTables(summary: Summary): Table[] {
  const { outflow } = summary;
  const fields = Object.entries(summary.fields);
  const tables: Table[] = [
    { header: ["invariant", "initial", "final", "drift"], rows: invariantRows(summary) },
    {
      header: ["mass of", "initial", "final", "change"],
      rows: fields.length > 1 ? fields.map(([name, { mass }]) => changeRow(name, mass.initial, mass.final)) : [],
    },
    { header: ["observable", "initial", "final", "change"], rows: observableRows(summary.observables) },
    { header: ["outflow left", "outflow right"], rows: outflow ? [[outflow.left, outflow.right].map(plain)] : [] },
    errorTable(summary),
    ...fields.map(([name, { probes }]) => ({
      header: ["x", `Re ${name}`, `Im ${name}`, `|${name}|`],
      rows: probes.map(({ x, re, im }) => [x, re, im, Math.hypot(re, im)].map(plain)),
    })),
  ];
  return tables.filter(({ rows }) => rows.length);
}
