/** Instabilities that grow from a seed of 1e-4 to 1e-12, most often below the tolerance, until it is plain to see. */
import type { Problem, SolveResult } from "uwdg";
import type { Draw } from "./families.ts";
import { type Complex, type Disturbance, pointsOf, settled } from "./spectral.ts";
import { type Case, drawing } from "./trials.ts";

interface Seed {
  size: number;
  /** The time in which it grows to between 0.3% and 50% at this rate. */
  timeAt(rate: number): number;
}

/** The solution is (state + w) e^{i frequency t} in each field. Without that, the problem has `exact`. */
interface Posed {
  problem: Problem;
  truth?: Omit<Disturbance, "end"> & { state(x: number): number; frequency?: number };
}

interface SeededFamily {
  name: string;
  pose(draw: Draw, seed: Seed): Posed;
}

const NOISY_POINTS = 64;

/** |a + w|² − a², for a real a. */
const excess = (a: number, [re, im]: Complex): number => 2 * a * re + re * re + im * im;
/** i c (a + w) */
const turning = (c: number, a: number, [re, im]: Complex): Complex => [-c * im, c * (a + re)];
const sampled = (domain: [number, number], of: (x: number) => number, count = 64): Complex[] =>
  pointsOf(domain, count).map((x) => [of(x), 0]);

/** A flat state a with a seed, on a ring that holds a few waves of the wavenumber k. */
type Seeding = (
  draw: Draw,
  a: number,
  k: number,
  size: number,
) => { initial: Problem["initial"] } & Pick<Disturbance, "domain" | "samples">;

const byFormula: Seeding = (draw, a, k, size) => {
  const domain: [number, number] = [0, (2 * Math.PI * Math.round(draw(2.6, 9.4))) / k];
  const phase = draw(0, 6);
  const samples = [sampled(domain, (x) => size * Math.cos(k * x + phase))];
  return { domain, initial: `${a} + ${size}*cos(${k}*x + ${phase})`, samples };
};

/** The arrays are what a data file is read into. Their waves stop short of the grid's shortest, which has no direction. */
const asNoise: Seeding = (draw, a, k, size) => {
  const domain: [number, number] = [0, (2 * Math.PI * draw(4, 9)) / k];
  const x = pointsOf(domain, NOISY_POINTS);
  const [re, im] = [a, 0].map((mean) => {
    const noise = x.map(() => size * draw(-2, 2));
    const shortest = noise.reduce((sum, value, n) => sum + (n % 2 ? -value : value), 0) / NOISY_POINTS;
    return noise.map((value, n) => mean + (value - (n % 2 ? -shortest : shortest)));
  });
  return {
    domain,
    initial: { x, re, im, interpolation: "fourier" },
    samples: [re.map((value, n) => [value - a, im[n]])],
  };
};

const modulated =
  (seeding: Seeding): SeededFamily["pose"] =>
  (draw, { size, timeAt }) => {
    const a = draw(0.6, 2);
    const k = a * draw(1, 1.7);
    const { domain, initial, samples } = seeding(draw, a, k, size);
    const end = timeAt(seeding === asNoise ? 2 * a * a : k * Math.sqrt(4 * a * a - k * k));
    return {
      problem: { equation: "i u_t + u_xx + 2|u|^2 u = 0", domain, initial, time: { end } },
      truth: {
        domain,
        samples,
        state: () => a,
        frequency: 2 * a * a,
        rate: (q) => [0, -q * q],
        rest: ([w]) => [turning(2 * excess(a, w), a, w)],
      },
    };
  };

/** The numbers have few binary digits, so that the flat state is steady in doubles too. */
const inCavity =
  (seeding: Seeding): SeededFamily["pose"] =>
  (draw, { size, timeAt }) => {
    const [a, detuning] = [Math.round(draw(18, 24)) / 16, Math.round(draw(0, 12)) / 8];
    const { domain, initial, samples } = seeding(draw, a, Math.sqrt(2 * a * a - detuning), size);
    const equation = "u_t = -(1 + i D) u + i |u|^2 u + i u_xx + a (1 + i (D - a^2))";
    return {
      problem: { equation, parameters: { a, D: detuning }, domain, initial, time: { end: timeAt(a * a - 1) } },
      truth: {
        domain,
        samples,
        state: () => a,
        rate: (q) => [-1, a * a - detuning - q * q],
        rest: ([w]) => [turning(excess(a, w), a, w)],
      },
    };
  };

