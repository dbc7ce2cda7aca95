/** The module that serves every degree. A function that takes a `Range` is run by all ranges together. */
export { applyOtherOperator } from "./blocks/operator";
export { evaluate } from "./expression/machine";
export { integrate, largestDensity, product } from "./measures/integrals";
export { measureResolution } from "./measures/resolution";
export { applyCoupling, spreadIntegral } from "./residual/coupling";
export { applyExplicit, tabulate } from "./residual/explicit";
export { differentiate } from "./residual/slope";
export { applyOperator } from "./residual/weak-form";
export { errors, moments, toCells, toPairs } from "./sampling";
export { factor } from "./solve/factor";
export { couple, solveCyclic, transformRecords } from "./solve/star-circulant";
export { collocate, increment } from "./stages/collocation";
export { advance } from "./stages/imex";
export { transform } from "./transform";
export { combine, mix } from "./vectors";
