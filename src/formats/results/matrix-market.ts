/** Matrix Market's coordinate form, with the digits that read back to the same doubles. */
import type { SparseMatrix } from "../../studies/assemble.ts";

export function* matrixMarketLines({ size, rows, columns, re, im }: SparseMatrix, comment: string): Generator<string> {
  const isComplex = im.some(Boolean);
  yield `%%MatrixMarket matrix coordinate ${isComplex ? "complex" : "real"} general\n`;
  yield `% ${comment}\n${size} ${size} ${rows.length}\n`;
  for (let n = 0; n < rows.length; n++)
    yield `${rows[n] + 1} ${columns[n] + 1} ${re[n]}${isComplex ? ` ${im[n]}` : ""}\n`;
}
