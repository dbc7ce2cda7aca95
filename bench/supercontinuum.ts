/** The example `supercontinuum`, against the interaction picture in NumPy at its fastest settings. */
import { type Problem, readProblem, type SolveResult, solve } from "uwdg/node";
import { fourierValues, relativeError, type Values, valuesOf } from "./fourier.ts";
import { fastest, figure, show, wallClock } from "./measure.ts";
import { type Peer, supercontinuumNumpy } from "./peers.ts";

/** Points, steps or their local error, and the centre of the band. */
type Setting = [points: number, steps: number, centre: number];

interface Fibre {
  name: string;
  length: number;
  domain: [number, number];
  setting: Setting;
  target: string;
  /** Gives the test of a final state. */
  judge(run: (setting: Setting) => Values): (values: Values) => boolean;
}

const TOLERANCES = [1e-2, 3e-3, 1e-3, 5e-4, 3e-4, 2e-4, 1e-4, 5e-5, 3e-5, 1e-5];

/** The mass, the mean T, and the place of the highest peak. */
function figuresOf(values: Values, [left, right]: Fibre["domain"]): number[] {
  const spacing = (2 * (right - left)) / values.length;
  let [mass, moment, peak, place] = [0, 0, 0, 0];
  for (let n = 0; 2 * n < values.length; n++) {
    const [T, power] = [left + n * spacing, values[2 * n] ** 2 + values[2 * n + 1] ** 2];
    mass += power * spacing;
    moment += T * power * spacing;
    if (power > peak) [peak, place] = [power, T];
  }
  return [mass, moment / mass, place];
}

const LONG_WINDOW: Fibre["domain"] = [-4, 8.5];

const FIBRES: Fibre[] = [
  {
    name: "1 cm, to an error of 1e-4",
    length: 0.01,
    domain: [-1.5, 1.5],
    setting: [2560, 4e-7, -450],
    target: "≤ 1",
    judge(run) {
      const reference = run([6144, 6000, -600]);
      return (values) => relativeError(values, reference) <= 1e-4;
    },
  },
  {
    // The field itself is too sensitive to compare.
    name: "15 cm, to 0.2% in three figures",
    length: 0.15,
    domain: LONG_WINDOW,
    setting: [8192, 3e-5, -300],
    target: "",
    judge(run) {
      const reference = figuresOf(run([12288, 1e-6, -300]), LONG_WINDOW);
      return (values) => figuresOf(values, LONG_WINDOW).every((own, n) => Math.abs(own / reference[n] - 1) <= 2e-3);
    },
  },
];

async function race({ name, length, domain, setting, target, judge }: Fibre, peer: Peer): Promise<void> {
  const posed = [length, ...domain, 10];
  const run = (own: Setting): Values => fourierValues(peer, ...posed, ...own);
  const isGood = judge(run);
  if (!isGood(run(setting))) throw new Error(`NumPy misses ${name}`);
  const problem: Problem = { ...(await readProblem("supercontinuum")), domain, time: { end: length }, snapshots: 2 };
  for (const tolerance of TOLERANCES) {
    const call = (): Promise<SolveResult> => solve({ ...problem, tolerance }, { threads: 1 });
    if (!isGood(valuesOf((await call()).solution))) continue;
    const { uwdg, numpy } = await fastest(
      { uwdg: wallClock(call), numpy: () => peer(...posed, ...setting).seconds },
      1,
      5,
    );
    show(`${name}: uwdg at ${tolerance.toExponential()}, NumPy`, `${figure(uwdg, " s")}, ${figure(numpy, " s")}`);
    return show("  uwdg over NumPy", figure(uwdg / numpy, "×"), target);
  }
  throw new Error(`no tolerance reaches ${name}`);
}

export async function supercontinuum(): Promise<void> {
  const peer = supercontinuumNumpy();
  if (peer) for (const fibre of FIBRES) await race(fibre, peer);
}
