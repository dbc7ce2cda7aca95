/**
 * The error that each adaptive step is allowed.
 *
 * The key `tolerance` is for the whole run, so a step gets its share by its length, and a reserve pays for what happens once.
 * Rough data have a tail of frequencies that no affordable step can follow. It shows as an error that barely falls
 * with the step; from then on, steps stop shrinking at the length that the run's budget of work allows.
 */
import type { Integrals } from "../discrete/discretisation.ts";
import type { Problem } from "../problem/problem.ts";
import type { Batch, Outcome, StepControl, SteppingState } from "./method.ts";

export interface AllowanceState {
  reserve: number;
  /** The first step that was rejected at the present time. */
  firstTry: { dt: number; estimate: number } | null;
  /** The error that a rough tail causes in one step, and the sum of the squares of what was let pass. */
  roughness: number;
  squaredMisses: number;
}

type State = SteppingState & { allowance?: AllowanceState };

/** In tolerances. */
const RESERVE = 2;
const RADIANS_PER_GROWTH = 10;
const MOST_GROWTH = 100;
/** An error that falls more slowly than this power of the step, over this factor, is that of a rough tail. */
const ROUGH_ORDER = 3;
const ROUGH_FACTOR = 16;
/** Steps that move the solution by less are following a tail: in tolerances, or at any tolerance far beyond the budget. */
const FAINT_TOLERANCES = 100;
const FAINT = 1e-2;
const GREAT_OVERRUN = 30;
/** Of what is lost already. */
export const LOST_SHARE = 0.02;
/** In cells times steps. */
const LEAST_BUDGET = 5e4;
const BUDGET_PER_CELL = 2;

/** Diffusion wipes out short waves, so losing them early costs nothing. */
export function forgetsDetail({ fields }: Problem): boolean {
  return fields.every(({ evolves, dispersion }) => !evolves || -dispersion.im > 0.1 * Math.abs(dispersion.re));
}

export class Allowance {
  /** A typical |f|. */
  readonly nonlinearRate: number;
  private readonly problem: Problem;
  private readonly control: StepControl | null;
  private readonly duration: number;
  /** An error in |u| changes f, and so the phase from then on, or the time of a collapse. */
  private readonly growth: number;
  private readonly isForWholeRun: boolean;

  constructor(problem: Problem, control: StepControl | null, { mass, nonlinear }: Integrals, mayCollapse: boolean) {
    this.problem = problem;
    this.control = control;
    this.duration = Math.abs(problem.schedule.end - problem.schedule.start) || 1;
    this.nonlinearRate = Math.abs((2 * nonlinear) / mass) || 0;
    const turn = this.nonlinearRate * this.duration;
    this.growth =
      (mayCollapse ? MOST_GROWTH : 1) + (turn < Infinity ? Math.min(turn / RADIANS_PER_GROWTH, MOST_GROWTH) : 0);
    this.isForWholeRun = !!problem.aim;
  }

  begin(state: State): void {
    const reserve = this.isForWholeRun ? RESERVE * this.problem.schedule.tolerance : 0;
    if (this.problem.aim && this.control) state.allowance = { reserve, firstTry: null, roughness: 0, squaredMisses: 0 };
  }

  /** The relative error that was let pass for want of work. */
  missed({ allowance }: State): number {
    return Math.sqrt(allowance?.squaredMisses ?? 0);
  }

  /** A power of 2, so that it seldom changes. */
  shortestAffordable(cells: number): number {
    const budget = Math.max(LEAST_BUDGET, BUDGET_PER_CELL * (this.problem.aim?.maxCells ?? Infinity));
    return 2 ** Math.ceil(Math.log2((cells * this.duration) / budget));
  }

  /** What a step aims for, rough or not. What is lost already lowers the demand. */
  share(state: State, dt: number): number {
    const tolerance = Math.max(
      this.problem.schedule.tolerance / (this.isForWholeRun ? this.growth : 1),
      LOST_SHARE * this.missed(state),
    );
    const share = this.control?.share(Math.abs(dt) / this.duration, this.isForWholeRun) ?? 1;
    return Math.max(2 * Number.EPSILON, tolerance * share);
  }

  forStep(state: State, cells: number): Pick<Batch, "tolerance" | "limit" | "negligibleSpeed" | "mostSpurious"> {
    const { allowance, dt } = state;
    const share = this.share(state, dt);
    const negligibleSpeed = (RESERVE * this.problem.schedule.tolerance) / this.duration;
    if (!allowance) return { tolerance: share, negligibleSpeed, limit: share, mostSpurious: Infinity };
    const rough = Math.abs(dt) <= this.shortestAffordable(cells) ? allowance.roughness : 0;
    const mostSpurious = Math.max(2 * (this.problem.aim?.tolerance ?? 0), LOST_SHARE * this.missed(state));
    return { tolerance: share, negligibleSpeed, limit: Math.max(share, rough, allowance.reserve / 2), mostSpurious };
  }

  /** After the control has shortened the step. */
  reject({ allowance, control }: State, batch: Batch, { estimate }: Outcome, cells: number): void {
    if (!allowance || !(estimate < Infinity)) return;
    const dt = Math.abs(batch.dt);
    allowance.firstTry ??= { dt, estimate };
    const first = allowance.firstTry;
    const isRough = first.dt >= ROUGH_FACTOR * dt && first.estimate < estimate * (first.dt / dt) ** ROUGH_ORDER;
    if (isRough) allowance.roughness = Math.max(allowance.roughness, 4 * Math.max(first.estimate, estimate));
    const shortest = this.shortestAffordable(cells);
    if (estimate < allowance.roughness) control.proposal = Math.max(control.proposal, shortest);
  }

  /** After the control has chosen the next step. */
  accept(state: State, batch: Batch, { estimate, motion = 1 }: Outcome, cells: number): void {
    const { allowance, control } = state;
    if (!allowance) return;
    const share = this.share(state, batch.dt);
    allowance.firstTry = null;
    if (estimate > share && estimate <= allowance.reserve / 2) allowance.reserve -= estimate;
    else if (estimate > share && !forgetsDetail(this.problem)) allowance.squaredMisses += estimate ** 2;
    // A tail may also wear the step down little by little, until a step hardly moves the solution.
    const overrun = this.shortestAffordable(cells) / Math.abs(batch.dt);
    const isFaint = motion < (overrun > GREAT_OVERRUN ? FAINT : FAINT_TOLERANCES * this.problem.schedule.tolerance);
    const isWornDown = overrun > 2 && isFaint && !batch.isCapped && estimate > share / 100;
    if (isWornDown) allowance.roughness = Math.max(allowance.roughness, Math.min(0.3, 4 * motion * overrun));
    if ((isWornDown || estimate > share / 2) && estimate < allowance.roughness)
      control.proposal = Math.max(control.proposal, this.shortestAffordable(cells));
  }
}
