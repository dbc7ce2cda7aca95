/** The operators that an equation's fields and derivatives need. */
import { floats } from "../problem/equation/floating.ts";
import * as C from "../problem/expression/complex.ts";
import * as R from "../problem/expression/real.ts";
import type { FieldPlan } from "../problem/field.ts";
import type { Settings } from "../problem/problem.ts";
import { type Operator, scaled } from "./operator.ts";

/**
 * The side from which a follower's equation must be marched, or 0 if it is a problem with two ends. It is causal if all
 * its free solutions e^{λx} die out in one direction, as Raman's response does.
 */
function causalSide({ terms, reaction, radial }: Operator, { mesh: { domain }, schedule }: Settings): number {
  const ofOrder = (order: number): C.Expression =>
    terms.reduce((sum, term) => (term.order === order ? C.add(sum, C.mul(term.outer, term.inner)) : sum), C.ZERO);
  const [c, b, a] = [reaction, ofOrder(1), ofOrder(2)];
  const root = C.PRINCIPAL.sqrt(C.sub(C.mul(b, b), C.mul(C.number(4), C.mul(a, c))));
  const roots = C.isZero(a)
    ? [C.neg(C.div(c, b))]
    : [C.add, C.sub].map((combine) => C.div(combine(C.neg(b), root), C.add(a, a)));
  const rates = R.evaluator(roots.map(({ re }) => re))({ x: 0.382 * domain[0] + 0.618 * domain[1], t: schedule.start });
  if (C.isZero(a)) return rates[0] > 0 ? 1 : -1;
  return !radial && rates[0] * rates[1] > 0 ? Math.sign(rates[0]) : 0;
}

/** H of i u_t + Hu = …: the derivative terms less the steady V. A follower has all of its V in it. */
export function hamiltonianOf(settings: Settings, { evolves, derivatives, potential }: FieldPlan): Operator {
  const { degree, radial, schedule } = settings;
  const reaction = C.neg(evolves ? potential.steady : C.add(potential.steady, potential.varying));
  return { terms: derivatives, reaction, degree, radial, leaning: { direction: schedule.direction } };
}

/** L = iH for a field that evolves. A follower solves −Hu = coupling − g. */
export function operatorOf(settings: Settings, field: FieldPlan): Operator {
  const operator = hamiltonianOf(settings, field);
  if (!field.evolves)
    return { ...operator, leaning: { side: causalSide(operator, settings) }, isPinned: floats(field, settings.radial) };
  return { ...scaled(operator, C.I), viscosity: settings.schedule.direction * field.waveSpeed };
}
