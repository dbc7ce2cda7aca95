/** The time loop and the interface solve, compiled once for each WIDTH. An instance works on one range of cells. */
export { applyOperator, combine, integrate, product } from "./functionals";
// Exported only so that profiles show their names.
export { sweepLeft, sweepRight } from "./recurrences";
export * from "./settings";
export { advance, errorEstimate, halt, mass } from "./steps";
export { applyExplicitUpdates, applyUpdates } from "./updates";
