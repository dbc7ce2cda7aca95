/** Time to an answer, against split-step Fourier. uwdg gets only a tolerance and its whole call counts; the peer's set-up does not. */
import { mkdirSync, writeFileSync } from "node:fs";
import { type Problem, readProblem, solve } from "uwdg/node";
import { linePlot, type Series } from "../src/formats/plots/frame.ts";
import { type Build, type Choices, OWN } from "./builds.ts";
import { fastest, figure, show, showEach, showGain, trialsOf, warmCall } from "./measure.ts";
import { interactionPicture, type Peer, splitStep, type Timing, xmds } from "./peers.ts";
import { profileShares } from "./profile.ts";

/** Points, steps and order. */
type Setting = [number, number, number];

interface Race {
  name: string;
  problem: Problem;
  /** Absolute L2 errors: uwdg's, and the peer's if that differs. */
  error: number;
  peerError?: number;
  /** The fastest settings that `npm run bench -- scan` found for each order. */
  settings: Setting[];
  /** The peer and the orders that it has, if not split-step's 4 and 6. */
  peer?: () => Peer | null;
  orders?: number[];
  target: string;
  /** Calls in a round, and rounds. */
  repeats: [number, number];
}

export const SOLITON: Problem = {
  domain: [-40, 40],
  nonlinearity: "2*s",
  exact: "sech(x + 4*t)*exp(-i*(2*x + 3*t))",
  time: { end: 1 },
};

const [NARROW, WIDE] = ["4*sech(4*(x - 70 - 2t))*exp(i*(x + 15t))", "sech((x + 70 + 2t)/4)/4*exp(-i*(x + 15*t/16))"];
const LONG_LINE = { domain: [-200, 200], time: { end: 5 } };

export const MANAKOV = {
  u: "i u_t + u_xx + 2 (|u|^2 + |v|^2) u = 0",
  v: "i v_t + v_xx + 2 (|u|^2 + |v|^2) v = 0",
};
export const HIROTA = "i u_t + u_xx + 2 s u + i eps (u_xxx + 6 s u_x) = 0";

export function hirotaSoliton(height: number, centre: number, k: number): string {
  const speed = `${2 * k} + eps*(${height ** 2 - 3 * k ** 2})`;
  const frequency = `${k ** 2 - height ** 2} + eps*(${3 * height ** 2 * k - k ** 3})`;
  return `${height}*sech(${height}*(x - (${centre}) - (${speed})*t))*exp(i*(${k}*x - (${frequency})*t))`;
}

const PARTING_COUPLED: Problem = {
  ...LONG_LINE,
  equation: MANAKOV,
  exact: { u: `0.6*${NARROW} + 0.8*${WIDE}`, v: `0.8*${NARROW} - 0.6i*${WIDE}` },
};

const PARTING_HIROTA: Problem = {
  ...LONG_LINE,
  equation: HIROTA,
  parameters: { eps: 0.02 },
  exact: `${hirotaSoliton(4, 70, 1)} + ${hirotaSoliton(0.25, -70, -1)}`,
};

async function equationOf(example: string, changes: Partial<Problem> = {}): Promise<Problem> {
  const { domain, parameters, nonlinearity, potential, exact, time } = await readProblem(example);
  return { domain, parameters, nonlinearity, potential, exact, time: { end: time?.end }, ...changes };
}

