/** What kind of state a search has reached: its nodes, and what confines it. */
import * as R from "../problem/expression/real.ts";
import type { Candidate } from "./candidate.ts";
import { levelsBelow, roundOff } from "./iterations.ts";
import type { Task } from "./task.ts";

/** The sign changes of a state from one end to the other, where it is not negligible, and the sign of its last lobe. */
export function lobes(state: Candidate): { changes: number; sign: number } {
  const least = 1e-5 * state.peak().height;
  const signs = state.at.values.filter((value) => Math.abs(value) > least).map(Math.sign);
  return { changes: signs.filter((sign, n) => sign === -signs[n - 1]).length, sign: signs[signs.length - 1] };
}

/** By Sturm's theorem, as the place of μ among the eigenvalues of H: that sees nodes in the tails too. */
export function hasNodes(state: Candidate, { plan: { nodes }, problem }: Task): boolean {
  const { equation, at } = state;
  const margin = 1e-5 * at.scale + 100 * roundOff(equation, at.u);
  // On a ring, two states have each even number of nodes.
  const lowest = !problem.boundary.isPeriodic || nodes % 2 ? nodes : nodes - 1;
  return (
    lobes(state).changes <= nodes &&
    levelsBelow(equation, at, at.mu - margin) <= nodes &&
    levelsBelow(equation, at, at.mu + margin) > lowest
  );
}

/** Whether the state leans on an end where nothing else would hold it, unless the problem is plainly a box or a ring. */
export function isHeldByEnds(state: Candidate, { problem, potential, rate }: Task, attracts: boolean): boolean {
  if (!R.dependsOn([potential], "x") && !attracts) return false;
  const [a, b] = problem.mesh.domain;
  const level = R.evaluator([R.sub(potential, rate)]);
  const s = state.peak().height ** 2;
  const levelAt = (side: number, depth: number): number =>
    level({ x: side ? b - depth * (b - a) : a + depth * (b - a), s })[0];
  const rise = (side: number, depth: number): number => levelAt(side, depth) - levelAt(side, 1e-9);
  const slack = 1e-3 * state.at.scale;
  // Across the ends of a true ring, V has neither a jump nor a kink.
  const bend = (depth: number): number => Math.abs(rise(0, depth) + rise(1, depth));
  const hasSeam =
    Math.abs(levelAt(0, 1e-9) - levelAt(1, 1e-9)) > slack || bend(1e-4) > 0.05 * bend(1e-3) + 1e-6 * slack;
  const isFlat = (side: number): boolean => [0.0173, 0.05].every((depth) => Math.abs(rise(side, depth)) < slack);
  return [0, 1].some((side) => state.reaches(side) && (isFlat(side) || (problem.boundary.isPeriodic && hasSeam)));
}
