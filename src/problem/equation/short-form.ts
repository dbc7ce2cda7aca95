/** The keys `dispersion`, `nonlinearity`, `potential` and `source` as one equation, and back. */
import * as C from "../expression/complex.ts";
import * as R from "../expression/real.ts";
import type { FieldEquation, System } from "./system.ts";

export interface ShortForm extends Pick<FieldEquation, "nonlinearity" | "potential" | "source"> {
  dispersion: C.Expression;
}

/** Under `radial`, d u_xx stands for d times the Laplacian, as a term of order 2 does. */
export function systemOfShortForm({ dispersion: outer, nonlinearity, potential, source }: ShortForm): System {
  const derivatives = C.isZero(outer) ? [] : [{ order: 2 as const, outer, inner: C.ONE }];
  return {
    fields: [{ name: "u", evolves: true, derivatives, nonlinearity, potential, source, coupling: C.ZERO }],
    auxiliaries: [],
  };
}

/** The constant d, if the field's only derivative term is d u_xx or it has none. */
export function shortFormOf({ derivatives }: FieldEquation): R.ComplexNumber | null {
  const [{ order, outer, inner } = { order: 2, outer: C.ZERO, inner: C.ONE }, second] = derivatives;
  if (second || order !== 2 || inner !== C.ONE || !C.isConstant(outer)) return null;
  const [re, im] = C.parts(outer).map(R.constantValue) as number[];
  return { re, im };
}
