/** Small dense complex matrices. An entry is one vector, (re, im), and a matrix lies by columns. */
import {
  add,
  addProduct,
  dotTerm,
  get,
  highs,
  laneSum,
  lows,
  mul,
  product,
  set,
  subProduct,
  swapped,
  turned,
  VECTOR,
} from "../simd";

/** Some rows share each load of x. Unless the matrix is real, the two parts of x are summed apart. @inline */
function someRows(
  out: usize,
  base: usize,
  matrix: usize,
  stride: usize,
  rows: i32,
  x: usize,
  end: usize,
  isReal: bool,
): void {
  const byReal = new Registers(6);
  const byImaginary = new Registers(6);
  if (base) for (let r = 0; r < 6; r++) if (r < rows) byReal[r] = get(base, r);
  do {
    const re = isReal ? get(x, 0) : v128.load64_splat(x);
    const im = v128.load64_splat(x, 8);
    for (let r = 0; r < 6; r++) {
      if (r < rows) {
        const entry = isReal ? v128.load64_splat(matrix + r * VECTOR) : get(matrix, r);
        byReal[r] = addProduct(byReal[r], entry, re);
        if (!isReal) byImaginary[r] = addProduct(byImaginary[r], entry, im);
      }
    }
    matrix += stride;
    x += VECTOR;
  } while (x < end);
  for (let r = 0; r < 6; r++) if (r < rows) set(out, r, isReal ? byReal[r] : add(byReal[r], turned(byImaginary[r])));
}

/** @inline */
function allRows(
  out: usize,
  base: usize,
  matrix: usize,
  height: i32,
  rows: i32,
  columns: i32,
  x: usize,
  isReal: bool,
): void {
  const stride = height * VECTOR;
  const end = x + columns * VECTOR;
  while (rows > 0) {
    // More rows would not fit the registers, and a last group of one would leave the processor idle.
    const most = isReal ? 6 : 4;
    const count = rows <= most ? rows : rows % most === 1 ? most - 1 : most;
    for (let known = 1; known < 7; known++)
      if (known <= most && count === known) someRows(out, base, matrix, stride, known, x, end, isReal);
    rows -= count;
    out += count * VECTOR;
    matrix += count * VECTOR;
    if (base) base += count * VECTOR;
  }
}

/** out = base + A x, for some rows of a matrix with `height` rows. `base` may be `out`, or 0 for none. */
export function multiplyAdd(
  out: usize,
  base: usize,
  matrix: usize,
  height: i32,
  rows: i32,
  columns: i32,
  x: usize,
): void {
  allRows(out, base, matrix, height, rows, columns, x, false);
}

/** The same for a matrix whose entries are all real, in half the work. */
export function multiplyAddReal(
  out: usize,
  base: usize,
  matrix: usize,
  height: i32,
  rows: i32,
  columns: i32,
  x: usize,
): void {
  allRows(out, base, matrix, height, rows, columns, x, true);
}

/** The same for an edge with m ports. For a few, which should be a constant, x stays in registers and a call is saved. @inline */
export function multiplyAddAtEdge(
  m: i32,
  out: usize,
  base: usize,
  matrix: usize,
  height: i32,
  rows: i32,
  columns: i32,
  x: usize,
): void {
  const re = new Registers(8);
  const im = new Registers(8);
  if (m > 4 || columns > 8) {
    multiplyAdd(out, base, matrix, height, rows, columns, x);
    return;
  }
  for (let c = 0; c < 8; c++) {
    if (c < columns) {
      re[c] = v128.load64_splat(x + c * VECTOR);
      im[c] = v128.load64_splat(x + c * VECTOR, 8);
    }
  }
  for (let at: usize = 0; at < <usize>rows * VECTOR; at += VECTOR) {
    let byReal = base ? get(base + at, 0) : f64x2.splat(0);
    let byImaginary = byReal;
    for (let c = 0; c < 8; c++) {
      if (c < columns) {
        const entry = get(matrix + at, c * height);
        byReal = addProduct(byReal, entry, re[c]);
        byImaginary = dotTerm(c, byImaginary, entry, im[c]);
      }
    }
    set(out + at, 0, add(byReal, turned(byImaginary)));
  }
}