const FAMILIES: SeededFamily[] = [
  { name: "a modulational instability", pose: modulated(byFormula) },
  { name: "a modulational instability from noise", pose: modulated(asNoise) },
  { name: "a pattern in a driven cavity", pose: inCavity(byFormula) },
  { name: "a pattern in a driven cavity from noise", pose: inCavity(asNoise) },
  {
    name: "a bistable medium that tips",
    pose(draw, { size, timeAt }) {
      const r = draw(0.2, 5);
      const problem = {
        equation: "u_t = u_xx + 4 r u (1 - u) (u - 1/2)",
        parameters: { r, w: size },
        domain: [0, draw(0.5, 20)] as [number, number],
        exact: "1/2 + w/sqrt(4 w^2 + (1 - 4 w^2) exp(-2 r t))",
      };
      return { problem: { ...problem, time: { end: timeAt(r) * draw(1, 1.5) } } };
    },
  },
  {
    name: "rolls of Swift and Hohenberg",
    pose(draw, { size, timeAt }) {
      // The flat state 1 has the rate r − (1 − k²)².
      const r = draw(0.1, 0.6);
      const { domain, initial, samples } = byFormula(draw, 1, 1, size);
      const equation = "u_t = (r - 1) (u - 1) - 2 u_xx - u_xxxx - (u - 1)^3";
      return {
        problem: { equation, parameters: { r }, domain, initial, time: { end: timeAt(r) } },
        truth: {
          domain,
          samples,
          state: () => 1,
          rate: (q) => [r - (1 - q * q) ** 2, 0],
          rest: ([[w]]) => [[-(w ** 3), 0]],
        },
      };
    },
  },
  {
    name: "two fields that unmix",
    pose(draw, { size, timeAt }) {
      const b = draw(1.5, 4);
      const { domain, initial, samples } = byFormula(draw, 1, Math.sqrt(b - 1), size);
      const equation = { u: "i u_t + u_xx = (|u|^2 + b |v|^2) u", v: "i v_t + v_xx = (|v|^2 + b |u|^2) v" };
      return {
        problem: {
          equation,
          parameters: { b },
          domain,
          initial: { u: initial as string, v: 1 },
          time: { end: timeAt(b - 1) },
        },
        truth: {
          domain,
          samples: [...samples, sampled(domain, () => 0)],
          state: () => 1,
          frequency: -1 - b,
          rate: (q) => [0, -q * q],
          rest: (w) => w.map((own, n) => turning(-excess(1, own) - b * excess(1, w[1 - n]), 1, own)),
        },
      };
    },
  },
  {
    name: "two coupled guides that lose their balance",
    pose(draw, { size, timeAt }) {
      // The ring is too short for any wave to grow.
      const [c, domain] = [draw(0.3, 1.5), [0, draw(0.5, 2)] as [number, number]];
      const equation = { u: "i u_t + u_xx + 2|u|^2 u + c v = 0", v: "i v_t + v_xx + 2|v|^2 v + c u = 0" };
      const end = timeAt(2 * Math.sqrt(c * (2 - c)));
      return {
        problem: { equation, parameters: { c }, domain, initial: { u: `1 + ${size}`, v: 1 }, time: { end } },
        truth: {
          domain,
          samples: [sampled(domain, () => size), sampled(domain, () => 0)],
          state: () => 1,
          frequency: 2 + c,
          rate: (q) => [0, -q * q - c],
          rest: (w) =>
            w.map((own, n) => {
              const [re, im] = turning(2 * excess(1, own), 1, own);
              return [re - c * w[1 - n][1], im + c * w[1 - n][0]];
            }),
        },
      };
    },
  },
  {
    name: "Faraday waves",
    pose(draw, { size, timeAt }) {
      // Sound of the wavenumber k has half the frequency of the drive. The run lasts whole periods of that.
      const [k, depth] = [draw(0.7, 1.5), draw(0.3, 0.6)];
      const sound = k * Math.sqrt(k * k + 2);
      const { domain, initial, samples } = byFormula(draw, 1, k, size);
      const end = (Math.PI / sound) * Math.round((timeAt((depth * k * k) / (2 * sound)) * sound) / Math.PI);
      const equation = "i u_t + u_xx = (1 + m cos(2 w t)) |u|^2 u";
      return {
        problem: { equation, parameters: { m: depth, w: sound }, domain, initial, time: { end } },
        truth: {
          domain,
          samples,
          state: () => 1,
          frequency: -1,
          rate: (q) => [0, -q * q],
          rest: ([w], _, t) => [turning(-(1 + depth * Math.cos(2 * sound * t)) * excess(1, w), 1, w)],
        },
      };
    },
  },
  {
    name: "a hidden mode of a well with gain",
    pose(draw, { size, timeAt }) {
      const a = draw(0.7, 2);
      const problem = {
        equation: "u_t = u_xx + a^2 (6 sech(a x)^2 - 1) u",
        parameters: { a, w: size },
        domain: [-32 / a, 32 / a] as [number, number],
        exact: "sech(a x) (tanh(a x) + w sech(a x) exp(3 a^2 t))",
      };
      return { problem: { ...problem, time: { end: timeAt(3 * a * a) } } };
    },
  },
  {
    name: "a supercritical soliton that is nearly at rest",
    pose(draw, { size, timeAt }) {
      const reach = draw(22, 25);
      const domain: [number, number] = [-reach, reach];
      const state = (x: number): number => 1 / Math.cbrt(Math.cosh(3 * x));
      const initial = `(1 - ${size}) sech(3x)^(1/3)`;
      return {
        problem: { equation: "i u_t + u_xx + 4|u|^6 u = 0", domain, initial, time: { end: 0.9 * timeAt(2.905) } },
        truth: {
          domain,
          samples: [sampled(domain, (x) => -size * state(x), 512)],
          state,
          frequency: 1,
          rate: (q) => [0, -q * q - 1],
          rest([w], x) {
            const a = state(x);
            const [s, d] = [a * a, excess(a, w)];
            const [re, im] = turning(4 * d * (3 * s * s + 3 * s * d + d * d), a, w);
            return [[re - 4 * s * s * s * w[1], im + 4 * s * s * s * w[0]]];
          },
        },
      };
    },
  },
];

