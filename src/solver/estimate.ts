/** The error of a run, as its distance from a finer one: the reference. */
import type { Warning } from "../errors.ts";
import type { Problem } from "../problem/problem.ts";
import { l2Distance } from "../space/common-mesh.ts";
import { onHalvedMesh, onMovingMesh, toleranceOf } from "./finer.ts";
import { refine } from "./refine.ts";
import type { SolveResult } from "./result.ts";

export interface Estimate {
  /** In the L2 norm at the end. Null if no reference gave a result. */
  error: number | null;
  /** The same for each field, in the problem's order. Empty if no reference gave a result. */
  ofFields: number[];
  /** What is wrong with the reference, if the figure is not to be trusted. */
  doubt: string | null;
}

export type SolveReference = (reference: Problem) => Promise<SolveResult>;

const MOST_REFERENCES = 3;
/** How much smaller than the error the reference's tolerance is chosen, and how much smaller it must turn out. */
const [PLANNED_MARGIN, LEAST_MARGIN] = [300, 20];
const [TIGHTEST, LOOSEST] = [1e-13, 1e-4];
/** These say that a run has missed a part of the problem. */
const UNRESOLVED = ["under-resolved", "unresolved-term", "unresolved-initial-data"];

export function unresolvedPart({ warnings }: SolveResult): Warning | undefined {
  return warnings.find(({ code }) => UNRESOLVED.includes(code));
}

/** Of what has left through open ends only the mass is known. An error e in a wave u changes that by up to 2‖u‖‖e‖. */
function distanceOutside({ outflow: a }: SolveResult, { outflow: b, largestNorm }: SolveResult): number {
  return (a && b && Math.hypot(a.left - b.left, a.right - b.right) / (2 * largestNorm)) || 0;
}

/** Over the fields that evolve. */
export function totalOf({ fields }: SolveResult, errors: readonly number[]): number {
  return Math.hypot(...Object.values(fields).map(({ evolves }, n) => (evolves ? errors[n] : 0)));
}

/** A reference, and what it says of the run. */
interface Comparison extends Omit<Estimate, "doubt"> {
  /** The error relative to the largest norm; before the first reference, a guess. */
  relative: number;
  /** Whether the next reference needs a mesh that moves. */
  moves: boolean;
  verdict: "trusted" | "too coarse" | "under-resolved";
}

/**
 * The reference is repeated where it proves too coarse for the error that it finds. With `referenceTolerance` there is
 * only one, which cannot tell apart the errors that are smaller than that.
 */
export async function estimateError(
  problem: Problem,
  run: SolveResult,
  solve: SolveReference,
  referenceTolerance?: number,
): Promise<Estimate> {
  async function compare({ relative: expected, moves }: Comparison): Promise<Comparison> {
    const tolerance = referenceTolerance ?? Math.min(LOOSEST, Math.max(TIGHTEST, expected / PLANNED_MARGIN));
    const reference = await solve(
      moves ? onMovingMesh(problem, run.cells.max, tolerance) : onHalvedMesh(problem, run.solution.edges, tolerance),
    );
    const ofFields = Object.entries(run.fields).map(([name, own]) =>
      l2Distance(own.solution, reference.fields[name].solution),
    );
    const error = Math.hypot(totalOf(run, ofFields), distanceOutside(run, reference));
    const relative = error / reference.largestNorm || 0;
    const found = { error, ofFields, relative, moves };
    if (moves && unresolvedPart(reference) && reference.resolution > Math.max(relative, 10 * tolerance) / 3)
      return { ...found, verdict: "under-resolved" };
    if (!moves && (unresolvedPart(reference) || reference.resolution > relative) && relative > LEAST_MARGIN * TIGHTEST)
      return { ...found, moves: true, verdict: "too coarse" };
    const isFineEnough = !!referenceTolerance || tolerance === TIGHTEST || relative >= LEAST_MARGIN * tolerance;
    return { ...found, verdict: isFineEnough ? "trusted" : "too coarse" };
  }

  const guess: Comparison = {
    error: null,
    ofFields: [],
    relative: Math.min(run.resolution, problem.schedule.step ? 1 : problem.schedule.tolerance),
    moves: !!toleranceOf(problem) || !!unresolvedPart(run),
    verdict: "too coarse",
  };
  const { last, failure } = await refine(guess, (last, { length }) =>
    last.verdict === "too coarse" && length <= MOST_REFERENCES ? compare(last) : null,
  );
  const doubts = { trusted: null, "too coarse": "did not settle", "under-resolved": "is under-resolved too" };
  return {
    error: last.error,
    ofFields: last.ofFields,
    doubt: failure ? `failed: ${failure.message}` : doubts[last.verdict],
  };
}

/** The run with its estimated error, and a warning wherever that figure could mislead. */
export function withEstimate(run: SolveResult, { error, doubt }: Estimate): SolveResult {
  const outcome = error === null ? "gives no estimate" : "gives only a rough estimate";
  const warnings = doubt
    ? [{ code: "uncertain-estimate", message: `the finer run ${outcome}, since it ${doubt}` }]
    : [];
  return { ...run, estimatedError: error, warnings: [...run.warnings, ...warnings] };
}
