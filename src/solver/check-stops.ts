/**
 * A run may rest on an unstable state, since a long implicit step damps what should grow. So the check stops within such steps.
 *
 * A mode of rate σ needs steps of about 1/σ, and grows from rounding to full size in 36/σ. Steps of a sixteenth of the time at rest
 * therefore catch a mode of any rate, and their number grows only with the logarithm of that time.
 *
 * A standing wave that seems at rest is not stepped at all, but only turned. The check may do that only after a while.
 */
import type { Run } from "./run.ts";

/** Checkpoints store it. */
export interface CheckStops {
  times: number[];
  /** Where the run was last seen, and when its steps were last short. */
  seen: { time: number; steps: number };
  restingSince: number;
  restsAfter: number;
}

/** No step need be shorter than this over the fastest rate. */
const SHORT = 2;
const SHARE_OF_REST = 1 / 16;
/** Over the fastest rate. A mode that is twenty times slower grows 10⁵ times meanwhile, and so stands clear of the mesh's error. */
const BEFORE_REST = 240;

/** After a batch of the run's steps. No disturbance grows faster than `bound`. */
export function addStops(before: CheckStops | undefined, { time, steps, problem }: Run, bound: number): CheckStops {
  const { start } = problem.schedule;
  const restsAfter = bound && BEFORE_REST / bound;
  const stops = before ?? { times: [], seen: { time: start, steps: 0 }, restingSince: start, restsAfter };
  const seen = { time, steps };
  if (steps === stops.seen.steps) return stops;
  const { times, restingSince } = stops;
  const step = (time - stops.seen.time) / (steps - stops.seen.steps);
  const shortest = SHORT / bound;
  if (Math.abs(step) <= shortest) return { ...stops, seen, restingSince: time };

  // Doubling, so that the check seldom factors anew.
  const allowedAt = (at: number): number =>
    shortest * 2 ** Math.floor(Math.log2(Math.max(1, (SHARE_OF_REST * Math.abs(at - restingSince)) / shortest)));
  for (let at = stops.seen.time; Math.min(Math.abs(step), Math.abs(time - at)) > 1.5 * allowedAt(at); ) {
    const next = at + Math.sign(step) * allowedAt(at);
    if (next === at) break;
    times.push(next);
    at = next;
  }
  return { ...stops, seen };
}
