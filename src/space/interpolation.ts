import type { ComplexNumber } from "../problem/expression/real.ts";
import type { SampleArrays } from "../problem/initial.ts";
import { FourierGrid } from "./fourier-grid.ts";
import { intervalOf } from "./mesh.ts";

/** Points per stencil: tenth order for smooth data. */
export const STENCIL = 10;
/** Between very uneven points a long stencil magnifies noise; past this Lebesgue sum, a shorter one is used. */
const MAX_MAGNIFICATION = 100;

/** Local Lagrange interpolation. With a period, stencils wrap around, unless the samples reach across it themselves. */
export function interpolate({ x, re, im }: SampleArrays, period: number | null): (at: number) => ComplexNumber {
  const count = x.length;
  const lap = period !== null && x[count - 1] - x[0] < period * (1 - 1e-9) ? period : 0;
  const wrapped = (n: number): number => ((n % count) + count) % count;
  const point = (n: number): number => x[wrapped(n)] + lap * Math.floor(n / count);

  return (at) => {
    const below = at < x[0] ? -1 : at > x[count - 1] ? count - 1 : intervalOf(x, at);
    for (let size = lap ? STENCIL : Math.min(STENCIL, count); ; size = Math.max(2, size - 2)) {
      const centred = below + 1 - (size >> 1);
      const first = lap ? centred : Math.max(0, Math.min(count - size, centred));
      const nodes = Array.from({ length: size }, (_, n) => point(first + n));
      const value = { re: 0, im: 0 };
      let magnification = 0;
      for (let n = 0; n < size; n++) {
        let weight = 1;
        for (let m = 0; m < size; m++) if (m !== n) weight *= (at - nodes[m]) / (nodes[n] - nodes[m]);
        value.re += weight * re[wrapped(first + n)];
        value.im += weight * im[wrapped(first + n)];
        magnification += Math.abs(weight);
      }
      if (magnification <= MAX_MAGNIFICATION || size === 2) return value;
    }
  };
}

/**
 * The trigonometric polynomial through samples that divide a period evenly, from x[0] on. With an even count, the
 * highest wave is a cosine, so that real data stay real.
 */
export function interpolateFourier({ x, re, im }: SampleArrays, period: number): (at: number) => ComplexNumber {
  const count = x.length;
  const grid = new FourierGrid(count >> 1);
  for (let n = 0; n < count; n++) grid.add(n / count, re[n] / count, im[n] / count);
  const modes = grid.takeModes();
  if (count % 2 === 0) for (const at of [0, 1, 2 * count, 2 * count + 1]) modes[at] /= 2;
  const series = grid.series(modes);
  return (at) => series((at - x[0]) / period);
}
