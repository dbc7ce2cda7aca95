/** The kernels that work cell by cell, compiled once for each degree. Each takes a block of pairs of cells. */
export { implicitTerm, traces } from "./implicit";
export { innerProduct, settle } from "./norms";
export { cubicAtPoints, cubicQuinticAtPoints, polynomialAtPoints, toModes, toPoints } from "./quadrature";
