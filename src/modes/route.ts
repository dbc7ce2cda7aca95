/** The order in which modes are listed, and the part of the plane in which they are looked for. */
import { along, around, type Box, boxAt, cornersOf, rankOf } from "../eigen/covering.ts";
import { type Complex, ORIGIN } from "../eigen/numbers.ts";
import type { Route } from "../eigen/sweep.ts";
import type { Eigenproblem } from "./eigenproblem.ts";
import { hullOf } from "./terrain.ts";

/** Pairs are listed by the one with Re ω ≥ 0, but errors may put an imaginary one this share of the scale to the left. */
export const LEFT_OF_AXIS = 0.01;

function nearest(eigenproblem: Eigenproblem, target: Complex): Route {
  const { question, terrain, scale } = eigenproblem;
  const far = eigenproblem.largest + Math.hypot(target.re, target.im);
  const start = { re: target.re + 0.03 * scale, im: target.im + 0.1 * scale };
  const bounds = { left: -far, right: far, bottom: -far, top: far };
  if (question.isPaired) {
    const left = -LEFT_OF_AXIS * scale;
    return { bounds: { ...bounds, left }, order: around(target), start, counts: ({ re }) => re >= left };
  }
  const { bottom, top } = hullOf(terrain.waves);
  const isThin = terrain.isSure && terrain.direction && !eigenproblem.thresholds.length && top - bottom < scale;
  return { bounds: isThin ? { ...bounds, bottom, top } : bounds, order: around(target), start };
}

function lowest(eigenproblem: Eigenproblem, direction: Complex): Route {
  const { terrain, scale, largest, question, thresholds } = eigenproblem;
  const { waves, isSure } = terrain;
  const order = along(direction);
  const ranks = waves.map((wave) => order(wave)[0]);
  const [least, atRest] = [ranks, ranks.filter((_, n) => !waves[n].k)].map((some) => Math.min(...some));
  // The least may lie between two wavenumbers that were tried, and a term that is not local may bind to any depth.
  const depth = scale + atRest - least;
  const isLocal = !question.problem.auxiliaries.length && question.problem.fields.every(({ evolves }) => evolves);
  const first = least - (isSure ? 0.2 * depth : isLocal ? 10 * (depth + Math.abs(least)) : largest);
  const start = { re: direction.re * first + 0.03 * scale, im: direction.im * first + 0.1 * scale };
  const hull = hullOf(waves);
  if (direction.im) {
    const spread = isSure ? 0 : largest;
    const [left, right] = [Math.max(hull.left - spread, -largest), Math.min(hull.right + spread, largest)];
    return { bounds: { left, right, bottom: -largest, top: -first }, order, start };
  }
  const [left, right] = direction.re > 0 ? [first, largest] : [-largest, -first];
  if (isSure && hull.top === hull.bottom && !thresholds.length)
    return { bounds: { ...hull, left, right }, order, start };
  const admits = (box: Box): boolean => {
    const height = Math.max(0, order(box)[1] - least) + depth;
    const { bottom, top } = hullOf(waves.filter((_, n) => ranks[n] <= least + 3 * height));
    const spread = isSure ? 0 : height / 2;
    return box.bottom <= top + spread && (box.top >= bottom - spread || thresholds.length > 0);
  };
  return { bounds: { left, right, bottom: -largest, top: largest }, order, start, admits };
}

/**
 * Beyond an open end the continuum is turned to run straight down from its threshold, and the hidden cells have their own modes
 * along that line. They are left out, with a cone of this slope around it.
 */
const CONE = 1;
/** The hidden cells are too short for a mode within this share of |d|/L² of a threshold. */
const TOO_SLOW = 0.05;
/** A resonance grows towards an end. By more than e to this power, and back, the least error there would swamp it. */
const MOST_GROWTH = { usual: 7, ifAsked: 11 };

/** The part of the plane in which the modes are the equation's own, and can be found. */
export function withinReach({ thresholds, question, state, mesh, terrain }: Eigenproblem): (box: Box) => boolean {
  const { exterior } = state.space.problem;
  if (!exterior) return () => true;
  const { dispersion, ends } = exterior;
  const starts = question.isPaired
    ? thresholds.flatMap(({ re, im }) => [
        { re, im },
        { re: -re, im },
      ])
    : thresholds;
  const floor = hullOf(terrain.waves.filter(({ k }) => !k)).bottom;
  const side = terrain.isSure ? (terrain.direction?.re ?? 0) : 0;
  const growth = question.near ? MOST_GROWTH.ifAsked : MOST_GROWTH.usual;
  const tooSlow = (TOO_SLOW * dispersion) / mesh.length ** 2;
  return (box) => {
    const corners = cornersOf(box);
    const away = (start: Complex): number => around(start)(box)[1];
    const isHidden = (start: Complex): boolean =>
      corners.every(({ re, im }) => Math.abs(re - start.re) <= CONE * (start.im - im)) || away(start) < tooSlow;
    // On the other side of the thresholds, no wave carries anything away.
    const isBound =
      !question.isPaired && starts.every(({ re }) => (side > 0 ? box.right < re : side < 0 && box.left > re));
    const speed = isBound ? 0 : 2 * Math.sqrt(dispersion * Math.max(...starts.map(away)));
    // Errors may put a bound state a little below the floor.
    const depth = Math.max(tooSlow, (growth * speed * ends.length) / mesh.length);
    return box.top >= floor - depth && !starts.some(isHidden);
  };
}

/** Open ends may have few modes, so those are looked for up to a rank. These are the ranks to try in turn. */
export function horizonsOf(eigenproblem: Eigenproblem): number[] {
  const { thresholds, traits, question, mesh, terrain } = eigenproblem;
  if (!thresholds.length) return [Infinity];
  const { order } = routeOf(eigenproblem, question.near, Infinity);
  const { left, right } = hullOf(terrain.waves.filter(({ k }) => !k));
  const base = question.near ? 0 : Math.max(...thresholds.map((start) => rankOf(order, start)));
  const ofBox = traits.frequencyOf(((question.count + 2) * Math.PI) / mesh.length);
  // Far above the terms, a wave passes without a trace.
  const last = Math.min(4 * ofBox + 2 * (right - left + terrain.coupling), 1e4 * ofBox);
  const spans = [last];
  while (spans[0] > 2 * ofBox) spans.unshift(spans[0] / 4);
  return spans.map((span) => base + span);
}

export function routeOf(eigenproblem: Eigenproblem, near: Complex | null, horizon: number): Route {
  const { question, terrain, thresholds } = eigenproblem;
  const { isPaired } = question;
  const direction = near || isPaired ? null : terrain.direction;
  const target = near && isPaired ? { re: Math.abs(near.re), im: near.im } : (near ?? ORIGIN);
  const route = direction ? lowest(eigenproblem, direction) : nearest(eigenproblem, target);
  if (!thresholds.length) return route;
  const isReached = withinReach(eigenproblem);
  const isKept = (box: Box): boolean => route.order(box)[0] < horizon && isReached(box);
  return {
    ...route,
    admits: (box) => isKept(box) && (route.admits?.(box) ?? true),
    counts: (value) => isKept(boxAt(value)) && (route.counts?.(value) ?? true),
  };
}
