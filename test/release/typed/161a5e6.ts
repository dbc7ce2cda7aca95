/** A program that compiled against the types of this release. */

import type { Invariants, Progress, Snapshot, SolveOptions, SolveResult, Solver } from "uwdg";
import { analyzeFlux, converge, createSolver, type Problem, scan, solve } from "uwdg";
import { solutionCsv, solutionNpz } from "uwdg/formats";
import { readProblem } from "uwdg/node";

const problem: Problem = { ...(await readProblem("plane-wave")), nonlinearity: (s) => s };
export const text: string = solutionCsv((await solve(problem)).solution);
export const parts = [await solutionNpz([(await solve(problem)).solution])];
export const cells: number = (await converge(problem)).rows[0].cells;
// @ts-expect-error: there is no such flux
await solve({ domain: [0, 1], flux: "upwind" });
// @ts-expect-error: nor such a key
await solve({ domain: [0, 1], cels: 3 });
// @ts-expect-error: nor such an option
await solve(problem, { thread: 1 });

const inConstant = {
  domain: [0, "2pi"],
  initial: "sin(x)",
  precision: "double",
  flux: "ipdg",
  projection: "l2",
  boundary: { left: "dirichlet", right: { neumann: 0 } },
  time: { end: 1, method: "gauss", conserve: ["mass"] },
};
const { solution } = await solve(inConstant, {
  threads: null,
  probes: ["pi", 1],
  onProgress: false,
  checkpointSeconds: "60",
});
export const values: number[] = [solution.at("0.3").re, solution.sample(["pi/2", 1]).im[0]];
await solve(
  { ...inConstant, initial: solution, potential: (x, t) => x * t },
  { onSnapshot: ({ time }) => void time.toFixed() },
);
(await createSolver(inConstant, null)).advanceTo("1/3");
const sweep = { cells: [4, 8], step: "auto", measures: ["l2"], jobs: null };
await converge(inConstant, sweep);
analyzeFlux({ flux: inConstant.flux });

const options: SolveOptions = { onSnapshot: ({ invariants }: Snapshot) => invariants.energy.toFixed() };
const results: SolveResult[] = [
  await solve(problem, options),
  await solve(inConstant, options),
  await solve(JSON.parse("")),
];
const solver: Solver = await createSolver(inConstant);
const invariants: Invariants = solver.invariants();
const derived: Awaited<ReturnType<typeof solve>> = results[0];
export const energies: number[] = [
  invariants.energy,
  derived.invariants.final.energy,
  (await solve({ domain: [0, 1] }, { onSnapshot: (taken) => taken.invariants.energy.toFixed() })).invariants.final
    .energy,
  (await solve({ ...problem, cells: 8 })).invariants.initial.energy,
  (await createSolver(problem)).invariants().energy,
];
(await solve(problem)).fields.anyName.solution;
// @ts-expect-error: the short form has only u
(await solve(inConstant)).fields.v;

const pair = { domain: [0, 1], equation: { u: "u_t = v", v: "v_t = -u" }, initial: { u: "x", v: solution } };
const coupled: SolveResult<typeof pair.equation> = await solve(pair, {
  onSnapshot({ fields }) {
    fields.v.solution.at(0);
    // @ts-expect-error: there is no such field
    fields.w;
  },
});
coupled.fields.v.solution.at(0);
(await createSolver(pair)).snapshot().fields.v.solution.at(0);
(await scan(pair, { vary: { cells: [4, 8] } })).rows[0].fields?.v.mass.final.toFixed();
// @ts-expect-error: nor in a result
(await solve(pair)).fields.w;
// @ts-expect-error: nor in a solver
(await createSolver(pair)).snapshot().fields.w;
// @ts-expect-error: an equation may have no energy
(await solve({ domain: [0, 1], equation: "u_t = u_xx" })).invariants.final.energy.toFixed();
(await solve({ ...problem, equation: { A: "A_t = A_xx" } })).fields.A.solution.at(0);

const system: Problem = {
  domain: [0, 1],
  equation: { u: "u_t = ψ", ψ: "ψ_t = -u" },
  initial: { u: (x) => x, ψ: { file: "a.npz", interpolation: "fourier" } },
  exact: { u: (x, t) => x * t, ψ: 0 },
  boundary: { u: "neumann", ψ: { right: "open" } },
};
await solve(system, {
  onProgress: ({ attempt }: Progress) => attempt.toFixed(),
  onSnapshot: ({ attempt, fields }: Snapshot) => attempt + fields.u.solution.time,
});
await solve(system, { onSnapshot: ({ fields }) => Object.values(fields).map(({ solution }) => solution.time) });
export const ofAll = ({ fields }: Snapshot): number[] => Object.values(fields).map(({ solution }) => solution.time);
export const present: Snapshot = solver.snapshot();
export const write = (taken: Snapshot): string => solutionCsv(taken);
export const ofPair = ({ fields }: Snapshot<typeof pair.equation>) =>
  Object.values(fields).map(({ solution }) => solution.time);
// @ts-expect-error: there is no such wall
export const walled: Problem = { domain: [0, 1], boundary: { u: "wall" } };
// @ts-expect-error: nor are these initial data
export const started: Problem = { domain: [0, 1], initial: { u: true } };
