/** Warnings of fixed steps that are too long. Adaptive steps need none. */
import { brief, type Warning } from "../errors.ts";
import * as C from "../problem/expression/complex.ts";
import * as R from "../problem/expression/real.ts";
import type { Scanner } from "../problem/features/scanner.ts";
import type { Evolution } from "../steps/evolution.ts";

/** The share of a term's size that the steps may miss. */
const MISSED = 0.01;
const WINDOWS = 256;
const SUSPECTS = 8;

/**
 * A step over which the explicit terms turn the phase by a radian or more for each order is inaccurate at best. Where the
 * mass is not conserved anyway, no drift would show that.
 */
function longStepWarnings({ space, method, state }: Evolution, initialPeak: number): Warning[] {
  const { fields, schedule } = space.problem;
  const peak = Math.max(initialPeak, space.peak());
  if (!peak) return [];
  const terms = fields.flatMap((field) =>
    field.evolves ? [field.nonlinearity, field.potential.varying].map(C.abs) : [],
  );
  const ratesAt = R.evaluator(terms);
  const intervals = R.dependsOn(terms, "x") ? 64 : 1;
  const isCoupled = space.compiled.inputs.chains.coupling.length > 0;
  let rate = isCoupled ? space.explicitRate(state.time) : 0;
  for (let n = 0; n <= intervals; n++) {
    for (const t of [schedule.start, schedule.end]) {
      const x = space.mesh.edges[0] + (space.mesh.length * n) / intervals;
      rate = Math.max(rate, ...ratesAt({ s: Math.max(peak, 1e-3), x, t }).filter(Number.isFinite));
    }
  }
  const turn = Math.abs(state.dt) * rate;
  const message = `in one step, ${isCoupled ? "the terms that are not solved for turn" : "f or the varying potential turns"} the phase by ${brief(turn, 2)} radians; shorten time.step`;
  return turn >= (method.pair ? 1 : method.mostStages) ? [{ code: "long-step", message }] : [];
}

/** The start of a step that misses part of the term, looked for in ever shorter windows. */
function firstMiss(
  scanner: Scanner,
  from: number,
  to: number,
  step: number,
  follows: [points: number, tolerance: number],
): number | undefined {
  const count = Math.ceil((to - from) / step - 1e-6);
  if (count <= 1) {
    const breaks = scanner.breaks(from, to, WINDOWS).map(({ at }) => at);
    const ends = [from, ...breaks, to];
    const follower = scanner.hasMovingJump ? "isSeen" : "isResolved";
    const misses =
      breaks.length >= WINDOWS / 4 || ends.some((end, n) => n > 0 && !scanner[follower](ends[n - 1], end, ...follows));
    return misses ? from : undefined;
  }
  const stride = Math.ceil(count / WINDOWS);
  const edges = Float64Array.from({ length: Math.ceil(count / stride) + 1 }, (_, n) =>
    Math.min(to, from + n * stride * step),
  );
  for (const window of scanner.unresolvedCells(edges, ...follows, stride > 1 ? SUSPECTS : WINDOWS)) {
    const miss = firstMiss(scanner, edges[window], edges[window + 1], step, follows);
    if (miss !== undefined) return miss;
  }
}

function missedTermWarnings({ space, method, state, scanner: inTime }: Evolution): Warning[] {
  const [from, to] = [space.problem.schedule.start, state.time].sort((a, b) => a - b);
  return inTime.terms.flatMap(({ name, scanner }) => {
    const step = Math.abs(state.dt);
    const miss =
      from < to
        ? firstMiss(scanner, from, to, step, [
            Math.max(4, method.points(method.mostStages)),
            MISSED * scanner.largest(from, to),
          ])
        : undefined;
    if (miss === undefined) return [];
    const remedy = "shorten time.step, or leave it out for adaptive steps";
    return {
      code: "unresolved-term",
      message: `the step ${brief(step, 3)} is too long for ${name} near t = ${brief(miss, 4)}; ${remedy}`,
    };
  });
}

export function stepWarnings(evolution: Evolution, initialPeak: number): Warning[] {
  if (!evolution.fixedStep || !evolution.state.dt) return [];
  return [...longStepWarnings(evolution, initialPeak), ...missedTermWarnings(evolution)];
}
