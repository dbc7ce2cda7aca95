/**
 * An operator that varies in time, on one mesh. A field factors it as it is at one time, and at each instant of a step adds the
 * difference to E; see assembly/residual/varying.ts. A follower factors it at each instant.
 */
import { PlacedBlocks } from "../kernel/blocks.ts";
import type { Scheme } from "../kernel/scheme.ts";
import type { Blocks } from "../operator/blocks.ts";
import { clocksOf, type Operator } from "../operator/operator.ts";
import { separated } from "../operator/separation.ts";
import * as C from "../problem/expression/complex.ts";
import { evaluator } from "../problem/expression/real.ts";

export interface Variation {
  /** The steady parts of a separated operator. Null for the fast path, and where the blocks must be built anew for each time. */
  parts: Operator[] | null;
  /** All that varies: the weights of those parts after the first, or Re d and Im d, or the operator's clocks. */
  clocksAt(time: number): number[];
}

/** Of an operator of blocks, or of the fast path's d. Null if it is steady. */
export function variationOf(operator: Operator | C.Expression): Variation | null {
  const isBlocks = "terms" in operator;
  const clocks = isBlocks ? clocksOf(operator) : C.dependsOn(operator, "t") ? C.parts(operator) : [];
  if (!clocks.length) return null;
  const { parts = null, weights = clocks } = (isBlocks && separated(operator)) || {};
  const valuesAt = evaluator(weights);
  return { parts, clocksAt: (t) => valuesAt({ t }) };
}

/** The blocks of an operator, or of one of its parts, at a time. */
export type BlocksAt = (time: number, part?: Operator) => Blocks;

export class VaryingOperator {
  /** Places for the operator at one time each. A field factors the first. The fast path has none. */
  readonly slots: PlacedBlocks[];
  private readonly scheme: Scheme;
  private readonly variation: Variation;
  private readonly blocksAt: BlocksAt | null;
  private readonly parts: PlacedBlocks[];
  /** The clocks that each slot was written for. */
  private readonly clocks: number[][] = [];
  /** The addresses of the operators that make up the difference, and that of their weights. */
  private readonly differences: number[];
  private readonly weights: number;

  constructor(
    scheme: Scheme,
    variation: Variation,
    blocksAt: BlocksAt | null,
    { start, instants, evolves }: { start: number; instants: number; evolves: boolean },
  ) {
    const { workspace } = scheme;
    const whole = blocksAt?.(start);
    const slots = !evolves ? instants : variation.parts ? 1 : 1 + instants;
    this.scheme = scheme;
    this.variation = variation;
    this.blocksAt = blocksAt;
    this.slots = whole ? Array.from({ length: slots }, () => new PlacedBlocks(workspace, whole)) : [];
    this.parts = (variation.parts ?? []).map((part) => {
      const blocks = (blocksAt as BlocksAt)(start, part);
      return new PlacedBlocks(workspace, blocks, this.slots[0].ports).write(blocks);
    });
    this.differences = !whole
      ? [0]
      : (variation.parts ? this.parts.slice(1) : this.slots).map(({ address }) => address);
    this.weights = workspace.zeros(16 * instants * this.differences.length);
    const parts = workspace.storeIntegers(this.differences);
    scheme.grid.set({ parts, partCount: evolves ? this.differences.length : 0, partWeights: this.weights });
    this.write(0, start);
  }

  /** Makes a slot hold the operator at a time. Returns whether that has changed it. */
  write(slot: number, time: number): boolean {
    const clocks = this.variation.clocksAt(time);
    if (this.clocks[slot]?.every((clock, n) => clock === clocks[n])) return false;
    if (!this.blocksAt) this.scheme.equation.set({ dispersionRe: clocks[0], dispersionIm: clocks[1] });
    else if (this.parts.length) this.slots[slot].blend(this.parts, clocks);
    else this.slots[slot].write(this.blocksAt(time), clocks.join());
    this.clocks[slot] = clocks;
    return true;
  }

  /** The multiples of `differences` that make up L(time) less the first slot, each as (re, im). */
  private differenceAt(time: number, instant: number): number[][] {
    const changes = this.variation.clocksAt(time).map((clock, n) => clock - this.clocks[0][n]);
    if (!this.blocksAt) return [changes];
    if (this.parts.length) return changes.map((change) => [change, 0]);
    const differs = changes.some((change) => change !== 0);
    if (differs) this.write(1 + instant, time);
    return this.slots.map((_, slot) => [differs ? Number(slot === 1 + instant) - Number(slot === 0) : 0, 0]);
  }

  /** For a field, once its first slot is written. Returns whether the operator differs from that at any of the times. */
  setDifferences(times: readonly number[]): boolean {
    // u_t = Lu + iE, so E takes a difference over i.
    const weights = times.flatMap((time, instant) => this.differenceAt(time, instant).flatMap(([re, im]) => [im, -re]));
    this.scheme.workspace.numbers.set(weights, this.weights / 8);
    return weights.some((weight) => weight !== 0);
  }
}
