/** The functions of assembly/cell and assembly/expression, and the barrier between threads. */

export declare function implicitTerm(
  p: usize,
  records: usize,
  table: usize,
  stride: usize,
  edges: usize,
  edgeStride: usize,
  pairs: i32,
  state: usize,
  k: usize,
  y: usize,
  width: i32,
  ports: usize,
): void;
export declare function traces(
  p: usize,
  records: usize,
  table: usize,
  stride: usize,
  pairs: i32,
  width: i32,
  ports: usize,
): void;
export declare function toPoints(
  y: usize,
  values: usize,
  basis: usize,
  points: i32,
  pairs: i32,
  s: usize,
  tiny: f64,
): void;
export declare function cubicAtPoints(y: usize, out: usize, basis: usize, points: i32, pairs: i32): void;
export declare function cubicQuinticAtPoints(
  y: usize,
  out: usize,
  basis: usize,
  points: i32,
  pairs: i32,
  f: usize,
): void;
export declare function polynomialAtPoints(
  y: usize,
  out: usize,
  basis: usize,
  points: i32,
  pairs: i32,
  f: usize,
  degree: i32,
): void;
export declare function toModes(folded: usize, out: usize, weights: usize, points: i32, pairs: i32): void;
export declare function innerProduct(
  a: usize,
  b: usize,
  masses: usize,
  widths: usize,
  pairs: i32,
  imaginary: bool,
): f64;
export declare function settle(u: usize, masses: usize, widths: usize, pairs: i32, floor: f64): f64;
export declare function evaluate(code: usize, registers: usize, count: i32): void;
export declare function barrier(): void;
