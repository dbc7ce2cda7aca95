/** How much of the solution the mesh fails to resolve, over a run. */
import { Vector } from "../../assembly/abi.ts";
import { type Loss, lagPerLoss } from "../discrete/loss.ts";
import { brief, type Warning } from "../errors.ts";
import type { Evolution } from "../steps/evolution.ts";
import { lostShare } from "../time/budget.ts";

/** The share of the L2 norm that earns a warning. */
export const UNDER_RESOLVED = 0.01;
/** A run with a tolerance may give up this many times that without a warning. */
const LOST_TOLERANCES = 5;

/** Checkpoints store it. */
export interface ResolutionState {
  /** The largest share so far, and when and where it first passed the warning's threshold. */
  worst: number;
  first: { time: number; x: number } | null;
  /** The phase that the last modes have cost so far, with the time and the rate of the last look. */
  lag: number;
  time: number;
  steps: number;
  rate: number;
  largestMass: number;
}

/** The size of the waves that lose so much, from how fast their modes fall. Only they can lag. */
function laggingNorm({ norm, lastMode }: Loss, degree: number): number {
  return 2 * norm * Math.max(1, Math.SQRT2 * (lastMode / (Math.E * norm)) ** (degree + 1)) || 0;
}

function asShare(share: number): string {
  return share < 1e-3 ? brief(share, 1) : `${brief(100 * share, 2)}%`;
}

export class ResolutionMonitor {
  state: ResolutionState;
  private readonly evolution: Evolution;
  /** What the run may give up without a warning. */
  private readonly alarm: number;
  /** A mesh that moves holds what diffusion leaves of the solution, whatever it missed before. */
  private readonly forgets: boolean;

  constructor(evolution: Evolution) {
    const { meshTolerance } = evolution.integrator.budget.plan;
    this.evolution = evolution;
    this.alarm = meshTolerance ? LOST_TOLERANCES * meshTolerance : UNDER_RESOLVED;
    this.forgets = !!meshTolerance && evolution.traits.diffuses;
    this.state = { worst: 0, first: null, lag: 0, time: evolution.state.time, steps: 0, rate: 0, largestMass: 0 };
  }

  /** Over a long run the lag can outweigh the loss. A driven field is measured against its largest mass. */
  look(known?: Loss): void {
    const { space, integrator, state, traits, nonlinearRate } = this.evolution;
    const { massScale } = integrator;
    const { degree, schedule } = space.problem;
    const { time, steps } = state;
    const last = this.state;
    const loss = known ?? space.loss(Vector.Current, integrator.timeOfTerms);
    const isDriven = traits.drivers.length > 0;
    const largestMass = Math.max(last.largestMass, space.ends ? space.massInside() : massScale);
    const norm = Math.sqrt(isDriven ? largestMass : massScale) || Infinity;
    const shrinkage = isDriven && largestMass ? last.largestMass / largestMass : 1;
    const width = loss.slope ? loss.norm / loss.slope : 1;
    const rate = lagPerLoss(traits, degree, width) * ((width * loss.slope) / norm) ** 2;
    const lag = shrinkage * last.lag + Math.min(rate, last.rate) * Math.abs(time - last.time);
    // The mesh also pulls at a soliton's speed and size, and f turns that into a growing phase.
    const growth = Math.min(4, 1 + (nonlinearRate * Math.abs(time - schedule.start)) / 5);
    const lost = lostShare(state.budget);
    const share = Math.max(
      loss.norm / norm,
      Math.min(growth * lag, laggingNorm(loss, degree) / norm),
      lost,
      state.dropped ?? 0,
    );
    const worst = Math.max(this.forgets ? 0 : Math.sqrt(shrinkage) * last.worst, Math.min(1, share));
    state.dropped = undefined;
    // A moving mesh keeps its own loss down, and says when it cannot.
    const isResolved = lost <= this.alarm && worst <= Math.max(UNDER_RESOLVED, this.alarm);
    const [a, b] = space.problem.mesh.domain;
    const x = Math.max(a, Math.min(b, loss.worstPlace));
    const first = isResolved ? null : (last.first ?? { time, x });
    this.state = { worst, first, lag, time, steps, rate, largestMass };
  }

  /** The largest share of the solution that was not resolved. */
  get worst(): number {
    if (this.state.steps !== this.evolution.state.steps) this.look();
    return this.state.worst;
  }

  warnings(remedy: () => string): Warning[] {
    const share = asShare(this.worst);
    const { first } = this.state;
    if (!first) return [];
    const place = `from t = ${brief(first.time, 4)} on, first near x = ${brief(first.x, 4)}`;
    return [
      {
        code: "under-resolved",
        message: `the mesh fails to resolve about ${share} of the solution ${place}; ${remedy()}`,
      },
    ];
  }
}
