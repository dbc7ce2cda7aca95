/** What the terms do in time between the points at which a step samples them. */
import * as C from "../problem/expression/complex.ts";
import { evaluator } from "../problem/expression/real.ts";
import { Scanner } from "../problem/features/scanner.ts";
import type { Problem } from "../problem/problem.ts";
import { LEAST_DRIVEN_SHARE } from "../time/budget.ts";
import { type Demand, type Forcing, roundingAt, type Steps } from "../time/forcing.ts";
import { type Term, termsOfTime, watchedPlaces } from "./landscape.ts";
import type { Traits } from "./traits.ts";

export interface VaryingTerm extends Term {
  scanner: Scanner;
}

/** Jumps closer together than this many to a fixed step are not stepped to. */
const JUMPS_PER_STEP = 64;
/** The first may be the one that the last span stopped at. */
const BREAKS_AT_ONCE = 2;
const DRIVER_SAMPLES = 32;

export class TermScanner implements Forcing {
  readonly terms: VaryingTerm[];
  readonly varies: boolean;
  private readonly problem: Problem;
  private readonly drivers: Traits["drivers"];

  /** `peak` is a typical largest |u|². */
  constructor(problem: Problem, { drivers }: Traits, peak: number) {
    const s = [(peak || 1) / 16, peak || 1] as const;
    this.problem = problem;
    this.drivers = drivers;
    this.terms = termsOfTime(problem).map((own) => ({
      ...own,
      scanner: new Scanner(own.term, { along: "t", across: { x: watchedPlaces(own.term, problem), s } }),
    }));
    this.varies = this.terms.length > 0;
  }

  /** A mass far below what the source and the walls can bring about. It gives the tolerance a scale while u is zero. */
  leastMass(): number {
    const { mesh, schedule, tolerance } = this.problem;
    const [a, b] = mesh.domain;
    const duration = schedule.end - schedule.start || 1;
    const sizes = this.drivers.map(({ term, role }) => {
      const at = evaluator([C.abs(term)]);
      let mean = 0;
      for (let m = 1; m <= DRIVER_SAMPLES; m++) {
        const [value] = at({
          x: a + (b - a) * ((m * Math.SQRT2) % 1),
          t: schedule.start + duration * ((m * Math.E) % 1),
        });
        if (value < Infinity) mean += value / DRIVER_SAMPLES;
      }
      // The samples may miss a narrow pulse.
      const largest = new Scanner(term, { along: "t", across: { x: watchedPlaces(term, this.problem) } }).largest(
        schedule.start,
        schedule.start + duration,
      );
      return (
        Math.max((tolerance ? LEAST_DRIVEN_SHARE : 1e-6) * mean, largest < Infinity ? 1e-14 * largest : 0) *
        (role === "value" ? 1 : Math.abs(duration))
      );
    });
    return (b - a) * Math.max(0, ...sizes) ** 2;
  }

  nextStop(from: number, to: number, fixedStep: number | null): number {
    const direction = Math.sign(to - from);
    const isInside = (time: number, end: number): boolean =>
      direction * (time - from) > roundingAt(time) && direction * (end - time) > roundingAt(end);
    let stop = this.problem.schedule.breaks.find((time) => isInside(time, to)) ?? to;
    for (const { scanner } of this.terms) {
      const most = fixedStep ? JUMPS_PER_STEP : BREAKS_AT_ONCE;
      for (let after = from, more = true; more; ) {
        const breaks = scanner.breaks(after, stop, most, direction < 0);
        const last = breaks.at(-1)?.at ?? stop;
        more = breaks.length === most;
        if (more && fixedStep && Math.abs(last - after) < fixedStep) break;
        const found = breaks.find(({ at, isJump }) => (isJump || !fixedStep) && isInside(at, stop));
        if (found) [stop, more] = [found.at, false];
        after = last;
      }
    }
    return stop;
  }

  clearSteps({ origin, dt, count }: Steps, { points, tolerance, size }: Demand): number {
    let clear = count;
    for (const { scanner, role } of this.terms) {
      const allowed = (tolerance * (role === "rate" ? 1 : size)) / (role === "value" ? 1 : Math.abs(dt));
      // A jump that moves is inside every step.
      const follows = (from: number, to: number): boolean =>
        scanner[scanner.hasMovingJump ? "isSeen" : "isResolved"](origin + from * dt, origin + to * dt, points, allowed);
      if (clear > 1 && follows(0, clear)) continue;
      let step = 0;
      while (step < clear && follows(step, step + 1)) step++;
      clear = step;
    }
    return clear;
  }
}