async function allRaces(): Promise<Race[]> {
  const breather = await equationOf("satsuma-yajima", { domain: [-32, 32], time: { end: 1 } });
  return [
    {
      name: "parting",
      problem: await equationOf("parting-solitons"),
      error: 1e-7,
      settings: [[6144, 2665, 4]],
      target: "≤ 0.1",
      repeats: [2, 5],
    },
    { name: "breather", problem: breather, error: 1e-8, settings: [[896, 437, 4]], target: "≤ 0.3", repeats: [10, 20] },
    {
      name: "well",
      problem: await equationOf("square-well"),
      error: 1e-8,
      peerError: 2.5e-4,
      settings: [[1024, 1644, 2]],
      orders: [2, 4],
      target: "≤ 0.15",
      repeats: [10, 20],
    },
    { name: "soliton", problem: SOLITON, error: 1e-8, settings: [[384, 26, 4]], target: "≤ 4", repeats: [20, 30] },
    { name: "soliton", problem: SOLITON, error: 1e-11, settings: [[448, 43, 6]], target: "", repeats: [10, 20] },
    {
      name: "coupled",
      problem: PARTING_COUPLED,
      error: 1e-7,
      settings: [
        [6144, 2665, 4],
        [8192, 2659, 4],
        [6144, 1636, 6],
      ],
      target: "< 1",
      repeats: [2, 4],
    },
    {
      name: "hirota",
      problem: PARTING_HIROTA,
      error: 1e-7,
      settings: [[8192, 3686, 8]],
      peer: interactionPicture,
      orders: [4, 8],
      target: "< 1",
      repeats: [2, 4],
    },
  ];
}

/** The loosest of the round tolerances, from the error down, that reaches it. */
async function toleranceFor({ problem, error }: Race, { uwdg } = OWN): Promise<number> {
  for (const share of [1, 0.7, 0.5, 0.3, 0.2, 0.1]) {
    const tolerance = Math.max(1e-12, Number((share * error).toPrecision(1)));
    if (((await uwdg.solve({ ...problem, tolerance })).error?.l2 ?? NaN) <= error) return tolerance;
  }
  throw new Error(`no tolerance reaches ${error}`);
}

async function run(race: Race, builds: readonly Build[]): Promise<void> {
  const { name, problem, error, peerError = error, settings, target, repeats } = race;
  const peer = (race.peer ?? splitStep)();
  const tolerances: Record<string, number> = {};
  const trials = await trialsOf(builds, async (build) => {
    tolerances[build.name] = await toleranceFor(race, build);
    return warmCall({ ...problem, tolerance: tolerances[build.name] }, repeats[0], build);
  });
  for (const setting of peer ? settings : []) {
    trials[setting.join(" ")] = () => {
      const timing = peer?.(name, ...setting);
      if (!(timing && timing.error <= peerError)) throw new Error(`${name} ${setting} misses its error`);
      return timing.seconds;
    };
  }
  const costs = await fastest(trials, repeats[1]);
  const [setting] = settings.map((each) => each.join(" ")).sort((a, b) => costs[a] - costs[b]);
  const seconds = costs[setting];
  const title = `${name} to ${error.toExponential()}`;
  showEach(
    builds,
    `${title}: uwdg`,
    (build) => `${figure(1000 * costs[build.name], " ms")}, tolerance ${tolerances[build.name].toExponential()}`,
  );
  showGain(builds, title, costs);
  if (peer)
    show(
      `${title}: Fourier, ${setting}${peerError > error ? `, to ${peerError.toExponential()}` : ""}`,
      figure(1000 * seconds, " ms"),
    );
  if (peer) show(`${title}: uwdg over Fourier`, figure(costs[OWN.name] / seconds), target);
}

/** Error against time, for whole calls over the range of tolerances and for the peer's given settings. */
async function draw(name: string, problem: Problem, settings: Setting[]): Promise<void> {
  const peer = splitStep();
  const own: Series = { label: "uwdg, whole call", points: [] };
  const other: Series = { label: "split-step, steps alone", points: [] };
  for (const tolerance of [1e-3, 1e-5, 1e-7, 1e-9, 1e-11]) {
    const { error } = await solve({ ...problem, tolerance });
    own.points.push([1000 * (await warmCall({ ...problem, tolerance }, 40)()), error?.l2 ?? NaN]);
  }
  for (const setting of settings) {
    const timings = peer ? Array.from({ length: 5 }, () => peer(name, ...setting)) : [];
    if (peer) other.points.push([1000 * Math.min(...timings.map(({ seconds }) => seconds)), timings[0].error]);
  }
  mkdirSync("out/bench", { recursive: true });
  const axes = [
    { label: "time in ms", log: true },
    { label: "L2 error", log: true },
  ] as const;
  writeFileSync(`out/bench/${name}.svg`, linePlot(...axes, peer ? [own, other] : [own], { dots: true }));
  show(`${name}: error against time`, `out/bench/${name}.svg`);
}

