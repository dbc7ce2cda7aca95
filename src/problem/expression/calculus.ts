/** Exact derivatives of graphs, and the structure that the solver looks for in them. */
import { Op } from "../../../assembly/abi.ts";
import type { Expression } from "./complex.ts";
import { type Builder, operationOf } from "./operations.ts";
import {
  add,
  apply,
  constant,
  constantValue,
  div,
  fold,
  isZero,
  less,
  mul,
  neg,
  ONE,
  PI,
  type Real,
  select,
  sub,
  type Variable,
  ZERO,
} from "./real.ts";

const GRAPHS: Builder<Real> = { add, sub, mul, div, neg, less, select, apply, constant, pi: PI };

/** The derivatives along a direction, which is given by the slope of each variable. Those left out are 0. */
export function derivativesAlong(roots: readonly Real[], slopeOf: (name: Variable) => Real | undefined): Real[] {
  return fold<Real>(roots, (node, slopes) => {
    if (node.kind !== "operation") return (node.kind === "variable" && slopeOf(node.name)) || ZERO;
    return slopes.every(isZero) ? ZERO : operationOf(node.op).slope(GRAPHS, node, node.args, slopes);
  });
}

/** d/dx. That of a JavaScript function is unknown, and NaN. */
export function derivative(root: Real): Real {
  return derivativesAlong([root], (name) => (name === "x" ? ONE : ZERO))[0];
}

/** Past this degree, multiplying out could cancel digits that the factored form keeps. */
const MAX_POLYNOMIAL_DEGREE = 8;

function polynomialSum(a: Real[], b: Real[], combine: typeof add): Real[] {
  return Array.from({ length: Math.max(a.length, b.length) }, (_, n) => combine(a[n] ?? ZERO, b[n] ?? ZERO));
}

/** The coefficients of a polynomial in s, from the constant up, or null for anything else. They may hold x and t. */
export function powersOfDensity(root: Real): Real[] | null {
  return fold<Real[] | null>([root], (node, args) => {
    if (node.kind !== "operation") return node.kind === "variable" && node.name === "s" ? [ZERO, ONE] : [node];
    if (args.includes(null)) return null;
    if (args.every((arg) => arg?.length === 1)) return [node];
    const [a, b] = args as Real[][];
    if (node.op === Op.Neg) return a.map(neg);
    if (node.op === Op.Add || node.op === Op.Sub) return polynomialSum(a, b, node.op === Op.Add ? add : sub);
    if (node.op === Op.Div && b.length === 1) return a.map((c) => div(c, b[0]));
    if (node.op !== Op.Mul || a.length + b.length - 2 > MAX_POLYNOMIAL_DEGREE) return null;
    const shifted = (c: Real, power: number): Real[] => [...Array(power).fill(ZERO), ...b.map((term) => mul(c, term))];
    return a.reduce<Real[]>((sum, c, power) => polynomialSum(sum, shifted(c, power), add), []);
  })[0];
}

/** The same, if they are all numbers. */
export function polynomialCoefficients(root: Real): number[] | null {
  const values = powersOfDensity(root)?.map(constantValue);
  return values && !values.includes(undefined) ? (values as number[]) : null;
}

type Split = [free: Real, rest: Real];

/** Splits a sum into the terms that are free of some variables and the rest, multiplying out factors that are free. */
export function splitBy(z: Expression, isChosen: (name: Variable) => boolean): [free: Expression, rest: Expression] {
  const [re, im] = fold<Split>([z.re, z.im], (node, args) => {
    const isFree = node.kind === "variable" ? !isChosen(node.name) : args.every(([, rest]) => isZero(rest));
    if (isFree) return [node, ZERO];
    const [a, b] = args;
    const each = (combine: (part: number) => Real): Split => [combine(0), combine(1)];
    const op = node.kind === "operation" ? node.op : undefined;
    if (op === Op.Add) return each((part) => add(a[part], b[part]));
    if (op === Op.Sub) return each((part) => sub(a[part], b[part]));
    if (op === Op.Neg) return each((part) => neg(a[part]));
    if (op === Op.Mul && isZero(a[1])) return each((part) => mul(a[0], b[part]));
    if (op === Op.Mul && isZero(b[1])) return each((part) => mul(a[part], b[0]));
    if (op === Op.Div && isZero(b[1])) return each((part) => div(a[part], b[0]));
    return [ZERO, node];
  });
  return [
    { re: re[0], im: im[0] },
    { re: re[1], im: im[1] },
  ];
}
