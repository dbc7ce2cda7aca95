/**
 * A frame that turns with the solution.
 *
 * If e^{iθ}u solves the equation whenever u does, then w = e^{iω(t − t₀)}u solves it with L + iω in place of L. With ω the
 * solution's mean frequency, w changes far more slowly than u. Each step starts from w = u, and turns its result back.
 *
 * A nonlinear stationary state is at rest in the frame, yet the iteration for its stages diverges once |f|Δt passes about 2.
 * So while one round confirms that it is at rest, a step of any length only turns it.
 */
import { Vector } from "../../assembly/abi.ts";
import { type Discretisation, SCRATCH } from "../discrete/discretisation.ts";
import type { ComplexNumber } from "../problem/expression/real.ts";
import type { StepPlan } from "../time/semidiscretisation.ts";
import type { Rounds } from "./rounds.ts";

/** e^{i angle} */
export function rotation(angle: number): ComplexNumber {
  return { re: Math.cos(angle), im: Math.sin(angle) };
}

/** ω = −Im⟨u, u_t⟩/⟨u, u⟩ of the initial data, and a typical frequency in that frame. `rate` is one in the frame at rest. */
export function firstFrame(space: Discretisation, time: number, rate: number): { frequency: number; rate: number } {
  const [explicit, slope] = SCRATCH;
  const norm = space.norm(Vector.Current);
  const explicitRate = space.explicitRate(time);
  space.applyOperator(slope, Vector.Current, time);
  space.combine(slope, 1, slope, { re: 0, im: 1 }, explicit);
  const frequency = -space.crossProduct(Vector.Current, slope) / space.product(Vector.Current, Vector.Current);
  space.combine(slope, 1, slope, { re: 0, im: frequency }, Vector.Current);
  const spread = space.norm(slope) / norm;
  // A wide spread is that of rough data, whose mean is no guide.
  return spread < rate
    ? { frequency, rate: Math.max(Math.min(rate, 2 * spread), explicitRate / 2) }
    : { frequency: 0, rate };
}

/** Whether this turn of the phase in a step makes up over half of its motion ‖a₁‖/‖a₀‖, to which it adds half its angle. */
export function hasDrifted(turn: number, [size, motion]: number[]): boolean {
  return Math.abs(turn) * size > motion;
}

/** The most that a round may change a solution at rest. Its solve makes a speed v into a change of vΔt/(1 + |f|Δt) or more. */
export function restingChange(space: Discretisation, { allowance, dt }: StepPlan, time: number): number {
  return allowance.negligibleSpeed / (1 / Math.abs(dt) + space.explicitRate(time));
}

/** A motion that stands clear of the errors of the mesh and of rounding is real, however faint, and might grow. */
export function seemsAtRest(
  { space, noise }: Rounds,
  { allowance, dt }: StepPlan,
  motion: number,
  time: number,
): boolean {
  if (Math.abs(time - space.problem.schedule.start) < (space.problem.restsAfter ?? 0)) return false;
  if (!(motion <= allowance.negligibleSpeed * Math.abs(dt))) return false;
  return motion <= noise + space.loss(Vector.Current, time).norm / space.norm(Vector.Current);
}
