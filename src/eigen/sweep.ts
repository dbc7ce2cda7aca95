/** The eigenvalues of a region in order, a batch at a time, each as often as it counts. */
import type { Interruptible } from "../interruptible.ts";
import { type Box, type Covering, MOST_HELD, type Region, rankOf } from "./covering.ts";
import type { Complex } from "./numbers.ts";

export interface Route extends Region {
  /** The first shift. */
  start: Complex;
  /** False for an eigenvalue that is of no interest. Any other counts, even outside the bounds. */
  counts?(value: Complex): boolean;
}

/** In one batch. */
const MOST = { eigenvalues: 32, searches: 200 };
/** Ranks that differ by less than this share are not parted, unless so many lie together. */
const CLUSTER = { share: 1e-7, most: 12 };

export class Sweep {
  /** Up to this rank, all have been given out. */
  reached = -Infinity;
  /** Whether it ended because the searches led nowhere. */
  hasStalled = false;
  private readonly covering: Covering;
  private readonly route: Route;

  constructor(covering: Covering, route: Route) {
    this.covering = covering;
    this.route = route;
  }

  /** The places in the subspace of those that have not been given out, in order. */
  private waiting(): { index: number; rank: number }[] {
    const { order, counts = () => true } = this.route;
    return this.covering.subspace.values
      .flatMap((value, index) => (counts(value) ? { index, rank: rankOf(order, value) } : []))
      .filter(({ rank }) => rank > this.reached)
      .sort((a, b) => a.rank - b.rank);
  }

  /** The rank just after the next so many, and how far the region must be covered to be sure of them. */
  private endOf(count: number): { end: number; covered: number } {
    const ranks = this.waiting().map(({ rank }) => rank);
    if (ranks.length < count) return { end: Infinity, covered: Infinity };
    const gap = CLUSTER.share * (Math.abs(ranks[count - 1]) + this.covering.scale);
    let last = count - 1;
    while (ranks[last + 1] < ranks[last] + 2 * gap) last++;
    const end = ranks[last] + gap;
    return { end, covered: last < count + CLUSTER.most ? end : ranks[count - 1] - gap };
  }

  /** The places in the subspace of about the next so many, or of a batch of them, or of all that are left. */
  *next(wanted: number): Interruptible<number[]> {
    const { covering, route } = this;
    const { order, admits = () => true } = route;
    if (this.reached === -Infinity) yield* covering.search(route.start, route, Infinity);
    else if (covering.subspace.values.length > MOST_HELD) {
      covering.subspace.forget();
      covering.discs = [];
    }
    const count = Math.min(wanted, MOST.eigenvalues);
    const rest = { ...route, admits: (box: Box) => order(box)[1] > this.reached && admits(box) };
    const limit = (): number => this.endOf(count).covered;
    const seen = yield* covering.cover(rest, "likely", limit, MOST.searches);
    const sure = yield* covering.cover(rest, "certain", () => Math.min(seen, limit()), MOST.searches);
    const end = Math.min(seen, sure, this.endOf(count).end);
    const places = this.waiting().flatMap(({ index, rank }) => (rank <= end ? index : []));
    this.hasStalled = Math.min(seen, sure) < Infinity;
    this.reached = end;
    return places;
  }

  get hasEnded(): boolean {
    return this.hasStalled || this.reached === Infinity;
  }
}
