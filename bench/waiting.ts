/** Runs that make users wait, each of a kind. The figures are CPU seconds of one unverified command on one thread. */
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Problem, SolveResult } from "uwdg";
import type { Build, Choices } from "./builds.ts";
import { drawing } from "./campaign/trials.ts";
import { fastest, figure, show, showEach, showGain, wallClock, warmCall } from "./measure.ts";

const ATOM: Problem = {
  equation: "i u_t = -u_xx/2 + (0.0534 x sin(pi t/T)^2 sin(0.057 t) - 1/sqrt(x^2 + 2)) u",
  parameters: { T: 661.4 },
  initial: { stationary: { mass: 1 } },
  domain: [-100, 100],
  boundary: "open",
  time: { end: "T" },
  tolerance: 1e-4,
};

/** A condensate's profile, with complex white noise of root mean square 0.02. */
function noisyCondensate(): Problem["initial"] {
  const draw = drawing(1);
  const noise = (): number => draw(-1, 1) * 0.02 * Math.sqrt(3 / 2);
  const x = Array.from({ length: 256 }, (_, n) => n / 8 - 16);
  const re = x.map((at) => Math.sqrt(Math.log1p(Math.exp(35.577 - at ** 2 / 2)) / 400) + noise());
  return { x, re, im: x.map(noise), interpolation: "fourier" };
}

const KDV_RING: Problem = {
  equation: "u_t + 6 u u_x + u_xxx = 0",
  initial: "2*sech(x)^2",
  exact: "2*sech(mod(x - 4t + 20, 40) - 20)^2",
  domain: [-20, 20],
  boundary: "periodic",
  time: { end: 50 },
  tolerance: 1e-6,
};

const RUNS: { name: string; problem: Problem; target: string }[] = [
  { name: "an atom in a laser pulse", problem: ATOM, target: "≥ 4" },
  {
    name: "a noisy condensate",
    problem: {
      equation: "i u_t = -u_xx/2 + (x^2/2 + 400|u|^2) u",
      initial: noisyCondensate(),
      domain: [-16, 16],
      boundary: "periodic",
      time: { end: "2pi" },
      tolerance: 1e-3,
    },
    target: "≥ 4",
  },
  {
    name: "a varying dispersion with open ends",
    problem: {
      equation: "i u_t + (1 + cos(t)/2) u_xx = 0",
      parameters: { q: -2.29 },
      exact: "exp((-x^2/2 + i*q*x - i*q^2*(t + sin(t)/2))/(1 + i*(2t + sin(t))))/sqrt(1 + i*(2t + sin(t)))",
      domain: [-15, 15],
      boundary: "open",
      time: { end: 10 },
      tolerance: 1e-7,
    },
    target: "≥ 6",
  },
  { name: "a KdV soliton on a ring", problem: KDV_RING, target: "≥ 3" },
];

function command({ folder }: Build, problem: Problem, ...flags: string[]): { seconds: number; result: SolveResult } {
  const cwd = mkdtempSync(join(tmpdir(), "uwdg-"));
  try {
    writeFileSync(join(cwd, "problem.json"), JSON.stringify(problem));
    const line = [join(folder, "dist/node/cli.js"), "solve", "problem.json", "--no-verify", "--threads", "1", "--json"];
    // The second line of the shell's `times` has the user and system times of its children.
    const script = ["-c", '"$0" "$@" > result.json && times', process.execPath, ...line, ...flags];
    const times = execFileSync("sh", script, { cwd, encoding: "utf8", stdio: "pipe" }).split("\n")[1];
    const seconds = [...times.matchAll(/(\d+)m([\d.]+)s/g)].reduce(
      (sum, [, m, s]) => sum + 60 * Number(m) + Number(s),
      0,
    );
    return { seconds, result: JSON.parse(readFileSync(join(cwd, "result.json"), "utf8")) };
  } finally {
    rmSync(cwd, { recursive: true });
  }
}

async function samples(builds: readonly Build[]): Promise<void> {
  const x = Float64Array.from({ length: 512 }, (_, n) => (60 * n) / 512 - 30);
  const soliton = { domain: [-30, 30], nonlinearity: "2*s", initial: "sech(x)", time: { end: 200 }, tolerance: 1e-6 };
  const shown: Record<string, string> = {};
  for (const { name, uwdg } of builds) {
    const solver = await uwdg.createSolver(soliton);
    let [stepping, setting] = [0, 0];
    for (let time = 1; time <= 200; time++) {
      stepping += await wallClock(() => solver.advanceTo(time))();
      const values = solver.solution().sample(x);
      setting += await wallClock(() => solver.setSolution(values))();
    }
    solver.dispose();
    shown[name] = `${figure(setting / stepping, "×")} of ${figure(stepping, " s")}`;
  }
  showEach(builds, "setSolution with 512 samples, over the steps between", ({ name }) => shown[name], "≤ 1");
}

function manySnapshots(builds: readonly Build[]): void {
  const problem = { ...ATOM, snapshots: 2001, observables: { dipole: "x*s", force: "x*s/(x^2 + 2)^1.5" } };
  const added = (build: Build): string => {
    const [without, written] = [command(build, problem).seconds, command(build, problem, "--out", "run").seconds];
    return `${figure(written - without, " s")} on top of ${figure(without, " s")}`;
  };
  showEach(builds, "--out for 2,001 snapshots of the atom", added, "≤ 5 s");
}

/** Warm calls. A break where the mesh has an edge anyway makes it stand still. */
async function travelling(): Promise<void> {
  const standing = { ...KDV_RING, mesh: { breaks: [0] }, cells: 2 };
  const best = await fastest({ travels: warmCall(KDV_RING, 3), stands: warmCall(standing, 3) }, 3);
  show("the KdV ring, warm: as fast as on a mesh that stands", figure(best.stands / best.travels, "×"));
}

export async function waiting({ builds, picks }: Choices): Promise<void> {
  for (const { name, problem, target } of RUNS.filter(picks)) {
    const costs: Record<string, number> = {};
    showEach(builds, name, (build) => {
      const { seconds, result } = command(build, problem);
      costs[build.name] = seconds;
      const error = result.error ? `, error ${(result.error.l2 / result.largestNorm).toExponential(1)}` : "";
      return `${figure(seconds, " s")}, ${result.steps} + ${result.rejectedSteps} steps${error}`;
    });
    showGain(builds, name, costs, target);
  }
  if (picks({ name: "travel" })) await travelling();
  if (picks({ name: "samples" })) await samples(builds);
  if (picks({ name: "snapshots" })) manySnapshots(builds);
}
