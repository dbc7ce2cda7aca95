/** Time to accuracy, against Fourier methods. Times leave out set-up, as the peers' do. */
import { mkdirSync, writeFileSync } from "node:fs";
import { type Problem, readProblem, solve } from "uwdg/node";
import { linePlot, type Series } from "../src/formats/plots/frame.ts";
import { fastest, figure, show, type Trial, wallClock } from "./measure.ts";
import { type Peer, splitStep, type Timing, xmds } from "./peers.ts";

type Run = () => Timing | Promise<Timing>;

const FOLDER = "out/bench";

function soliton(cells: number, degree: number, steps: number): Problem {
  return {
    domain: [-40, 40],
    nonlinearity: "2*s",
    exact: "sech(x + 4*t)*exp(-i*(2*x + 3*t))",
    cells,
    degree,
    quadrature: degree + 1,
    mesh: { density: "exp(-max(0, abs(x + 2) - 2.5)/9)" },
    time: { end: 1, step: 1 / steps, method: "ark548" },
  };
}

function own(problem: Problem): Run {
  return async () => {
    const { seconds, error } = await solve(problem);
    return { seconds: seconds.stepping, error: error?.l2 ?? NaN };
  };
}

/** For each program, the runs that no other of its runs beats in both time and error. */
async function frontiers(programs: Record<string, Run[]>, rounds: number): Promise<Series[]> {
  const errors: Record<string, number> = {};
  const trials: Record<string, Trial> = {};
  for (const [label, runs] of Object.entries(programs)) {
    for (const [n, run] of runs.entries()) {
      trials[`${label} ${n}`] = async () => {
        const { seconds, error } = await run();
        errors[`${label} ${n}`] = error;
        return seconds;
      };
    }
  }
  const seconds = await fastest(trials, rounds);
  return Object.entries(programs)
    .filter(([, runs]) => runs.length)
    .map(([label, runs]) => {
      const all = runs
        .map((_, n): [number, number] => [1000 * seconds[`${label} ${n}`], errors[`${label} ${n}`]])
        .sort((a, b) => a[0] - b[0]);
      return { label, points: all.filter(([, error], n) => all.slice(0, n).every((faster) => faster[1] > error)) };
    });
}

function millisecondsTo(error: number, { points }: Series): number {
  return points.find((point) => point[1] <= error)?.[0] ?? NaN;
}

function draw(name: string, series: Series[]): void {
  mkdirSync(FOLDER, { recursive: true });
  writeFileSync(
    `${FOLDER}/${name}.svg`,
    linePlot({ label: "time in ms", log: true }, { label: "L2 error", log: true }, series, { dots: true }),
  );
  show("Error against time", `${FOLDER}/${name}.svg`);
}

function peerRuns(peer: Peer | null, settings: (number | string)[][]): Run[] {
  return peer ? settings.map((args) => () => peer(...args)) : [];
}

async function wholeCall(problem: Problem): Promise<number> {
  return 1000 * (await fastest({ call: wallClock(() => solve(problem)) }, 30)).call;
}

async function solitonRace(): Promise<void> {
  const split = (order: number, settings: number[][]): Run[] =>
    peerRuns(
      splitStep(),
      settings.map((setting) => ["soliton", ...setting, order]),
    );
  const series = await frontiers(
    {
      uwdg: [
        [14, 8, 20],
        [16, 10, 50],
        [18, 12, 90],
        [20, 12, 150],
        [30, 12, 300],
        [38, 12, 600],
      ].map(([cells, degree, steps]) => own(soliton(cells, degree, steps))),
      "split-step, order 4": split(4, [
        [192, 20],
        [256, 60],
        [320, 130],
        [360, 245],
        [384, 245],
        [512, 600],
        [512, 1400],
      ]),
      "split-step, order 2": split(2, [
        [192, 60],
        [256, 600],
        [320, 3000],
        [384, 11_000],
      ]),
      "XMDS2, whole process": peerRuns(xmds(), [[]]),
    },
    15,
  );
  const times = series.map((each) => millisecondsTo(1e-8, each));
  for (const [n, { label }] of series.entries()) show(`Soliton to 1e-8: ${label}`, figure(times[n], " ms"));
  show("Soliton to 1e-8: uwdg with set-up and errors", figure(await wholeCall(soliton(20, 12, 150)), " ms"));
  if (splitStep()) show("Soliton: time over that of split-step, order 4", figure(times[0] / times[1], "×"), "≤ 1.5");
  draw("soliton", series);
}

async function wellRace(): Promise<void> {
  const example = await readProblem("square-well");
  const well = (cells: number, degree: number, steps: number): Problem => ({
    ...example,
    cells,
    degree,
    quadrature: degree + 1,
    mesh: { breaks: [-1, 1], density: "exp(-abs(x)/7)" },
    time: { end: 1, step: 1 / steps, method: "ark548" },
    snapshots: 2,
  });
  // Each program's settings come from a scan for its fastest way to each error.
  const settings = [
    [256, 100],
    [448, 350],
    [512, 450],
    [640, 700],
    [1024, 1500],
    [2048, 4000],
    [4096, 10_000],
  ];
  const series = await frontiers(
    {
      uwdg: [
        [5, 6, 3],
        [7, 8, 8],
        [9, 9, 24],
        [11, 12, 60],
      ].map(([cells, degree, steps]) => own(well(cells, degree, steps))),
      "split-step, order 2": peerRuns(
        splitStep(),
        settings.map((setting) => ["well", ...setting, 2]),
      ),
    },
    40,
  );
  show("Square well to 1e-8: uwdg", figure(millisecondsTo(1e-8, series[0]), " ms"), "less than split-step");
  show("Square well to 1e-8: uwdg with set-up and errors", figure(await wholeCall(well(9, 9, 24)), " ms"));
  if (series[1]) show("Square well to 1e-3: split-step", figure(millisecondsTo(1e-3, series[1]), " ms"));
  draw("square-well", series);
}

export async function accuracy(): Promise<void> {
  await solitonRace();
  await wellRace();
}
