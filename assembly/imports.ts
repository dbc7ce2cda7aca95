/** What core.ts takes from outside: the functions of cell.ts, and two from JavaScript. */
import { Block, Range, Rule } from "./records";

export declare function writeRecords(block: Block, predictor: usize): void;
export declare function backSubstitute(block: Block, predictor: usize, increment: usize, value: usize): void;
export declare function writeShiftedRecords(block: Block, predictor: usize): void;
export declare function solveShifted(block: Block, predictor: usize, value: usize): void;
export declare function toPoints(range: Range, u: usize, pairs: i32, densities: usize, tiny: f64): void;
export declare function cubicAtPoints(range: Range, u: usize, pairs: i32): void;
export declare function cubicQuinticAtPoints(range: Range, u: usize, pairs: i32): void;
export declare function polynomialAtPoints(range: Range, u: usize, pairs: i32, remainders: usize): void;
export declare function toModes(rule: Rule, folded: usize, pairs: i32, out: usize): void;
export declare function innerProduct(range: Range, a: usize, b: usize, first: i32, imaginary: bool): f64;
export declare function settle(range: Range, u: usize, first: i32, floor: f64): f64;

/** Carries out the Call or CallImaginary instruction at `code` on `count` numbers. */
export declare function callFunction(code: usize, target: usize, a: usize, b: usize, c: usize, count: i32): void;
/** Waits for all threads. */
export declare function barrier(): void;
