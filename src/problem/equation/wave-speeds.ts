/** Fields with no derivative of their own may still carry waves, by driving each other's slopes, as in n_t + v_x = 0, v_t + n_x = 0. */
import { derivativesAlong } from "../expression/calculus.ts";
import * as C from "../expression/complex.ts";
import * as R from "../expression/real.ts";
import type { EquationContext, System } from "./system.ts";

/**
 * For each such field i, the largest √|A_ij A_ji|, where A_ij is the coefficient of field j's slope in the equation of i; for the
 * others 0. The coefficients are those at the start, in the middle of the domain, where all fields vanish.
 */
export function waveSpeeds({ fields, auxiliaries }: System, { domain, start }: EquationContext): number[] {
  const coefficient = (z: C.Expression, input: number): number => {
    const slopes = derivativesAlong(C.parts(z), (name) => (name === `re${input}` ? R.ONE : undefined));
    return Math.hypot(...R.evaluator(slopes)({ x: (domain[0] + domain[1]) / 2, t: start })) || 0;
  };
  const ofSlope = (i: number, j: number): number =>
    auxiliaries.reduce(
      (sum, { kind, of }, n) =>
        kind === "derivative" ? sum + coefficient(fields[i].coupling, fields.length + n) * coefficient(of, j) : sum,
      0,
    );
  const bare = [...fields.keys()].filter((n) => fields[n].evolves && !fields[n].derivatives.length);
  return fields.map((_, i) => {
    const partners = bare.includes(i) ? bare.filter((j) => j !== i) : [];
    return Math.max(0, ...partners.map((j) => Math.sqrt(ofSlope(i, j) * ofSlope(j, i))).filter(Number.isFinite));
  });
}
