/**
 * A focusing f that grows like s² or faster can drive |u| to infinity in finite time. A fixed mesh cannot follow that: the
 * peak stalls at the width of a cell, and the steps go on with a meaningless result. So it has to be recognised.
 */
import { Vector } from "../../assembly/abi.ts";
import type { Projected } from "../discrete/initial-data.ts";
import { brief } from "../errors.ts";
import { l2Norm } from "../space/solution.ts";
import type { Evolution } from "../steps/evolution.ts";
import { UNDER_RESOLVED } from "./resolution.ts";

/** A step that vanishes after the peak has doubled so often does so in a collapse. */
const COLLAPSE_DOUBLINGS = 6;
/** In cells times steps. A collapse whose phase turns ever faster cannot be followed to its end. */
const WORK_PER_DOUBLING = 2e4;

/** How often the largest |u|² has doubled, and when it last did. */
export interface Doublings {
  count: number;
  times: number[];
  /** Cells times steps since then. */
  work: number;
  /** The last sample. */
  time: number;
  peak: number;
}

function withPeak(
  last: Doublings | undefined,
  initialPeak: number,
  peak: number,
  time: number,
  cells: number,
): Doublings {
  if (!last) return { count: 0, times: [], work: 0, time, peak };
  const level = initialPeak * 2 ** (last.count + 1);
  if (!(peak >= level)) return { ...last, work: last.work + cells, time, peak };
  const share = Math.max(0, Math.log(level / last.peak) / Math.log(peak / last.peak)) || 0;
  return {
    count: last.count + 1,
    work: 0,
    times: [...last.times.slice(-3), last.time + share * (time - last.time)],
    time,
    peak,
  };
}

/** The peak grows like a power of the time that is left, so the times of its doublings are a geometric series. */
function limitOf([a, b, c]: number[]): number {
  const ratio = (c - b) / (b - a);
  return ratio < 1 ? c + ((c - b) * ratio) / (1 - ratio) : NaN;
}

function collapseTime(doublings: Doublings, now: number): number {
  const times = doublings.times.slice(-3);
  const limit = limitOf(times);
  return (limit - now) * (times[2] - times[1]) > 0 ? limit : now;
}

/** The time of the collapse to the digits that hold, given the run's error and how far the last doubling moved the estimate. */
function collapseTimeInWords(doublings: Doublings, now: number, start: number, tolerance: number): string {
  const time = collapseTime(doublings, now);
  const doubt =
    10 * tolerance * Math.abs(time - start) + (Math.abs(time - limitOf(doublings.times.slice(-4, -1))) || 0);
  const digits = Math.floor(Math.log10(Math.abs(time) || 1)) + 1 - Math.ceil(Math.log10(2 * doubt));
  return time.toPrecision(Math.max(1, Math.min(12, digits)));
}

/**
 * A relative error ε in the mass can arrest a critical collapse, once the peak doubles within about √ε of the time since the
 * start. A peak that falls back after that tells nothing of the true solution.
 */
function isArrestedByError(doublings: Doublings, initialPeak: number, start: number, tolerance: number): boolean {
  const [before, last] = doublings.times.slice(-2);
  const hasFallen = doublings.peak < initialPeak * 2 ** doublings.count;
  return hasFallen && Math.abs(last - before) < Math.sqrt(tolerance) * Math.abs(last - start);
}

export class CollapseMonitor {
  /** Checkpoints store it. */
  doublings: Doublings | undefined;
  private readonly evolution: Evolution;
  private readonly initialPeak: number;
  private readonly isActive: boolean;

  constructor(evolution: Evolution, { peak, unresolved }: Projected) {
    this.evolution = evolution;
    this.initialPeak = peak;
    // Data that the mesh does not resolve fall apart without any collapse.
    this.isActive = unresolved < 2 * UNDER_RESOLVED && evolution.integrator.budget.plan.mayCollapse;
  }

  /** The nonlinear energy and the peak have grown severalfold, and the first now balances the kinetic energy. */
  private isFocusing(): boolean {
    const { space, state, initial } = this.evolution;
    if (!(Math.abs(space.nonlinearEnergy(Vector.Current, state.time)) > 3 * Math.abs(initial.nonlinear))) return false;
    const now = space.integrals(state.time);
    return Math.abs(now.nonlinear) > 0.5 * Math.abs(now.quadratic) && space.peak() > 1.5 * this.initialPeak;
  }

  /** After steps on a fixed mesh. */
  checkWidth(): void {
    if (!this.isActive || !this.isFocusing()) return;
    const solution = this.evolution.space.solution(0);
    const advice =
      "Its peak has narrowed to the width of a cell, and no shorter step will help. Set tolerance to follow it further";
    if (l2Norm(solution, solution.degree) / l2Norm(solution) > 0.1 / solution.degree)
      this.evolution.fail("collapse", "the solution collapses", advice);
  }

  /** After a step on a moving mesh. `hasLostMuch` says whether the run has given up a visible part of the solution. */
  follow(hasLostMuch: boolean): void {
    if (!this.isActive) return;
    const { space, state } = this.evolution;
    const { start, end, direction, tolerance } = space.problem.schedule;
    const doublings = withPeak(this.doublings, this.initialPeak, space.peak(), state.time, space.mesh.cells);
    this.doublings = doublings;
    if (doublings.count >= COLLAPSE_DOUBLINGS && doublings.work > WORK_PER_DOUBLING) {
      const time = collapseTime(doublings, state.time);
      if (time !== state.time && direction * (end - time) > -1e-3 * Math.abs(time - state.time))
        this.report(doublings, "each doubling of the peak takes ever more steps");
    }
    if (doublings.count >= COLLAPSE_DOUBLINGS - 1 && isArrestedByError(doublings, this.initialPeak, start, tolerance))
      this.report(doublings, "an error of the size of the tolerance could arrest it");
    if (hasLostMuch && space.mesh.cells >= space.problem.mesh.maxCells && this.isFocusing())
      this.report(doublings, "mesh.maxCells allows no more cells");
  }

  /** When the step or the mesh can shrink no further. Returns if that is no collapse. */
  blame(): void {
    if (this.doublings && this.doublings.count >= COLLAPSE_DOUBLINGS)
      this.report(this.doublings, "double precision can follow it no further");
  }

  private report(doublings: Doublings, limit: string): never {
    const { space, state } = this.evolution;
    const { start, tolerance } = space.problem.schedule;
    const time = collapseTimeInWords(doublings, state.time, start, tolerance);
    const advice = `|u| has reached ${brief(Math.sqrt(space.peak()), 3)}, and ${limit}; it would be infinite at about t = ${time}`;
    return this.evolution.fail("collapse", "the solution collapses", advice);
  }
}
