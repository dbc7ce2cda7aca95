/**
 * Jacobi's elliptic functions of a constant parameter m = k², built from sin and cos. So they share the kernels,
 * derivatives, bounds and extended precision of those.
 *
 * Landen's descending transformation (DLMF 22.7.1–3) goes from the modulus k to κ = (1 − k′)/(1 + k′), where k′² = 1 − k².
 * With S, C and D the functions of x/(1 + κ) for the modulus κ,
 *
 *     sn x = (1 + κ) S/(1 + κS²),      cn x = C D/(1 + κS²),      dn x = (1 − κS²)/(1 + κS²),      K(k) = (1 + κ) K(κ).
 *
 * The moduli fall quadratically. Once one vanishes to rounding, S, C and D are sin, cos and 1, and K is π/2.
 */
import { Op } from "../../../assembly/abi.ts";
import { add, apply, constant, constantValue, div, foldsWidely, mul, ONE, PI, type Real, sub } from "./real.ts";

interface Descent {
  /** κ, and 1 − κ without cancellation. */
  modulus: Real;
  gap: Real;
}

const square = (a: Real): Real => mul(a, a);

function descents(m: Real): Descent[] {
  const negligible = foldsWidely() ? 1e-33 : 1e-17;
  const found: Descent[] = [];
  let [parameter, complement] = [m, sub(ONE, m)];
  while ((constantValue(parameter) as number) > negligible) {
    const coModulus = apply(Op.Sqrt, complement);
    const sum = add(ONE, coModulus);
    const [modulus, gap] = [div(parameter, square(sum)), div(add(coModulus, coModulus), sum)];
    found.push({ modulus, gap });
    [parameter, complement] = [square(modulus), mul(gap, add(ONE, modulus))];
  }
  return found;
}

/** K(m)/K(0) */
function stretchOf(steps: readonly Descent[]): Real {
  return steps.reduce((product, { modulus }) => mul(product, add(ONE, modulus)), ONE);
}

/** K(m), for a constant 0 ≤ m < 1. */
export function quarterPeriod(m: Real): Real {
  return mul(div(PI, constant(2)), stretchOf(descents(m)));
}

/** For a constant 0 ≤ m < 1. */
export function jacobi(x: Real, m: Real): Record<"sn" | "cn" | "dn", Real> {
  const steps = descents(m);
  const angle = div(x, stretchOf(steps));
  let [sn, cn, dn] = [apply(Op.Sin, angle), apply(Op.Cos, angle), ONE];
  for (const { modulus, gap } of steps.reverse()) {
    const divisor = add(ONE, mul(modulus, square(sn)));
    // 1 − κS² = (1 − κ) + κC², which keeps its digits where dn is small.
    const dividend = add(gap, mul(modulus, square(cn)));
    [sn, cn, dn] = [mul(add(ONE, modulus), sn), mul(cn, dn), dividend].map((part) => div(part, divisor));
  }
  return { sn, cn, dn };
}
