/**
 * The two halves of an implicit stage inside a cell; docs/method.md derives them.
 *
 * The stage is Y = P + K with K = τLY. `traces` turns the predictor P into the data of the interface system, and
 * `implicitTerm` turns that system's solution into K. The modes diagonalise the cell's own stiffness, so without a
 * potential each is treated alone. With one, the table holds dense matrices.
 */
import { End, Mode, PORTS } from "../abi";
import { addRow, EdgeMatrix, matrixOf } from "../edge-table";
import {
  add,
  addProduct,
  dotTerm,
  ENTRY,
  get,
  highs,
  im,
  lows,
  mul,
  re,
  set,
  setEntry,
  sub,
  subProduct,
  VECTOR,
} from "../simd";

const PAIR: usize = MODES * ENTRY;

// Where the dense matrices start in a table: PORTS × MODES, MODES × MODES and MODES × PORTS.
const DENSE_TRACES: usize = End.Size * VECTOR;
const DENSE_OWN: usize = DENSE_TRACES + PORTS * PAIR;
const DENSE_LIFTS: usize = DENSE_OWN + MODES * PAIR;

/** @inline */
function factor(table: usize, mode: i32, field: Mode): v128 {
  return get(table, End.Size + Mode.Size * mode + field);
}

/** output = matrix × input, or output += matrix × input. Two rows share each load of the input. */
function multiply(matrix: usize, rows: i32, columns: i32, input: usize, output: usize, accumulate: bool): void {
  const rowBytes: usize = columns * ENTRY;
  for (; rows > 0; rows -= 2, matrix += rowBytes, output += 2 * ENTRY) {
    // An odd last row is computed twice, and stored once.
    const below = rows > 1 ? rowBytes : 0;
    const sum = new Registers(4);
    if (accumulate) for (let n = 0; n < 4; n++) sum[n] = get(output, n);
    let at = input;
    do {
      const x = re(at, 0);
      const y = im(at, 0);
      for (let row = 0; row < 2; row++) {
        const a = re(matrix + row * below, 0);
        const b = im(matrix + row * below, 0);
        sum[2 * row] = add(sum[2 * row], subProduct(mul(a, x), b, y));
        sum[2 * row + 1] = add(sum[2 * row + 1], addProduct(mul(a, y), b, x));
      }
      matrix += ENTRY;
      at += ENTRY;
    } while (at < input + rowBytes);
    setEntry(output, 0, sum[0], sum[1]);
    if (below) setEntry(output, 1, sum[2], sum[3]);
  }
}

/** Part 0 (real) or 1 (imaginary) of two complex numbers, as lanes. @inline */
function gather(first: v128, second: v128, part: i32): v128 {
  return part === 0 ? lows(first, second) : highs(first, second);
}

