/**
 * Two runs of an unstable problem can part and meet again, as a plane wave does that grows a breather at different times
 * in each. They then agree at the end and are both wrong. So a run leaves a few values on its way, for the finer run to pass.
 */
import { shellVolume } from "../space/measure.ts";
import { largestCell } from "../space/solution.ts";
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
const SPACING = { usual: { steps: 24, share: 1 / 3 }, unstable: { steps: 8, share: 1 / 8 } };

export function addLandmarkIfDue(landmarks: Landmark[], run: Run, isUnstable: boolean): void {
  const { steps, time } = run;
  const spacing = isUnstable ? SPACING.unstable : SPACING.usual;
  const last = landmarks.at(-1)?.steps ?? 0;
  if (steps - last < Math.max(spacing.steps, spacing.share * last)) return;
  for (const [field, solution] of run.solutions().entries()) {
    if (!run.problem.fields[field].evolves) continue;
    const cell = largestCell(solution);
    const [left, right] = solution.edges.subarray(cell);
    const x = (left + right) / 2;
    landmarks.push({ steps, time, ...(field && { field }), x, width: right - left, ...solution.at(x), gap: 0 });
  }
}

/** At the landmarks that the finer run has just reached. */
export function measureGaps(landmarks: Landmark[], check: Run): void {
  const reached = landmarks.filter(({ time }) => time === check.time);
  const solutions = reached.length ? check.solutions() : [];
  for (const landmark of reached) {
    const { x, width, field = 0 } = landmark;
    const finer = solutions[field];
    const { re, im } = finer.at(x);
    const volume = finer.radial ? shellVolume(x - width / 2, x + width / 2, finer.radial) : width;
    landmark.gap = Math.hypot(re - landmark.re, im - landmark.im) * Math.sqrt(volume);
  }
}
