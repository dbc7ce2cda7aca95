/** Searches over the swept variable and the others at once. */

import { modulus } from "../expression/operations.ts";
import type { Budget } from "./budget.ts";
import type { Intervals } from "./intervals.ts";
import { type Point, rounding } from "./point.ts";
import type { Box } from "./program.ts";

/** A little off the middle, so that probes do not fall in step with a periodic term. */
export function divide(from: number, to: number): number {
  return from + 0.4903 * (to - from);
}

/** The box with each other variable fixed at that fraction of its range. */
export function lineOf(box: Box, fraction: number): Box {
  const line = box.slice();
  for (let i = 2; i < box.length; i += 2) {
    line[i] = line[i + 1] = Math.min(box[i + 1], box[i] + fraction * (box[i + 1] - box[i]));
  }
  return line;
}

export function isLine(box: Box): boolean {
  for (let i = 2; i < box.length; i += 2) if (box[i] < box[i + 1]) return false;
  return true;
}

/** Where nothing better than sampling can be done: evenly spread over all ranges, but in step with no period. */
export function sampleLines(box: Box): Box[] {
  if (isLine(box)) return [box];
  const spread = Array.from({ length: 8 }, (_, n) => ((n + 1) * 0.618034) % 1);
  return [0.5, ...spread].map((fraction) => lineOf(box, fraction));
}

export interface Quest {
  /** Whether nothing is left to find in the box. `strictness` is 1, or more to ask for a margin. */
  isClear(box: Box, strictness: number): boolean;
  /** Looks at a line that is not clear. False ends the search. */
  visit(line: Box): boolean;
}

/** The share of the whole that a side of the box spans, or 0 if it cannot be split. */
function share(box: Box, whole: Box, side: number): number {
  const [width, length] = [box[side + 1] - box[side], whole[side + 1] - whole[side]];
  return width > rounding(box[side], length) ? width / length : 0;
}

/** The place in a box of the other variable that has been split least, or 0 if none can be. */
export function widestAcross(box: Box, whole: Box): number {
  let side = 0;
  for (let i = 2; i < box.length; i += 2) if (share(box, whole, i) > (side && share(box, whole, side))) side = i;
  return side;
}

export function split(box: Box, side: number): Box[] {
  const [lower, upper] = [box.slice(), box.slice()];
  lower[side + 1] = upper[side] = divide(box[side], box[side + 1]);
  return [lower, upper];
}

/**
 * Splits boxes, the largest first, until all are clear or the budget is spent. A box whose middle line is clear is
 * split across, any other along. Returns false if a visit did.
 */
export function search(whole: Box, budget: Budget, quest: Quest): boolean {
  const queue = [whole];
  for (let next = 0; next < queue.length && budget.allows(3); next++) {
    const box = queue[next];
    if (quest.isClear(box, 1)) continue;
    let side = widestAcross(box, whole);
    const line = lineOf(box, 0.5);
    if (side === 0 || !quest.isClear(line, 1.25)) {
      if (!quest.visit(line)) return false;
      side = 0;
    }
    if (share(box, whole, side) > 0) queue.push(...split(box, side));
  }
  return true;
}

function certainSize(point: Point, at: number, line: Box): number {
  point.evaluate(at, line);
  return Math.max(modulus(point.re, point.im) - point.error, 0) || 0;
}

/** After so many probes the top has likely been met, and loose bounds need only rule out what is far higher. */
const MANY_PROBES = 100;

/** A value that |term| takes in the box, and that is at least half of any other; a quarter, if bounds are loose. */
export function largest(whole: Box, intervals: Intervals, point: Point, budget: Budget): number {
  let found = 0;
  let probes = 0;
  const visit = (line: Box): boolean => {
    probes++;
    found = Math.max(found, certainSize(point, divide(line[0], line[1]), line));
    return true;
  };
  visit(lineOf(whole, 0.5));
  const isClear = (box: Box, strictness: number): boolean => {
    intervals.enclose(box);
    return !(intervals.largest * strictness > (probes < MANY_PROBES ? 2 : 4) * found);
  };
  search(whole, budget, { isClear, visit });
  return found;
}

const SAMPLES = 64;

export function largestSample(whole: Box, point: Point): number {
  let found = 0;
  for (const line of sampleLines(whole)) {
    for (let n = 0.5; n < SAMPLES; n++) {
      found = Math.max(found, certainSize(point, whole[0] + (n / SAMPLES) * (whole[1] - whole[0]), line));
    }
  }
  return found;
}
