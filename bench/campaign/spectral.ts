/**
 * An independent solver for the disturbance w of a known state on a ring: Fourier modes, and classical Runge–Kutta in the interaction
 * picture. It never forms the sum of the two, so a seed of 1e-12 keeps all its digits.
 */
import FFT from "fft.js";

export type Complex = [re: number, im: number];

/** ŵ_t = rate(k) ŵ + the transform of rest(w, x, t), for each of some fields. */
export interface Disturbance {
  domain: [number, number];
  end: number;
  rate(k: number): Complex;
  rest(w: Complex[], x: number, t: number): Complex[];
  /** Of each field at the start, on equally spaced points from the left end. Their number is a power of 2. */
  samples: Complex[][];
}

/** Each field's values or modes, as (re, im). */
type Fields = Float64Array[];

export const pointsOf = ([a, b]: [number, number], count: number): number[] =>
  Array.from({ length: count }, (_, n) => a + ((b - a) * n) / count);

function combined(a: Fields, factor: number, b: Fields): Fields {
  return a.map((own, field) => own.map((value, n) => value + factor * b[field][n]));
}

/** The modes of some samples, among those of more points. */
function paddedModes(samples: Complex[], points: number): Float64Array {
  const { length } = samples;
  const [own, padded] = [new Float64Array(2 * length), new Float64Array(2 * points)];
  new FFT(length).transform(own, samples.flat());
  padded.set(own.subarray(0, length));
  padded.set(own.subarray(length), 2 * points - length);
  return padded.map((value) => (value * points) / length);
}

/** The fields at the end, on this many points. */
export function evolved({ domain, end, rate, rest, samples }: Disturbance, points: number, steps: number): Complex[][] {
  const [fft, xs, dt] = [new FFT(points), pointsOf(domain, points), end / steps];
  const mapped = (fields: Fields, by: "transform" | "inverseTransform"): Fields =>
    fields.map((own) => {
      const out = new Float64Array(own.length);
      fft[by](out, own);
      return out;
    });
  const halfStep = xs.map((_, n): Complex => {
    const [re, im] = rate((2 * Math.PI * (2 * n < points ? n : n - points)) / (domain[1] - domain[0]));
    return [Math.exp((re * dt) / 2) * Math.cos((im * dt) / 2), Math.exp((re * dt) / 2) * Math.sin((im * dt) / 2)];
  });
  const carried = (modes: Fields): Fields =>
    modes.map((own) =>
      own.map((value, n) => halfStep[n >> 1][0] * value + (n % 2 ? 1 : -1) * halfStep[n >> 1][1] * own[n ^ 1]),
    );
  const slope = (modes: Fields, t: number): Fields => {
    const values = mapped(modes, "inverseTransform");
    for (let n = 0; n < points; n++) {
      const terms = rest(
        values.map((own) => [own[2 * n], own[2 * n + 1]]),
        xs[n],
        t,
      );
      for (let field = 0; field < terms.length; field++)
        [values[field][2 * n], values[field][2 * n + 1]] = terms[field];
    }
    return mapped(values, "transform");
  };

  let modes = samples.map((own) => paddedModes(own, points));
  for (let step = 0; step < steps; step++) {
    const t = step * dt;
    const [middle, first] = [carried(modes), carried(slope(modes, t))];
    const second = slope(combined(middle, dt / 2, first), t + dt / 2);
    const third = slope(combined(middle, dt / 2, second), t + dt / 2);
    const fourth = slope(carried(combined(middle, dt, third)), t + dt);
    modes = combined(
      carried(combined(combined(middle, dt / 6, first), dt / 3, combined(second, 1, third))),
      dt / 6,
      fourth,
    );
  }
  return mapped(modes, "inverseTransform").map((own) => xs.map((_, n) => [own[2 * n], own[2 * n + 1]]));
}

/** On ever more points and steps, until the largest change is below `accuracy`. */
export function settled(disturbance: Disturbance, accuracy: number): Complex[][] {
  let [points, steps] = [Math.max(64, disturbance.samples[0].length), 250];
  for (let coarser = evolved(disturbance, points, steps); steps < 1e5; ) {
    const change = (finer: Complex[][]): number => {
      const stride = finer[0].length / coarser[0].length;
      const gaps = coarser.flatMap((own, field) =>
        own.map(([re, im], n) => Math.hypot(re - finer[field][stride * n][0], im - finer[field][stride * n][1])),
      );
      return Math.max(...gaps);
    };
    const inTime = evolved(disturbance, points, 2 * steps);
    if (!(change(inTime) < accuracy)) {
      [coarser, steps] = [inTime, 2 * steps];
      continue;
    }
    coarser = inTime;
    const finer = evolved(disturbance, 2 * points, 2 * steps);
    if (change(finer) < accuracy) return finer;
    [points, coarser] = [2 * points, evolved(disturbance, 2 * points, steps)];
  }
  throw new Error(`the Fourier runs do not settle to ${accuracy}`);
}
