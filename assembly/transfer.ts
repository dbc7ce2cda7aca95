/**
 * A vector from the cells of one mesh to those of another, where both come from halving the same roots. Halving is exact, and
 * merging is the L2 projection. Each number is one vector, (re, im). Mirroring a cell changes the sign of its odd modes, so the
 * matrices of the left half serve the right half too.
 */
import { gather, scatter } from "./blocks/operator";
import { Transfer } from "./records";
import { add, addProduct, get, laneSum, mul, set, sub, VECTOR } from "./simd";

/** The next cell of each mesh. */
let read: i32 = 0;
let written: i32 = 0;

/** The place of two halves on the stack. @inline */
function halvesAt(job: Transfer, level: i32): usize {
  return job.stack + 2 * level * job.modes.count * VECTOR;
}

/** @inline */
function laneOf(job: Transfer, vector: usize, cell: i32): usize {
  return vector + (cell >> 1) * job.modes.pairBytes + 8 * (cell & 1);
}

function merge(job: Transfer, halves: usize, parent: usize): void {
  const n = job.modes.count;
  for (let row = 0, weights = job.up; row < n; row++) {
    let sum = f64x2.splat(0);
    for (let m = 0; m < n; m++, weights += 8) {
      const both = (row + m) & 1 ? sub(get(halves, m), get(halves, n + m)) : add(get(halves, m), get(halves, n + m));
      sum = addProduct(sum, v128.load64_splat(weights), both);
    }
    set(parent, row, sum);
  }
}

function split(job: Transfer, parent: usize, halves: usize): void {
  const n = job.modes.count;
  for (let row = 0, weights = job.down; row < n; row++, weights += 8 * n) {
    let even = f64x2.splat(0);
    let odd = even;
    for (let m = 0; m < n; m += 2) even = addProduct(even, v128.load64_splat(weights + 8 * m), get(parent, m));
    for (let m = 1; m < n; m += 2) odd = addProduct(odd, v128.load64_splat(weights + 8 * m), get(parent, m));
    set(halves, row, add(even, odd));
    set(halves, n + row, row & 1 ? sub(odd, even) : sub(even, odd));
  }
}

/** Reads cells until they make up one of this level. */
function collect(job: Transfer, source: usize, level: i32, own: usize): void {
  if (load<i32>(job.levelsBefore + 4 * read) === level) {
    gather(own, laneOf(job, source, read++), job.modes.count);
    return;
  }
  const halves = halvesAt(job, level + 1);
  collect(job, source, level + 1, halves);
  collect(job, source, level + 1, halves + job.modes.count * VECTOR);
  merge(job, halves, own);
}

/** Writes the cells that make up one of this level. */
function spread(job: Transfer, target: usize, level: i32, own: usize): void {
  if (load<i32>(job.levelsAfter + 4 * written) === level) {
    scatter(laneOf(job, target, written++), own, job.modes.count);
    return;
  }
  const halves = halvesAt(job, level + 1);
  split(job, own, halves);
  spread(job, target, level + 1, halves);
  spread(job, target, level + 1, halves + job.modes.count * VECTOR);
}

/** From the vector at one address to that at another. */
export function transfer(job: Transfer, source: usize, target: usize): void {
  // The lane beside an odd last cell holds zeros.
  memory.fill(laneOf(job, target, (job.cellsAfter - 1) & ~1), 0, job.modes.pairBytes);
  for (read = 0, written = 0; written < job.cellsAfter; ) {
    const level = min(load<i32>(job.levelsBefore + 4 * read), load<i32>(job.levelsAfter + 4 * written));
    collect(job, source, level, job.stack);
    spread(job, target, level, job.stack);
  }
}

/** ∫|u − Pu|²/h for the projection P onto the parent of a cell and the next, each of width h. */
export function lossOfMerging(job: Transfer, vector: usize, cell: i32): f64 {
  const n = job.modes.count;
  const before = halvesAt(job, 1);
  const after = halvesAt(job, 2);
  gather(before, laneOf(job, vector, cell), n);
  gather(before + n * VECTOR, laneOf(job, vector, cell + 1), n);
  merge(job, before, job.stack);
  split(job, job.stack, after);
  let loss = f64x2.splat(0);
  for (let m = 0; m < 2 * n; m++) {
    const gap = sub(get(before, m), get(after, m));
    loss = addProduct(loss, get(job.modes.masses, m < n ? m : m - n), mul(gap, gap));
  }
  return laneSum(loss);
}
