/** One field of a problem: its equation, its ends and its data. */

import type { Boundary } from "./boundary.ts";
import { expressionsOf, type FieldEquation } from "./equation/system.ts";
import * as C from "./expression/complex.ts";
import type * as R from "./expression/real.ts";
import type { Initial } from "./initial.ts";

export interface FieldPlan extends FieldEquation {
  /** The coefficient of u_xx, or its largest value if it varies. */
  dispersion: R.ComplexNumber;
  /** The largest modulus of the coefficient of each order, from 0. */
  sizes: number[];
  /** Of the waves that it carries with another field, if it has no derivative of its own; otherwise 0. */
  waveSpeed: number;
  boundary: Boundary;
  initial: Initial;
  exact: C.Expression | null;
  /** The key under which the user gave a part of it. */
  pathOf(part: "equation" | "potential" | "nonlinearity" | "source" | "boundary" | "initial" | "exact"): string;
}

/** A field that follows the others is real if its equation is. */
export function isRealFollower(field: FieldEquation): boolean {
  return !field.evolves && expressionsOf(field).every(C.isReal);
}

/** |ω|/κ² for a wave of this wavenumber: what the terms of all orders above 1 amount to as a dispersion d. */
export function effectiveDispersion({ sizes }: FieldPlan, wavenumber: number): number {
  return sizes.reduce((sum, size, order) => (order < 2 || !size ? sum : sum + size * wavenumber ** (order - 2)), 0);
}
