/** The calculus of variations on expressions of x, t, some real functions of x, and the derivatives of those. */
import { derivativesAlong } from "../expression/calculus.ts";
import * as R from "../expression/real.ts";
import { inputOf, inputsOf } from "./system.ts";

/** A derivative's number is its function's plus this many for each order. */
const STRIDE = 2 ** 16;

/** A derivative of the function with this number, as a variable. */
export function jet(index: number, order = 0): R.Real {
  return R.variable(`re${index + STRIDE * order}`);
}

export function functionsIn(roots: readonly R.Real[]): number[] {
  return [...new Set(inputsOf(roots).map((each) => each % STRIDE))];
}

/** Of the function with this number, or of any; −1 if it is not there. */
export function highestOrder(roots: readonly R.Real[], index?: number): number {
  const jets = inputsOf(roots).filter((each) => index === undefined || each % STRIDE === index);
  return Math.floor((jets.at(-1) ?? -1) / STRIDE);
}

/** The change of the expressions as each function changes by the given one: a Fréchet derivative. */
export function variation(
  roots: readonly R.Real[],
  changeOf: (index: number, order: number) => R.Real | undefined,
  changeOfX = R.ZERO,
): R.Real[] {
  return derivativesAlong(roots, (name) => {
    const number = inputOf(name);
    if (number === undefined) return name === "x" ? changeOfX : undefined;
    return changeOf(number % STRIDE, Math.floor(number / STRIDE));
  });
}

export function partials(roots: readonly R.Real[], index: number, order = 0): R.Real[] {
  return variation(roots, (other, itsOrder) => (other === index && itsOrder === order ? R.ONE : undefined));
}

export function totalDerivatives(roots: readonly R.Real[]): R.Real[] {
  return variation(roots, (index, order) => jet(index, order + 1), R.ONE);
}

/**
 * δ/δq of ∫ density w dx, over w: Euler's operator Σₖ (−D − w′/w)ᵏ ∂/∂q⁽ᵏ⁾. It is zero for every function q just if the
 * integral depends on the ends alone.
 */
export function variationalDerivative(density: R.Real, index: number, slopeOfLogWeight: R.Real): R.Real {
  let sum = R.ZERO;
  for (let order = highestOrder([density], index); order >= 0; order--) {
    const adjoint = R.add(totalDerivatives([sum])[0], R.mul(slopeOfLogWeight, sum));
    sum = R.sub(partials([density], index, order)[0], adjoint);
  }
  return sum;
}
