/**
 * A frame that travels with the solution.
 *
 * On a ring, and with no x in the equation, w(x, t) = u(x + ct, t) solves it with L + c ∂x in place of L. With c the speed of the
 * wave, w changes far more slowly than u, and a mesh that travels with it seldom has to change; see src/adapt/travel.ts.
 */
import { Vector } from "../../assembly/abi.ts";
import { type Discretisation, SCRATCH } from "../discrete/discretisation.ts";
import { expressionsOf } from "../problem/equation/system.ts";
import { dependsOn } from "../problem/expression/complex.ts";
import { isUniform } from "../space/mesh.ts";
import { slopeOf } from "../space/solution.ts";
import type { History } from "./steps.ts";

/** A frame changes its speed only if that leaves less than this share of the motion. */
const MOST_LEFT = 1 / 2;

/**
 * A ring that nobody asked for is watched at its seam, and a mesh that was shaped has its reasons to stay where it is.
 * The fast path has no room for c ∂x, which costs an operator of blocks nothing.
 */
export function mayTravel({ problem, fields }: Discretisation): boolean {
  const terms = [...problem.fields.flatMap(expressionsOf), ...problem.auxiliaries.map(({ of }) => of)];
  return (
    problem.topology.isPeriodic &&
    problem.written.boundary !== undefined &&
    isUniform(problem.mesh) &&
    fields.every(({ input }) => !input.variation && input.operator?.terms.some(({ order }) => order > 1)) &&
    !terms.some((term) => dependsOn(term, "x"))
  );
}

/**
 * What to add to the frame's speed and to its frequency, or null. Over a step, a wave that keeps its shape changes by exactly
 *
 *     Δw = −Δt (c w̄_x + iω w̄),
 *
 * where w̄ is its mean in time. So c and ω are fitted to that by least squares. In the step's Legendre coefficients, w̄ = a₀ and
 * Δw = 2(a₁ + a₃ + …).
 */
export function fittedFrame(space: Discretisation, history: History): { speed: number; frequency: number } | null {
  const [change, slope] = SCRATCH;
  const mean = Vector.Coefficients;
  space.combine(change, 2, mean + 1);
  for (let m = 3; m < history.norms.length; m += 2) space.combine(change, 1, change, 2, mean + m);
  for (const field of space.fields) field.layout.write(slope, slopeOf(field.solution(0, mean)).coefficients);

  // What is a turn of the phase is taken out of both, where the frame can turn.
  const [ofChange, ofSlope] = [change, slope].map((vector) => {
    const angle = history.frequency === undefined ? 0 : space.crossProduct(mean, vector) / space.product(mean, mean);
    space.combine(vector, 1, vector, { re: 0, im: -angle }, mean);
    return angle;
  });
  const motion = space.product(change, change);
  const distance = -space.product(slope, change) / space.product(slope, slope);
  space.combine(change, 1, change, distance, slope);
  if (!(space.product(change, change) < MOST_LEFT ** 2 * motion)) return null;
  return { speed: distance / history.dt, frequency: -(ofChange + distance * ofSlope) / history.dt };
}
