/** The library. Whatever is exported here stays. */
import type { Invariants as InvariantsWith } from "./diagnostics/invariants.ts";
import { modes as checkedModes } from "./modes/modes.ts";
import type { Mode as ModeOf, ModesOptions, ModesResult as ModesResultOf } from "./modes/result.ts";
import type {
  AnyEquation,
  EnergyOf,
  FieldOf,
  OptionalAttempt,
  OptionalFields,
  Options,
  ProblemWith,
  Public,
} from "./problem/public-types.ts";
import { createSolver as checkedCreateSolver, type Solver as SolverOf } from "./solver/create-solver.ts";
import type {
  Progress as FullProgress,
  Snapshot as SnapshotOf,
  SolveOptions as SolveOptionsOf,
  SolveResult as SolveResultOf,
} from "./solver/result.ts";
import { solve as checkedSolve } from "./solver/solve.ts";
import type { SolverOptions } from "./solver/start.ts";
import { assemble as checkedAssemble } from "./studies/assemble.ts";
import { converge as checkedConverge } from "./studies/converge.ts";
import { analyzeFlux as checkedAnalyzeFlux } from "./studies/flux-analysis.ts";
import type { ScanMean } from "./studies/means.ts";
import { project as checkedProject } from "./studies/project.ts";
import { scan as checkedScan, type ScanOptions as ScanOptionsOf, type ScanRow as ScanRowOf } from "./studies/scan.ts";

export { AbortError, InputError, UwdgError, type Warning } from "./errors.ts";
export type { ModesOptions } from "./modes/result.ts";
export type { Problem } from "./problem/public-types.ts";
export type { SolverOptions } from "./solver/start.ts";
export type { Norms } from "./space/sampling.ts";
export type { Solution } from "./space/solution.ts";
export type { Matrices, SparseMatrix } from "./studies/assemble.ts";
export type { ConvergeOptions } from "./studies/converge.ts";
export type { FluxAnalysis, FluxQuery } from "./studies/flux-analysis.ts";
export type { ScanMean } from "./studies/means.ts";
export type { ProjectResult } from "./studies/project.ts";
export type { Row } from "./studies/rows.ts";
export { NumericalError } from "./time/failure.ts";

export type Progress = OptionalAttempt<FullProgress>;

// Each takes the type of the key `equation`, which names the fields: `SolveResult<typeof problem.equation>`.
export type Invariants<Equation = AnyEquation> = InvariantsWith<EnergyOf<Equation>>;
export type Snapshot<Equation = AnyEquation> = AnyEquation extends Equation
  ? OptionalFields<OptionalAttempt<SnapshotOf<string, number>>>
  : SnapshotOf<FieldOf<Equation>, EnergyOf<Equation>>;
export interface SolveOptions<Equation = AnyEquation> extends Omit<SolveOptionsOf, "onProgress" | "onSnapshot"> {
  onProgress?(progress: Progress): void;
  /** The run waits for a returned promise, and keeps no snapshot itself. */
  onSnapshot?(snapshot: Snapshot<Equation>): unknown;
}
export type SolveResult<Equation = AnyEquation> = SolveResultOf<FieldOf<Equation>, EnergyOf<Equation>>;
export type Solver<Equation = AnyEquation> = SolverOf<FieldOf<Equation>, EnergyOf<Equation>>;
export type Mode<Equation = AnyEquation> = ModeOf<FieldOf<Equation>>;
export type ModesResult<Equation = AnyEquation> = ModesResultOf<FieldOf<Equation>>;
export type ScanOptions<Equation = AnyEquation> = ScanOptionsOf<FieldOf<Equation>, EnergyOf<Equation>>;
export type ScanRow<Equation = AnyEquation> = ScanRowOf<FieldOf<Equation>, EnergyOf<Equation>>;

/** Solves a problem up to its `time.end`. */
export const solve = checkedSolve as <
  Text extends string = never,
  OptionText extends string = never,
  Equation extends AnyEquation = never,
>(
  problem: ProblemWith<Equation, Text>,
  options?: Options<SolveOptionsOf<FieldOf<Equation>, EnergyOf<Equation>>, OptionText> | null,
) => Promise<SolveResult<Equation>>;
/** A solver that is advanced by hand. Call its `dispose()` at the end. */
export const createSolver = checkedCreateSolver as <
  Text extends string = never,
  OptionText extends string = never,
  Equation extends AnyEquation = never,
>(
  problem: ProblemWith<Equation, Text>,
  options?: Options<SolverOptions, OptionText> | null,
) => Promise<Solver<Equation>>;
/** The modes of a linear equation, or the small disturbances of a nonlinear one's `initial`, and the fastest growth of any. */
export const modes = checkedModes as <
  Text extends string = never,
  OptionText extends string = never,
  Equation extends AnyEquation = never,
>(
  problem: ProblemWith<Equation, Text>,
  options?: Options<ModesOptions, OptionText> | null,
) => Promise<ModesResult<Equation>>;
/** Errors and orders for every combination of the swept values. A run that fails marks its row, and the others go on. */
export const converge = checkedConverge as Public<typeof checkedConverge>;
/** Observables, outflow, μ and invariants for every combination of the varied values. */
export const scan = checkedScan as <
  Text extends string = never,
  OptionText extends string = never,
  Equation extends AnyEquation = never,
>(
  problem: ProblemWith<Equation, Text>,
  options: Options<ScanOptions<Equation>, OptionText>,
) => Promise<{ rows: ScanRow<Equation>[]; means?: ScanMean[] }>;
/** The paper's projection P* of the initial data, unless the key `projection` asks for another. */
export const project = checkedProject as Public<typeof checkedProject>;
/** A flux's stability, its projection P*, the order to expect, and its frequencies. */
export const analyzeFlux = checkedAnalyzeFlux as Public<typeof checkedAnalyzeFlux>;
/** M and S of M c′ = i S c, the linear steady part of a problem. */
export const assemble = checkedAssemble as Public<typeof checkedAssemble>;
