/** Scans: what a solve reports, against one or more parameters. */
import { InputError, type Warning } from "../errors.ts";
import { resolveForModes } from "../modes/question.ts";
import { asBoolean, asNumber, type Readers, readOptions, wrongType } from "../problem/arguments.ts";
import { orRefusal } from "../problem/expression/compile.ts";
import type { NumberInput, ProblemInput } from "../problem/input.ts";
import { LIMITS } from "../problem/limits.ts";
import { wholeNumber } from "../problem/numbers.ts";
import { fullKey, withKey } from "../problem/override.ts";
import { type Problem, resolveProblem } from "../problem/problem.ts";
import { quoted } from "../problem/suggest.ts";
import { type Executor, estimateSeconds, secondsForModes } from "./executor.ts";
import { meansOver, type ScanMean } from "./means.ts";
import type { Findings } from "./one-run.ts";
import type { Spectrum } from "./one-spectrum.ts";
import { ROW_OPTIONS, type RowOptions, runLocally, runRows } from "./study.ts";
import type { Outcome, Task } from "./tasks.ts";
import { asVary, type Dimension, dimensionsOf, distinct, type Vary, variationsOf } from "./variations.ts";
import { readVariedData, withSharedData } from "./varied-data.ts";

/** A run that failed has null for all that it would have found. */
export type ScanRow<Field extends string = string, Energy = number | null> = {
  [Key in keyof Findings]: Findings<Field, Energy>[Key] | null;
} & {
  /** These three come with the option `modes`. Such a row makes no run, and its error is the largest of a frequency. */
  frequencies?: Spectrum["frequencies"] | null;
  growthRate?: number | null;
  mu?: number | null;
  varied: Record<string, NumberInput>;
  steps: number | null;
  seconds: number | null;
  failure: string | null;
  warnings: Warning[];
};

export interface ScanOptions<Field extends string = string, Energy = number | null>
  extends RowOptions<ScanRow<Field, Energy>> {
  vary: Vary;
  /** As in `solve` or `modes`, for each row. */
  verify?: boolean;
  /** A varied key, such as `noise.seed`, over which the observables are also averaged. */
  mean?: string;
  /** So many frequencies are found for each row, with its growth rate, in place of a run. */
  modes?: number;
}

export interface ScanResult<Field extends string = string, Energy = number | null> {
  rows: ScanRow<Field, Energy>[];
  /** With `mean`, one for each combination of the other varied values. */
  means?: ScanMean[];
}

function asKey(value: unknown, path: string): string {
  if (typeof value !== "string") throw wrongType(path, "the name of a varied key", value);
  return value;
}

const SCAN_OPTIONS: Readers<ScanOptions> = {
  ...ROW_OPTIONS,
  vary: asVary,
  verify: asBoolean,
  mean: asKey,
  modes: asNumber,
};

const NO_FINDINGS: Record<keyof Findings, null> = {
  observables: null,
  invariants: null,
  outflow: null,
  stationary: null,
  fields: null,
  error: null,
  estimatedError: null,
  verified: null,
};

export function hasModes({ rows }: ScanResult): boolean {
  return rows[0].frequencies !== undefined;
}

const NO_SPECTRUM = { frequencies: null, growthRate: null, mu: null };

/** A row's problem with its defaults, or null if it is refused. */
export function resolvedRow(problem: ProblemInput, isOfModes: boolean): Problem | null {
  const resolved = orRefusal(() => (isOfModes ? resolveForModes(problem) : resolveProblem(problem)));
  return resolved instanceof InputError ? null : resolved;
}

/** `count` is that of the modes, if they are asked for. */
function taskOf(problem: ProblemInput, verify: boolean | undefined, count: number | undefined): Task {
  const resolved = resolvedRow(problem, !!count);
  // A value that the problem refuses fails its own row, and at no cost.
  const cost = !resolved ? 1e-6 : count ? secondsForModes(resolved, count) : estimateSeconds(resolved, "solve");
  const common = { problem, keep: "findings", cost } as const;
  if (count) return { kind: "modes", ...common, count, verify: verify ?? problem.tolerance !== undefined };
  return { kind: "solve", ...common, ...(verify && { verify }) };
}

function rowOf(varied: ScanRow["varied"], outcome: Outcome | undefined, isOfModes: boolean): ScanRow {
  const run = outcome && !("failure" in outcome) ? outcome : null;
  return {
    varied,
    ...NO_FINDINGS,
    ...run?.findings,
    ...(isOfModes && (run?.spectrum ?? NO_SPECTRUM)),
    steps: run && !isOfModes ? run.steps : null,
    seconds: run?.seconds ?? null,
    failure: outcome && "failure" in outcome ? outcome.failure : null,
    warnings: run?.warnings ?? [],
  };
}

/** The name under which the key `mean` is varied. */
function nameToAverage(input: ProblemInput, dimensions: readonly Dimension[], mean: string): string {
  const averaged = dimensions.find(({ key }) => key === fullKey(input, mean));
  if (!averaged) {
    const names = dimensions.map(({ name }) => name).join(", ");
    throw new InputError("mean", `expected one of the varied keys (${names}), found ${quoted(mean)}`);
  }
  const isVaried = dimensions.some(({ key }) => key.startsWith("observables"));
  if (!isVaried && !Object.keys(input.observables ?? {}).length)
    throw new InputError("mean", "averages the observables, and the problem has none; add the key observables");
  return averaged.name;
}

export async function scanOn(execute: Executor, given: ProblemInput, options: ScanOptions): Promise<ScanResult> {
  const { vary = {}, verify, mean } = options;
  const count = options.modes === undefined ? undefined : wholeNumber(options.modes, "modes", 1, LIMITS.cells);
  if (count && mean !== undefined)
    throw new InputError("mean", "averages the observables of runs, and a scan of modes makes none");
  const input = await withSharedData(given, vary);
  if (!Object.keys(vary).length)
    throw new InputError("vary", "expected a parameter or a key to vary, with its values", "missing-key");
  // A row that came twice would pass for an independent sample.
  const dimensions = dimensionsOf(input, vary).map((each) => (mean === undefined ? each : distinct(each)));
  const averaged = mean === undefined ? undefined : nameToAverage(input, dimensions, mean);
  // Snapshots would cut the steps short, and a scan has no use for them.
  const variations = variationsOf(withKey(input, "snapshots", undefined), dimensions);
  const withData = await readVariedData(input, vary);
  const tasks = variations.map(({ problem }) => taskOf(withData(problem), verify, count));
  const rowsOf = (outcomes: readonly (Outcome | undefined)[]): ScanRow[] =>
    variations.map(({ varied }, n) => rowOf(varied, outcomes[n], !!count));
  const rows = rowsOf(await runRows(tasks, execute, options, rowsOf));
  return averaged === undefined ? { rows } : { rows, means: meansOver(averaged, rows) };
}

/** Solves a problem for every combination of the varied values. A run that fails marks its row, and the others go on. */
export async function scan(problem: ProblemInput, ...rest: [options: ScanOptions]): Promise<ScanResult> {
  const options = readOptions(rest, SCAN_OPTIONS);
  return runLocally(options, (execute, callbacks) => scanOn(execute, problem, { ...options, ...callbacks }));
}
