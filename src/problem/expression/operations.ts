/**
 * The operations of real graphs. A row holds all that folding, calculus and the scanner of features know of a function.
 * The kernels compute it under its code, and extended/ under its name. Only arithmetic and the switches, which have no
 * `reach`, are also known to the scanner by name.
 */
import { Op } from "../../../assembly/abi.ts";
import { erf, erfc } from "../../../assembly/expression/error-function.ts";
import {
  errorFunctionReach,
  heightOf,
  hyperbolicReach,
  logReachOf,
  logReachOfSum,
  type Neighbourhood,
  type Reach,
  sechReach,
  times,
  waveReach,
} from "./reach.ts";

/** What a derivative is built with. */
export interface Builder<T> extends Record<"add" | "sub" | "mul" | "div" | "less", (a: T, b: T) => T> {
  neg(a: T): T;
  select(test: T, whenTrue: T, whenFalse: T): T;
  apply(op: Op, ...args: T[]): T;
  constant(value: number): T;
  pi: T;
}

export interface Operation {
  op: Op;
  value: (...args: number[]) => number;
  /** The chain rule: the derivative of the value f, from the operands and their derivatives. */
  slope<T>(g: Builder<T>, f: T, args: readonly T[], slopes: readonly T[]): T;
  /** "kept" is not negative if no operand is. */
  sign?: "never negative" | "kept";
  /** It gives the range over an interval. A valley rises with |a|, and a peak falls. Without one, the range is everything. */
  shape?: "rising" | "rising from 0" | "falling" | "valley" | "peak" | "wave";
  /** Where a wave of period 2π has its crest, in turns. */
  crest?: number;
  /** Far from 0, it overflows or vanishes, or it levels off on both sides of a step. */
  tails?: "exponential" | "level";
  branchesAtZero?: true;
  reach?(at: Neighbourhood): Reach;
  /** Users may call it by this name, with as many real arguments as `value` declares. Others are in functions.ts. */
  isSpecial?: true;
}

/** Math.hypot, which is slow, only where the squares leave the range of doubles. */
export function modulus(a: number, b: number): number {
  if (b === 0) return Math.abs(a);
  const square = a * a + b * b;
  return square > 1e-290 && square < 1e290 ? Math.sqrt(square) : Math.hypot(a, b);
}

const flat: Operation["slope"] = (g) => g.constant(0);

/** (c/√π) exp(−a²) da */
const gaussianSlope =
  (c: number): Operation["slope"] =>
  (g, _, [a], [da]) =>
    g.mul(g.mul(g.div(g.constant(c), g.apply(Op.Sqrt, g.pi)), g.apply(Op.Exp, g.neg(g.mul(a, a)))), da);

