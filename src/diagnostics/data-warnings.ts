/** Warnings about the initial data, and about keys without effect. */
import type { Projected } from "../discrete/initial-data.ts";
import { brief, type Warning } from "../errors.ts";
import { SIDES } from "../problem/boundary.ts";
import * as C from "../problem/expression/complex.ts";
import * as R from "../problem/expression/real.ts";
import type { FieldProblem, Problem } from "../problem/problem.ts";
import { isCollocation } from "../problem/schedule.ts";
import type { Mesh } from "../space/mesh.ts";
import { originWarnings } from "./data-origin.ts";
import { UNDER_RESOLVED } from "./resolution.ts";

/** The mismatch at the ends, relative to the peak, that earns a warning. */
const END_MISMATCH = 1e-4;

function endWarnings(
  { boundary, schedule, tolerance }: FieldProblem,
  mesh: Mesh,
  { data, peak: density }: Projected,
): Warning[] {
  const peak = Math.sqrt(density);
  // From just inside, where data with a removable singularity or a jump at the end are still defined.
  const [a, b, inset] = [mesh.edges[0], mesh.edges[mesh.cells], 1e-10 * mesh.length];
  const ends = data.at(Float64Array.of(a + inset, b - inset));
  const gap = (side: number, [re, im]: ArrayLike<number> & Iterable<number>): number =>
    Math.hypot(ends[2 * side] - re, ends[2 * side + 1] - im);
  if (boundary.isPeriodic) {
    const jump = gap(0, ends.subarray(2));
    const message = `the initial data differ by ${brief(jump, 2)} between the periodic ends; widen the domain, or set boundary`;
    return jump > END_MISMATCH * peak ? [{ code: "periodic-mismatch", message }] : [];
  }
  return boundary.walls.flatMap(({ kind, data, isOpen }, side) => {
    if (isOpen) {
      const size = gap(side, [0, 0]);
      const message = `the initial data are ${brief(size, 2)} at the open ${SIDES[side]} end, and count as 0 beyond it; widen the domain`;
      return size > (tolerance ? 10 * tolerance : END_MISMATCH) * peak ? [{ code: "boundary-mismatch", message }] : [];
    }
    const sizeAt = R.evaluator([C.abs(data)]);
    const later = [0.3, 0.6, 0.9].map(
      (share) => sizeAt({ t: schedule.start + share * (schedule.end - schedule.start) })[0] || 0,
    );
    const jump = kind === "dirichlet" ? gap(side, R.evaluator(C.parts(data))({ t: schedule.start })) : 0;
    const message = `the initial data differ by ${brief(jump, 2)} from the Dirichlet value at the ${side ? "right" : "left"} end`;
    return jump > END_MISMATCH * (peak || Math.max(...later)) ? [{ code: "boundary-mismatch", message }] : [];
  });
}

/** How the data fail to continue smoothly round a periodic domain, if they do so at the level of the tolerance. */
export function mismatchAtEnds(
  { boundary, tolerance }: Problem,
  mesh: Mesh,
  { solution, peak }: Projected,
): string | null {
  if (!boundary.isPeriodic || !tolerance) return null;
  const [a, b] = [mesh.edges[0], mesh.edges[mesh.cells]];
  const inset = 1e-3 * Math.min(solution.edges[1] - a, b - solution.edges[solution.edges.length - 2]);
  const [left, inLeft, inRight, right] = [a, a + inset, b - inset, b].map((x) => solution.at(x));
  const value = Math.hypot(left.re - right.re, left.im - right.im);
  const slope =
    Math.hypot(inLeft.re - left.re - right.re + inRight.re, inLeft.im - left.im - right.im + inRight.im) / inset;
  const [what, jump] = value > slope * inset ? ["value", value] : ["slope", slope];
  return jump > 100 * tolerance * Math.sqrt(peak)
    ? `the ${what} of the data jumps by ${brief(jump, 1)} at the seam between the periodic ends`
    : null;
}

export function unusedKeys({ input, schedule: { step, method, stages } }: Problem): Warning[] {
  const choosesStages = isCollocation(method) && !stages;
  const keys = step ? (["tolerance", "maxStep"] as const).slice(Number(choosesStages)) : [];
  const unused = keys
    .filter((key) => input.time?.[key] !== undefined)
    .map((key) => ({ code: "unused-key", message: `time.${key} has no effect, because time.step fixes the steps` }));
  const isIdle = input.mesh?.maxCells !== undefined && input.tolerance === undefined;
  return isIdle
    ? [...unused, { code: "unused-key", message: "mesh.maxCells has no effect without tolerance" }]
    : unused;
}

export function dataWarnings(problem: FieldProblem, mesh: Mesh, projected: Projected): Warning[] {
  const warnings = [...projected.warnings, ...endWarnings(problem, mesh, projected), ...originWarnings(problem)];
  if (projected.unresolved > UNDER_RESOLVED) {
    const message = `the mesh misses ${brief(100 * projected.unresolved, 2)}% of the initial data in the L2 norm; raise ${problem.tolerance ? "mesh.maxCells" : "cells or degree, or set tolerance"}`;
    warnings.push({ code: "unresolved-initial-data", message });
  }
  const ofField = ({ code, message }: Warning): Warning => ({ code, message: `for ${problem.name}, ${message}` });
  return problem.fields.length > 1 ? warnings.map(ofField) : warnings;
}
