/** The means of a scan's observables over one varied key, such as the seed of the noise. */
import type { Observed } from "../diagnostics/observables/observer.ts";
import type { ComplexNumber } from "../problem/expression/real.ts";
import type { NumberInput } from "../problem/input.ts";

export interface Mean extends ComplexNumber {
  /** √(Σ|z − mean|² / (n (n − 1))), of n values z. Null for a single one. */
  standardError: number | null;
}

export interface ScanMean {
  /** The values of the other varied keys. */
  varied: Record<string, NumberInput>;
  /** The rows that were averaged. One that failed does not count. */
  count: number;
  /** At the end of the runs. */
  observables: Record<string, Mean>;
}

interface Sample {
  varied: ScanMean["varied"];
  observables: { final: Observed } | null;
}

function meanOf(values: readonly ComplexNumber[]): Mean {
  const { length } = values;
  const [re, im] = (["re", "im"] as const).map((part) => values.reduce((sum, value) => sum + value[part], 0) / length);
  const squares = values.reduce((sum, value) => sum + (value.re - re) ** 2 + (value.im - im) ** 2, 0);
  return { re, im, standardError: length > 1 ? Math.sqrt(squares / (length * (length - 1))) : null };
}

/** One for each combination of the other keys, in the order of the rows. */
export function meansOver(name: string, rows: readonly Sample[]): ScanMean[] {
  const groups = new Map<string, { varied: ScanMean["varied"]; found: Observed[] }>();
  for (const { varied: all, observables } of rows) {
    const { [name]: _, ...varied } = all;
    const key = JSON.stringify(varied);
    if (!groups.has(key)) groups.set(key, { varied, found: [] });
    if (observables) groups.get(key)?.found.push(observables.final);
  }
  return [...groups.values()].map(({ varied, found }) => {
    const means = Object.keys(found[0] ?? {}).map((each) => [each, meanOf(found.map((row) => row[each]))]);
    return { varied, count: found.length, observables: Object.fromEntries(means) };
  });
}

/** The name that a scan's means are over, if it has any. */
export function averagedName({ rows, means }: { rows: readonly Sample[]; means?: ScanMean[] }): string | undefined {
  return means && Object.keys(rows[0].varied).find((name) => !Object.hasOwn(means[0].varied, name));
}
