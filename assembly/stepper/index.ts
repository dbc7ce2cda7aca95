/** The time loop and the interface solve, compiled once for each WIDTH. An instance works on one range of cells. */
export { applyOperator, combine, integrate, product } from "./functionals";
export * from "./settings";
export { advance, errorEstimate, halt, mass } from "./steps";