export const OPERATIONS = {
  add: { op: Op.Add, value: (a, b) => a + b, slope: (g, _, __, [da, db]) => g.add(da, db), sign: "kept" },
  sub: { op: Op.Sub, value: (a, b) => a - b, slope: (g, _, __, [da, db]) => g.sub(da, db) },
  mul: {
    op: Op.Mul,
    value: (a, b) => a * b,
    slope: (g, _, [a, b], [da, db]) => g.add(g.mul(da, b), g.mul(a, db)),
    sign: "kept",
  },
  div: {
    op: Op.Div,
    value: (a, b) => a / b,
    slope: (g, f, [, b], [da, db]) => g.div(g.sub(da, g.mul(f, db)), b),
    sign: "kept",
  },
  neg: { op: Op.Neg, value: (a) => -a, slope: (g, _, __, [da]) => g.neg(da), shape: "falling" },
  abs: {
    op: Op.Abs,
    value: Math.abs,
    slope: (g, _, [a], [da]) => g.mul(g.sub(g.less(g.constant(0), a), g.less(a, g.constant(0))), da),
    sign: "never negative",
    shape: "valley",
  },
  min: {
    op: Op.Min,
    value: (a, b) => Math.min(a, b),
    slope: (g, _, [a, b], [da, db]) => g.select(g.less(b, a), db, da),
    sign: "kept",
    shape: "rising",
  },
  max: {
    op: Op.Max,
    value: (a, b) => Math.max(a, b),
    slope: (g, _, [a, b], [da, db]) => g.select(g.less(a, b), db, da),
    shape: "rising",
  },
  floor: { op: Op.Floor, value: Math.floor, slope: flat, sign: "kept", shape: "rising" },
  less: { op: Op.Less, value: (a, b) => (a < b ? 1 : 0), slope: flat, sign: "never negative" },
  equal: { op: Op.Equal, value: (a, b) => (a === b ? 1 : 0), slope: flat, sign: "never negative" },
  select: {
    op: Op.Select,
    value: (a, b, c) => (a !== 0 ? b : c),
    slope: (g, _, [a], [, db, dc]) => g.select(a, db, dc),
  },
  atan2: {
    op: Op.Atan2,
    value: Math.atan2,
    slope: (g, _, [a, b], [da, db]) => g.div(g.sub(g.mul(b, da), g.mul(a, db)), g.add(g.mul(a, a), g.mul(b, b))),
  },
  hypot: {
    op: Op.Hypot,
    value: modulus,
    slope: (g, f, [a, b], [da, db]) => g.div(g.add(g.mul(a, da), g.mul(b, db)), f),
    sign: "never negative",
    shape: "valley",
    branchesAtZero: true,
  },
  sqrt: {
    op: Op.Sqrt,
    value: Math.sqrt,
    slope: (g, f, _, [da]) => g.div(da, g.add(f, f)),
    sign: "never negative",
    shape: "rising from 0",
    branchesAtZero: true,
    reach: ({ d, log, h, distance, least, size }) => ({
      reach: distance === 0 ? Math.sqrt(d) : size * Math.expm1(log / 2),
      logReach: log / 2,
      rough: h / (2 * least),
      height: distance === 0 ? null : heightOf(size, log / 2),
    }),
  },
  exp: {
    op: Op.Exp,
    value: Math.exp,
    slope: (g, f, _, [da]) => g.mul(f, da),
    sign: "never negative",
    shape: "rising",
    tails: "exponential",
    reach: ({ d, h, highest, size }) => ({
      reach: d < 1 ? times(size, Math.expm1(d)) : Math.exp(highest + d),
      logReach: d,
      rough: times(size, h),
      height: heightOf(size, d),
    }),
  },
  log: {
    op: Op.Log,
    value: Math.log,
    slope: (g, _, [a], [da]) => g.div(da, a),
    shape: "rising from 0",
    branchesAtZero: true,
    reach: ({ log, h, distance }) => ({ reach: distance > 0 ? log : Infinity, rough: h / distance, height: 0.5 }),
  },
  sin: {
    op: Op.Sin,
    value: Math.sin,
    slope: (g, _, [a], [da]) => g.mul(g.apply(Op.Cos, a), da),
    shape: "wave",
    crest: 0.25,
    reach: waveReach,
  },
  cos: {
    op: Op.Cos,
    value: Math.cos,
    slope: (g, _, [a], [da]) => g.neg(g.mul(g.apply(Op.Sin, a), da)),
    shape: "wave",
    reach: waveReach,
  },
  sinh: {
    op: Op.Sinh,
    value: Math.sinh,
    slope: (g, _, [a], [da]) => g.mul(g.apply(Op.Cosh, a), da),
    sign: "kept",
    shape: "rising",
    tails: "exponential",
    reach: (at) => hyperbolicReach(at, Math.cosh(at.farthest)),
  },
  cosh: {
    op: Op.Cosh,
    value: Math.cosh,
    slope: (g, _, [a], [da]) => g.mul(g.apply(Op.Sinh, a), da),
    sign: "never negative",
    shape: "valley",
    tails: "exponential",
    reach: (at) => hyperbolicReach(at, Math.sinh(at.farthest), logReachOfSum(at.d)),
  },
  sech: {
    op: Op.Sech,
    value: (a) => 1 / Math.cosh(a),
    slope: (g, f, [a], [da]) => g.neg(g.mul(g.mul(f, g.apply(Op.Tanh, a)), da)),
    sign: "never negative",
    shape: "peak",
    tails: "exponential",
    reach: ({ d, h, distance, size }) => ({
      reach: sechReach(distance, d),
      logReach: logReachOfSum(d),
      rough: times(size, h),
      height: size,
    }),
  },
  tanh: {
    op: Op.Tanh,
    value: Math.tanh,
    slope: (g, _, [a], [da]) => g.mul(g.mul(g.apply(Op.Sech, a), g.apply(Op.Sech, a)), da),
    sign: "kept",
    shape: "rising",
    tails: "level",
    reach({ d, h, distance }) {
      // tanh(a + z) − tanh a = sinh z sech a sech(a + z)
      const sech = 1 / Math.cosh(distance);
      const reach = times(Math.sinh(d), sech * (sech + sechReach(distance, d)));
      return { reach, rough: times(sech * sech, h), height: sech * sech };
    },
  },
  asinh: {
    op: Op.Asinh,
    value: Math.asinh,
    slope: (g, _, [a], [da]) => g.div(da, g.apply(Op.Hypot, g.constant(1), a)),
    sign: "kept",
    shape: "rising",
    reach: ({ d, h, distance }) => ({
      reach: logReachOf(d / modulus(1, distance)),
      rough: h / modulus(1, distance),
      height: 0.5,
    }),
  },
  erf: {
    op: Op.Erf,
    value: erf,
    slope: gaussianSlope(2),
    sign: "kept",
    shape: "rising",
    tails: "level",
    reach: errorFunctionReach,
    isSpecial: true,
  },
  erfc: {
    op: Op.Erfc,
    value: erfc,
    slope: gaussianSlope(-2),
    sign: "never negative",
    shape: "falling",
    tails: "level",
    reach: errorFunctionReach,
    isSpecial: true,
  },
} satisfies Record<string, Operation>;

/** Nothing is known of a call of JavaScript, which its caller makes. */
const UNKNOWN: Operation = { op: Op.Call, value: () => NaN, slope: (g) => g.constant(NaN) };

const BY_CODE: Operation[] = Array(Op.CallImaginary + 1).fill(UNKNOWN);
for (const operation of Object.values<Operation>(OPERATIONS)) BY_CODE[operation.op] = operation;

export function operationOf(op: Op): Operation {
  return BY_CODE[op];
}

export function compute(op: Op, a: number, b = 0, c = 0): number {
  return BY_CODE[op].value(a, b, c);
}
