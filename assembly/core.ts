/** The module that serves every degree. A function that takes a `Range` is run by all ranges together. */
export { evaluate } from "./expression/machine";
export { integrate, largestDensity, product } from "./measures/integrals";
export { measureResolution } from "./measures/resolution";
export { runTasks } from "./residual/coupling";
export { applyExplicit, tabulate } from "./residual/explicit";
export { applyOperator } from "./residual/weak-form";
export { errors, moments, toCells, toPairs } from "./sampling";
export { increment } from "./solve/block-circulant";
export { factor } from "./solve/factor";
export { sortCells } from "./solve/potential";
export { couple, solveCyclic, transformRecords } from "./solve/star-circulant";
export { attemptCollocation, guessStages } from "./stages/collocation";
export { attemptImex } from "./stages/imex";
export { runRound } from "./stages/round";
export { lossOfMerging, transfer } from "./transfer";
export { transform } from "./transform";
export { combine, mix } from "./vectors";
