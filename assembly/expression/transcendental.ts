/** exp and log on both lanes at once, within two units in the last place. */
import { add, addProduct, get, mul, sub, subProduct } from "../simd";

// Constants come from memory, because V8 rebuilds a vector literal from integers at every use.
const CONSTANTS = memory.data(16 * 32, 16);

enum Constant {
  One,
  Two,
  Log2e,
  /** ln 2 in two parts; an exponent times the first is exact. */
  Ln2High,
  Ln2Low,
  /** 1.5 × 2⁵²: adding it rounds to an integer, which then sits in the low bits. */
  Rounder,
  RootHalf,
  ExpLimit,
  SmallestNormal,
  Largest,
  /** 1/n! for n = 2 … 13 */
  ExpSeries,
  /** 2/(2n + 1) for n = 1 … 10 */
  LogSeries = 22,
}

function define(name: i32, value: f64): void {
  v128.store(CONSTANTS + 16 * name, f64x2.splat(value));
}

define(Constant.One, 1);
define(Constant.Two, 2);
define(Constant.Log2e, Math.LOG2E);
define(Constant.Ln2High, 0.6931471803691238);
define(Constant.Ln2Low, 1.9082149292705877e-10);
define(Constant.Rounder, 6755399441055744);
define(Constant.RootHalf, Math.SQRT1_2);
define(Constant.ExpLimit, 700);
define(Constant.SmallestNormal, f64.MIN_NORMAL_VALUE);
define(Constant.Largest, f64.MAX_VALUE);
let factorial: f64 = 1;
for (let n = 2; n < 14; n++) {
  factorial *= n;
  define(Constant.ExpSeries + n - 2, 1 / factorial);
}
for (let n = 1; n < 11; n++) define(Constant.LogSeries + n - 1, 2 / <f64>(2 * n + 1));

/** @inline */
function constant(name: i32): v128 {
  return get(CONSTANTS, name);
}

/** Terms `n` and `n` + 1 of a series, without their common power. Taken in twos, the terms form a shorter chain. @inline */
function twoTerms(series: i32, n: i32, x: v128): v128 {
  return addProduct(constant(series + n), constant(series + n + 1), x);
}

/** Whether `exp` and `sech` can take x. @inline */
export function fitsExp(x: v128): v128 {
  return f64x2.lt(f64x2.abs(x), constant(Constant.ExpLimit));
}

/** @inline */
export function fitsLog(x: v128): v128 {
  return v128.and(f64x2.ge(x, constant(Constant.SmallestNormal)), f64x2.le(x, constant(Constant.Largest)));
}

/** exp x = 2ⁿ exp r with |r| ≤ ½ ln 2. @inline */
export function exp(x: v128): v128 {
  const rounded = addProduct(constant(Constant.Rounder), x, constant(Constant.Log2e));
  const n = sub(rounded, constant(Constant.Rounder));
  const r = subProduct(subProduct(x, n, constant(Constant.Ln2High)), n, constant(Constant.Ln2Low));
  const square = mul(r, r);
  let series = twoTerms(Constant.ExpSeries, 10, r);
  for (let i = 1; i < 6; i++) series = addProduct(twoTerms(Constant.ExpSeries, 10 - 2 * i, r), series, square);
  return i64x2.add(add(constant(Constant.One), addProduct(r, series, square)), i64x2.shl(rounded, 52));
}

/** log x = n ln 2 + 2 artanh z, with x = 2ⁿ m, √½ ≤ m < √2 and z = (m − 1)/(m + 1). @inline */
export function log(x: v128): v128 {
  const one = constant(Constant.One);
  const biased = i64x2.shr_u(i64x2.add(i64x2.sub(x, constant(Constant.RootHalf)), one), 52);
  const excess = sub(i64x2.add(i64x2.sub(x, i64x2.shl(biased, 52)), one), one);
  const n = sub(
    i64x2.add(constant(Constant.Rounder), i64x2.sub(biased, i64x2.shr_u(one, 52))),
    constant(Constant.Rounder),
  );
  const z = f64x2.div(excess, add(excess, constant(Constant.Two)));
  const square = mul(z, z);
  const fourth = mul(square, square);
  let series = twoTerms(Constant.LogSeries, 8, square);
  for (let i = 1; i < 5; i++) series = addProduct(twoTerms(Constant.LogSeries, 8 - 2 * i, square), series, fourth);
  // 2z = excess − z × excess, which keeps the leading term exact.
  const small = subProduct(mul(n, constant(Constant.Ln2Low)), z, subProduct(excess, series, square));
  return addProduct(add(excess, small), n, constant(Constant.Ln2High));
}

/** @inline */
export function sech(x: v128): v128 {
  const decay = exp(f64x2.neg(f64x2.abs(x)));
  return f64x2.div(add(decay, decay), addProduct(constant(Constant.One), decay, decay));
}
