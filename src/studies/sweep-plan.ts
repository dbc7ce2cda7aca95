/** The runs of a sweep, in series along which one quantity is refined. */
import { InputError } from "../errors.ts";
import type { NumberInput, ProblemInput } from "../problem/input.ts";
import { withKey } from "../problem/override.ts";
import { type Problem, resolveProblem } from "../problem/problem.ts";
import { longestStepOf } from "../problem/schedule.ts";
import { toleranceOf } from "../solver/finer.ts";
import { buildMesh, isUniform, meanWidth } from "../space/mesh.ts";
import { estimateSeconds } from "./executor.ts";
import { type Measure, needsExact } from "./measure-names.ts";
import { hasExact } from "./one-run.ts";
import { type CheckedSweep, checkSweep, isSweptOverNothing, STEPPING_KEYS, type Sweep } from "./sweep-options.ts";
import type { Task } from "./tasks.ts";
import { dimensionsOf, distinct, variationsOf } from "./variations.ts";
import type { InPlaceOfFiles } from "./varied-data.ts";

export type Axis = "cells" | "step" | "degree" | "tolerance";

/** What the errors are measured against. Without an exact solution, that is the next finer run, if there is one. */
export type Reference = "exact" | "finer" | "none";

export interface Point {
  varied: Record<string, NumberInput>;
  problem: Problem;
  /** The widest cell. */
  h: number;
  /** The longest step; null if adaptive, or for a projection. */
  step: number | null;
  task: Task;
}

export interface SweepPlan {
  axis: Axis;
  /** Each from coarse to fine. */
  series: Point[][];
  reference: Reference;
  measures: readonly Measure[];
}

export function taskFor(problem: ProblemInput, kind: Task["kind"], keep: Task["keep"]): Task {
  return { kind, problem, keep, cost: estimateSeconds(resolveProblem(problem, kind === "solve"), kind) };
}

/** The problem that every row starts from. */
function baseOf(input: ProblemInput, { step, projection, auto }: CheckedSweep): ProblemInput {
  const keepsMethod = input.time?.method === "gauss";
  const replaced = auto ? STEPPING_KEYS.filter((key) => !(keepsMethod && key === "time.method")) : [];
  // Snapshots would cut the steps short, and a sweep has no use for them.
  const dropped = ["snapshots", ...(step ? ["time.tolerance"] : []), ...(input.time ? replaced : [])];
  const base = dropped.reduce((edited, key) => withKey(edited, key, undefined), input);
  return projection ? withKey(base, "projection", "flux") : base;
}

function referenceOf(problem: Problem, sweep: CheckedSweep, seriesLength: number): Reference {
  if (sweep.projection || hasExact(problem)) return "exact";
  const ofAll = problem.fields.length > 1 ? " for every field that evolves" : "";
  const lacking = sweep.measures.find(needsExact);
  if (lacking)
    throw new InputError(
      "measures",
      `${lacking} needs an exact solution${ofAll}, since it can be far smaller than the error of the next finer run`,
    );
  if (seriesLength > 1) return "finer";
  // A stationary state has its μ to show.
  if (problem.fields.some(({ initial }) => initial.kind === "stationary")) return "none";
  throw new InputError(
    "exact",
    `is needed${ofAll} to measure a single run; or sweep at least two cells, steps or degrees`,
    "missing-key",
  );
}

function fineness({ problem, step }: Point, axis: Axis): number {
  const coarseness = axis === "step" ? step : toleranceOf(problem);
  return axis === "cells" ? problem.mesh.cells : axis === "degree" ? problem.degree : 1 / (coarseness as number);
}

export function planSweep(input: ProblemInput, asked: Sweep, inPlaceOfFiles: InPlaceOfFiles): SweepPlan {
  const sweep = checkSweep(input, asked);
  const { degree, step, vary, projection, measures, auto } = sweep;
  const kind = projection ? "project" : "solve";
  const base = baseOf(input, sweep);
  const doublings = (own: number): number[] => [own, 2 * own, 4 * own, 8 * own];
  const cells = isSweptOverNothing(sweep)
    ? doublings(resolveProblem(inPlaceOfFiles(base), false).mesh.cells)
    : sweep.cells;
  // A run that is compared with itself would show a difference of 0.
  const varied = dimensionsOf(input, vary).map(distinct);
  const standard = [
    { name: "degree", key: "degree", values: degree },
    { name: "step", key: "time.step", values: step },
    { name: "cells", key: "cells", values: cells },
  ].map(distinct);
  const refined =
    [standard[2], standard[1], varied.find(({ key }) => key === "tolerance")].find(
      (dimension) => (dimension?.values?.length ?? 0) > 1,
    ) ?? standard[0];
  const axis = refined.name as Axis;

  // The refined quantity goes last, so that it varies fastest.
  const dimensions = [...[...varied, ...standard].filter((dimension) => dimension !== refined), refined];
  const length = refined.values?.length ?? 1;
  const points = variationsOf(base, dimensions, varied).map(({ problem: row, varied }): Point => {
    const edited = inPlaceOfFiles(row);
    const problem = resolveProblem(edited, !projection);
    const keep = projection || hasExact(problem) || length < 2 ? "nothing" : "solution";
    const h = isUniform(problem.mesh) ? meanWidth(problem.mesh) : buildMesh(problem.mesh).h;
    return {
      varied,
      problem,
      h,
      step: projection ? null : longestStepOf(problem, h),
      task: { kind, problem: edited, keep, measures, auto, cost: estimateSeconds(problem, kind, auto) },
    };
  });
  const series = Array.from({ length: points.length / length }, (_, n) =>
    points.slice(n * length, (n + 1) * length).sort((a, b) => fineness(a, axis) - fineness(b, axis)),
  );
  return { axis, series, reference: referenceOf(points[0].problem, sweep, length), measures };
}
