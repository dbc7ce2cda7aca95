/**
 * Two runs of an unstable problem can part and meet again, as a plane wave does that grows a breather at different times
 * in each. They then agree at the end and are both wrong. So a run leaves a few values on its way, for the finer run to pass.
 */
import type { Solution } from "../space/solution.ts";
import type { Run } from "./run.ts";

/** The value at the centre x of the cell in which the solution was largest. Checkpoints store it. */
export interface Landmark {
  steps: number;
  time: number;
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
  const solution = run.solution();
  const cell = largestCell(solution);
  const [left, right] = solution.edges.subarray(cell);
  const x = (left + right) / 2;
  landmarks.push({ steps, time, x, width: right - left, ...solution.at(x), gap: 0 });
}

export function measureGap(landmarks: Landmark[], finer: Solution): void {
  const landmark = landmarks.find(({ time }) => time === finer.time);
  if (!landmark) return;
  const { re, im } = finer.at(landmark.x);
  landmark.gap = Math.hypot(re - landmark.re, im - landmark.im) * Math.sqrt(landmark.width);
}
