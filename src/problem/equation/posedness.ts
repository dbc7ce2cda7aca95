/** Refuses linear terms under which short waves grow without bound. */
import { brief } from "../../errors.ts";
import { variableNames } from "../expression/compile.ts";
import * as C from "../expression/complex.ts";
import * as R from "../expression/real.ts";
import { Scanner } from "../features/scanner.ts";
import type { DerivativeTerm, EquationContext } from "./system.ts";

const POINTS = { x: 256, t: 64 };
const MOST_BREAKS = 64;
/** A smaller share of a coefficient is rounding, as in the imaginary part of exp(iπ). */
const ROUNDING = 1e-14;
/** What the midpoint rule may leave of a mean that is 0, as a share of the mean modulus, if the function jumps. */
const QUADRATURE = 4 / POINTS.x;

/** Under i u_t + c ∂ᵖu = 0, e^{ikx} grows at the rate Re(iᵖ⁺¹ c) kᵖ. This is that factor of kᵖ. */
function growthOf({ re, im }: C.Expression, order: number): R.Real {
  return [R.neg(re), im, re, R.neg(im)][(order - 1) % 4];
}

/** Even points, and one between any two breaks, so that a short piece has its sample too. */
function samples(coefficients: C.Expression[], along: "x" | "t", context: EquationContext): [number[], number[]] {
  const across = { x: context.domain, t: [context.start, context.end] as const };
  const [from, to] = across[along];
  const varying = coefficients.filter((z) => C.dependsOn(z, along));
  const count = varying.length > 0 && from !== to ? POINTS[along] : 1;
  const even = Array.from({ length: count }, (_, n) => from + ((to - from) * (n + 0.5)) / count);
  if (count === 1) return [even, []];
  const breaks = varying.flatMap((z) => new Scanner(z, { along, across }).breaks(from, to, MOST_BREAKS));
  const ends = [from, to, ...breaks.map(({ at }) => at)].sort((a, b) => a - b);
  return [even, ends.slice(1).map((end, n) => (ends[n] + end) / 2)];
}

/**
 * The highest order that grows or decays at all must be even, and decay. A growing first order is let pass beside
 * dispersion, where a factor exp(∫ c₁/2c₂ dx) takes it away: between walls, or on a ring if that factor is periodic.
 */
export function illPosedTerm<Term extends DerivativeTerm>(
  terms: readonly Term[],
  context: EquationContext,
): { term: Term; reason: string } | undefined {
  const productOf = ({ outer, inner }: Term): C.Expression => C.mul(outer, inner);
  const ofOrder = (order: number): Term[] => terms.filter((term) => term.order === order);
  const orders = Array.from({ length: Math.max(0, ...terms.map(({ order }) => order)) }, (_, n) => n + 1);
  const coefficients = orders.map((order) => ofOrder(order).map(productOf).reduce(C.add, C.ZERO));
  const growths = coefficients.map((z, n) => growthOf(z, n + 1));
  if (growths.every(R.isZero)) return undefined;

  const evaluate = R.evaluator([...growths, ...coefficients.map(C.abs)]);
  const direction = context.end < context.start ? -1 : 1;
  const fault = (order: number, at: { x: number; t: number }, what: string): { term: Term; reason: string } => {
    const names = variableNames(context.parameters);
    const places = (["x", "t"] as const)
      .filter((name) => C.dependsOn(coefficients[order - 1], name))
      .map((name) => ` at ${names[name]} = ${brief(at[name], 3)}`);
    const rateOf = (term: Term): number => direction * R.evaluator([growthOf(productOf(term), order)])(at)[0];
    const harm = (term: Term): number => (order % 2 ? Math.abs(rateOf(term)) : rateOf(term));
    const [term] = ofOrder(order).sort((a, b) => harm(b) - harm(a));
    const reason = `the equation is ill posed: short waves grow without bound${places.join(" and")}, since ${what}`;
    return { term, reason };
  };
  const backward = `this term diffuses backward${direction < 0 ? " when the run goes backward" : ""}; check its sign`;
  const uncontrolled = "no higher derivative damps what this term amplifies; check for a missing or extra i";

  const [even, between] = samples(coefficients, "x", context);
  for (const t of samples(coefficients, "t", context).flat()) {
    let [mean, size, isDamped] = [0, 0, false];
    for (const [n, x] of [...even, ...between].entries()) {
      const values = evaluate({ x, t });
      const [rates, moduli] = [values.slice(0, orders.length), values.slice(orders.length)];
      const order = orders.findLast((p) => Math.abs(rates[p - 1]) > ROUNDING * moduli[p - 1]);
      if (order && order % 2 === 0) {
        if (direction * rates[order - 1] > 0) return fault(order, { x, t }, backward);
        isDamped = true;
      } else if (order) {
        const dispersion = moduli.slice(1).findLast((modulus) => modulus > 0);
        if (order > 1 || !dispersion) return fault(order, { x, t }, uncontrolled);
        if (n >= even.length) continue;
        mean += rates[0] / dispersion;
        size += Math.abs(rates[0] / dispersion);
      }
    }
    if (context.periodic && !isDamped && Math.abs(mean) > QUADRATURE * size) {
      const x = even.find((x) => evaluate({ x, t })[0] * mean > 0) as number;
      return fault(1, { x, t }, uncontrolled);
    }
  }
  return undefined;
}
