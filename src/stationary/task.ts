/** What is to be found, and the mesh that the search starts on. */
import * as C from "../problem/expression/complex.ts";
import * as R from "../problem/expression/real.ts";
import { Scanner } from "../problem/features/scanner.ts";
import type { StationaryPlan } from "../problem/initial.ts";
import type { FieldProblem } from "../problem/problem.ts";
import { halved, RULE } from "./candidate.ts";
import type { Model } from "./equation.ts";

/** With the signs that make d positive, and at the start time. */
export interface Task {
  problem: FieldProblem;
  plan: StationaryPlan;
  model: Model;
  potential: R.Real;
  rate: R.Real;
}

/** Edges at the jumps of the terms, and cells that see their narrow features. */
export function firstEdges({ problem, plan, model, potential, rate }: Task): Float64Array {
  const [a, b] = problem.mesh.domain;
  const typical = R.substitute(rate, "s", R.constant(plan.mass / (b - a)));
  const scanners = [potential, typical, plan.guess ?? R.ZERO].map(
    (term) => new Scanner(C.real(term), { along: "x", across: {} }),
  );
  const breaks = scanners.flatMap((scanner) => scanner.breaks(a, b, 2000).map(({ at }) => at));
  const count = 8 + plan.nodes;
  const even = Array.from({ length: count }, (_, n) => a + ((b - a) * n) / count);
  const apart = even.filter((x) => x === a || breaks.every((at) => Math.abs(x - at) > (0.1 * (b - a)) / count));
  let edges: Float64Array = Float64Array.from([...apart, ...breaks, b])
    .sort()
    .filter((x, n, all) => x === b || all[n + 1] - x > 1e-12 * (b - a));
  edges[0] = a;
  for (const scanner of scanners) {
    // A high wall must not hide a low feature.
    const tolerance = Math.min(1e-6 * scanner.largest(a, b), model.dispersion / (b - a) ** 2);
    for (let count = 0; edges.length > count && edges.length < 4000; ) {
      const coarse = new Set(scanner.unresolvedCells(edges, RULE.degree + 1, tolerance, 2000));
      count = edges.length;
      edges = halved(edges, (cell) => coarse.has(cell));
    }
  }
  return edges;
}