/** The parts of a call, by the functions that do them. */
const PARTS: Record<string, string> = {
  iterate: "the rounds of the iteration",
  errorByDefect: "the error of each step",
  factor: "factoring",
  remesh: "moving the mesh",
  firstMesh: "the first mesh, and the search for hidden features",
  loadProblem: "reading the problem",
};

async function profile(race: Race): Promise<void> {
  const problem = { ...race.problem, tolerance: await toleranceFor(race) };
  for (const [name, share] of await profileShares(() => solve(problem, { threads: 1 }), 1000, Object.keys(PARTS)))
    show(`${race.name}: ${PARTS[name] ?? name}`, `${Math.round(100 * share)}% of the time`);
}

export async function races({ builds, picks }: Choices): Promise<void> {
  const all = await allRaces();
  for (const race of all.filter(picks)) await run(race, builds);
  if (!all.every(picks)) return;
  await profile(all[3]);
  const wide = { ...SOLITON, domain: [-4000, 4000], tolerance: 1e-8 };
  const widths = await fastest({ narrow: warmCall({ ...SOLITON, tolerance: 1e-8 }, 20), wide: warmCall(wide, 20) }, 10);
  show("The soliton's domain 100 times as wide", figure(widths.wide / widths.narrow, "×"), "≤ 2");
  const other = xmds();
  if (other)
    show(
      "soliton to 1e-8: XMDS2, the whole process",
      figure(1000 * (await fastest({ run: () => other().seconds }, 10)).run, " ms"),
    );
  await draw("soliton", SOLITON, [
    [192, 4, 4],
    [256, 9, 4],
    [384, 26, 4],
    [448, 43, 6],
  ]);
  // The steps grow with the square of the points: with fewer, the splitting spoils what the finer grid gains.
  await draw("well", all[2].problem, [
    [256, 150, 2],
    [512, 450, 2],
    [1024, 1644, 2],
    [2048, 7000, 2],
    [4096, 28_000, 2],
  ]);
}

/** For each race and order, the peer's fastest grid near the listed one, with the fewest steps that reach the error. */
export async function scan({ picks }: Choices): Promise<void> {
  for (const { name, error, peerError = error, settings, orders = [4, 6], peer: build = splitStep } of (
    await allRaces()
  ).filter(picks)) {
    const peer = build();
    if (!peer) continue;
    const [listedPoints, listedSteps] = settings[0];
    const sizes = [4, 5, 6, 7].flatMap((odd) => Array.from({ length: 8 }, (_, n) => odd * 2 ** (n + 4)));
    for (const order of orders) {
      let best = { setting: "none", seconds: Infinity };
      for (const points of sizes.filter((size) => size > 0.75 * listedPoints && size < 1.35 * listedPoints)) {
        const attempt = (steps: number): Timing => peer(name, points, steps, order);
        let [low, high] = [Math.floor(listedSteps / 8), Math.ceil(1.5 * listedSteps)];
        if (!(attempt(high).error <= peerError)) continue;
        while (high - low > Math.max(1, high / 50)) {
          const middle = Math.round(Math.sqrt(low * high));
          if (attempt(middle).error <= peerError) high = middle;
          else low = middle;
        }
        const seconds = Math.min(...[0, 1, 2].map(() => attempt(high).seconds));
        if (seconds < best.seconds) best = { setting: `${points} points, ${high} steps`, seconds };
      }
      show(
        `${name} to ${peerError.toExponential()}, order ${order}`,
        `${best.setting}, ${figure(1000 * best.seconds, " ms")}`,
      );
    }
  }
}
