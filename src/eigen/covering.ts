/**
 * Finds all the eigenvalues in a region of the plane. Each search from a shift clears a disc, and the next shift is the first
 * place, in some order, that no disc covers. So none is skipped, whether or not the matrix is Hermitian.
 */
import type { Interruptible } from "../interruptible.ts";
import { modulus } from "../problem/expression/operations.ts";
import { abs, type Complex, distance, ORIGIN } from "./numbers.ts";
import type { Disc, Subspace } from "./subspace.ts";

export interface Box {
  left: number;
  right: number;
  bottom: number;
  top: number;
}

/** The least and the largest rank in a box. */
export type Order = (box: Box) => [least: number, most: number];

export interface Region {
  bounds: Box;
  order: Order;
  /** False for a box that needs no search. */
  admits?(box: Box): boolean;
}

export function cornersOf({ left, right, bottom, top }: Box): Complex[] {
  return [
    { re: left, im: bottom },
    { re: left, im: top },
    { re: right, im: bottom },
    { re: right, im: top },
  ];
}

export function boxAt({ re, im }: Complex): Box {
  return { left: re, right: re, bottom: im, top: im };
}

export function rankOf(order: Order, point: Complex): number {
  return order(boxAt(point))[0];
}

function furthest({ left, right, bottom, top }: Box, { re, im }: Complex): number {
  return modulus(Math.max(re - left, right - re), Math.max(im - bottom, top - im));
}

/** By the distance from a point. */
export function around(target: Complex): Order {
  const clamp = (value: number, from: number, to: number): number => Math.max(from, Math.min(to, value));
  return (box) => [
    distance(target, { re: clamp(target.re, box.left, box.right), im: clamp(target.im, box.bottom, box.top) }),
    furthest(box, target),
  ];
}

/** By the part in a direction. */
export function along(direction: Complex): Order {
  return (box) => {
    const ranks = cornersOf(box).map(({ re, im }) => re * direction.re + im * direction.im);
    return [Math.min(...ranks), Math.max(...ranks)];
  };
}

function halvesOf(box: Box, { re, im }: Complex): Box[] {
  return box.right - box.left >= box.top - box.bottom
    ? [
        { ...box, right: re },
        { ...box, left: re },
      ]
    : [
        { ...box, top: im },
        { ...box, bottom: im },
      ];
}

/** From the centre of a box to its shift, in widths. Eigenvalues gather on the axes, and a shift should not lie on one. */
const ASIDE = { re: 0.03, im: 0.11 };
/** A step costs in proportion to the eigenvalues that are held, so beyond this many it pays to forget them. */
export const MOST_HELD = 40;

export class Covering {
  readonly subspace: Subspace;
  discs: Disc[] = [];
  /** A typical size of the eigenvalues. */
  readonly scale: number;
  /** Roughly where one lies that has not been found. It tells how large a disc can be nearby. */
  private sighting = ORIGIN;

  constructor(subspace: Subspace, scale: number) {
    this.subspace = subspace;
    this.scale = scale;
  }

  *search(shift: Complex, { order, admits = () => true }: Region, limit: number): Interruptible<void> {
    const isWanted = (value: Complex): boolean => {
      const blur = 0.15 * distance(value, shift);
      const box = { left: value.re - blur, right: value.re + blur, bottom: value.im - blur, top: value.im + blur };
      return order(box)[0] < limit && admits(box);
    };
    const disc = yield* this.subspace.search(shift, isWanted);
    this.discs.push(disc);
    this.sighting = disc.next;
  }

  /**
   * Covers the region up to a rank, which is asked for again after each search. Returns Infinity, or the rank that it had reached
   * when it ran out of searches.
   */
  *cover(region: Region, radius: "likely" | "certain", limit: () => number, searches: number): Interruptible<number> {
    const { bounds, order, admits = () => true } = region;
    const ranked = (box: Box): { box: Box; rank: number } => ({ box, rank: order(box)[0] });
    const holds = (box: Box): boolean => this.discs.some((disc) => furthest(box, disc.centre) < disc[radius]);
    const open = [ranked(bounds)];
    for (let last = limit(); open.length; ) {
      yield;
      const first = open.reduce((best, own, n) => (own.rank < open[best].rank ? n : best), 0);
      const [{ box, rank }] = open.splice(first, 1);
      if (rank >= last) break;
      const centre = { re: (box.left + box.right) / 2, im: (box.bottom + box.top) / 2 };
      const width = Math.max(box.right - box.left, box.top - box.bottom);
      if (!admits(box) || holds(box) || width < 1e-13 * (abs(centre) + this.scale)) continue;
      // A box is searched once it is no larger than its disc is likely to be, and hardly reaches out of the region.
      const reach = distance(centre, this.sighting) / (admits(boxAt(centre)) ? 1 : 4);
      if (width > reach || holds(boxAt(centre))) {
        open.push(...halvesOf(box, centre).map(ranked));
        continue;
      }
      if (searches-- <= 0) return rank;
      yield* this.search({ re: centre.re + ASIDE.re * width, im: centre.im + ASIDE.im * width }, region, last);
      last = limit();
      open.push({ box, rank });
    }
    return Infinity;
  }
}
