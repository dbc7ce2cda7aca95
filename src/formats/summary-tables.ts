/** A run's summary as tables. */
import type { Summary } from "../solver/solve.ts";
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

/** The sections of a run's summary that it has. */
export function summaryTables({
  invariants: { initial, final },
  observables,
  outflow,
  error,
  probes,
}: Summary): Table[] {
  const change = (name: keyof typeof initial): Cell[][] => {
    const [before, after] = [initial[name], final[name]];
    return before === null || after === null ? [] : [changeRow(name, before, after)];
  };
  const tables: Table[] = [
    {
      header: ["invariant", "initial", "final", "change"],
      rows: [...change("mass"), ...change("momentum"), ...change("energy")],
    },
    { header: ["observable", "initial", "final", "change"], rows: observableRows(observables) },
    { header: ["outflow left", "outflow right"], rows: outflow ? [[outflow.left, outflow.right].map(plain)] : [] },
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
