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
import { legendreValues } from "../space/legendre.ts";
import { COEFFICIENTS, type Rounds } from "./collocation-rounds.ts";
import type { Batch, Frame } from "./method.ts";

/** e^{i angle} */
export function rotation(angle: number): ComplexNumber {
  return { re: Math.cos(angle), im: Math.sin(angle) };
}

/** σ = Re⟨u, E⟩/⟨u, u⟩, from the E(u) in the first scratch vector. With the mean of f in the solves, fewer rounds are needed. */
export function meanRate(space: Discretisation): number {
  return space.product(Vector.Current, SCRATCH[0]) / space.product(Vector.Current, Vector.Current) || 0;
}

/** ω = −Im⟨u, u_t⟩/⟨u, u⟩ of the initial data, and a typical frequency in that frame. `rate` is one in the frame at rest. */
export function firstFrame(space: Discretisation, time: number, rate: number): Frame & { rate: number } {
  const [explicit, slope] = SCRATCH;
  const norm = space.norm(Vector.Current);
  const explicitRate = space.explicitRate(time);
  const shift = space.hasRate ? meanRate(space) : 0;
  space.applyOperator(slope, Vector.Current, time);
  space.combine(slope, 1, slope, { re: 0, im: 1 }, explicit);
  const frequency = -space.crossProduct(Vector.Current, slope) / space.product(Vector.Current, Vector.Current);
  space.combine(slope, 1, slope, { re: 0, im: frequency }, Vector.Current);
  const spread = space.norm(slope) / norm;
  // A wide spread is that of rough data, whose mean is no guide.
  return spread < rate
    ? { frequency, shift, rate: Math.max(Math.min(rate, 2 * spread), explicitRate / 2) }
    : { frequency: 0, shift, rate };
}

/**
 * −Im⟨w, w_t⟩/⟨w, w⟩ in the middle of a step. w_t comes from the step's polynomial: from the equation, the faint fast waves of
 * rough data would outweigh the rest.
 */
export function meanFrequency(rounds: Rounds, dt: number): number {
  const [value, slope] = SCRATCH;
  const values = legendreValues(rounds.tableau.stages + 1, 0);
  const slopes = values.map((_, m) => (m ? (2 * m * values[m - 1]) / dt : 0));
  rounds.mix([...values, ...slopes], 2, COEFFICIENTS, value);
  return -rounds.space.crossProduct(value, slope) / rounds.space.product(value, value) || 0;
}

/** Whether this turn of the phase in a step makes up over half of its motion ‖a₁‖/‖a₀‖, to which it adds half its angle. */
export function hasDrifted(turn: number, [size, motion]: number[]): boolean {
  return Math.abs(turn) * size > motion;
}

/** The most that a round may change a solution at rest. Its solve makes a speed v into a change of vΔt/(1 + |f|Δt) or more. */
export function restingChange(space: Discretisation, { negligibleSpeed, dt }: Batch, time: number): number {
  return negligibleSpeed / (1 / Math.abs(dt) + space.explicitRate(time));
}

/** A motion that stands clear of the errors of the mesh and of rounding is real, however faint, and might grow. */
export function seemsAtRest({ space, noise }: Rounds, batch: Batch, motion: number, time: number): boolean {
  if (Math.abs(time - space.problem.schedule.start) < (space.problem.restsAfter ?? 0)) return false;
  if (!(motion <= batch.negligibleSpeed * Math.abs(batch.dt))) return false;
  return motion <= noise + space.loss(Vector.Current, time).norm / space.norm(Vector.Current);
}
