/** Fields at the same reference points of many cells: their moments, for projections, and their distance from a solution. */
import { REGISTER_BYTES, REGISTER_VECTORS } from "./abi";
import { asLanes, entry, minus } from "./complex";
import { evaluate, output, placePoints, setTime } from "./expression/machine";
import { Sampling } from "./records";
import {
  add,
  addProduct,
  ENTRY,
  firstLane,
  get,
  laneSum,
  secondLane,
  set,
  setEntry,
  squaredModulus,
  VECTOR,
} from "./simd";
import { transform } from "./transform";

/** Returns the address of the real parts; the imaginary parts are in the next register. */
function sample(job: Sampling, first: i32, pairs: i32): usize {
  placePoints(job.field, job.centres + first * VECTOR, job.widths + first * VECTOR, pairs, job.nodes, job.points);
  setTime(job.field, job.time);
  evaluate(job.field, pairs * job.points);
  return output(job.field, 0);
}

/** The larger lane, or NaN if `check` holds one; the fast maximum would drop it. @inline */
function largestLane(largest: v128, check: v128): f64 {
  return !(laneSum(check) >= 0) ? NaN : max(f64x2.extract_lane(largest, 0), f64x2.extract_lane(largest, 1));
}

/**
 * Applies the transform to each cell's samples, less one of them, which follows as a last column. That keeps the weights'
 * rounding from leaking the mean into small moments. `peak` becomes the largest squared sample.
 */
export function moments(job: Sampling): void {
  const points = job.points;
  const blockPairs = REGISTER_VECTORS / points;
  let peak = f64x2.splat(0);
  let check = peak;
  for (let first = 0; 2 * first < job.cells; first += blockPairs) {
    const pairs = min(blockPairs, ((job.cells + 1) >> 1) - first);
    let samples = sample(job, first, pairs);
    for (let pair = 0, out = job.scratch; pair < pairs; pair++, samples += points * VECTOR) {
      const middle = complex(get(samples, points >> 1), get(samples + REGISTER_BYTES, points >> 1));
      for (let q = 0; q < points; q++, out += ENTRY) {
        const value = complex(get(samples, q), get(samples + REGISTER_BYTES, q));
        const square = squaredModulus(value);
        peak = f64x2.pmax(peak, square);
        check = add(check, square);
        setEntry(out, 0, minus(value, middle));
      }
      setEntry(out, 0, middle);
      out += ENTRY;
    }
    transform(job.transform, job.scratch, job.data + first * job.transform.rows * ENTRY, pairs);
  }
  job.peak = largestLane(peak, check);
}

/** The norms of the field less the transformed data. */
export function errors(job: Sampling): void {
  const points = job.points;
  const blockPairs = REGISTER_VECTORS / points;
  let peak = f64x2.splat(0);
  let l1 = peak;
  let squaredL2 = peak;
  for (let first = 0; 2 * first < job.cells; first += blockPairs) {
    const pairs = min(blockPairs, ((job.cells + 1) >> 1) - first);
    let samples = sample(job, first, pairs);
    transform(job.transform, job.data + first * job.transform.columns * ENTRY, job.scratch, pairs);
    for (let pair = first, own = job.scratch; pair < first + pairs; pair++) {
      let meanModulus = f64x2.splat(0);
      let meanSquare = meanModulus;
      for (let q = 0; q < points; q++, samples += VECTOR, own += ENTRY) {
        const error = minus(complex(get(samples, 0), get(samples + REGISTER_BYTES, 0)), entry(own, 0));
        const square = squaredModulus(error);
        peak = f64x2.pmax(peak, square);
        meanModulus = addProduct(meanModulus, get(job.weights, q), f64x2.sqrt(square));
        meanSquare = addProduct(meanSquare, get(job.weights, q), square);
      }
      const widths = 2 * pair + 1 < job.cells ? get(job.widths, pair) : f64x2.replace_lane(get(job.widths, pair), 1, 0);
      l1 = addProduct(l1, widths, meanModulus);
      squaredL2 = addProduct(squaredL2, widths, meanSquare);
    }
  }
  job.peak = largestLane(peak, squaredL2);
  job.l1 = laneSum(l1);
  job.squaredL2 = laneSum(squaredL2);
}

/** From [cell][entry][re, im] to pairs of cells. */
export function toPairs(cells: usize, out: usize, entries: i32, pairs: i32): void {
  for (; pairs > 0; pairs--, cells += entries * ENTRY, out += entries * ENTRY) {
    for (let n = 0; n < entries; n++) setEntry(out, n, asLanes(get(cells, n), get(cells, entries + n)));
  }
}

/** From pairs of cells to [cell][entry][re, im]. */
export function toCells(data: usize, out: usize, entries: i32, pairs: i32): void {
  for (; pairs > 0; pairs--, data += entries * ENTRY, out += entries * ENTRY) {
    for (let n = 0; n < entries; n++) {
      const z = entry(data, n);
      set(out, n, firstLane(z));
      set(out, entries + n, secondLane(z));
    }
  }
}
