/** Looks at the solution now and then as a run goes on: how well it is resolved, and whether it collapses. */
import { Vector } from "../../assembly/abi.ts";
import type { Loss } from "../discrete/discretisation.ts";
import type { Projected } from "../discrete/initial-data.ts";
import { brief, type Warning } from "../errors.ts";
import { forgetsDetail } from "../time/allowance.ts";
import type { Integrator } from "../time/integrator.ts";
import {
  canCollapse,
  collapseTime,
  collapseTimeInWords,
  type Doublings,
  hasReachedCellWidth,
  isArrestedByError,
  isFocusing,
  withPeak,
} from "./collapse.ts";
import { measured, type ResolutionState, resolutionWarnings, UNDER_RESOLVED, unmeasured } from "./resolution.ts";

/** Checkpoints store it. */
export interface WatchState extends ResolutionState {
  doublings?: Doublings;
}

/** A look costs about one solve. */
const SOLVES_PER_LOOK = 48;
/** A moving mesh may miss this many tolerances without a warning. */
const MISSED_TOLERANCES = 5;
/** A step that vanishes after the peak has doubled so often does so in a collapse. */
const COLLAPSE_DOUBLINGS = 6;

/** In cells times steps. A collapse whose phase turns ever faster cannot be followed to its end. */
const WORK_PER_DOUBLING = 2e4;

export class Watch {
  state: WatchState;
  private readonly integrator: Integrator;
  private readonly isDriven: boolean;
  private readonly initialPeak: number;
  private readonly watchesCollapse: boolean;

  constructor(integrator: Integrator, { peak, unresolved }: Projected, isDriven: boolean) {
    this.integrator = integrator;
    this.isDriven = isDriven;
    this.initialPeak = peak;
    // Data that the mesh does not resolve fall apart without any collapse.
    this.watchesCollapse = unresolved < 2 * UNDER_RESOLVED && canCollapse(integrator.space.problem, peak);
    this.state = unmeasured(integrator.state.time);
  }

  /** `missed` is a share of the solution that is known to be lost. */
  look(known?: Loss, missed = 0): void {
    const { space, massScale, state } = this.integrator;
    const { aim } = space.problem;
    const loss = known ?? space.loss(Vector.Current, this.integrator.justBefore(state.time));
    const alarm = aim ? MISSED_TOLERANCES * aim.tolerance : UNDER_RESOLVED;
    const sample = {
      time: state.time,
      steps: state.steps,
      loss,
      mass: massScale,
      turn: this.integrator.allowance.nonlinearRate * Math.abs(state.time - space.problem.schedule.start),
      missed: Math.max(missed, state.dropped ?? 0),
    };
    if (aim && forgetsDetail(space.problem)) this.state.worst = 0;
    this.state = { ...this.state, ...measured(this.state, space, sample, this.isDriven) };
    state.dropped = undefined;
    // A moving mesh keeps its own loss down, and says when it cannot.
    if (missed <= alarm && this.state.worst <= Math.max(UNDER_RESOLVED, alarm)) this.state.first = null;
    else this.state.first ??= { time: state.time, x: space.mesh.centre(space.worstCell()) };
  }

  /** After steps on a fixed mesh. */
  lookIfDue(hasArrived: boolean): void {
    const { method, state } = this.integrator;
    const isDue = (state.steps - this.state.steps) * method.solves(state) >= SOLVES_PER_LOOK;
    if (isDue) this.look();
    if ((isDue || hasArrived) && this.isFocusing() && hasReachedCellWidth(this.integrator.space)) {
      const advice =
        "Its peak has narrowed to the width of a cell, and no shorter step will help. Set tolerance to follow it further";
      this.integrator.fail("collapse", "the solution collapses", advice);
    }
  }

  /** After a step on a moving mesh. */
  follow(loss: Loss, missed: number): void {
    const { space, state } = this.integrator;
    this.look(loss, missed);
    if (!this.watchesCollapse) return;
    this.state.doublings = withPeak(this.state.doublings, this.initialPeak, space.peak(), state.time, space.mesh.cells);
    const { count, work } = this.state.doublings;
    if (count >= COLLAPSE_DOUBLINGS && work > WORK_PER_DOUBLING) {
      const time = collapseTime(this.state.doublings, state.time);
      const { end, direction } = space.problem.schedule;
      if (time !== state.time && direction * (end - time) > -1e-3 * Math.abs(time - state.time))
        this.reportCollapse("each doubling of the peak takes ever more steps");
    }
    const { start, tolerance } = space.problem.schedule;
    if (count >= COLLAPSE_DOUBLINGS - 1 && isArrestedByError(this.state.doublings, this.initialPeak, start, tolerance))
      this.reportCollapse("an error of the size of the tolerance could arrest it");
    if (missed > UNDER_RESOLVED / 10 && this.isFocusing() && space.mesh.cells >= (space.problem.aim?.maxCells ?? 0))
      this.reportCollapse("mesh.maxCells allows no more cells");
  }

  /** When the step or the mesh can shrink no further. Returns if that is no collapse. */
  blameCollapse(): void {
    if ((this.state.doublings?.count ?? 0) >= COLLAPSE_DOUBLINGS)
      this.reportCollapse("double precision can follow it no further");
  }

  private reportCollapse(limit: string): never {
    const { space, state } = this.integrator;
    const estimate = `|u| has reached ${brief(Math.sqrt(space.peak()), 3)}, and ${limit}`;
    const { start, tolerance } = space.problem.schedule;
    const time = collapseTimeInWords(this.state.doublings as Doublings, state.time, start, tolerance);
    return this.integrator.fail(
      "collapse",
      "the solution collapses",
      `${estimate}; it would be infinite at about t = ${time}`,
    );
  }

  private isFocusing(): boolean {
    const { space, state, initial } = this.integrator;
    return this.watchesCollapse && isFocusing(space, state.time, initial, this.initialPeak);
  }

  resolution(): number {
    if (this.state.steps !== this.integrator.state.steps) this.look();
    return this.state.worst;
  }

  warnings(): Warning[] {
    const { aim } = this.integrator.space.problem;
    this.resolution();
    const remedy = aim
      ? "that is above the tolerance, as the solution is too rough for the cells and steps that mesh.maxCells allows. Smooth the data and match them to the ends, or raise tolerance or mesh.maxCells"
      : "raise cells or degree, or set tolerance";
    return resolutionWarnings(this.state, remedy);
  }
}