/** out = A x @inline */
export function multiply(out: usize, matrix: usize, rows: i32, columns: i32, x: usize): void {
  multiplyAdd(out, 0, matrix, rows, rows, columns, x);
}

/** @inline */
export function columnOf(matrix: usize, height: i32, column: i32): usize {
  return matrix + height * column * VECTOR;
}

/** @inline */
export function copy(out: usize, x: usize, count: i32): void {
  for (let n = 0; n < count; n++) set(out, n, get(x, n));
}

/** @inline */
export function clear(out: usize, count: i32): void {
  for (let n = 0; n < count; n++) set(out, n, f64x2.splat(0));
}

/** out = a + b @inline */
export function sum(out: usize, a: usize, b: usize, count: i32): void {
  for (let n = 0; n < count; n++) set(out, n, add(get(a, n), get(b, n)));
}

/** out = (re + i im) x */
export function scale(out: usize, re: f64, im: f64, x: usize, count: i32): void {
  for (let n = 0; n < count; n++) set(out, n, product(get(x, n), f64x2(re, im)));
}

export function addToDiagonal(matrix: usize, size: i32, value: f64): void {
  for (let n = 0; n < size * size; n += size + 1) set(matrix, n, add(get(matrix, n), f64x2(value, 0)));
}

/** Taking out the size keeps |z|² from overflowing. */
function inverseOf(z: v128): v128 {
  const size = f64x2.splat(laneSum(f64x2.abs(z)));
  const unit = f64x2.div(z, size);
  return f64x2.div(mul(unit, f64x2(1, -1)), mul(size, f64x2.splat(laneSum(mul(unit, unit)))));
}

/** Takes row `from` as row p, divides it by the pivot, and subtracts its multiples from the other rows. @inline */
function eliminateInSome(first: usize, count: i32, size: i32, p: i32, from: i32, pivots: usize, inverse: v128): void {
  const stride: usize = size * VECTOR;
  const re = new Registers(3);
  const im = new Registers(3);
  for (let c = 0; c < 3; c++) {
    if (c < count) {
      const own = product(get(first + c * stride, from), inverse);
      set(first + c * stride, from, get(first + c * stride, p));
      re[c] = lows(own, own);
      im[c] = mul(highs(own, own), f64x2(-1, 1));
    }
  }
  for (let at: usize = 0; at < stride; at += VECTOR) {
    const weight = get(pivots + at, 0);
    const crossed = swapped(weight);
    for (let c = 0; c < 3; c++) {
      if (c < count) {
        const entry = first + c * stride + at;
        set(entry, 0, subProduct(subProduct(get(entry, 0), weight, re[c]), crossed, im[c]));
      }
    }
  }
  for (let c = 0; c < 3; c++) if (c < count) set(first + c * stride, p, highs(re[c], im[c]));
}

/** Three columns share each load of the pivot's. */
function eliminateIn(first: usize, count: i32, size: i32, p: i32, from: i32, pivots: usize, inverse: v128): void {
  for (; count >= 3; count -= 3, first += 3 * size * VECTOR) eliminateInSome(first, 3, size, p, from, pivots, inverse);
  for (; count > 0; count--, first += size * VECTOR) eliminateInSome(first, 1, size, p, from, pivots, inverse);
}

/** B ← A⁻¹B, by Gauss–Jordan elimination with partial pivoting. It destroys A, and returns whether A is regular. */
export function solveInPlace(a: usize, size: i32, b: usize, columns: i32): bool {
  for (let p = 0; p < size; p++) {
    const pivots = columnOf(a, size, p);
    let from = p;
    for (let r = p + 1; r < size; r++)
      if (laneSum(f64x2.abs(get(pivots, r))) > laneSum(f64x2.abs(get(pivots, from)))) from = r;
    const inverse = inverseOf(get(pivots, from));
    if (!isFinite(laneSum(inverse))) return false;
    set(pivots, from, get(pivots, p));
    eliminateIn(columnOf(a, size, p + 1), size - p - 1, size, p, from, pivots, inverse);
    eliminateIn(b, columns, size, p, from, pivots, inverse);
  }
  return true;
}
