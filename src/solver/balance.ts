/** Which quantities the semi-discrete problem keeps. */
import { InputError } from "../errors.ts";
import * as C from "../problem/expression/complex.ts";
import type { Problem } from "../problem/problem.ts";
import { type EdgeFluxes, instability, isConservative } from "../space/flux.ts";

export interface Balance {
  /** What changes each quantity, or null if nothing does. */
  changesMass: string | null;
  changesEnergy: string | null;
  canGainMass: boolean;
}

/** `potential` is the steady part at the quadrature points, as (re, im). */
export function balanceOf(problem: Problem, fluxes: EdgeFluxes, potential: Float64Array | null): Balance {
  const { varying } = problem.potential;
  const hasImaginary = (test: (im: number) => boolean): boolean =>
    !C.isReal(varying) || !!potential?.some((v, n) => n % 2 && test(v));
  const driver = !C.isZero(problem.source)
    ? "the source"
    : problem.walls?.some(({ data }) => !C.isZero(data))
      ? "the boundary data"
      : null;
  const complexPotential = hasImaginary((im) => im !== 0) ? "a complex potential" : null;
  const changesMass =
    driver ?? complexPotential ?? (fluxes.distinct.every(isConservative) ? null : "a flux that is not conservative");
  return {
    changesMass,
    changesEnergy: changesMass ?? (C.isZero(varying) ? null : "a potential that depends on t"),
    canGainMass:
      !!driver || hasImaginary((im) => im > 0) || fluxes.distinct.some((flux) => instability(flux, problem.dispersion)),
  };
}

export function checkConservable({ schedule: { conserve } }: Problem, { changesMass, changesEnergy }: Balance): void {
  const cause = { nothing: null, mass: changesMass, energy: changesEnergy }[conserve];
  if (cause)
    throw new InputError(
      "time.conserve",
      `${changesMass ? "mass" : "energy"} is not conserved with ${cause}`,
      "not-conserved",
    );
}
