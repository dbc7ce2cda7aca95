/** The mode that grows fastest, wherever it lies. */
import { Dispersion } from "../diagnostics/growth/dispersion.ts";
import { along, type Box, MOST_HELD } from "../eigen/covering.ts";
import { abs } from "../eigen/numbers.ts";
import type { Interruptible } from "../interruptible.ts";
import type { Eigenpair, Eigenproblem } from "./eigenproblem.ts";
import { isSpurious, type Listing } from "./listing.ts";
import { LEFT_OF_AXIS, withinReach } from "./route.ts";
import { hullOf } from "./terrain.ts";

export interface Growth {
  /** Null if none was found. */
  fastest: Eigenpair | null;
  /** A growth below this rate may have been missed. */
  doubt: number;
}

/** A first look from above finds strong growth. Then the modes along the real axis are taken out, which lets a few large discs cover the rest. */
const SEARCHES = { fromAbove: 4, alongAxis: 80, rest: 80 };

/** The largest wavenumber at which a frozen symbol grows faster than at all lower ones. */
function fastestWavenumber({ question: { problem }, terrain, scale }: Eigenproblem): number {
  const { schedule } = problem;
  const dispersion = new Dispersion({ ...problem, schedule: { ...schedule, start: 0, end: 1e3 / scale } });
  let fastest = 0;
  for (const point of terrain.activePoints) {
    let record = 0;
    for (const { k, rate } of dispersion.scan(point, 1e5))
      if (rate > 1.02 * record) [record, fastest] = [rate, Math.max(fastest, k)];
  }
  return fastest;
}

/** Where a mode that grows can lie, or null if none can. */
export function growthBounds(eigenproblem: Eigenproblem): Box | null {
  const { terrain, question, scale, mesh, largest } = eigenproblem;
  const { waves, isSure, isLossless, direction } = terrain;
  const hull = hullOf(waves);
  if (isSure && hull.top <= 1e-13 * scale) return null;
  const left = -LEFT_OF_AXIS * scale;
  // Without loss, a mode grows only where the frequencies of the a meet those of the b, which are their mirror image.
  const overlap = direction?.re ? Math.max(0, hull.top + (direction.re > 0 ? -hull.left : hull.right)) : 0;
  if (question.isPaired && isSure && isLossless && direction?.re)
    return overlap ? { left, right: Math.min(overlap, largest), bottom: 0, top: hull.top } : null;

  const k = Math.max(terrain.detail, 1.5 * fastestWavenumber(eigenproblem), (4 * Math.PI) / mesh.length);
  const active = hullOf(terrain.wavesAt(terrain.activePoints, k));
  const gain = Math.max(active.top, 0);
  const [from, to] = [Math.max(active.left - gain, -largest), Math.min(active.right + gain, largest)];
  const top = isSure ? Math.min(hull.top, largest) : 2 * gain + to - from;
  if (question.isPaired)
    return { left, right: Math.max(-from, to, direction?.re && isSure ? overlap : 0), bottom: 0, top };
  return {
    left: direction?.re === 1 ? Math.min(from, hull.left) : from,
    right: direction?.re === -1 ? Math.max(to, hull.right) : to,
    bottom: 0,
    top,
  };
}

/** It goes on with the eigenvalues that a listing has found. Within `nearZero` of 0, only those that it lists count. */
export function* findGrowth(
  eigenproblem: Eigenproblem,
  { pairs, covering }: Listing,
  nearZero: number,
): Interruptible<Growth> {
  const { subspace } = covering;
  const growth: Growth = { fastest: null, doubt: 0 };
  const rate = (): number => growth.fastest?.value.im ?? 0;
  for (const pair of pairs) if (pair.value.im > rate()) growth.fastest = pair;
  const bounds = growthBounds(eigenproblem);
  if (!bounds) return growth;

  let seen = 0;
  const takeStock = (): void => {
    for (; seen < subspace.values.length; seen++) {
      const value = subspace.values[seen];
      if (value.im <= (1 + 1e-9) * rate() + 1e-14 * abs(value) || abs(value) <= nearZero) continue;
      const pair = eigenproblem.eigenpair(subspace, seen);
      if (pair.value.im > rate() && !isSpurious(eigenproblem, pair)) growth.fastest = pair;
    }
    if (seen <= MOST_HELD) return;
    subspace.forget();
    seen = 0;
  };
  const admits = withinReach(eigenproblem);
  const fromAbove = (searches: number): Interruptible<number> => {
    const limit = (): number => {
      takeStock();
      return -rate();
    };
    return covering.cover({ bounds, admits, order: along({ re: 0, im: -1 }) }, "likely", limit, searches);
  };
  if ((yield* fromAbove(SEARCHES.fromAbove)) === Infinity) return growth;
  const untilGrowth = (): number => {
    takeStock();
    return rate() ? -Infinity : Infinity;
  };
  const axis = { bounds: { ...bounds, top: 0 }, admits, order: along({ re: 1, im: 0 }) };
  yield* covering.cover(axis, "likely", untilGrowth, SEARCHES.alongAxis);
  growth.doubt = Math.max(0, -(yield* fromAbove(SEARCHES.rest)));
  return growth;
}
