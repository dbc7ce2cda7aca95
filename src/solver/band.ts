/**
 * A seed below the tolerance is lost if the mesh cannot hold its wavenumber, or if a long implicit step damps it. Two runs that both
 * lose it agree, and are wrong. So `verify` keeps the cells and the steps short enough for the waves that can grow, seen or not,
 * and the errors of the steps small enough to bear being amplified.
 */
import type { Problem } from "../problem/problem.ts";
import { buildMesh } from "../space/mesh.ts";
import type { Band } from "./growth-watch.ts";

/** Below this, a tolerance gains nothing against rounding. */
export const TIGHTEST_TOLERANCE = 1e-14;
/** A band that would grow by more than e to this power over the whole run gets its first steps from check-stops.ts instead. */
const MOST_EXPONENT = 100;

/**
 * A polynomial of degree p misses (e hk/4p)ᵖ of a wave, and the square of that in its rate. So this width errs in the rate by the
 * tolerance.
 */
function widestCell({ degree }: Problem, tolerance: number, { wavenumber }: Band): number {
  return (((4 * degree) / Math.E) * tolerance ** (0.5 / degree)) / wavenumber;
}

/** About the time in which the band grows e times. It shrinks as a method of order 7 needs, so a check never has its run's steps. */
function longestStep({ schedule }: Problem, tolerance: number, { rate }: Band): number {
  return 3 * tolerance ** (1 / 7) * Math.max(1 / rate, Math.abs(schedule.end - schedule.start) / MOST_EXPONENT);
}

/** The coarsest mesh, with its cells halved in the stretch until none is too wide. Null if that takes too many. */
function edgesFor({ mesh }: Problem, [from, to]: Band["stretch"], widest: number): number[] | null {
  if (8 * (to - from) > widest * mesh.maxCells) return null;
  const inner = (left: number, right: number): number[] => {
    const middle = (left + right) / 2;
    const isWide = right - left > widest && right > from && left < to;
    return isWide ? [...inner(left, middle), middle, ...inner(middle, right)] : [];
  };
  const roots = [...buildMesh(mesh).edges];
  const edges = roots.flatMap((x, n) => (n ? [...inner(roots[n - 1], x), x] : x));
  return edges.length <= mesh.maxCells ? edges : null;
}

/** A problem that has a tolerance, made to hold a band. It is returned as it is if `mesh.maxCells` has no room for that. */
export function holding(problem: Problem, band: Band | null | undefined): Problem {
  const { tolerance, mesh, schedule } = problem;
  const edges = band && tolerance && edgesFor(problem, band.stretch, widestCell(problem, tolerance, band));
  if (!edges) return problem;
  // The mesh keeps its own tolerance, or it would follow every short wave of a faint noise.
  const ofSteps = Math.max(TIGHTEST_TOLERANCE, Math.min(schedule.tolerance, tolerance * Math.exp(-band.exponent)));
  return {
    ...problem,
    mesh: { ...mesh, edges, cells: edges.length - 1 },
    schedule: {
      ...schedule,
      maxStep: Math.min(schedule.maxStep, longestStep(problem, tolerance, band)),
      tolerance: ofSteps,
    },
    heldBand: JSON.stringify(band),
  };
}
