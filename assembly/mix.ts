/** A small real matrix across the stages of a step: out_r = Σ_c matrix_rc in_c, where each term is a block of numbers. */
import { dotTerm, get, set, VECTOR } from "./simd";

/** A step has up to 12 stages, and its start. */
const MOST_COLUMNS = 13;

/** Two rows share each load, and their weights stay in registers. @inline */
function twoRows(
  upper: usize,
  lower: usize,
  columns: i32,
  input: usize,
  stride: usize,
  out: usize,
  below: usize,
  bytes: usize,
): void {
  const weight = new Registers(2 * MOST_COLUMNS);
  for (let c = 0; c < MOST_COLUMNS; c++) {
    if (c < columns) {
      weight[2 * c] = v128.load64_splat(upper + 8 * c);
      weight[2 * c + 1] = v128.load64_splat(lower + 8 * c);
    }
  }
  for (const end = input + bytes; input < end; input += VECTOR, out += VECTOR) {
    const sum = new Registers(2);
    for (let c = 0; c < MOST_COLUMNS; c++) {
      if (c < columns) {
        const x = get(input + c * stride, 0);
        sum[0] = dotTerm(c, sum[0], weight[2 * c], x);
        sum[1] = dotTerm(c, sum[1], weight[2 * c + 1], x);
      }
    }
    set(out, 0, sum[0]);
    set(out + below, 0, sum[1]);
  }
}

/** The output must not overlap the input. */
export function mixBlocks(
  matrix: usize,
  rows: i32,
  columns: i32,
  input: usize,
  inStride: usize,
  output: usize,
  outStride: usize,
  bytes: usize,
): void {
  assert(columns <= MOST_COLUMNS && input !== output, "these blocks cannot be mixed");
  for (; rows > 0; rows -= 2, matrix += 16 * columns, output += 2 * outStride) {
    const lower = rows > 1 ? matrix + 8 * columns : matrix;
    const below = rows > 1 ? outStride : 0;
    for (let known = 1; known < MOST_COLUMNS + 1; known++)
      if (columns === known) twoRows(matrix, lower, known, input, inStride, output, below, bytes);
  }
}
