/** The functions and operators of the expression language, in forms that stay finite wherever their value is. */
import { Op } from "../../../assembly/abi.ts";
import type { Branches, Expression } from "./complex.ts";
import * as C from "./complex.ts";
import { jacobi, quarterPeriod } from "./elliptic.ts";
import { OPERATIONS, type Operation } from "./operations.ts";
import * as R from "./real.ts";

export interface Definition {
  /** The least and the most arguments. */
  arity: readonly [number, number];
  /** How many leading arguments must be real. */
  realArguments: number;
  /** What else is wrong with the arguments, if anything. */
  fault?(args: Expression[]): string | undefined;
  build(args: Expression[], branches: Branches): Expression;
}

type Unary = (z: Expression, branches: Branches) => Expression;

function unary(build: Unary): Definition {
  return { arity: [1, 1], realArguments: 0, build: ([z], branches) => build(z, branches) };
}

function binary(build: (a: Expression, b: Expression, branches: Branches) => Expression): Definition {
  return { arity: [2, 2], realArguments: 0, build: ([a, b], branches) => build(a, b, branches) };
}

function ofReals(count: number, build: (...args: R.Real[]) => R.Real): Definition {
  return { arity: [count, count], realArguments: count, build: (args) => C.real(build(...args.map((z) => z.re))) };
}

function extreme(op: Op): Definition {
  const build = (args: Expression[]): Expression => C.real(args.map((z) => z.re).reduce((a, b) => R.apply(op, a, b)));
  return { arity: [2, Infinity], realArguments: Infinity, build };
}

const timesI = (z: Expression): Expression => C.mul(C.I, z);
const overI = (z: Expression): Expression => C.mul(C.number(0, -1), z);
const not = (a: R.Real): R.Real => R.apply(Op.Equal, a, R.ZERO);
const floor = (a: R.Real): R.Real => R.apply(Op.Floor, a);
const realSign = (a: R.Real): R.Real => R.sub(R.less(R.ZERO, a), R.less(a, R.ZERO));

/** p cos b + i q sin b, for z = a + ib. */
function mixed(z: Expression, p: R.Real, q: R.Real): Expression {
  return { re: R.mul(p, R.apply(Op.Cos, z.im)), im: R.mul(q, R.apply(Op.Sin, z.im)) };
}

const sinh = (z: Expression): Expression => mixed(z, R.apply(Op.Sinh, z.re), R.apply(Op.Cosh, z.re));
const cosh = (z: Expression): Expression => mixed(z, R.apply(Op.Cosh, z.re), R.apply(Op.Sinh, z.re));

// sinh z, cosh z and 1, each over cosh a: all three are bounded.
const scaledSinh = (z: Expression): Expression => mixed(z, R.apply(Op.Tanh, z.re), R.ONE);
const scaledCosh = (z: Expression): Expression => mixed(z, R.ONE, R.apply(Op.Tanh, z.re));
const scaledOne = (z: Expression): Expression => C.real(R.apply(Op.Sech, z.re));

const tanh = (z: Expression): Expression => C.div(scaledSinh(z), scaledCosh(z));
const coth = (z: Expression): Expression => C.div(scaledCosh(z), scaledSinh(z));
const sech = (z: Expression): Expression => C.div(scaledOne(z), scaledCosh(z));
const csch = (z: Expression): Expression => C.div(scaledOne(z), scaledSinh(z));

// The inverse functions follow Kahan, "Branch cuts for complex elementary functions" (1987).
const asin: Unary = (z, { sqrt }) => {
  const [below, above] = [sqrt(C.sub(C.ONE, z)), sqrt(C.add(C.ONE, z))];
  return { re: R.apply(Op.Atan2, z.re, C.mul(below, above).re), im: R.apply(Op.Asinh, C.mul(C.conj(below), above).im) };
};

const acosh: Unary = (z, { sqrt }) => {
  const [below, above] = [sqrt(C.sub(z, C.ONE)), sqrt(C.add(z, C.ONE))];
  const angle = R.isZero(below.im) ? R.ZERO : R.mul(R.constant(2), R.apply(Op.Atan2, below.im, above.re));
  return { re: R.apply(Op.Asinh, C.mul(C.conj(below), above).re), im: angle };
};

const atanh: Unary = (z, { log }) => C.mul(C.number(0.5), C.sub(log(C.add(C.ONE, z)), log(C.sub(C.ONE, z))));

const logarithm = (base: number): Definition =>
  unary((z, { log }) => C.div(log(z), C.real(R.apply(Op.Log, R.constant(base)))));

