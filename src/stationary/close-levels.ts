/**
 * A state with another level close by, as in a double well. An error η in the equations mixes the two by η over their distance, and the
 * search holds such a soft mode where it finds it. So the mixture is settled here, and its error is estimated.
 */
import type { Interruptible } from "../interruptible.ts";
import type { Candidate } from "./candidate.ts";
import { levelsBelow, linearise, massNormals, neighbours, roundOff } from "./iterations.ts";
import { symmetrise, withParity } from "./mirror.ts";
import { hasNodes, levelsWithNodes, lobes } from "./traits.ts";
import { plus, scale, scattered, type Vector } from "./vectors.ts";

/** A level is close within this share of the state's `scale`. */
const CLOSE = 1e-2;
/** In units of `roundOff`: levels that are closer cannot be told apart. */
const BLURRED = 4;
/** What the mesh may miss of the other states. Their levels err by its square. */
const RESOLVED = 1e-8;
const ROUNDS = 6;

export interface Mixing {
  /** As a share of the state's norm. */
  error: number;
  /** The least eigenvalue of Newton's matrix, in size. For a linear equation, it is the distance to the next level. */
  gap: number;
}

/** Whether, within a distance of each μ, L − r has only levels with the nodes that were asked for. */
function standsApart({ equation, at, model }: Candidate, distance: number): boolean {
  return model.fields.every((member, n) => {
    const [lowest, highest] = levelsWithNodes(member);
    const [below, above] = [-distance, distance].map((offset) => levelsBelow(equation, at, n, at.mu[n] + offset));
    return below >= lowest && above <= highest + 1;
  });
}

/** Newton's method with no mode held, among the vectors that `kept` leaves. Its last step shows what rounding does. */
function polish(state: Candidate, kept: (u: Vector) => Vector): Mixing {
  const { equation, at: start } = state;
  const { solve } = linearise(equation, start, 0, massNormals(equation, start), true);
  let mode = scattered(start.u);
  for (let round = 0; round < ROUNDS; round++)
    mode = kept(solve(equation.weighted(scale(mode, 1 / equation.size(mode, start)))));
  const gap = 1 / equation.size(mode, start);
  if (!(gap > BLURRED * roundOff(equation, start))) return { error: 1, gap };

  let [at, last] = [start, 0];
  for (let round = 0; round < ROUNDS; round++) {
    const step = kept(solve(at.residual));
    last = equation.size(step, at);
    if (!(last < 0.2)) return { error: 1, gap };
    at = equation.evaluate(plus(at.u, -1, step));
  }
  state.at = at;
  // The terms themselves are rounded, and alike in every step.
  const ofTerms = Number.EPSILON * (at.scale + Math.max(...at.mu.map(Math.abs)));
  return { error: last + ofTerms / gap, gap };
}

/** By the place of its level; and where that is blurred, by the nodes that can be seen. */
function isAskedFor(state: Candidate): boolean {
  const blur = BLURRED * roundOff(state.equation, state.at);
  const showsNodes = state.model.fields.every(
    ({ plan, field }, n) => field.sizes[4] > 0 || lobes(state, n).changes === plan.nodes,
  );
  return hasNodes(state, blur) && (showsNodes || standsApart(state, blur));
}

/** Null if no level is close. */
export function* settleMixture(state: Candidate): Interruptible<Mixing | null> {
  while (state.refine(RESOLVED, neighbours(state.equation, state.at))) yield;
  if (standsApart(state, CLOSE * state.at.scale)) return null;
  const free = polish(state, (u) => u);
  const mixing = symmetrise(state, 100 * free.error) ? polish(state, (u) => withParity(state, u)) : free;
  return isAskedFor(state) ? mixing : { ...free, error: 1 };
}
