/** The frequencies of some modes, a row for each. */
import type { ModesSummary } from "../../modes/result.ts";
import { type Cell, plain, scientific, type Table } from "./table.ts";

/** Without the columns that would say nothing. */
export function modesTable({ modes }: ModesSummary): Table {
  const isComplex = modes.some(({ frequency }) => frequency.im);
  const isMeasured = modes.some(({ estimatedError }) => estimatedError !== null);
  const imaginary = (im: number): Cell => (im && Math.abs(im) < 1e-4 ? scientific(im, 8) : plain(im));
  return {
    header: ["mode", ...(isComplex ? ["Re ω", "Im ω"] : ["ω"]), ...(isMeasured ? ["error"] : [])],
    rows: modes.map(({ frequency: { re, im }, estimatedError }, n) => [
      plain(n),
      plain(re),
      ...(isComplex ? [imaginary(im)] : []),
      ...(isMeasured ? [scientific(estimatedError, 2)] : []),
    ]),
  };
}
