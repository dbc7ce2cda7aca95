import { formatTable } from "../tables/table-formats.ts";

/** observables.csv, from (re, im) at each snapshot by name. */
export function* observableLines(
  times: readonly number[],
  observables: ReadonlyMap<string, Float64Array>,
): Generator<string> {
  const header = ["t", ...[...observables.keys()].flatMap((name) => [`${name}_re`, `${name}_im`])];
  yield formatTable({ header, rows: [] }, "csv");
  for (const [n, time] of times.entries())
    yield `${[time, ...[...observables.values()].map((values) => values.subarray(2 * n, 2 * n + 2))]}\n`;
}
