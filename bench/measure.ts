import { execFileSync } from "node:child_process";
import { Bench } from "tinybench";
import type { Problem } from "uwdg";
import { type Build, OWN } from "./builds.ts";

/** Does its work once and returns what that cost, usually in seconds, without its set-up. */
export type Trial = () => number | Promise<number>;

/**
 * The least cost of each trial. They take turns, so that a noisy spell of the machine falls on all alike. More rounds
 * follow until `seconds` have passed.
 */
export async function fastest<Name extends string>(
  trials: Record<Name, Trial>,
  rounds: number,
  seconds = 0,
): Promise<Record<Name, number>> {
  const best = {} as Record<Name, number>;
  const end = performance.now() + 1000 * seconds;
  for (let round = 0; round < rounds || performance.now() < end; round++) {
    const bench = new Bench({ iterations: 1, time: 0, warmup: false, throws: true });
    for (const [name, trial] of Object.entries<Trial>(trials))
      bench.add(name, async () => ({ overriddenDuration: await trial() }), { async: true });
    for (const { name, result } of await bench.run()) {
      if (result.state === "completed")
        best[name as Name] = Math.min(best[name as Name] ?? Infinity, result.latency.min);
    }
  }
  return best;
}

/** One trial of each build, under its name. */
export async function trialsOf(
  builds: readonly Build[],
  trialOf: (build: Build) => Trial | Promise<Trial>,
  prefix = "",
): Promise<Record<string, Trial>> {
  const trials: Record<string, Trial> = {};
  for (const build of builds) trials[prefix + build.name] = await trialOf(build);
  return trials;
}

export function wallClock(work: () => unknown): Trial {
  return async () => {
    const start = performance.now();
    await work();
    return (performance.now() - start) / 1000;
  };
}

const STEP = 1e-4;

/** The problem of the Eigen and SciPy peers. */
export const PLANE_WAVE: Problem = {
  domain: [0, "2pi"],
  nonlinearity: "s + s^2",
  exact: "exp(i*(x + t))",
  flux: "central",
  degree: 3,
  cells: 640,
  time: { end: 1, step: STEP },
};

/** Nanoseconds per cell and step, over a few tens of milliseconds of one continuing run. */
export async function steppingTrial(
  changes: Partial<Problem> = {},
  threads = 1,
  least = 2,
  { uwdg } = OWN,
): Promise<Trial> {
  const solver = await uwdg.createSolver({ ...PLANE_WAVE, ...changes }, { threads });
  const cells = solver.solution().edges.length - 1;
  const steps = Math.max(least, Math.floor(2e5 / cells / (changes.time?.method === "radau" ? 10 : 1)));
  const advance = wallClock(() => solver.advanceTo(solver.time + steps * STEP));
  return async () => (1e9 * (await advance())) / (cells * steps);
}

/** The least time of a few whole calls in a row, as a program that solves many problems would see. */
export function warmCall(problem: Problem, repeats: number, { uwdg } = OWN): Trial {
  const call = wallClock(() => uwdg.solve(problem, { threads: 1 }));
  return async () => {
    let best = Infinity;
    for (let n = 0; n < repeats; n++) best = Math.min(best, await call());
    return best;
  };
}

/** Of a fresh process that solves the problem, which counts set-up and the result too. */
export function peakBytes(problem: Problem, { folder } = OWN, call: "solve" | "modes" = "solve"): number {
  const solved = `import("uwdg").then((uwdg) => uwdg.${call}(${JSON.stringify(problem)}, ${call === "solve" ? "{ threads: 1 }" : "{}"}))`;
  const script = `${solved}.then(() => console.log(process.resourceUsage().maxRSS))`;
  // A child's peak starts at its parent's size, so a small shell stands between.
  const command = ["-c", '"$0" --eval "$1"; exit $?', process.execPath, script];
  return 1024 * Number(execFileSync("sh", command, { cwd: folder, encoding: "utf8" }));
}

export function figure(value: number, unit = ""): string {
  return `${Number(value.toPrecision(3))}${unit}`;
}

export function show(measure: string, value: string, target = ""): void {
  console.log(`  ${measure.padEnd(63)} ${value.padEnd(30)}${target && `target ${target}`}`.trimEnd());
}

/** Shows a figure of each build. That of another checkout follows this one's. */
export function showEach(
  builds: readonly Build[],
  measure: string,
  figureOf: (build: Build) => string,
  target = "",
): void {
  for (const build of builds)
    if (build === OWN) show(measure, figureOf(build), target);
    else show(`  ${build.name}`, figureOf(build));
}

/** Shows how many times as fast this checkout is as each other one. */
export function showGain(builds: readonly Build[], measure: string, costs: Record<string, number>, target = ""): void {
  for (const { name } of builds.filter((build) => build !== OWN))
    show(`${measure}: as fast as ${name}`, figure(costs[name] / costs[OWN.name], "×"), target);
}
