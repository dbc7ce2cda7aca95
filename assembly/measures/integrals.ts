/** Integrals of whole vectors, for the invariants and for keeping them. Summing by blocks keeps the rounding small. */
import { Register } from "../abi";
import { output, register } from "../expression/machine";
import { toPoints } from "../imports";
import { address, endPair, firstPair, pairsInBlock, total, widthOf } from "../range";
import { Range } from "../records";
import { evaluateAtPoints } from "../residual/explicit";
import { addProduct, get, laneSum, mul, VECTOR } from "../simd";
import { blockProduct } from "./products";

/** The real or the imaginary part of ∫ā b. */
export function product(range: Range, a: i32, b: i32, imaginary: bool): f64 {
  let sum: f64 = 0;
  for (let first = firstPair(range); first < endPair(range); first += range.blockPairs) {
    sum += blockProduct(range, address(range, a, first), address(range, b, first), first, imaginary);
  }
  return total(range, sum);
}

/** The integral of the density program, a function of s = |u|², x and t, by the scheme's own quadrature. */
export function integrate(range: Range, vector: i32, time: f64): f64 {
  const points = range.rule.points;
  const weights = range.rule.weights;
  let sum: f64 = 0;
  for (let first = firstPair(range); first < endPair(range); first += range.blockPairs) {
    const pairs = pairsInBlock(range, first);
    toPoints(range, address(range, vector, first), pairs, register(range.density, Register.S), 0);
    evaluateAtPoints(range, range.density, first, time);
    let density = output(range.density, 0);
    let block = f64x2.splat(0);
    for (let pair = first; pair < first + pairs; pair++, density += points * VECTOR) {
      let mean = mul(get(weights, 0), get(density, 0));
      for (let q = 1; q < points; q++) mean = addProduct(mean, get(weights, q), get(density, q));
      if (2 * pair + 1 === range.endCell) mean = f64x2.replace_lane(mean, 1, 0);
      block = addProduct(block, widthOf(range, pair), mean);
    }
    sum += laneSum(block);
  }
  return total(range, sum);
}

/** The largest |u|² at the Gauss points of one range. */
export function largestDensity(range: Range, vector: i32): f64 {
  const densities = register(range.density, Register.S);
  let largest = f64x2.splat(0);
  for (let first = firstPair(range); first < endPair(range); first += range.blockPairs) {
    const pairs = pairsInBlock(range, first);
    toPoints(range, address(range, vector, first), pairs, densities, 0);
    for (let q = 0; q < pairs * range.rule.points; q++) largest = f64x2.pmax(largest, get(densities, q));
  }
  return max(f64x2.extract_lane(largest, 0), f64x2.extract_lane(largest, 1));
}
