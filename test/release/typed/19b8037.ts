/** A program that compiled against the types of this release. */
import { assemble, type Matrices, type Problem, type Progress, type Snapshot, type SolveOptions, solve } from "uwdg";
import { readProblem } from "uwdg/node";

const problem = await readProblem("shifted-trap");
const { initial, boundary, exact } = problem;
export const mass: number | string =
  typeof initial === "object" && "stationary" in initial ? initial.stationary.mass : 1;
export const file: string = typeof initial === "object" && "file" in initial ? initial.file : "";
export const right: string = typeof boundary === "object" && typeof boundary.right === "string" ? boundary.right : "";
export const size: number = typeof exact === "object" ? Math.hypot(exact.re, exact.im) : 0;

const taken: Snapshot[] = [];
const shown: Progress[] = [{ time: 0, steps: 0, fraction: 0 }];
const { time, solution, invariants, observables } = await solve(problem, {
  onSnapshot: (snapshot) => taken.push(snapshot),
  onProgress: (progress) => void shown.push(progress),
});
taken.push({ time, solution, invariants: invariants.final, observables: observables.final });

export function relayed(options: SolveOptions): SolveOptions {
  options.onProgress?.(shown[0]);
  return { ...options, onSnapshot: (snapshot: Snapshot) => options.onSnapshot?.(snapshot) };
}
interface Labelled extends Snapshot {
  label: string;
}
export const labelled: Labelled = { ...taken[0], label: "first" };
export const value: unknown = typeof exact === "function" && exact(0, 0, 0);

const again: Problem = { ...problem, initial: solution, tolerance: undefined };
const { operator } = await assemble(again);
export const matrices: Matrices = { mass: operator, operator };
// @ts-expect-error: there is no such wall
export const walled: Problem = { domain: [0, 1], boundary: { left: "wall", right: "neumann" } };
