/** What scripts/specialise.ts provides at compile time. */

/** The degree plus one in cell.ts, and 0 in core.ts, which serves every degree. */
declare const MODES: i32;

/** In extended/, whether to count on `addProduct` being fused, 0 or 1. */
declare const FMA: i32;

/** A complex number in each lane, held in two local variables. complex.ts has its arithmetic. */
declare interface Complex {
  readonly re: v128;
  readonly im: v128;
}

declare function complex(re: v128, im: v128): Complex;

/** Local variables with constant indices. They start at zero. */
declare class Registers {
  constructor(length: i32);
  [index: i32]: v128;
}

declare class ComplexRegisters {
  constructor(length: i32);
  [index: i32]: Complex;
}
