/**
 * Rough data have a tail of ever faster waves, which no step follows to its end. Such a tail alone may be given up.
 *
 * It is known by its error, which falls like a low power of the step: ¼ for a jump, ¾ for a kink. The error of a smooth
 * solution stays level while the step is far too long, and then falls steeply. So when steps become too costly, the controller
 * tries an affordable one, and reads the order off the ladder of rejections that leads back down.
 */

export interface Rung {
  dt: number;
  /** With all fast waves in it, relative to the solution's norm. */
  error: number;
}

/** The error is `error` × (Δt/`dt`)^`order`. */
export interface PowerLaw extends Rung {
  order: number;
}

export interface TailState {
  law?: PowerLaw;
  /** The last two rungs of the present descent. */
  ladder?: Rung[];
  /** How many times too costly the steps were at the last try. */
  probedOverrun?: number;
}

const RUNG = 4;
const ORDERS = { least: 0.1, most: 2 };
/** Of the norm. Any more is the solution itself. */
const LARGEST_TAIL = 0.05;

function orderBetween(upper: Rung, lower: Rung): number {
  return Math.log(upper.error / lower.error) / Math.log(upper.dt / lower.dt);
}

/** After a try of an affordable step. */
export function withRung(state: TailState, rung: Rung): TailState {
  const ladder = state.ladder ?? [];
  const last = ladder.at(-1);
  if (last && last.dt < RUNG * rung.dt) return state;
  if (!(rung.error <= RUNG * LARGEST_TAIL)) return { ...state, ladder: [] };
  if (ladder.length === 2) {
    const [upper, lower] = [orderBetween(ladder[0], ladder[1]), orderBetween(ladder[1], rung)];
    const steepens = lower > 2 * upper + ORDERS.least;
    if (!steepens && Math.min(upper, lower) >= ORDERS.least && Math.max(upper, lower) <= ORDERS.most)
      return { ...state, law: { ...ladder[0], order: Math.max(upper, lower) }, ladder: [] };
  }
  return { ...state, ladder: [...ladder.slice(-1), rung] };
}

/** Whether steps that cost `overrun` times the affordable leave room for a ladder, and one has not just been tried. */
export function isProbeDue({ probedOverrun = 0 }: TailState, overrun: number): boolean {
  return overrun > Math.max(RUNG ** 2, 2 * probedOverrun);
}

/** The longest step that may give up the tail. */
export function longestWithTail({ law }: TailState, affordable: number): number {
  return law ? Math.min(affordable, law.dt * (LARGEST_TAIL / law.error) ** (1 / law.order)) : 0;
}

/** What a step of this length may damp. The margin is for a tail that the mesh has only begun to hold. */
export function tailAt({ law }: TailState, dt: number): number {
  return law ? RUNG * law.error * Math.max(1, dt / law.dt) ** law.order : 0;
}