/** @inline */
function implicitBlock(
  p: usize,
  records: usize,
  table: usize,
  stride: usize,
  edges: usize,
  edgeStride: usize,
  pairs: i32,
  state: usize,
  k: usize,
  y: usize,
  width: i32,
  ports: usize,
): void {
  // x[3 edge + unknown], at the three edges of a pair.
  const x = new Registers(9);
  for (let c = 0; c < 3; c++) if (c < width) x[6 + c] = get(state, c);
  for (const end = p + pairs * PAIR; p < end; p += PAIR, k += PAIR, y += PAIR, table += stride) {
    // The recurrence runs here, where the work on the cells hides its latency.
    for (let c = 0; c < 3; c++) x[c] = x[6 + c];
    for (let edge = 1; edge < 3; edge++) {
      records += width * VECTOR;
      edges += edgeStride;
      const matrix = matrixOf(edges, EdgeMatrix.FromLeft, width);
      for (let r = 0; r < 3; r++) {
        if (r < width) {
          x[3 * edge + r] = addRow(
            get(records, r),
            matrix,
            r,
            width,
            x[3 * edge - 3],
            x[3 * edge - 2],
            x[3 * edge - 1],
          );
          set(state, r, x[3 * edge + r]);
        }
      }
    }

    // drive[4 part + 2 parity] is what multiplies a mode's end value, ũ; the next multiplies its end slope, u − û.
    const drive = new Registers(8);
    for (let part = 0; part < 2; part++) {
      const fluxLeft = gather(x[0], x[3], part);
      const fluxRight = gather(x[3], x[6], part);
      let gapLeft = mul(get(table, End.JumpLeft), gather(x[1], x[4], part));
      let gapRight = mul(get(table, End.JumpRight), gather(x[4], x[7], part));
      if (width === 3) {
        gapLeft = add(gapLeft, gather(x[2], x[5], part));
        gapRight = add(gapRight, gather(x[5], x[8], part));
      }
      drive[4 * part] = sub(fluxRight, fluxLeft);
      drive[4 * part + 1] = add(gapRight, gapLeft);
      drive[4 * part + 2] = add(fluxRight, fluxLeft);
      drive[4 * part + 3] = sub(gapRight, gapLeft);
    }

    if (ports) {
      for (let port = 0; port < 4; port++) setEntry(ports, port, drive[port], drive[4 + port]);
      multiply(table + DENSE_OWN, MODES, MODES, p, k, false);
      multiply(table + DENSE_LIFTS, MODES, PORTS, ports, k, true);
      for (let v = 0; v < 2 * MODES; v++) set(y, v, add(get(p, v), get(k, v)));
      continue;
    }

    // The constant mode has no slope and no stiffness, and its gain is imaginary.
    const meanGain = factor(table, 0, Mode.GainIm);
    const meanRe = f64x2.neg(mul(meanGain, drive[4]));
    const meanIm = mul(meanGain, drive[0]);
    setEntry(k, 0, meanRe, meanIm);
    setEntry(y, 0, add(re(p, 0), meanRe), add(im(p, 0), meanIm));
    for (let m = 1; m < MODES; m++) {
      const slope = factor(table, m, Mode.Slope);
      const stiffness = factor(table, m, Mode.Stiffness);
      const pRe = re(p, m);
      const pIm = im(p, m);
      const weakRe = subProduct(addProduct(drive[2 * (m % 2)], slope, drive[2 * (m % 2) + 1]), stiffness, pRe);
      const weakIm = subProduct(addProduct(drive[2 * (m % 2) + 4], slope, drive[2 * (m % 2) + 5]), stiffness, pIm);
      const gainRe = factor(table, m, Mode.GainRe);
      const gainIm = factor(table, m, Mode.GainIm);
      const kRe = subProduct(mul(gainRe, weakRe), gainIm, weakIm);
      const kIm = addProduct(mul(gainRe, weakIm), gainIm, weakRe);
      setEntry(k, m, kRe, kIm);
      setEntry(y, m, add(pRe, kRe), add(pIm, kIm));
    }
  }
}

/**
 * Back-substitutes rightwards from `state`, the unknowns at the block's first edge, and gives K and Y. `ports` is
 * scratch space for a dense table, and 0 otherwise.
 */
export function implicitTerm(
  p: usize,
  records: usize,
  table: usize,
  stride: usize,
  edges: usize,
  edgeStride: usize,
  pairs: i32,
  state: usize,
  k: usize,
  y: usize,
  width: i32,
  ports: usize,
): void {
  if (width === 2 && !ports) implicitBlock(p, records, table, stride, edges, edgeStride, pairs, state, k, y, 2, 0);
  else implicitBlock(p, records, table, stride, edges, edgeStride, pairs, state, k, y, width, ports);
}

/** Adds a pair's parts to its first two interfaces, and returns its part in the third. @inline */
function scatter(
  records: usize,
  width: i32,
  carry: v128,
  leftRe: v128,
  leftIm: v128,
  rightRe: v128,
  rightIm: v128,
): v128 {
  set(records, 0, add(lows(leftRe, leftIm), carry));
  set(records, width, add(highs(leftRe, leftIm), lows(rightRe, rightIm)));
  return highs(rightRe, rightIm);
}

