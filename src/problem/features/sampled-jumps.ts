/** The jumps that samples show, for a term of which nothing else can be known. */

import { modulus } from "../expression/operations.ts";
import { sampleLines } from "./boxes.ts";
import { type Point, rounding } from "./point.ts";
import type { Box } from "./program.ts";

export interface Break {
  at: number;
  /** The value jumps or is unbounded. Otherwise this is a kink or a root. */
  isJump: boolean;
}

const SAMPLES = 128;

type Sample = [at: number, re: number, im: number];

/** The slope that the real (1) or the imaginary (2) part would have without a jump. */
type Trend = (at: number, part: number) => number;

const change = (p: Sample, q: Sample): number => modulus(q[1] - p[1], q[2] - p[2]);

/** Ascending. Those that move with another variable are left out. */
export function sampledJumps(whole: Box, point: Point): Break[] {
  const length = whole[1] - whole[0];
  const [from, to] = [whole[0] + rounding(whole[0], length), whole[1] - rounding(whole[1], length)];
  if (!(from < to)) return [];
  const sample = (at: number, line: Box): Sample => {
    point.evaluate(at, line);
    return [at, point.re, point.im];
  };

  /** Follows the half that departs more from the trend, down to the last bit, while a jump remains in it. */
  function closeIn(p: Sample, q: Sample, trend: Trend, line: Box): [Sample, Sample] | undefined {
    const excess = (r: Sample, s: Sample): number => {
      const [middle, width] = [(r[0] + s[0]) / 2, s[0] - r[0]];
      return modulus(s[1] - r[1] - trend(middle, 1) * width, s[2] - r[2] - trend(middle, 2) * width);
    };
    const least = Math.max(excess(p, q) / 4, 1e-10 * modulus(p[1], p[2]));
    while (excess(p, q) > least) {
      const at = p[0] < 0 && q[0] > 0 ? 0 : (p[0] + q[0]) / 2;
      if (at === p[0] || at === q[0] || q[0] - p[0] < rounding(0, length) / 1024) return [p, q];
      const middle = sample(at, line);
      if (excess(p, middle) > excess(middle, q)) q = middle;
      else p = middle;
    }
    return undefined;
  }

  const found: number[] = [];
  const spacing = (to - from) / SAMPLES;
  for (const line of sampleLines(whole)) {
    const place = (n: number): number => Math.min(to, from + n * spacing);
    const samples = Array.from({ length: SAMPLES + 1 }, (_, n) => sample(place(n), line));
    const trendOf = (i: number, j: number): Trend => {
      const slope = (n: number, part: number): number => (samples[n + 1][part] - samples[n][part]) / spacing;
      return (at, part) =>
        slope(i, part) + ((slope(j, part) - slope(i, part)) * ((at - from) / spacing - 0.5 - i)) / (j - i || 1);
    };
    const beside = line.map((value, i) => (i < 2 ? value : value + 1e-6 * (whole[i | 1] - value)));
    for (let n = 0; n < SAMPLES; n++) {
      if (found.some((at) => at >= samples[n][0] && at <= samples[n + 1][0])) continue;
      const [i, j] = [n > 0 ? n - 1 : 2, n < SAMPLES - 1 ? n + 1 : n - 2];
      // A neighbour may hold a jump of its own, which spoils the trend of both.
      const calmer = change(samples[i], samples[i + 1]) < change(samples[j], samples[j + 1]) ? i : j;
      const along = (trend: Trend): Sample[] | undefined => closeIn(samples[n], samples[n + 1], trend, line);
      const [p, q] = along(trendOf(i, j)) ?? along(trendOf(calmer, calmer)) ?? [];
      if (!p || !q || !(change(sample(p[0], beside), sample(q[0], beside)) > change(p, q) / 2)) continue;
      // Of two neighbouring numbers, the user wrote the shorter.
      found.push(String(p[0]).length < String(q[0]).length ? p[0] : q[0]);
    }
  }
  return found.sort((p, q) => p - q).map((at) => ({ at, isJump: true }));
}
