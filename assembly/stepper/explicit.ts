/** The explicit term, the projection of (f(|u|²) − V) u − g. Its factor i is left to the updates. */
import { ExplicitKind, REGISTER_BYTES, Register, SMALLEST_S } from "../abi";
import { add, addProduct, ENTRY, get, im, mul, re, set, setEntry, sub, subProduct, VECTOR } from "../simd";
import { cubicAtPoints, cubicQuinticAtPoints, evaluate, polynomialAtPoints, toModes, toPoints } from "./imports";
import { widthsAt } from "./range";
import {
  basis,
  blockExplicit,
  blockValues,
  centres,
  explicitCode,
  explicitKind,
  explicitRegisters,
  firstPair,
  nodes,
  points,
  polynomial,
  polynomialDegree,
  weightedBasis,
} from "./settings";

/** Fills a program's x and t for a block. */
export function placePoints(registers: usize, first: i32, pairs: i32, time: f64): void {
  let at: usize = 0;
  for (let pair = first; pair < first + pairs; pair++) {
    const centre = get(centres, firstPair + pair);
    const halfWidth = mul(f64x2.splat(0.5), get(widthsAt(pair), 0));
    for (let q = 0; q < points; q++, at += VECTOR) {
      set(registers + Register.X * REGISTER_BYTES + at, 0, addProduct(centre, halfWidth, get(nodes, q)));
      set(registers + Register.T * REGISTER_BYTES + at, 0, f64x2.splat(time));
    }
  }
}

/** values ← rate × values, folded. */
function scaleAndFold(rate: usize, pairs: i32): void {
  let values = blockValues;
  for (let pair = 0; pair < pairs; pair++) {
    for (let left = points; left > 1; left -= 2, values += 2 * ENTRY, rate += 2 * VECTOR) {
      const plus = get(rate, 0);
      const minus = get(rate, 1);
      for (let part = 0; part < 2; part++) {
        const a = mul(plus, get(values, part));
        const b = mul(minus, get(values, 2 + part));
        set(values, part, add(a, b));
        set(values, 2 + part, sub(a, b));
      }
    }
    if (points & 1) {
      setEntry(values, 0, mul(get(rate, 0), re(values, 0)), mul(get(rate, 0), im(values, 0)));
      values += ENTRY;
      rate += VECTOR;
    }
  }
}

/** values ← rate × values − source, from the outputs Re rate, Im rate, Re source and Im source; the first becomes 1. */
function applyComplexTerms(outputs: usize, count: i32): void {
  for (let q = 0; q < count; q++) {
    const rateRe = get(outputs, q);
    const rateIm = get(outputs + REGISTER_BYTES, q);
    const uRe = re(blockValues, q);
    const uIm = im(blockValues, q);
    const real = sub(subProduct(mul(rateRe, uRe), rateIm, uIm), get(outputs + 2 * REGISTER_BYTES, q));
    const imaginary = sub(addProduct(mul(rateRe, uIm), rateIm, uRe), get(outputs + 3 * REGISTER_BYTES, q));
    setEntry(blockValues, q, real, imaginary);
    set(outputs, q, f64x2.splat(1));
  }
}

/** Leaves the term for the block at `y` in `blockExplicit`. */
export function explicitTerm(y: usize, first: i32, pairs: i32, time: f64): void {
  if (explicitKind === ExplicitKind.None) return;
  if (explicitKind === ExplicitKind.Cubic) {
    cubicAtPoints(y, blockValues, basis, points, pairs);
  } else if (explicitKind === ExplicitKind.CubicQuintic) {
    cubicQuinticAtPoints(y, blockValues, basis, points, pairs, polynomial);
  } else if (explicitKind === ExplicitKind.Polynomial) {
    polynomialAtPoints(y, blockValues, basis, points, pairs, polynomial, polynomialDegree);
  } else {
    const outputs = explicitRegisters + Register.FirstOutput * REGISTER_BYTES;
    toPoints(y, blockValues, basis, points, pairs, explicitRegisters + Register.S * REGISTER_BYTES, SMALLEST_S);
    if (explicitKind === ExplicitKind.Complex) placePoints(explicitRegisters, first, pairs, time);
    evaluate(explicitCode, explicitRegisters, pairs * points);
    if (explicitKind === ExplicitKind.Complex) applyComplexTerms(outputs, pairs * points);
    scaleAndFold(outputs, pairs);
  }
  toModes(blockValues, blockExplicit, weightedBasis, points, pairs);
}
