/** Linear combinations of whole vectors. */
import { entry, inBothLanes, plusScaled, plusScaledI, scaled } from "./complex";
import { mixBlocks } from "./mix";
import { address, bytesInBlock, endPair, firstPair } from "./range";
import { Range } from "./records";
import { ENTRY, setEntry } from "./simd";

/** target = α a + β b, for complex α and β. */
export function combine(
  range: Range,
  target: i32,
  a: i32,
  alphaRe: f64,
  alphaIm: f64,
  b: i32,
  betaRe: f64,
  betaIm: f64,
): void {
  const alpha = inBothLanes(alphaRe, alphaIm);
  const beta = inBothLanes(betaRe, betaIm);
  const isReal = alphaIm === 0 && betaIm === 0;
  let first = address(range, a, firstPair(range));
  let second = address(range, b, firstPair(range));
  const end = address(range, target, endPair(range));
  for (let out = address(range, target, firstPair(range)); out < end; out += ENTRY, first += ENTRY, second += ENTRY) {
    const x = entry(first, 0);
    const y = entry(second, 0);
    let sum = plusScaled(scaled(alpha.re, x), beta.re, y);
    if (!isReal) sum = plusScaledI(plusScaledI(sum, alpha.im, x), beta.im, y);
    setEntry(out, 0, sum);
  }
}

/** Applies a real matrix of f64, by rows, across consecutive spare vectors. */
export function mix(range: Range, matrix: usize, rows: i32, columns: i32, source: i32, target: i32): void {
  const stride = range.grid.vectorBytes;
  for (let first = firstPair(range); first < endPair(range); first += range.blockPairs) {
    const from = address(range, source, first);
    mixBlocks(matrix, rows, columns, from, stride, address(range, target, first), stride, bytesInBlock(range, first));
  }
}
