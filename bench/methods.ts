/** Collocation against the IMEX pairs on the same mesh, and what a moving mesh and the watch on resolution cost. */
import { type Problem, readProblem, solve } from "uwdg/node";
import { fastest, figure, PLANE_WAVE, show, type Trial } from "./measure.ts";
import { profileShares } from "./profile.ts";
import { SOLITON } from "./races.ts";

type Time = NonNullable<Problem["time"]>;

function stepping(problem: Problem): Trial {
  return async () => (await solve(problem, { threads: 1 })).seconds.stepping;
}

async function errorOf(problem: Problem): Promise<number> {
  return (await solve(problem)).error?.l2 ?? NaN;
}

/** The first of ever finer settings that reaches the error. */
async function reaching(error: number, problem: Problem, time: (n: number) => Time): Promise<Problem> {
  for (let n = 0; n < 40; n++) {
    const candidate = { ...problem, time: { end: 1, ...time(n) } };
    if ((await errorOf(candidate)) <= error) return candidate;
  }
  throw new Error(`no setting reaches ${error}`);
}

async function againstArk(error: number, cells: number, target: string): Promise<void> {
  const problem = { ...SOLITON, cells, degree: 12, mesh: { density: "exp(-max(0, abs(x + 2) - 2.5)/9)" } };
  const trial = async (method: "radau" | "ark548"): Promise<Trial> =>
    stepping(await reaching(error, problem, (n) => ({ method, tolerance: (100 * error) / 1.3 ** n })));
  const { radau, ark } = await fastest({ radau: await trial("radau"), ark: await trial("ark548") }, 60);
  show(
    `The soliton to ${error.toExponential()}: radau against ark548`,
    `${figure(ark / radau, "×")} (${figure(1000 * radau, " ms")})`,
    target,
  );
}

async function finestRun(): Promise<void> {
  const error = await errorOf(PLANE_WAVE);
  const radau = await reaching(1.01 * error, PLANE_WAVE, (n) => ({ tolerance: 1e-9 / 2 ** n }));
  const seconds = await fastest({ paper: stepping(PLANE_WAVE), radau: stepping(radau) }, 8);
  show(
    "The paper's finest run, by radau against its own steps",
    `${figure(seconds.paper / seconds.radau, "×")} (${figure(1000 * seconds.radau, " ms")})`,
    "≥ 25",
  );
}

/** Without f a step is one round, and with a tolerance this loose it needs no correction. */
async function perSolve(degree: number): Promise<void> {
  const problem: Problem = {
    ...PLANE_WAVE,
    degree,
    nonlinearity: 0,
    time: { end: 1, tolerance: 1e-6, maxStep: 0.02, method: "radau", stages: 7 },
  };
  const { steps } = await solve(problem);
  const { run } = await fastest({ run: stepping(problem) }, 10);
  show(
    `Radau at degree ${degree}, linear, with its error estimate`,
    figure((1e9 * run) / (640 * 14 * steps), " ns per cell and solve"),
  );
}

async function overheads(): Promise<void> {
  const shareOf = async (problem: Problem, repeats: number, names: string[]): Promise<string> => {
    await solve(problem);
    return figure(100 * (1 - ((await profileShares(() => solve(problem), repeats, names)).get("the rest") ?? 0)), "%");
  };
  show("Measuring the resolution, ARS(3,4,3)", await shareOf(PLANE_WAVE, 2, ["look"]), "< 3%");
  show("Measuring the resolution, radau", await shareOf({ ...SOLITON, cells: 400, degree: 6 }, 40, ["look"]), "< 3%");
  for (const name of ["parting-solitons", "collapse", "dispersive-shock"])
    show(`Remeshing and factoring, ${name}`, await shareOf(await readProblem(name), 8, ["remesh", "factor"]), "< 33%");
}

export async function methods(): Promise<void> {
  await againstArk(1e-8, 24, "≥ 2");
  await againstArk(1e-11, 44, "≥ 4");
  await finestRun();
  await perSolve(3);
  await perSolve(10);
  await overheads();
}