/** The last argument is the parameter m. */
function elliptic(count: number, build: (...args: R.Real[]) => R.Real): Definition {
  const fault = (args: Expression[]): string | undefined => {
    const m = R.constantValue(args[count - 1].re);
    if (m === undefined) return "needs a constant parameter m";
    return m >= 0 && m < 1 ? undefined : `needs a parameter with 0 ≤ m < 1, but m is ${m}`;
  };
  return { ...ofReals(count, build), fault };
}

/** Whatever a problem names may take the name of one of these, and hides it. So a new one breaks no problem. */
export const SPECIAL_FUNCTIONS = new Map<string, Definition>([
  ...Object.entries<Operation>(OPERATIONS)
    .filter(([, { isSpecial }]) => isSpecial)
    .map(([name, { op, value }]) => [name, ofReals(value.length, (...args) => R.apply(op, ...args))] as const),
  ...(["sn", "cn", "dn"] as const).map((name) => [name, elliptic(2, (x, m) => jacobi(x, m)[name])] as const),
  ["ellipk", elliptic(1, quarterPeriod)],
]);

export const FUNCTIONS = new Map<string, Definition>(
  Object.entries({
    exp: unary(C.exp),
    log: unary((z, { log }) => log(z)),
    ln: unary((z, { log }) => log(z)),
    log2: logarithm(2),
    log10: logarithm(10),
    sqrt: unary((z, { sqrt }) => sqrt(z)),
    pow: binary(C.pow),
    sin: unary((z) => (C.isReal(z) ? C.real(R.apply(Op.Sin, z.re)) : overI(sinh(timesI(z))))),
    cos: unary((z) => cosh(timesI(z))),
    tan: unary((z) => overI(tanh(timesI(z)))),
    cot: unary((z) => timesI(coth(timesI(z)))),
    sec: unary((z) => sech(timesI(z))),
    csc: unary((z) => timesI(csch(timesI(z)))),
    sinh: unary(sinh),
    cosh: unary(cosh),
    tanh: unary(tanh),
    coth: unary(coth),
    sech: unary(sech),
    csch: unary(csch),
    asin: unary(asin),
    acos: unary((z, branches) => C.sub(C.real(R.div(R.PI, R.constant(2))), asin(z, branches))),
    atan: unary((z) => (C.isReal(z) ? C.real(R.apply(Op.Atan2, z.re, R.ONE)) : overI(atanh(timesI(z), C.PRINCIPAL)))),
    asinh: unary((z) => (C.isReal(z) ? C.real(R.apply(Op.Asinh, z.re)) : overI(asin(timesI(z), C.PRINCIPAL)))),
    acosh: unary(acosh),
    atanh: unary(atanh),
    atan2: ofReals(2, (y, x) => R.apply(Op.Atan2, y, x)),
    ...Object.fromEntries(SPECIAL_FUNCTIONS),
    abs: unary((z) => C.real(C.abs(z))),
    arg: unary((z) => C.real(C.arg(z))),
    conj: unary(C.conj),
    re: unary((z) => C.real(z.re)),
    im: unary((z) => C.real(z.im)),
    sign: ofReals(1, realSign),
    floor: ofReals(1, floor),
    ceil: ofReals(1, (a) => R.neg(floor(R.neg(a)))),
    round: ofReals(1, (a) => R.mul(realSign(a), floor(R.add(R.apply(Op.Abs, a), R.constant(0.5))))),
    min: extreme(Op.Min),
    max: extreme(Op.Max),
    mod: ofReals(2, (a, b) => R.sub(a, R.mul(b, floor(R.div(a, b))))),
    if: { arity: [3, 3], realArguments: 1, build: ([test, a, b]) => C.select(test.re, a, b) } satisfies Definition,
  }),
);

/** By their symbols. A power is the function pow. */
export const OPERATORS = new Map<string, Definition>(
  Object.entries({
    "+": binary(C.add),
    "-": binary(C.sub),
    "*": binary(C.mul),
    "/": binary(C.div),
    negative: unary(C.neg),
    "<": ofReals(2, R.less),
    ">": ofReals(2, (a, b) => R.less(b, a)),
    "<=": ofReals(2, (a, b) => not(R.less(b, a))),
    ">=": ofReals(2, (a, b) => not(R.less(a, b))),
    "==": ofReals(2, (a, b) => R.apply(Op.Equal, a, b)),
    "!=": ofReals(2, (a, b) => not(R.apply(Op.Equal, a, b))),
    and: ofReals(2, (a, b) => not(R.add(not(a), not(b)))),
    or: ofReals(2, (a, b) => not(R.mul(not(a), not(b)))),
    not: ofReals(1, not),
  }),
);
