/** CSV files of numbers, each written with the digits that read back to the same double. */
import type { Invariants } from "../../diagnostics/invariants.ts";
import type { Solution } from "../../space/solution.ts";
import { gaussGrid, type OutputGrid } from "./output-grid.ts";
import { asFields, type Fields, type WithFields } from "./solution-argument.ts";

const PARTS = ["re", "im", "abs"];

export function* solutionLines(fields: Fields, grid?: OutputGrid): Generator<string> {
  const solutions = [...fields.values()];
  const { x, valuesOf } = grid ?? gaussGrid(solutions[0]);
  const values = solutions.map(valuesOf);
  yield `x,${fields.size > 1 ? [...fields.keys()].flatMap((name) => PARTS.map((part) => `${name}_${part}`)) : PARTS}\n`;
  for (let n = 0; n < x.length; n++)
    yield `${x[n]},${values.map((u) => `${u[2 * n]},${u[2 * n + 1]},${Math.hypot(u[2 * n], u[2 * n + 1])}`)}\n`;
}

/** Each row has the `masses` of the fields that are named. */
export function* invariantLines(
  rows: Iterable<Invariants & { time: number; masses: number[] }>,
  names: readonly string[],
): Generator<string> {
  yield `${["t,mass,momentum,energy", ...names.map((name) => `mass_${name}`)]}\n`;
  for (const { time, mass, momentum, energy, masses } of rows) yield `${[time, mass, momentum, energy, ...masses]}\n`;
}

/** The text of solution.csv, for one solution or for every field of a result or a snapshot. */
export function solutionCsv(solution: Solution | WithFields): string {
  return [...solutionLines(asFields(solution, "solution"))].join("");
}
