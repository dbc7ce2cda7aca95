/** A small real matrix times many sets of complex entries: between bases, or to points and back. */
import { entry, plusScaled, scaled } from "./complex";
import { Transform } from "./records";
import { ENTRY, setEntry } from "./simd";

/** Up to four rows share each load of the input. @inline */
function someRows(shape: Transform, matrix: usize, rows: i32, input: usize, output: usize, sets: i32): void {
  const rowBytes: usize = 8 * shape.columns;
  for (; sets > 0; sets--, input += shape.columns * ENTRY, output += shape.rows * ENTRY) {
    const sum = new ComplexRegisters(4);
    const first = entry(input, 0);
    for (let r = 0; r < 4; r++) {
      if (r < rows) {
        const weight = v128.load64_splat(matrix + r * rowBytes);
        sum[r] = scaled(weight, first);
      }
    }
    let at = input + ENTRY;
    for (let column = matrix + 8; column < matrix + rowBytes; column += 8, at += ENTRY) {
      const z = entry(at, 0);
      for (let r = 0; r < 4; r++) {
        if (r < rows) {
          const weight = v128.load64_splat(column + r * rowBytes);
          sum[r] = plusScaled(sum[r], weight, z);
        }
      }
    }
    for (let r = 0; r < 4; r++) if (r < rows) setEntry(output, r, sum[r]);
  }
}

/** The output must not overlap the input. */
export function transform(shape: Transform, input: usize, output: usize, sets: i32): void {
  assert(input !== output, "a transform cannot work in place");
  let matrix = shape.matrix;
  let rows = shape.rows;
  for (; rows >= 4; rows -= 4, matrix += 32 * shape.columns, output += 4 * ENTRY) {
    someRows(shape, matrix, 4, input, output, sets);
  }
  if (rows === 3) someRows(shape, matrix, 3, input, output, sets);
  if (rows === 2) someRows(shape, matrix, 2, input, output, sets);
  if (rows === 1) someRows(shape, matrix, 1, input, output, sets);
}
