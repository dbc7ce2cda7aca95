/**
 * Arithmetic on f64x2, and the two ways complex numbers lie in memory.
 *
 * Cell data come in pairs: the lanes are two neighbouring cells, and a complex entry is a vector of real parts followed
 * by a vector of imaginary parts. Edge data hold one complex number per vector, as (re, im).
 */
export const VECTOR: usize = 16;
export const ENTRY: usize = 32;

/** @inline */
export function add(a: v128, b: v128): v128 {
  return f64x2.add(a, b);
}

/** @inline */
export function sub(a: v128, b: v128): v128 {
  return f64x2.sub(a, b);
}

/** @inline */
export function mul(a: v128, b: v128): v128 {
  return f64x2.mul(a, b);
}

/**
 * sum + a b, fused where the engine allows. The f32x4 instruction is a placeholder, which scripts/multiply-add.ts replaces.
 * It keeps the operands in this order, in which Node 20 runs long sums 3% faster. @inline
 */
export function addProduct(sum: v128, a: v128, b: v128): v128 {
  return f32x4.relaxed_madd(sum, a, b);
}

/** sum − a b @inline */
export function subProduct(sum: v128, a: v128, b: v128): v128 {
  return f32x4.relaxed_nmadd(sum, a, b);
}

/** Term `index` of a dot product; the first needs no addition. @inline */
export function dotTerm(index: i32, sum: v128, a: v128, b: v128): v128 {
  return index === 0 ? mul(a, b) : addProduct(sum, a, b);
}

/** @inline */
export function lows(a: v128, b: v128): v128 {
  return v128.shuffle<f64>(a, b, 0, 2);
}

/** @inline */
export function highs(a: v128, b: v128): v128 {
  return v128.shuffle<f64>(a, b, 1, 3);
}

/** @inline */
export function swapped(a: v128): v128 {
  return v128.shuffle<f64>(a, a, 1, 0);
}

/** @inline */
export function laneSum(a: v128): f64 {
  return f64x2.extract_lane(a, 0) + f64x2.extract_lane(a, 1);
}

/** @inline */
export function get(array: usize, index: i32): v128 {
  assert(array !== 0 && index >= 0, "a vector is read from before its array, or from none");
  return v128.load(array + VECTOR * index);
}

/** @inline */
export function set(array: usize, index: i32, value: v128): void {
  assert(array !== 0 && index >= 0, "a vector is written before its array, or to none");
  v128.store(array + VECTOR * index, value);
}

/** @inline */
export function setEntry(entries: usize, index: i32, z: Complex): void {
  set(entries, 2 * index, z.re);
  set(entries, 2 * index + 1, z.im);
}

/** @inline */
export function squaredModulus(z: Complex): v128 {
  return addProduct(mul(z.re, z.re), z.im, z.im);
}

/** The real part of ā b. @inline */
export function realProduct(a: Complex, b: Complex): v128 {
  return addProduct(mul(a.re, b.re), a.im, b.im);
}

/** One over the larger of |Re z| and |Im z|. @inline */
export function inverseSize(z: Complex): v128 {
  return f64x2.div(f64x2.splat(1), f64x2.pmax(f64x2.abs(z.re), f64x2.abs(z.im)));
}

/** The first cell's number, as (re, im). @inline */
export function firstLane(z: Complex): v128 {
  return lows(z.re, z.im);
}

/** @inline */
export function secondLane(z: Complex): v128 {
  return highs(z.re, z.im);
}

/** The product of two numbers that are each stored as (re, im). @inline */
export function product(a: v128, b: v128): v128 {
  const crossed = mul(highs(a, a), swapped(b));
  return addProduct(v128.shuffle<f64>(f64x2.neg(crossed), crossed, 0, 3), lows(a, a), b);
}

/** i z, for a number that is stored as (re, im). @inline */
export function turned(z: v128): v128 {
  return v128.shuffle<f64>(f64x2.neg(z), z, 1, 2);
}

/** Rounds away whatever is below 1e-16 × `floor`. WebAssembly has no flush-to-zero, and subnormal numbers are slow. @inline */
export function flushed(value: v128, floor: v128): v128 {
  return sub(add(value, floor), floor);
}
