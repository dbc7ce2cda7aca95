/** What scripts/specialise.ts provides at compile time. */

/** The degree plus one. */
declare const MODES: i32;

/** Unknowns per interface, 2 or 3. */
declare const WIDTH: i32;

/** Whether to use the fused multiply-add of relaxed SIMD, 0 or 1. */
declare const FMA: i32;

/** Local variables with constant indices. */
declare class Registers {
  constructor(length: i32);
  [index: i32]: v128;
}
