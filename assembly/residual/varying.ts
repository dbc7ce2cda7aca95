/**
 * An operator that varies in time is factored as it is in the middle of a step. At each instant, the difference joins E as a
 * weighted sum of fixed operators, its parts. The part at address 0 is iA of weak-form.ts.
 */
import { applyBlocks } from "../blocks/operator";
import { entry, inBothLanes, plus, times } from "../complex";
import { address, bytesInBlock, exists } from "../range";
import { Operator, Range } from "../records";
import { ENTRY, setEntry, VECTOR } from "../simd";
import { exteriorAt } from "./walls";
import { secondDerivative } from "./weak-form";

/** Adds that difference to one block. It reads the cells beside the block too. */
export function addVariation(range: Range, vector: i32, first: i32, time: f64, instant: i32, out: usize): void {
  const grid = range.grid;
  const term = range.increment;
  const bytes = bytesInBlock(range, first);
  for (let n = 0; n < grid.partCount; n++) {
    const re = load<f64>(grid.partWeights + (instant * grid.partCount + n) * VECTOR);
    const im = load<f64>(grid.partWeights + (instant * grid.partCount + n) * VECTOR, 8);
    if (re === 0 && im === 0) continue;
    const part = changetype<Operator>(load<u32>(grid.parts + 4 * n));
    if (exists(part)) applyBlocks(range, part, address(range, vector, 0), first, exteriorAt(range, time), term);
    else secondDerivative(range, vector, first, exteriorAt(range, time), 1, 0, false, term);
    const weight = inBothLanes(re, im);
    for (let at: usize = 0; at < bytes; at += ENTRY)
      setEntry(out + at, 0, plus(entry(out + at, 0), times(weight, entry(term + at, 0))));
  }
}
