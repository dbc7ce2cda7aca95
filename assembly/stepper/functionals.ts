/** Operations on whole vectors, for the invariants and for keeping them. */
import { REGISTER_BYTES, Register } from "../abi";
import { addProduct, ENTRY, get, im, laneSum, mul, re, setEntry, subProduct, VECTOR } from "../simd";
import { placePoints } from "./explicit";
import { evaluate, innerProduct, toPoints } from "./imports";
import { eliminate, finishBlock, startBlock } from "./interfaces";
import { address, clearSpareLane, pairCount, pairsInBlock, total, widthsAt } from "./range";
import {
  basis,
  blockPairs,
  blockValues,
  densityCode,
  densityRegisters,
  densityUsesX,
  masses,
  pairBytes,
  plainCells,
  plainInterfaces,
  points,
  weights,
} from "./settings";

/** The plain tables are those of an implicit stage in the limit τ → 0, where the solve only applies L. */
export function prepareOperator(vector: i32, time: f64, floor: f64): void {
  for (let first = 0; first < pairCount(); first += blockPairs) startBlock(vector, first, plainCells);
  eliminate(plainInterfaces, time, floor);
}

/** target = L source = i(dA − V) source, with the part of V that is constant in time. */
export function applyOperator(target: i32, source: i32, time: f64): void {
  prepareOperator(source, time, 0);
  for (let first = 0; first < pairCount(); first += blockPairs) {
    finishBlock(source, first, plainCells, plainInterfaces, address(target, first), 0);
    clearSpareLane(target, first);
  }
}

/** The real or the imaginary part of ∫ā b. Summing by blocks keeps the rounding error small. */
export function product(a: i32, b: i32, imaginary: bool): f64 {
  let sum: f64 = 0;
  for (let first = 0; first < pairCount(); first += blockPairs) {
    sum += innerProduct(address(a, first), address(b, first), masses, widthsAt(first), pairsInBlock(first), imaginary);
  }
  return total(sum);
}

/** target = α a + β b, for complex α and β. */
export function combine(target: i32, a: i32, alphaRe: f64, alphaIm: f64, b: i32, betaRe: f64, betaIm: f64): void {
  const aRe = f64x2.splat(alphaRe);
  const aIm = f64x2.splat(alphaIm);
  const bRe = f64x2.splat(betaRe);
  const bIm = f64x2.splat(betaIm);
  const isReal = alphaIm === 0 && betaIm === 0;
  let x = address(a, 0);
  let y = address(b, 0);
  let out = address(target, 0);
  for (const end = out + pairCount() * pairBytes; out < end; out += ENTRY, x += ENTRY, y += ENTRY) {
    let real = addProduct(mul(aRe, re(x, 0)), bRe, re(y, 0));
    let imaginary = addProduct(mul(aRe, im(x, 0)), bRe, im(y, 0));
    if (!isReal) {
      real = subProduct(subProduct(real, aIm, im(x, 0)), bIm, im(y, 0));
      imaginary = addProduct(addProduct(imaginary, aIm, re(x, 0)), bIm, re(y, 0));
    }
    setEntry(out, 0, real, imaginary);
  }
}

/** The integral of the density program, a function of s = |u|², x and t, by the scheme's own quadrature. */
export function integrate(vector: i32, time: f64): f64 {
  let sum: f64 = 0;
  for (let first = 0; first < pairCount(); first += blockPairs) {
    const pairs = pairsInBlock(first);
    toPoints(
      address(vector, first),
      blockValues,
      basis,
      points,
      pairs,
      densityRegisters + Register.S * REGISTER_BYTES,
      0,
    );
    if (densityUsesX) placePoints(densityRegisters, first, pairs, time);
    evaluate(densityCode, densityRegisters, pairs * points);
    let density = densityRegisters + Register.FirstOutput * REGISTER_BYTES;
    let block = f64x2.splat(0);
    for (let pair = first; pair < first + pairs; pair++, density += points * VECTOR) {
      let mean = mul(get(weights, 0), get(density, 0));
      for (let q = 1; q < points; q++) mean = addProduct(mean, get(weights, q), get(density, q));
      block = addProduct(block, get(widthsAt(pair), 0), mean);
    }
    sum += laneSum(block);
  }
  return total(sum);
}
