/** One run of a study, on one thread: the study's other runs take the other cores. */
import type { Errors } from "../diagnostics/measures.ts";
import type { Warning } from "../errors.ts";
import type { ProblemInput } from "../problem/input.ts";
import type { MeasureName, Problem } from "../problem/problem.ts";
import { type EndState, normOf, toleranceOf } from "../solver/finer.ts";
import { loadProblem } from "../solver/load.ts";
import { type Summary, summaryOf } from "../solver/result.ts";
import { type SolveOptions, type SolveResult, solveProblem } from "../solver/solve.ts";
import { projectProblem } from "./project.ts";

export type Kind = "solve" | "project";

export interface Figures {
  error: Errors | null;
  /** The solution's L2 norm. */
  norm: number;
  steps: number;
  warnings: Warning[];
  /** Null in a row that was stored without it. */
  seconds: number | null;
  precision: Problem["precision"];
  /** Where `tolerance` moves the mesh: the most cells that it had, and the widest at the end. */
  mesh?: { cells: number; h: number };
  /** Of the initial data. Missing in a row that was stored without it. */
  projection?: SolveResult["projection"];
  stationary?: SolveResult["stationary"];
}

/** What a scan keeps of a result. */
export type Findings<Field extends string = string, Energy = number | null> = Pick<
  Summary<Field, Energy>,
  "observables" | "invariants" | "outflow" | "stationary" | "fields" | "error" | "estimatedError" | "verified"
>;

function findingsOf(result: SolveResult): Findings {
  const { observables, invariants, outflow, stationary, fields, error, estimatedError, verified } = summaryOf(result);
  return { observables, invariants, outflow, stationary, fields, error, estimatedError, verified };
}

/** Whether a run will have an `error`: every field that evolves needs its exact solution. */
export function hasExact({ fields }: Problem): boolean {
  return fields.every(({ evolves, exact }) => !evolves || exact);
}

export interface Finished extends Figures, EndState {
  /** A projection has none. */
  findings?: Findings;
  /** The most that a step had. */
  stages: number;
}

/** The solutions alone. A row of one field is stored without `fields`. */
export function endStateOf({ solution, fields = {} }: EndState): EndState {
  const entries = Object.entries(fields).map(([name, { solution, evolves }]) => [name, { solution, evolves }]);
  return entries.length > 1 ? { solution, fields: Object.fromEntries(entries) } : { solution };
}

export async function runOnce(
  kind: Kind,
  input: ProblemInput,
  measures: readonly MeasureName[],
  options: SolveOptions,
): Promise<Finished> {
  const began = performance.now();
  const problem = { ...(await loadProblem(input, kind === "solve")), measures };
  const result: EndState &
    Pick<SolveResult, "error" | "warnings" | "projection"> &
    Partial<Omit<SolveResult, "fields">> =
    kind === "project" ? await projectProblem(problem) : await solveProblem(problem, { ...options, threads: 1 });
  const { solution, error, warnings, steps = 0, cells, stationary } = result;
  const widest = (): number => solution.edges.reduce((h, x, n, edges) => (n ? Math.max(h, x - edges[n - 1]) : 0), 0);
  return {
    error,
    norm: normOf(result),
    steps,
    warnings,
    seconds: (performance.now() - began) / 1000,
    precision: problem.precision,
    projection: result.projection,
    ...(toleranceOf(problem) && cells && { mesh: { cells: cells.max, h: widest() } }),
    ...(stationary && { stationary }),
    ...(kind === "solve" && { findings: findingsOf(result as SolveResult) }),
    ...endStateOf(result),
    stages: result.method?.stages ?? 0,
  };
}
