/** A JavaScript function of x alone is read once for each mesh, so a run cannot follow a change in what it captures. */
import { brief, InputError } from "../errors.ts";
import * as C from "../problem/expression/complex.ts";
import { evaluator } from "../problem/expression/real.ts";
import type { Problem } from "../problem/problem.ts";

/** Half spread over the domain, and half where the mesh is fine. */
const PROBES = 128;

/** Returns a check that a steady potential still has the values that it has now. `edges` are those of the mesh. */
export function watchSteadyFunction({ input, fields, schedule }: Problem, edges: Float64Array): () => void {
  const { steady } = fields[0].potential;
  if (typeof input.potential !== "function" || C.isZero(steady)) return () => {};
  const cells = edges.length - 1;
  const points = Array.from({ length: PROBES }, (_, n) => {
    const share = ((n + 1) * Math.SQRT2) % 1;
    if (n % 2) return edges[0] + share * (edges[cells] - edges[0]);
    const cell = Math.floor(share * cells);
    return edges[cell] + (share * cells - cell) * (edges[cell + 1] - edges[cell]);
  });
  const valueAt = evaluator(C.parts(steady));
  const known = points.map((x) => valueAt({ x, t: schedule.start }));
  return () => {
    const changed = points.find((x, n) =>
      valueAt({ x, t: schedule.start }).some((part, m) => !Object.is(part + 0, known[n][m] + 0)),
    );
    if (changed === undefined) return;
    throw new InputError(
      "potential",
      `the function has changed at x = ${brief(changed)}, but one of x alone is taken as steady; call solver.update() after a change, or declare it with x and t`,
    );
  };
}
