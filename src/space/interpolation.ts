import { once } from "../once.ts";
import type { ComplexNumber } from "../problem/expression/real.ts";
import type { SampleArrays } from "../problem/initial.ts";
import { FourierGrid } from "./fourier-grid.ts";
import { intervalOf } from "./mesh.ts";

/** Points per stencil: tenth order for smooth data. */
export const STENCIL = 10;
/** Between very uneven points a long stencil magnifies noise; past this Lebesgue sum, a shorter one is used. */
const MAX_MAGNIFICATION = 100;

/** Stencils that are kept, a power of two. Points come cell by cell, and again for each finer mesh. */
const KEPT = 1024;
/** A stencil's numbers: for each point its place, re, im and 1/∏(xₙ − xₘ); and then the scale of those differences. */
const RECORD = 4 * STENCIL + 1;

type Interpolant = (at: number) => ComplexNumber;

/** Set-up asks several times for that of the same data. */
const interpolants = new WeakMap<SampleArrays, Map<number | null, Interpolant>>();

/** Local Lagrange interpolation. With a period, stencils wrap around, unless the samples reach across it themselves. */
export function interpolate(samples: SampleArrays, period: number | null): Interpolant {
  const byPeriod = once(interpolants, samples, () => new Map<number | null, Interpolant>());
  return once(byPeriod, period, () => {
    let general: Interpolant | undefined;
    const anywhere: Interpolant = (at) => {
      general ??= localInterpolant(samples, period);
      return general(at);
    };
    return evenInterpolant(samples, period, anywhere) ?? anywhere;
  });
}

/** 1/∏(n − m) for the points 0, 1, … of a stencil. */
const EVEN_WEIGHTS = new Float64Array(STENCIL).map((_, n, all) =>
  all.reduce((weight, _, m) => (m === n ? weight : weight / (n - m)), 1),
);

/** The same polynomials, if the samples are evenly spaced to rounding. Their centred stencils then share their weights. */
function evenInterpolant(
  { x, re, im }: SampleArrays,
  period: number | null,
  nearEnds: Interpolant,
): Interpolant | null {
  const count = x.length;
  const spacing = (x[count - 1] - x[0]) / (count - 1);
  const rounding = 2 * Number.EPSILON * Math.max(Math.abs(x[0]), Math.abs(x[count - 1]));
  for (let n = 0; n < count; n++) if (Math.abs(x[n] - x[0] - n * spacing) > rounding) return null;
  const wraps = period !== null && Math.abs(count * spacing - period) <= 2 * rounding && count >= STENCIL;
  const products = new Float64Array(STENCIL);
  return (at) => {
    const below = Math.floor((at - x[0]) / spacing) | 0;
    const first = below + 1 - STENCIL / 2;
    if (wraps ? below < 0 || below >= count : first < 0 || first + STENCIL > count) return nearEnds(at);
    const place = (at - x[below]) / spacing + (below - first);
    for (let n = 0, before = 1; n < STENCIL; before *= place - n++) products[n] = before;
    let sumRe = 0;
    let sumIm = 0;
    for (let n = STENCIL - 1, after = 1; n >= 0; after *= place - n--) {
      const weight = products[n] * after * EVEN_WEIGHTS[n];
      const sample = first + n < 0 ? first + n + count : first + n < count ? first + n : first + n - count;
      sumRe += weight * re[sample];
      sumIm += weight * im[sample];
    }
    return { re: sumRe, im: sumIm };
  };
}

function localInterpolant({ x, re, im }: SampleArrays, period: number | null): Interpolant {
  const count = x.length;
  const lap = period !== null && x[count - 1] - x[0] < period * (1 - 1e-9) ? period : 0;
  const longest = lap ? STENCIL : Math.min(STENCIL, count);
  const slots = Math.min(KEPT, 2 ** Math.ceil(Math.log2(count)));
  const [records, keys] = [new Float64Array(slots * RECORD), new Float64Array(slots)];
  const products = new Float64Array(STENCIL);

  /** Where the stencil's record starts. */
  function stencil(first: number, size: number): number {
    const slot = first & (slots - 1);
    const start = slot * RECORD;
    const key = first * STENCIL + size - 1;
    if (keys[slot] === key) return start;
    keys[slot] = key;
    const end = start + 4 * size;
    for (let at = start, n = first; at < end; at += 4, n++) {
      const laps = n >= 0 && n < count ? 0 : Math.floor(n / count);
      const sample = n - laps * count;
      records[at] = x[sample] + lap * laps;
      records[at + 1] = re[sample];
      records[at + 2] = im[sample];
    }
    // In units of the stencil's width, no product overflows.
    const scale = 1 / (records[end - 4] - records[start]);
    records[end] = scale;
    for (let at = start; at < end; at += 4) {
      let product = 1;
      for (let other = start; other < end; other += 4)
        if (other !== at) product *= scale * (records[at] - records[other]);
      records[at + 3] = 1 / product;
    }
    return start;
  }

  const density = (count - 1) / (x[count - 1] - x[0]);
  return (at) => {
    // Evenly spaced samples need no search.
    let below = Math.max(0, Math.min(count - 2, Math.floor((at - x[0]) * density))) | 0;
    if (!(x[below] <= at && at < x[below + 1]))
      below = at < x[0] ? -1 : at > x[count - 1] ? count - 1 : intervalOf(x, at);
    for (let size = longest; ; size = Math.max(2, size - 2)) {
      const centred = below + 1 - (size >> 1);
      const start = stencil(lap ? centred : Math.max(0, Math.min(count - size, centred)), size);
      const scale = records[start + 4 * size];
      for (let n = 0, before = 1; n < size; n++) {
        products[n] = before;
        before *= scale * (at - records[start + 4 * n]);
      }
      let sumRe = 0;
      let sumIm = 0;
      let magnification = 0;
      for (let n = size - 1, place = start + 4 * n, after = 1; n >= 0; n--, place -= 4) {
        const weight = products[n] * after * records[place + 3];
        after *= scale * (at - records[place]);
        sumRe += weight * records[place + 1];
        sumIm += weight * records[place + 2];
        magnification += Math.abs(weight);
      }
      if (magnification <= MAX_MAGNIFICATION || size === 2) return { re: sumRe, im: sumIm };
    }
  };
}

/**
 * The trigonometric polynomial through samples that divide a period evenly, from x[0] on. With an even count, the
 * highest wave is a cosine, so that real data stay real.
 */
export function interpolateFourier({ x, re, im }: SampleArrays, period: number): Interpolant {
  const count = x.length;
  const grid = new FourierGrid(count >> 1);
  for (let n = 0; n < count; n++) grid.add(n / count, re[n] / count, im[n] / count);
  const modes = grid.takeModes();
  if (count % 2 === 0) for (const at of [0, 1, 2 * count, 2 * count + 1]) modes[at] /= 2;
  const series = grid.series(modes);
  return (at) => series((at - x[0]) / period);
}
