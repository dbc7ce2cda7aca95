import { type Balance, OPEN_END } from "../discrete/balance.ts";
import { energyOf, energyScale, type Integrals } from "../discrete/discretisation.ts";
import { outflowOf } from "../discrete/open-ends.ts";
import { brief, type Warning } from "../errors.ts";
import type { Problem } from "../problem/problem.ts";
import { momentum, type Solution } from "../space/solution.ts";
import type { Evolution } from "../steps/evolution.ts";

/** Over all fields that evolve. The short form always has an energy; an `equation` has null unless it is known to have one. */
export interface Invariants<Energy = number | null> {
  mass: number;
  momentum: number;
  energy: Energy;
}

export type Conserved = keyof Invariants;

export function invariantsOf(integrals: Integrals, solutions: readonly Solution[], { hasEnergy }: Balance): Invariants {
  const total = solutions.reduce((sum, solution) => sum + momentum(solution), 0);
  return { mass: integrals.mass, momentum: total, energy: hasEnergy ? energyOf(integrals) : null };
}

export function conservedBy({ changesMass, keepsMomentum, changesEnergy }: Balance): Conserved[] {
  const isKept = { mass: !changesMass, momentum: keepsMomentum, energy: !changesEnergy };
  return (["mass", "momentum", "energy"] as const).filter((name) => isKept[name]);
}

/** Relative drifts that earn a warning, in an ordinary run and in one that was asked to conserve. */
const LARGE_DRIFT = 1e-3;
const NOT_KEPT = 1e-10;

/** Relative changes that the equation does not allow. */
export interface Drift {
  mass: number;
  energy: number;
}

export const NO_DRIFT: Drift = { mass: 0, energy: 0 };

/** Mass that has left through open ends still counts. `earlierOutflow` had left before the evolution began. */
export function driftOf(
  { space, traits, initial, passed }: Evolution,
  balance: Balance,
  now: Integrals,
  earlierOutflow = 0,
): Drift {
  const { schedule, mesh, degree } = space.problem;
  const mass = (now.mass + outflowOf(passed)) / (initial.mass + earlierOutflow) - 1 || 0;
  // The energy may vanish, as a constant's does; the lowest wave's then sets the scale, or a slight turn of the phase.
  const lowest = traits.frequencyOf(1 / (mesh.domain[1] - mesh.domain[0]));
  const scale = Math.max(
    energyScale(initial),
    initial.mass * Math.max(lowest, 1e-2 / (Math.abs(schedule.end - schedule.start) || 1)),
  );
  const change = energyOf(now) - energyOf(initial);
  // The stiffness of a very narrow cell magnifies the rounding in the energy itself.
  const { smallest } = space.mesh;
  const rounding = Number.EPSILON * traits.frequencyOf((degree + 1) ** 2 / smallest) * smallest * space.peak();
  return {
    mass: (balance.changesMass ?? OPEN_END) === OPEN_END || (!balance.canGainMass && mass > 0) ? mass : 0,
    energy: balance.changesEnergy || Math.abs(change) <= 10 * rounding ? 0 : change / scale || 0,
  };
}

export function driftWarnings({ schedule, tolerance }: Problem, drift: Drift, energy: number | null): Warning[] {
  const { conserve, step } = schedule;
  const advice =
    tolerance && !step
      ? "lower tolerance"
      : `refine the mesh, or ${step ? "shorten time.step" : "lower time.tolerance"}`;
  const warnings: Warning[] = [];
  const check = (name: keyof Drift, wasAsked: boolean): void => {
    if (!(Math.abs(drift[name]) > (wasAsked ? NOT_KEPT : Math.max(LARGE_DRIFT, 30 * (tolerance ?? 0))))) return;
    warnings.push({
      code: `${name}-drift`,
      message: `the ${name} should be conserved, but changed by a relative ${brief(drift[name], 2)}; ${advice}`,
    });
  };
  check("mass", conserve !== "nothing");
  check("energy", conserve === "energy");
  if (energy !== null && !Number.isFinite(energy)) {
    warnings.push({
      code: "no-energy",
      message: "the energy is undefined, because f has no finite integral from s = 0",
    });
  }
  return warnings;
}
