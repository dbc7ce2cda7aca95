/** The library. Whatever is exported here stays. */
import type { Public } from "./problem/public-types.ts";
import { createSolver as checkedCreateSolver } from "./solver/create-solver.ts";
import { solve as checkedSolve } from "./solver/solve.ts";
import { assemble as checkedAssemble } from "./studies/assemble.ts";
import { converge as checkedConverge } from "./studies/converge.ts";
import { analyzeFlux as checkedAnalyzeFlux } from "./studies/flux-analysis.ts";
import { project as checkedProject } from "./studies/project.ts";
import { scan as checkedScan } from "./studies/scan.ts";

export type { Invariants } from "./diagnostics/invariants.ts";
export { AbortError, InputError, UwdgError, type Warning } from "./errors.ts";
export type { ProblemInput as Problem } from "./problem/input.ts";
export type { Solver } from "./solver/create-solver.ts";
export type { Progress, Snapshot, SolveOptions, SolveResult } from "./solver/solve.ts";
export type { SolverOptions } from "./solver/start.ts";
export type { Norms } from "./space/sampling.ts";
export type { Solution } from "./space/solution.ts";
export type { Matrices, SparseMatrix } from "./studies/assemble.ts";
export type { ConvergeOptions } from "./studies/converge.ts";
export type { FluxAnalysis, FluxQuery } from "./studies/flux-analysis.ts";
export type { ProjectResult } from "./studies/project.ts";
export type { Row } from "./studies/rows.ts";
export type { ScanOptions, ScanRow } from "./studies/scan.ts";
export { NumericalError } from "./time/failure.ts";

/** Solves a problem up to its `time.end`. */
export const solve = checkedSolve as Public<typeof checkedSolve>;
/** A solver that is advanced by hand. Call its `dispose()` at the end. */
export const createSolver = checkedCreateSolver as Public<typeof checkedCreateSolver>;
/** Errors and orders for every combination of the swept values. A run that fails marks its row, and the others go on. */
export const converge = checkedConverge as Public<typeof checkedConverge>;
/** Observables, outflow, μ and invariants for every combination of the varied values. */
export const scan = checkedScan as Public<typeof checkedScan>;
/** The paper's projection P* of the initial data, unless the key `projection` asks for another. */
export const project = checkedProject as Public<typeof checkedProject>;
/** A flux's stability, its projection P*, the order to expect, and its frequencies. */
export const analyzeFlux = checkedAnalyzeFlux as Public<typeof checkedAnalyzeFlux>;
/** M and S of M c′ = i S c, the linear steady part of a problem. */
export const assemble = checkedAssemble as Public<typeof checkedAssemble>;
