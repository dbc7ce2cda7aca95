/** Tolerances that the digits of x or t cannot give. */

import { energyScale } from "../discrete/discretisation.ts";
import { brief, InputError, type Warning } from "../errors.ts";
import type { Problem } from "../problem/problem.ts";
import { smallestWidth } from "../space/marking.ts";
import type { Mesh } from "../space/mesh.ts";
import type { Evolution } from "../steps/evolution.ts";

/** Less than this is the rounding of any run. */
const USUAL = 3e-12;

function warningsOf(variable: "x" | "t", place: number, error: number, tolerance: number): Warning[] {
  const cure = variable === "x" ? "the domain" : "time.start";
  const message = `${variable} is too coarse near ${brief(place, 3)}: its rounding leaves a relative error of about ${brief(error, 1)}, which is above the tolerance; shift ${cure} towards 0, or raise the tolerance`;
  return error > Math.max(tolerance, USUAL) ? [{ code: "rounding", message }] : [];
}

function furthest(a: number, b: number): number {
  return Math.abs(a) > Math.abs(b) ? a : b;
}

/** `noise` is what the rounding of x leaves in the initial data. */
export function roundingInSpace({ mesh: { domain }, tolerance }: Problem, noise: number): Warning[] {
  return warningsOf("x", furthest(...domain), noise, tolerance ?? Infinity);
}

/** Data that are singular have no finite energy, and so their frequency grows until a cell can be split no further. */
function lostPhase(turn: number, { mesh: plan }: Problem, mesh: Mesh): InputError {
  const singular = mesh.edges.findIndex((_, cell) => cell < mesh.cells && mesh.width(cell) < 4 * smallestWidth(plan));
  if (singular >= 0) {
    const place = brief(Number(mesh.centre(singular).toFixed(6)));
    return new InputError(
      "initial",
      `these data have no finite energy: they or a term are singular near x = ${place}`,
      "limit-exceeded",
    );
  }
  const reason = `the solution would turn by about ${brief(turn, 1)} radians, and double precision keeps no digit of such a phase; shorten the run`;
  return new InputError("time.end", reason, "limit-exceeded");
}

/** The phase is known no better than t, times the solution's frequency. With a tolerance, a run that would lose it is refused. */
export function roundingInTime({ space, method, initial, traits }: Evolution): Warning[] {
  const { schedule, tolerance } = space.problem;
  const { start, end } = schedule;
  const frequency = Math.max(energyScale(initial) / initial.mass || 0, traits.frequencyOf(1 / space.mesh.length));
  const turn = frequency < Infinity ? frequency * Math.abs(end - start) : 0;
  if (tolerance && Number.EPSILON * turn > 1) throw lostPhase(turn, space.problem, space.mesh);
  const error = (Number.EPSILON / 2) * Math.abs(start) * frequency;
  return method.tuning && error < Infinity ? warningsOf("t", start, error, schedule.tolerance) : [];
}
