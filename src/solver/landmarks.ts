/**
 * Two runs of an unstable problem can part and meet again, as a plane wave does that grows a breather at different times
 * in each. They then agree at the end and are both wrong. So a run leaves a few values on its way, for the finer run to pass.
 */
import { shellVolume } from "../space/measure.ts";
import type { Solution } from "../space/solution.ts";
import type { Snapshot } from "./result.ts";
import type { Run } from "./run.ts";

/** The value at the centre x of the cell in which a field was largest. Checkpoints store it. */
export interface Landmark {
  steps: number;
  time: number;
  /** Its place among the fields. Left out for the first. */
  field?: number;
  x: number;
  width: number;
  re: number;
  im: number;
  /** By how much the finer run missed it, as an L2 norm over that cell. */
  gap: number;
}

/** The finer run must stop at each, so they lie at least so many steps apart, and that share of the steps so far. */
const SPACING = 8;

function largestCell({ degree, edges, coefficients: c }: Solution): number {
  let [best, largest] = [0, 0];
  for (let cell = 0, at = 0; cell < edges.length - 1; cell++) {
    let meanSquare = 0;
    for (let l = 0; l <= degree; l++, at += 2) meanSquare += (c[at] ** 2 + c[at + 1] ** 2) / (2 * l + 1);
    if (meanSquare > largest) [best, largest] = [cell, meanSquare];
  }
  return best;
}

export function addLandmarkIfDue(landmarks: Landmark[], run: Run): void {
  const { steps, time } = run;
  if (steps < (landmarks.at(-1)?.steps ?? 0) + Math.max(SPACING, steps / SPACING)) return;
  for (const [field, solution] of run.solutions().entries()) {
    if (!run.problem.fields[field].evolves) continue;
    const cell = largestCell(solution);
    const [left, right] = solution.edges.subarray(cell);
    const x = (left + right) / 2;
    landmarks.push({ steps, time, ...(field && { field }), x, width: right - left, ...solution.at(x), gap: 0 });
  }
}

export function measureGaps(landmarks: Landmark[], { time, fields }: Snapshot): void {
  for (const landmark of landmarks.filter((each) => each.time === time)) {
    const { x, width, field = 0 } = landmark;
    const finer = Object.values(fields)[field].solution;
    const { re, im } = finer.at(x);
    const volume = finer.radial ? shellVolume(x - width / 2, x + width / 2, finer.radial) : width;
    landmark.gap = Math.hypot(re - landmark.re, im - landmark.im) * Math.sqrt(volume);
  }
}
