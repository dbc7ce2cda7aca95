/**
 * A focusing f that grows like s² or faster can drive |u| to infinity in finite time. A mesh cannot follow that: the
 * peak stalls at the width of a cell, and the steps go on with a meaningless result. So it has to be recognised.
 */
import { evaluator } from "../problem/expression/real.ts";
import { l2Norm, type Solution } from "../space/solution.ts";
import type { Discretisation } from "./discretise.ts";
import type { Integrals } from "./invariants.ts";

export function canCollapse({ problem, peak }: Discretisation): boolean {
  const f = evaluator([problem.nonlinearity]);
  const [[lower], [higher]] = [1e6, 4e6].map((s) => f({ s: s * Math.max(1, peak) }));
  return problem.dispersion * lower > 0 && Math.abs(higher) >= 15.9 * Math.abs(lower);
}

/** A cheap first sign: the nonlinear energy has grown severalfold. */
export function isFocusing(initial: Integrals, nonlinear: number): boolean {
  return Math.abs(nonlinear) > 3 * Math.abs(initial.nonlinear);
}

/** The nonlinear energy balances the kinetic one, on a peak that the mesh no longer resolves. */
export function hasCollapsed(now: Integrals, solution: Solution): boolean {
  const highestModeShare = l2Norm(solution, solution.degree) / l2Norm(solution);
  return Math.abs(now.nonlinear) > 0.5 * Math.abs(now.quadratic) && highestModeShare > 0.1 / solution.degree;
}
