/**
 * A focusing f that grows like s² or faster can drive |u| to infinity in finite time. A fixed mesh cannot follow that: the
 * peak stalls at the width of a cell, and the steps go on with a meaningless result. So it has to be recognised.
 */
import { Vector } from "../../assembly/abi.ts";
import type { Discretisation, Integrals } from "../discrete/discretisation.ts";
import { evaluator } from "../problem/expression/real.ts";
import { type FieldProblem, fieldsOf, type Problem } from "../problem/problem.ts";
import { l2Norm } from "../space/solution.ts";

/** `peak` is the largest |u|² of the initial data. */
export function canCollapse(problem: Problem, peak: number): boolean {
  return fieldsOf(problem).some((field) => isSupercritical(field, peak));
}

/** In n dimensions, f must grow like s^(2/n). */
function isSupercritical({ nonlinearity, dispersion, mesh, schedule, radial }: FieldProblem, peak: number): boolean {
  const f = evaluator([nonlinearity.re]);
  return [0.5, 0.25, 0.75].some((share) => {
    const x = mesh.domain[0] + share * (mesh.domain[1] - mesh.domain[0]);
    const [[lower], [higher]] = [1e6, 4e6].map((s) => f({ s: s * Math.max(1, peak), x, t: schedule.start }));
    return dispersion.re * lower > 0 && Math.abs(higher) >= (15.9 / 16) * 16 ** (1 / (radial ?? 1)) * Math.abs(lower);
  });
}

/** The nonlinear energy and the peak have grown severalfold, and the first now balances the kinetic energy. */
export function isFocusing(space: Discretisation, time: number, initial: Integrals, initialPeak: number): boolean {
  if (!(Math.abs(space.nonlinearEnergy(Vector.Current, time)) > 3 * Math.abs(initial.nonlinear))) return false;
  const now = space.integrals(time);
  return Math.abs(now.nonlinear) > 0.5 * Math.abs(now.quadratic) && space.peak() > 1.5 * initialPeak;
}

export function hasReachedCellWidth(space: Discretisation): boolean {
  const solution = space.solution(0);
  return l2Norm(solution, solution.degree) / l2Norm(solution) > 0.1 / solution.degree;
}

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

export function withPeak(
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

export function collapseTime(doublings: Doublings, now: number): number {
  const times = doublings.times.slice(-3);
  const limit = limitOf(times);
  return (limit - now) * (times[2] - times[1]) > 0 ? limit : now;
}

/** The time of the collapse to the digits that hold, given the run's error and how far the last doubling moved the estimate. */
export function collapseTimeInWords(doublings: Doublings, now: number, start: number, tolerance: number): string {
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
export function isArrestedByError(
  doublings: Doublings,
  initialPeak: number,
  start: number,
  tolerance: number,
): boolean {
  const [before, last] = doublings.times.slice(-2);
  const hasFallen = doublings.peak < initialPeak * 2 ** doublings.count;
  return hasFallen && Math.abs(last - before) < Math.sqrt(tolerance) * Math.abs(last - start);
}
