/** CSV files of numbers, each written with the digits that read back to the same double. */
import type { Snapshot } from "../solver/solve.ts";
import type { Solution } from "../space/solution.ts";
import { gaussGrid } from "./output-grid.ts";
import { asSolution } from "./solution-argument.ts";

export function* solutionLines(solution: Solution, { x, valuesOf } = gaussGrid(solution)): Generator<string> {
  const u = valuesOf(solution);
  yield "x,re,im,abs\n";
  for (let n = 0; n < x.length; n++)
    yield `${x[n]},${u[2 * n]},${u[2 * n + 1]},${Math.hypot(u[2 * n], u[2 * n + 1])}\n`;
}

export function* invariantLines(snapshots: Iterable<Pick<Snapshot, "time" | "invariants">>): Generator<string> {
  yield "t,mass,momentum,energy\n";
  for (const { time, invariants } of snapshots)
    yield `${time},${invariants.mass},${invariants.momentum},${invariants.energy ?? ""}\n`;
}

/** The text of solution.csv: x, re, im and abs at the k + 1 Gauss points of every cell. */
export function solutionCsv(solution: Solution): string {
  return [...solutionLines(asSolution(solution, "solution"))].join("");
}
