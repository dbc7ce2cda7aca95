/** The module that is compiled once for each degree: the innermost loops, each over a block of pairs of cells. */
export { innerProduct, settle } from "./measures/norms";
export { cubicAtPoints, cubicQuinticAtPoints, polynomialAtPoints, toModes, toPoints } from "./residual/quadrature";
export { backSubstitute, solveShifted, writeRecords, writeShiftedRecords } from "./solve/cells";
