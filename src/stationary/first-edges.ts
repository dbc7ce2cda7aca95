/** The mesh that the search starts on. */
import { inputOf } from "../problem/equation/system.ts";
import * as C from "../problem/expression/complex.ts";
import * as R from "../problem/expression/real.ts";
import { Scanner } from "../problem/features/scanner.ts";
import { effectiveDispersion } from "../problem/field.ts";
import { halved, METHOD } from "./candidate.ts";
import { atStart } from "./members.ts";
import { type Model, typicalDensity } from "./model.ts";

/** Edges at the jumps of the terms, and cells that see their narrow features. */
export function firstEdges(model: Model): Float64Array {
  const { problem, fields, members } = model;
  const [a, b] = problem.mesh.domain;
  const density = R.constant(typicalDensity(fields[0]));
  const terms = members.flatMap(({ field, own, coupling }) => [
    atStart(field.potential.steady.re, problem),
    ...R.substituteAll([R.add(own, coupling)], (name) =>
      name === "s" || inputOf(name) !== undefined ? density : undefined,
    ),
    ...field.derivatives.map(({ inner }) => atStart(inner.re, problem)),
  ]);
  const scanners = [...new Set([...terms, ...fields.map(({ plan }) => plan.guess ?? R.ZERO)])]
    .filter((term) => R.dependsOn([term], "x"))
    .map((term) => new Scanner(C.real(term), { along: "x", across: {} }));
  const breaks = scanners.flatMap((scanner) => scanner.breaks(a, b, 2000).map(({ at }) => at));
  const count = 8 + Math.max(...fields.map(({ plan }) => plan.nodes));
  const even = Array.from({ length: count }, (_, n) => a + ((b - a) * n) / count);
  const apart = even.filter((x) => x === a || breaks.every((at) => Math.abs(x - at) > (0.1 * (b - a)) / count));
  let edges: Float64Array = Float64Array.from([...apart, ...breaks, b])
    .sort()
    .filter((x, n, all) => x === b || all[n + 1] - x > 1e-12 * (b - a));
  edges[0] = a;
  const dispersion = Math.min(...fields.map(({ field }) => effectiveDispersion(field, count / (b - a))));
  for (const scanner of scanners) {
    // A high wall must not hide a low feature.
    const tolerance = Math.min(1e-6 * scanner.largest(a, b), dispersion / (b - a) ** 2);
    for (let count = 0; edges.length > count && edges.length < 4000; ) {
      const coarse = new Set(scanner.unresolvedCells(edges, METHOD.degree + 1, tolerance, 2000));
      count = edges.length;
      edges = halved(model, edges, (cell) => coarse.has(cell));
    }
  }
  return edges;
}
