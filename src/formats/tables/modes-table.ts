/** The frequencies of some modes, a row for each. */
import type { ModesSummary } from "../../modes/result.ts";
import { type Cell, plain, scientific, type Table } from "./table.ts";

function part(value: number): Cell {
  if (!value) return plain(0);
  return Math.abs(value) < 1e-4 || Math.abs(value) > 1e11
    ? scientific(value, 9)
    : { value, shown: value.toPrecision(12) };
}

/** Without the columns that would say nothing. */
export function modesTable({ modes }: ModesSummary): Table {
  const isComplex = modes.some(({ frequency }) => frequency.im);
  const isMeasured = modes.some(({ estimatedError }) => estimatedError !== null);
  return {
    header: ["mode", ...(isComplex ? ["Re ω", "Im ω"] : ["ω"]), ...(isMeasured ? ["error"] : [])],
    rows: modes.map(({ frequency: { re, im }, estimatedError }, n) => [
      plain(n),
      part(re),
      ...(isComplex ? [part(im)] : []),
      ...(isMeasured ? [estimatedError === 0 ? plain(0) : scientific(estimatedError, 2)] : []),
    ]),
  };
}
