/** The first modes on one mesh, in order: each once, and none that belongs to the scheme or the hidden cells alone. */
import { type Covering, type Order, rankOf } from "../eigen/covering.ts";
import { abs, type Complex, conj, distance } from "../eigen/numbers.ts";
import { Sweep } from "../eigen/sweep.ts";
import { sum } from "../eigen/vectors.ts";
import type { Interruptible } from "../interruptible.ts";
import type { Eigenpair, Eigenproblem } from "./eigenproblem.ts";
import { routeOf } from "./route.ts";
import { independent } from "./shapes.ts";
import { hullOf } from "./terrain.ts";

export interface Listed extends Eigenpair {
  rank: number;
  /** With open ends, its distance from the nearest mode of the witness. */
  moved?: number;
}

export interface Listing {
  /** There may be a few more than were asked for, or fewer. */
  pairs: Listed[];
  order: Order;
  covering: Covering;
  /** Whether the search gave up before the end of its region. */
  hasStalled: boolean;
}

export interface Request {
  count: number;
  near: Complex | null;
  /** With open ends: the rank at which to stop, and the same problem with other cells, inside and hidden. */
  horizon: number;
  witness?: Eigenproblem;
  report?(share: number): void;
}

/** A spurious mode loses at least this much of its squared norm, at less than this share of the frequency that a cell can hold. */
const SPURIOUS = { loss: 0.05, frequency: 0.7 };
/** Between two meshes, a true mode moves by less than this share of the spacing of a box's modes. */
const STAYS_PUT = { withTolerance: 1e-4, onFixedMesh: 1e-2 };

/** Some fluxes give a wave at the scale of the cells the frequency of a long one. The penalty flux does not. */
export function isSpurious({ question, terrain, traits, mesh }: Eigenproblem, { value, losses }: Eigenpair): boolean {
  const { tolerance, degree, input } = question.problem;
  if (tolerance || sum(losses) < SPURIOUS.loss) return false;
  const { direction, waves } = terrain;
  if (direction && input.flux === "ipdg") return false;
  const { left, right } = hullOf(waves.filter(({ k }) => !k));
  const re = question.isPaired ? Math.abs(value.re) * (direction?.re || 1) : value.re;
  const kinetic = direction?.re ? direction.re * (re - (direction.re > 0 ? left : right)) : Math.abs(re - left);
  return kinetic < SPURIOUS.frequency * traits.frequencyOf(degree / mesh.h);
}

/** The modes of a box as long as the domain lie so far apart here. Those that its hidden cells reflect do too. */
function spacingAt({ state, thresholds, mesh }: Eigenproblem, { value }: Eigenpair): number {
  const dispersion = state.space.problem.exterior?.dispersion ?? 0;
  const away = Math.min(...thresholds.map((start) => distance(start, value)));
  return (2 * Math.PI * Math.sqrt(dispersion * away)) / mesh.length;
}

/** Null for one that is not listed. */
function* judged(
  eigenproblem: Eigenproblem,
  pair: Eigenpair,
  witness?: Eigenproblem,
): Interruptible<{ moved?: number } | null> {
  const { isPaired, problem } = eigenproblem.question;
  const { value, uncertainty } = pair;
  if (isSpurious(eigenproblem, pair) || (isPaired && value.re < 0)) return null;
  if (isPaired && !value.re && value.im < 0) {
    const slack = 1e-6 * abs(value) + uncertainty;
    if ((yield* eigenproblem.distanceTo(conj(value), 1e-3 * abs(value))) < slack) return null;
  }
  if (!witness || (isPaired && !abs(value))) return {};
  const spacing = spacingAt(eigenproblem, pair);
  const moved = yield* witness.distanceTo(value, 0.02 * spacing);
  const share = problem.tolerance ? Math.max(STAYS_PUT.withTolerance, problem.tolerance) : STAYS_PUT.onFixedMesh;
  // A mode that does not decay is no reflection, however coarse the mesh is.
  return moved < share * spacing || (!value.im && moved < Infinity) ? { moved } : null;
}

/** Without loss the zero modes come in pairs, as all others do. With it, each that has a shape of its own is its own partner. */
function withZerosOnce({ question, terrain }: Eigenproblem, pairs: Listed[]): Listed[] {
  const zeros = pairs.filter(({ value }) => !abs(value));
  if (!question.isPaired || !zeros.length) return pairs;
  const distinct = independent(zeros);
  const kept = terrain.isLossless ? [...distinct, ...zeros].slice(0, Math.ceil(zeros.length / 2)) : distinct;
  const splitting = Math.max(...zeros.map((zero) => zero.splitting));
  return [...kept.map((zero) => ({ ...zero, splitting })), ...pairs.filter(({ value }) => abs(value))];
}

/** Of two that are level, the one that grows faster comes first, and then the one further right. */
function inOrder(a: Listed, b: Listed): number {
  const slack = a.rounding + b.rounding + 1e-11 * Math.abs(a.rank);
  const isLevel = Math.abs(a.rank - b.rank) <= slack && distance(a.value, b.value) > 1e3 * slack;
  return isLevel ? b.value.im - a.value.im || b.value.re - a.value.re : a.rank - b.rank;
}

export function* listModes(
  eigenproblem: Eigenproblem,
  { count, near, horizon, witness, report }: Request,
): Interruptible<Listing> {
  const route = routeOf(eigenproblem, near, horizon);
  const covering = eigenproblem.covering(count);
  const sweep = new Sweep(covering, route);
  const found: Listed[] = [];
  let pairs: Listed[] = [];
  while (pairs.length < count && !sweep.hasEnded) {
    const places = yield* sweep.next(count - pairs.length + (eigenproblem.question.isPaired ? 2 : 0));
    for (const place of places) {
      const pair = eigenproblem.eigenpair(covering.subspace, place);
      const verdict = yield* judged(eigenproblem, pair, witness);
      if (verdict) found.push({ ...pair, ...verdict, rank: rankOf(route.order, pair.value) });
      yield;
    }
    pairs = withZerosOnce(eigenproblem, found);
    report?.(Math.min(1, pairs.length / count));
  }
  return { pairs: pairs.toSorted(inOrder), order: route.order, covering, hasStalled: sweep.hasStalled };
}
