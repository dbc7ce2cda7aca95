/** A field's potential as curves. The playground draws from these too. */
import * as C from "../../problem/expression/complex.ts";
import * as R from "../../problem/expression/real.ts";
import type { FieldPlan } from "../../problem/field.ts";
import type { Range } from "./outline.ts";

export interface PotentialCurve {
  label: string;
  values: number[];
}

/** The share of a radial plot, next to the centre, in which a potential such as 1/r would flatten all the rest. */
const CORE = 0.02;

/** Re V and Im V at ascending points, as far as they vary along x. */
export function potentialCurves(
  field: FieldPlan,
  points: ArrayLike<number>,
  t: number,
  isRadial: boolean,
): PotentialCurve[] {
  const potential = C.add(field.potential.steady, field.potential.varying);
  const core = isRadial ? CORE * points[points.length - 1] : -Infinity;
  return C.parts(potential).flatMap((part, n) => {
    if (!R.dependsOn([part], "x")) return [];
    const at = R.evaluator([part]);
    const values = Array.from(points, (x) =>
      x < core && !Number.isFinite(at({ x: 0, t })[0]) ? NaN : at({ x, t })[0],
    );
    return { label: C.isReal(potential) ? "V" : `${n ? "Im" : "Re"} V`, values };
  });
}

/** The middles of equal parts. */
export function evenPoints([from, to]: Range, count: number): number[] {
  return Array.from({ length: count }, (_, n) => from + ((to - from) * (n + 0.5)) / count);
}
