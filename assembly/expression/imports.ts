/** Carries out the Call or CallImaginary instruction at `code` on `count` numbers. */
export declare function callFunction(code: usize, target: usize, a: usize, b: usize, count: i32): void;
