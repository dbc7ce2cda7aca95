/** Tests of the terms of a state's equations, by their values at scattered points. */
import * as C from "../problem/expression/complex.ts";
import * as R from "../problem/expression/real.ts";
import type { Problem } from "../problem/problem.ts";

export function atStart(term: R.Real, { schedule }: Problem): R.Real {
  return R.substitute(term, "t", R.constant(schedule.start));
}

/** Each point has its own positive inputs below 1. */
export function samples(terms: R.Real[], { mesh, fields, schedule }: Problem): number[][] {
  const [a, b] = mesh.domain;
  const at = R.evaluator(terms);
  return Array.from({ length: 99 }, (_, n) => {
    const scattered = (k: number): number => 0.1 + 0.8 * (((n + 1) * Math.sqrt(k + 2.1)) % 1);
    const inputs = fields.flatMap((_, k) => [
      [`s${k}`, scattered(k)],
      [`re${k}`, scattered(k)],
      [`im${k}`, scattered(k + 0.5)],
    ]);
    return at({ x: a + (b - a) * ((n * Math.SQRT2 + 0.5) % 1), t: schedule.start, ...Object.fromEntries(inputs) });
  });
}

export function agree(a: C.Expression, b: C.Expression, problem: Problem): boolean {
  return !samples([C.abs(C.sub(a, b)), C.abs(a)], problem).some(([gap, size]) => gap > 1e-9 * size + 1e-14);
}
