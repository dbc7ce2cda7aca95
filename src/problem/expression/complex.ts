/** Complex arithmetic on pairs of real graphs. A real expression has the constant 0 as its imaginary part. */
import { Op } from "../../../assembly/abi.ts";
import * as R from "./real.ts";

export interface Expression {
  re: R.Real;
  im: R.Real;
}

export function real(re: R.Real): Expression {
  return { re, im: R.ZERO };
}

export function number(re: number, im = 0): Expression {
  return { re: R.constant(re), im: R.constant(im) };
}

/** A function of JavaScript, which takes up to three variables. */
export function called(callback: R.Callback, ...variables: R.Variable[]): Expression {
  const re: R.Real = { kind: "operation", op: Op.Call, args: variables.map(R.variable), nonNegative: false, callback };
  return { re, im: R.apply(Op.CallImaginary, re) };
}

export const ZERO = number(0);
export const ONE = number(1);
export const I = number(0, 1);

export function parts(z: Expression): R.Real[] {
  return [z.re, z.im];
}

export function isReal(z: Expression): boolean {
  return R.isZero(z.im);
}

export function isZero(z: Expression): boolean {
  return R.isZero(z.re) && R.isZero(z.im);
}

export function isConstant(z: Expression): boolean {
  return z.re.kind === "constant" && z.im.kind === "constant";
}

export function dependsOn(z: Expression, name: R.Variable): boolean {
  return R.dependsOn(parts(z), name);
}

export function map(z: Expression, change: (part: R.Real) => R.Real): Expression {
  return { re: change(z.re), im: change(z.im) };
}

export function substitute(z: Expression, replacement: (name: R.Variable) => R.Real | undefined): Expression {
  const [re, im] = R.substituteAll(parts(z), replacement);
  return { re, im };
}

export function add(a: Expression, b: Expression): Expression {
  return { re: R.add(a.re, b.re), im: R.add(a.im, b.im) };
}

export function sub(a: Expression, b: Expression): Expression {
  return { re: R.sub(a.re, b.re), im: R.sub(a.im, b.im) };
}

export function neg(z: Expression): Expression {
  return sub(ZERO, z);
}

export function conj(z: Expression): Expression {
  return { re: z.re, im: R.neg(z.im) };
}

export function mul(a: Expression, b: Expression): Expression {
  return { re: R.sub(R.mul(a.re, b.re), R.mul(a.im, b.im)), im: R.add(R.mul(a.re, b.im), R.mul(a.im, b.re)) };
}

export function select(test: R.Real, a: Expression, b: Expression): Expression {
  return { re: R.select(test, a.re, b.re), im: R.select(test, a.im, b.im) };
}

export function div(a: Expression, b: Expression): Expression {
  if (isReal(b)) return { re: R.div(a.re, b.re), im: isReal(a) ? R.ZERO : R.div(a.im, b.re) };
  // Scaled, so that |b|² cannot overflow.
  const size = real(R.apply(Op.Max, R.apply(Op.Abs, b.re), R.apply(Op.Abs, b.im)));
  const unit = div(b, size);
  const squaredNorm = R.add(R.mul(unit.re, unit.re), R.mul(unit.im, unit.im));
  const quotient = div(mul(div(a, size), conj(unit)), real(squaredNorm));
  return select(R.apply(Op.Equal, size.re, R.constant(Infinity)), div(a, size), quotient);
}

/** The same without the scales of its quotients. They cancel, but their derivatives would have switches. */
export function withoutScales(z: Expression): Expression {
  const scales = new Set<R.Real>();
  R.fold(parts(z), (node) => {
    const [size, limit] = node.kind === "operation" && node.op === Op.Equal ? node.args : [];
    if (size?.kind === "operation" && size.op === Op.Max && R.constantValue(limit) === Infinity) scales.add(size);
  });
  const [re, im] = R.fold<R.Real>(parts(z), (node, args) => (scales.has(node) ? R.ONE : R.rebuilt(node, args)));
  return { re, im };
}

export function abs(z: Expression): R.Real {
  return isReal(z) ? R.apply(Op.Abs, z.re) : R.apply(Op.Hypot, z.re, z.im);
}

export function arg(z: Expression): R.Real {
  return isReal(z) ? R.mul(R.less(z.re, R.ZERO), R.PI) : R.apply(Op.Atan2, z.im, z.re);
}

export function exp(z: Expression): Expression {
  return mul(real(R.apply(Op.Exp, z.re)), { re: R.apply(Op.Cos, z.im), im: R.apply(Op.Sin, z.im) });
}

/** The functions with a branch cut. Where the value must be real, they give NaN on the cut. */
export interface Branches {
  log(z: Expression): Expression;
  sqrt(z: Expression): Expression;
}

export const PRINCIPAL: Branches = {
  log: (z) => ({ re: R.apply(Op.Log, abs(z)), im: arg(z) }),
  sqrt(z) {
    const negative = R.less(z.re, R.ZERO);
    if (isReal(z)) {
      const root = R.apply(Op.Sqrt, abs(z));
      return select(negative, { re: R.ZERO, im: root }, real(root));
    }
    const half = R.constant(0.5);
    const larger = R.apply(Op.Sqrt, R.add(R.mul(half, abs(z)), R.mul(half, R.apply(Op.Abs, z.re))));
    const smaller = R.select(larger, R.div(R.mul(half, z.im), larger), R.ZERO);
    const upright = { re: R.apply(Op.Abs, smaller), im: R.select(R.less(z.im, R.ZERO), R.neg(larger), larger) };
    return select(negative, upright, { re: larger, im: smaller });
  },
};

export const REAL_ONLY: Branches = {
  log: (z) => (isReal(z) ? real(R.apply(Op.Log, z.re)) : PRINCIPAL.log(z)),
  sqrt: (z) => (isReal(z) ? real(R.apply(Op.Sqrt, z.re)) : PRINCIPAL.sqrt(z)),
};

function integerPower(base: Expression, exponent: number): Expression {
  if (exponent < 0) return integerPower(div(ONE, base), -exponent);
  if (exponent < 2) return exponent === 0 ? ONE : base;
  const half = integerPower(base, Math.floor(exponent / 2));
  return exponent % 2 ? mul(mul(half, half), base) : mul(half, half);
}

export function pow(base: Expression, exponent: Expression, branches: Branches): Expression {
  const power = isReal(exponent) ? R.exactValue(exponent.re) : undefined;
  const known = isReal(base) && !R.foldsWidely() ? R.constantValue(base.re) : undefined;
  if (power !== undefined) {
    if (known !== undefined && !Number.isNaN(known ** power)) return number(known ** power);
    if (Number.isSafeInteger(power)) return integerPower(base, power);
    if (Number.isSafeInteger(2 * power)) return integerPower(branches.sqrt(base), 2 * power);
  }
  return exp(mul(exponent, branches.log(base)));
}