/** @inline */
function traceBlock(p: usize, records: usize, table: usize, stride: usize, pairs: i32, width: i32, ports: usize): void {
  const carry = new Registers(3);
  for (let c = 0; c < 3; c++) if (c < width) carry[c] = get(records, c);
  carry[1] = f64x2.neg(carry[1]);
  for (const end = p + pairs * PAIR; p < end; p += PAIR, table += stride, records += 2 * width * VECTOR) {
    // At the right end: the even modes' value and slope, then the odd modes'.
    const traceRe = new Registers(4);
    const traceIm = new Registers(4);
    if (ports) {
      multiply(table + DENSE_TRACES, PORTS, MODES, p, ports, false);
      for (let port = 0; port < 4; port++) {
        traceRe[port] = re(ports, port);
        traceIm[port] = im(ports, port);
      }
    } else {
      traceRe[0] = re(p, 0);
      traceIm[0] = im(p, 0);
      for (let m = 1; m < MODES; m++) {
        const dampingRe = factor(table, m, Mode.DampingRe);
        const dampingIm = factor(table, m, Mode.DampingIm);
        const pRe = re(p, m);
        const pIm = im(p, m);
        const slope = factor(table, m, Mode.Slope);
        const freeRe = subProduct(mul(dampingRe, pRe), dampingIm, pIm);
        const freeIm = addProduct(mul(dampingRe, pIm), dampingIm, pRe);
        traceRe[2 * (m % 2)] = m === 1 ? freeRe : add(traceRe[2 * (m % 2)], freeRe);
        traceIm[2 * (m % 2)] = m === 1 ? freeIm : add(traceIm[2 * (m % 2)], freeIm);
        traceRe[2 * (m % 2) + 1] = dotTerm((m - 1) >> 1, traceRe[2 * (m % 2) + 1], slope, freeRe);
        traceIm[2 * (m % 2) + 1] = dotTerm((m - 1) >> 1, traceIm[2 * (m % 2) + 1], slope, freeIm);
      }
    }

    // [u]: the left end's value counts positive, the right end's negative.
    const leftRe = sub(traceRe[0], traceRe[2]);
    const leftIm = sub(traceIm[0], traceIm[2]);
    const rightRe = add(traceRe[0], traceRe[2]);
    const rightIm = add(traceIm[0], traceIm[2]);
    set(records, 1, sub(lows(leftRe, leftIm), carry[1]));
    set(records, width + 1, sub(highs(leftRe, leftIm), lows(rightRe, rightIm)));
    carry[1] = highs(rightRe, rightIm);

    // The weighted mean of u_x, and [u_x].
    const slopeLeftRe = sub(traceRe[3], traceRe[1]);
    const slopeLeftIm = sub(traceIm[3], traceIm[1]);
    const slopeRightRe = add(traceRe[3], traceRe[1]);
    const slopeRightIm = add(traceIm[3], traceIm[1]);
    if (width === 3) {
      const negatedRe = f64x2.neg(slopeRightRe);
      const negatedIm = f64x2.neg(slopeRightIm);
      carry[2] = scatter(records + 2 * VECTOR, width, carry[2], slopeLeftRe, slopeLeftIm, negatedRe, negatedIm);
    }
    const left = get(table, End.SlopeLeft);
    const right = get(table, End.SlopeRight);
    carry[0] = scatter(
      records,
      width,
      carry[0],
      mul(left, slopeLeftRe),
      mul(left, slopeLeftIm),
      mul(right, slopeRightRe),
      mul(right, slopeRightIm),
    );
  }
  carry[1] = f64x2.neg(carry[1]);
  for (let c = 0; c < 3; c++) if (c < width) set(records, c, carry[c]);
}

/** Writes the interface data of P, with the cells uncoupled. The block's first record is added to. */
export function traces(
  p: usize,
  records: usize,
  table: usize,
  stride: usize,
  pairs: i32,
  width: i32,
  ports: usize,
): void {
  if (width === 2 && !ports) traceBlock(p, records, table, stride, pairs, 2, 0);
  else traceBlock(p, records, table, stride, pairs, width, ports);
}
