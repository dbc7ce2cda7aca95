/** What the matrix S cannot hold of a problem, and goes without. */
import type { Warning } from "../errors.ts";
import * as C from "../problem/expression/complex.ts";
import type { PosedField } from "../problem/problem.ts";
import { hasOtherCouplings } from "./linear-couplings.ts";

const PARTS: [message: string, isIn: (field: PosedField) => boolean][] = [
  ["S leaves out the nonlinear terms f(|u|²) u", ({ nonlinearity }) => !C.isZero(nonlinearity)],
  ["S leaves out the coupling terms that are nonlinear or vary in time", hasOtherCouplings],
  ["S leaves out the part of the potential that varies in time", ({ potential }) => !C.isZero(potential.varying)],
  [
    "S takes the coefficients of the derivatives at time.start, though they vary",
    ({ derivatives }) => derivatives.some(({ outer, inner }) => C.dependsOn(outer, "t") || C.dependsOn(inner, "t")),
  ],
  ["S leaves out the source", ({ source }) => !C.isZero(source)],
  ["S takes the data at the walls as 0", ({ boundary }) => boundary.hasData],
  [
    "S takes an open end for a wall with u = 0, since no matrix remembers what has left",
    ({ boundary }) => boundary.isOpen,
  ],
];

export function leftOut(fields: readonly PosedField[]): Warning[] {
  return PARTS.filter(([, isIn]) => fields.some(isIn)).map(([message]) => ({ code: "left-out", message }));
}
