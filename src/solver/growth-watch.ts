/** Follows how much a run's equation could amplify what the run cannot see, from a look at the solution now and then. */
import { type Resonance, type Survey, Surveyor } from "../diagnostics/growth/survey.ts";
import { brief, type Warning } from "../errors.ts";
import type { Problem } from "../problem/problem.ts";
import { decodeCheckpoint, encodeCheckpoint } from "./checkpoint.ts";
import type { SolveResult } from "./result.ts";
import type { Run } from "./run.ts";

/** The waves up to a wavenumber, which grow at a rate in a stretch of the domain. */
export interface Band extends Pick<Survey, "rate" | "wavenumber" | "stretch"> {
  /** Of the most by which they are amplified. */
  exponent: number;
}

/** Checkpoints store it. An exponent is the logarithm of an amplification, less that of the solution's own growth. */
export interface Growth {
  /** At the last look. `unbounded` is the rate of what no band holds. */
  last: { time: number; steps: number; norm: number; rate: number; unbounded: number; bound: number };
  /** Since the last look at which nothing grew, and the largest of those. */
  exponents: { present: number; largest: number };
  /** The same for waves that may be of any length. */
  unbounded: { present: number; largest: number };
  /** It covers all that were found. */
  band: Omit<Band, "exponent"> | null;
  /** The strongest of each field that has one. */
  resonances: Resonance[];
}

/** Looks lie so many steps apart, or that share of the steps so far. */
const SPACING = { steps: 16, share: 0.5 };
/** A run is called unstable from this amplification on. */
const ALARMING = 30;
/** A bound that changes by this share between two looks varies in time. */
const UNSTEADY = 0.02;

function extended({ present, largest }: Growth["exponents"], gained: number, goesOn: boolean): Growth["exponents"] {
  const reached = Math.max(0, present + gained);
  return { present: goesOn ? reached : 0, largest: Math.max(largest, reached) };
}

function covering(band: Growth["band"], { rate, wavenumber, stretch }: Survey): Growth["band"] {
  const [from, to] = band?.stretch ?? stretch;
  return {
    rate: Math.max(rate, band?.rate ?? 0),
    wavenumber: Math.max(wavenumber, band?.wavenumber ?? 0),
    stretch: [Math.min(from, stretch[0]), Math.max(to, stretch[1])],
  };
}

function strongestOf(resonances: Resonance[]): Resonance[] {
  const ascending = resonances.sort((a, b) => a.peak - b.peak);
  return [...new Map(ascending.map((each) => [each.field, each])).values()];
}

export class GrowthWatch {
  /** Undefined before the first look. */
  growth: Growth | undefined;
  private readonly problem: Problem;
  private readonly isThorough: boolean;
  private readonly surveyor: Surveyor;

  /**
   * Only a run with a tolerance says anything of its error, and one that has no length has none. A plain run needs only a warning,
   * and looks as little as it can; `verify` must be thorough.
   */
  static of(problem: Problem, checkpoint: Uint8Array | undefined, isThorough: boolean): GrowthWatch | undefined {
    const { tolerance, schedule } = problem;
    return tolerance && schedule.end !== schedule.start ? new GrowthWatch(problem, checkpoint, isThorough) : undefined;
  }

  private constructor(problem: Problem, checkpoint: Uint8Array | undefined, isThorough: boolean) {
    const { start, end } = problem.schedule;
    const leastRate = (isThorough ? 1 : Math.log(ALARMING)) / Math.abs(end - start);
    this.problem = problem;
    this.isThorough = isThorough;
    this.surveyor = new Surveyor(problem, { isThorough, leastRate });
    this.growth = checkpoint && (decodeCheckpoint(checkpoint) as { growth?: Growth }).growth;
  }

  /** Ever more seldom, but often while something grows, and at the end. */
  private isDue({ time, steps }: Run): boolean {
    const { end } = this.problem.schedule;
    if (!this.growth) return this.isThorough || time === end || steps >= SPACING.steps;
    const { last, exponents } = this.growth;
    if (time === last.time) return false;
    return (
      time === end ||
      steps - last.steps >= Math.max(SPACING.steps, SPACING.share * last.steps) ||
      last.rate * Math.abs(time - last.time) >= 1 + exponents.present / 2
    );
  }

