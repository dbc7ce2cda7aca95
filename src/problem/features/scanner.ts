/** Where a term jumps, and where it has a feature that samples would miss, along x or t. */
import type { Expression } from "../expression/complex.ts";
import { largest, largestSample } from "./boxes.ts";
import { Budget } from "./budget.ts";
import { unresolvedCells } from "./cells.ts";
import { Growth, LOW_DEGREE } from "./growth.ts";
import { inspect, type Tools } from "./inspection.ts";
import { Point } from "./point.ts";
import { Program, type Sweep } from "./program.ts";
import { type Break, sampledJumps } from "./sampled-jumps.ts";
import { BreakFinder, hasMovingJump, switchesOf } from "./switches.ts";

export type { Break, Sweep };

/** Each answer depends on its arguments alone. The ends of an interval may come in either order. */
export class Scanner {
  private readonly program: Program;
  private movesAJump?: boolean;
  private readonly budget: Budget;
  private cachedTools: Tools | undefined;
  private finder: BreakFinder | null | undefined;

  constructor(term: Expression, sweep: Sweep) {
    this.program = new Program(term, sweep);
    this.budget = new Budget(this.program.order.length);
  }

  /** It holds a JavaScript function, of which only samples can be known. */
  get isOpaque(): boolean {
    return this.program.isOpaque;
  }

  /** A switch depends on both x and t, as in (x > t), so that a jump moves through the cells. */
  get hasMovingJump(): boolean {
    this.movesAJump ??= hasMovingJump(this.tools);
    return this.movesAJump;
  }

  /** Some call ran out of work, and answered from what it had found by then. */
  get gaveUp(): boolean {
    return this.budget.wasExceeded;
  }

  /**
   * The first points inside (from, to) where the term or a derivative jumps or is singular, ascending.
   * With `reverse`, the last ones, descending.
   */
  breaks(from: number, to: number, most: number, reverse = false): Break[] {
    if (from > to) return this.breaks(to, from, most, reverse);
    if (this.program.degree < Infinity) return [];
    if (this.isOpaque) {
      const jumps = sampledJumps(this.program.box(from, to), this.tools.point);
      return (reverse ? jumps.reverse() : jumps).slice(0, most);
    }
    if (this.finder === undefined) {
      const switches = switchesOf(this.program);
      this.finder = switches.length > 0 ? new BreakFinder(this.tools, switches) : null;
    }
    this.budget.renew();
    return this.finder?.find(from, to, most, reverse) ?? [];
  }

  /**
   * Whether the polynomial through that many Gauss points of an interval without a break follows the term to about
   * the tolerance, or to rounding, for all values of the other variables.
   */
  isResolved(from: number, to: number, points: number, tolerance: number): boolean {
    if (from > to) return this.isResolved(to, from, points, tolerance);
    return this.program.degree < points || inspect(this.tools, { goal: "resolved", from, to, points, tolerance });
  }

  /** Whether nothing higher than the tolerance hides between those points, though the polynomial may be coarse. */
  isSeen(from: number, to: number, points: number, tolerance: number): boolean {
    if (from > to) return this.isSeen(to, from, points, tolerance);
    if (this.program.degree < Math.max(points, LOW_DEGREE + 1)) return true;
    const hasBreak = (): boolean => this.breaks(from, to, 1).length > 0;
    // One sample shows no variation to compare with.
    return inspect(this.tools, { goal: "seen", from, to, points: Math.max(points, 2), tolerance, hasBreak });
  }

  /** The largest |term| on the interval, from below and within a factor of about 2. */
  largest(from: number, to: number): number {
    const { program, growth, point, budget } = this.tools;
    const box = program.box(Math.min(from, to), Math.max(from, to));
    budget.renew();
    return this.isOpaque ? largestSample(box, point) : largest(box, growth, point, budget);
  }

  /** The first cells, ascending, that have a break inside or do not resolve the term. `known` are all its breaks there. */
  unresolvedCells(edges: Float64Array, points: number, tolerance: number, most: number, known?: Break[]): number[] {
    if (this.program.degree < points) return [];
    let jumps = known;
    return unresolvedCells(this.tools, { edges, points, tolerance }, most, (from, to) => {
      if (!jumps && !this.isOpaque) return this.breaks(from, to, 1)[0];
      jumps ??= this.breaks(from, to, Infinity);
      return jumps.find(({ at }) => at > from);
    });
  }

  private get tools(): Tools {
    const { program, budget } = this;
    this.cachedTools ??= { program, budget, growth: new Growth(program), point: new Point(program) };
    return this.cachedTools;
  }
}