/** The L2 distance of a result from the truth, over all fields. */
function distanceFrom(
  truth: NonNullable<Posed["truth"]>,
  disturbances: Complex[][],
  { fields, time }: SolveResult,
): number {
  const { domain, state, frequency = 0 } = truth;
  const xs = pointsOf(domain, disturbances[0].length);
  const [cos, sin] = [Math.cos(frequency * time), Math.sin(frequency * time)];
  const gaps = Object.values(fields).flatMap(({ solution }, field) =>
    disturbances[field].map(([re, im], n) => {
      const u = solution.at(xs[n]);
      return Math.hypot(cos * u.re + sin * u.im - state(xs[n]) - re, cos * u.im - sin * u.re - im);
    }),
  );
  return Math.hypot(...gaps) * Math.sqrt((domain[1] - domain[0]) / xs.length);
}

/** One problem of each family, with tolerances from 1e-3 to 1e-6. */
export function seededCasesOf(seed: number): Case[] {
  const draw = drawing(seed);
  const rounded = (exponent: number): number => Number((10 ** exponent).toPrecision(1));
  return FAMILIES.map(({ name, pose }) => {
    const [tolerance, size, reached] = [rounded(draw(-6, -3)), rounded(draw(-12, -4)), 10 ** draw(-2.5, -0.3)];
    const { problem, truth } = pose(draw, { size, timeAt: (rate) => Math.log(reached / size) / rate });
    let disturbances: Complex[][] | undefined;
    const own: Case = { name, kind: "unstable", problem: { ...problem, tolerance } };
    if (!truth) return own;
    const errorOf = (result: SolveResult): number => {
      disturbances ??= settled({ ...truth, end: result.time }, tolerance / 20);
      return distanceFrom(truth, disturbances, result);
    };
    return { ...own, errorOf };
  });
}
