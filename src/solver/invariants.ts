import { Vector } from "../../assembly/abi.ts";
import { brief, type Warning } from "../errors.ts";
import type { Stepper } from "../kernel/stepper.ts";
import type { Discretisation } from "./discretise.ts";
import { SCRATCH } from "./stages.ts";

export interface Invariants {
  mass: number;
  momentum: number;
  energy: number;
}

/** The energy is `quadratic` − `nonlinear`. */
export interface Integrals {
  mass: number;
  /** −Re⟨u, (dA − V)u⟩, with the steady part of V. */
  quadratic: number;
  /** ∫F(|u|²), less the varying potential's energy. */
  nonlinear: number;
}

export function integralsOf(stepper: Stepper, time: number): Integrals {
  const { team } = stepper;
  team.run("applyOperator", SCRATCH[0], Vector.Current, time);
  return {
    mass: team.run("product", Vector.Current, Vector.Current, 0),
    quadratic: -team.run("product", Vector.Current, SCRATCH[0], 1),
    nonlinear: stepper.integrate(Vector.Current, time),
  };
}

export function energyOf({ quadratic, nonlinear }: Integrals): number {
  return quadratic - nonlinear;
}

/** What a change of energy is measured against; the energy itself may be near zero. */
export function energyScale({ quadratic, nonlinear }: Integrals): number {
  return Math.abs(quadratic) + Math.abs(nonlinear);
}

/** Relative drifts that earn a warning, in an ordinary run and in one that was asked to conserve. */
const LARGE_DRIFT = 1e-3;
const NOT_KEPT = 1e-10;

export function driftWarnings(
  { balance, problem, mesh }: Discretisation,
  initial: Integrals,
  now: Integrals,
): Warning[] {
  const { conserve, step } = problem.schedule;
  const advice = `${step ? "shorten time.step" : "lower time.tolerance"}, or refine the mesh`;
  const warnings: Warning[] = [];
  const check = (name: string, drift: number, wasAsked: boolean): void => {
    if (!(Math.abs(drift) > (wasAsked ? NOT_KEPT : LARGE_DRIFT))) return;
    warnings.push({
      code: `${name}-drift`,
      message: `the ${name} should be conserved, but changed by a relative ${brief(drift, 2)}; ${advice}`,
    });
  };
  const massDrift = now.mass / initial.mass - 1;
  if (!balance.changesMass || (!balance.canGainMass && massDrift > 0)) check("mass", massDrift, conserve !== "nothing");
  // A constant has no energy at all; the lowest wave's then sets the scale.
  const scale = Math.max(energyScale(initial), (Math.abs(problem.dispersion) * initial.mass) / mesh.length ** 2);
  if (!balance.changesEnergy) check("energy", (energyOf(now) - energyOf(initial)) / scale, conserve === "energy");
  if (!Number.isFinite(energyOf(now))) {
    warnings.push({
      code: "no-energy",
      message: "the energy is undefined, because f has no finite integral from s = 0",
    });
  }
  return warnings;
}
