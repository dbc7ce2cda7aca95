/** A program that compiled against the types of this release. */
import {
  analyzeFlux,
  converge,
  createSolver,
  InputError,
  type Problem,
  type Progress,
  project,
  type Snapshot,
  type SolveOptions,
  type SolveResult,
  solve,
} from "uwdg";
import { solutionCsv } from "uwdg/formats";
import { readProblem } from "uwdg/node";

interface Named extends Problem {
  name?: string;
}

const problem: Named = { ...(await readProblem("plane-wave")), potential: (x, t) => x * t };

export function describeData({ initial }: Problem): string {
  if (typeof initial !== "object") return String(initial);
  if ("file" in initial) return initial.file.toUpperCase();
  if ("x" in initial) return `${initial.x.length} points`;
  if ("edges" in initial) return `${initial.edges.length - 1} cells`;
  return "re" in initial ? initial.re.toFixed() : "a state";
}

export function describeEnds({ boundary = "periodic" }: Problem): string {
  if (typeof boundary === "string") return boundary;
  const { left } = boundary;
  return typeof left === "string" ? left : "dirichlet" in left ? `u = ${left.dirichlet}` : `u_x = ${left.neumann}`;
}

export function exactAtOrigin({ exact = 0 }: Problem): number {
  return typeof exact === "object" ? exact.re : typeof exact === "function" ? exact.length : Number(exact);
}

const latest: Progress = { time: 0, steps: 0, fraction: 0 };
const options: SolveOptions = { onProgress: (progress) => void Object.assign(latest, progress) };
const result: SolveResult = await solve(problem, options);
export const figures: number[] = [latest.fraction, result.invariants.final.energy, result.error?.l2 ?? 0];
export const text: string = solutionCsv(result.solution);
export type Taken = Pick<Snapshot, "time" | "solution" | "invariants">;

(await createSolver(problem)).advanceTo(1);
(await converge(problem, { cells: [4, 8] })).rows[0].cells.toFixed();
(await project(problem)).error.l2.toFixed();
analyzeFlux({ flux: "central", degree: 2 });
export const pathOf = (error: unknown): string => (error instanceof InputError ? error.path : "");