  lookIfDue(run: Run): void {
    if (!this.isDue(run)) return;
    const { time, steps } = run;
    const survey = this.surveyor.survey(time, run.solutions());
    const { rate = 0, bound = 0, resonances = [] } = survey ?? {};
    const norm = run.figures().largestNorm;
    const none = { present: 0, largest: 0 };
    const before = this.growth ?? { exponents: none, unbounded: none, band: null, resonances: [] };
    // What the first look finds is taken to have been so from the start.
    const initial = Math.sqrt(run.initialInvariants.mass);
    const last = this.growth?.last ?? { time: this.problem.schedule.start, norm: initial, rate, unbounded: 0, bound };

    // Frozen coefficients miss a parametric resonance. It may be at any wavenumber, and only the bound limits its rate.
    const mayResonate =
      this.isThorough &&
      survey?.isUniform &&
      (this.surveyor.varies() || Math.abs(bound - last.bound) > UNSTEADY * bound);
    const hasBand = !!survey?.rate && survey.wavenumber < Infinity;
    const unbounded = mayResonate ? bound : hasBand ? 0 : rate;
    const ofSolution = last.norm && Math.log(norm / last.norm);
    const gained = (from: number, to: number): number => (Math.abs(time - last.time) * (from + to)) / 2 - ofSolution;
    this.growth = {
      last: { time, steps, norm, rate, unbounded, bound },
      exponents: extended(before.exponents, gained(last.rate, rate), rate > 0),
      unbounded: extended(before.unbounded, gained(last.unbounded, unbounded), unbounded > 0),
      band: hasBand ? covering(before.band, survey) : before.band,
      resonances: strongestOf([...before.resonances, ...resonances]),
    };
  }

  get band(): Band | null {
    const { growth } = this;
    return growth?.band ? { ...growth.band, exponent: growth.exponents.largest } : null;
  }

  /** A run's checkpoint, with what has been seen so far. */
  addedTo(checkpoint: Uint8Array): Uint8Array {
    return encodeCheckpoint(Object.assign(decodeCheckpoint(checkpoint), { growth: this.growth }));
  }

  /**
   * A field's scale is raised to the errors that the others feed it. What only a resonance feeds it is no excuse, though: that is
   * the answer itself. `norm` is the field's own.
   */
  scaleOf(field: number, scale: number, norm: number, largestNorm: number): number {
    const resonance = this.growth?.resonances.find((each) => each.field === field);
    return resonance ? Math.min(scale, Math.max(norm, resonance.usual * largestNorm)) : scale;
  }

  /** The most by which a resonance of a field that follows magnifies a relative error. */
  private resonance({ fields, largestNorm }: Pick<SolveResult, "fields" | "largestNorm">): number {
    const scales = Object.values(fields).map(({ scale }) => scale);
    const gains = this.growth?.resonances.map(
      ({ field, peak }) => scales[field] && (peak * largestNorm) / scales[field],
    );
    return Math.max(0, ...(gains ?? []));
  }

  /** The most by which the equation may amplify what a mesh and its steps have not been made to hold. */
  amplification(result: Pick<SolveResult, "fields" | "largestNorm">, holdsBand: boolean): number {
    const { growth } = this;
    const exponent = growth ? Math.max(growth.unbounded.largest, holdsBand ? 0 : growth.exponents.largest) : 0;
    return Math.max(Math.exp(exponent), this.resonance(result));
  }

  warnings(result: Pick<SolveResult, "fields" | "largestNorm">): Warning[] {
    const [byGrowth, byResonance] = [Math.exp(this.growth?.exponents.largest ?? 0), this.resonance(result)];
    const factor = Math.max(byGrowth, byResonance);
    if (!(factor > ALARMING)) return [];
    const cause = byGrowth > byResonance ? "the solution is unstable" : "a field that follows is near a resonance";
    const times =
      factor > 1e16
        ? "over 1e16"
        : `about ${factor < 1e4 ? brief(factor, 1) : factor.toExponential(0).replace("+", "")}`;
    const message = `${cause}, and can amplify a small disturbance ${times} times; one below the tolerance may have been lost, and only a verified run rules that out`;
    return [{ code: "unstable", message }];
  }
}
