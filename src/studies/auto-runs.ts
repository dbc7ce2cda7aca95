/** The runs that `--step auto` makes of one problem. Each has more steps than the last, and so other errors. */
import type { ProblemInput } from "../problem/input.ts";
import { LIMITS } from "../problem/limits.ts";
import type { Problem } from "../problem/problem.ts";
import type { Schedule } from "../problem/schedule.ts";
import { lengthOfSteps } from "../solver/finer.ts";
import { leadingCoefficient } from "../time/collocation-error.ts";
import { NumericalError } from "../time/failure.ts";
import type { Finished } from "./one-run.ts";

export type Precision = Problem["precision"];

export type Attempt = (input: ProblemInput) => Promise<Finished>;

const GROWTH = { usual: 1.25, damping: 1.6 };
const FEWEST = { steps: 4, stages: 4 };

/** The phase that a step of so many stages can turn, within a tolerance. */
function turnOf(stages: number, tolerance: number): number {
  return (tolerance / (2 * leadingCoefficient(stages) ** 2)) ** (0.5 / stages);
}

function missedTerms({ warnings }: Finished): number {
  return warnings.filter(({ code }) => code === "unresolved-term").length;
}

/**
 * Whether equal steps have missed something that adaptive ones saw, such as a pulse. Spurious modes cannot pass for
 * that: whatever their phases, they at most double the L2 error.
 */
export function fallsShortOf(equal: Finished, adaptive: Finished): boolean {
  if (missedTerms(equal) > missedTerms(adaptive)) return true;
  const noise = (equal.precision === "double" || adaptive.precision === "double" ? 1e-13 : 1e-27) * equal.norm;
  return (equal.error?.l2 ?? 0) > 2 * (adaptive.error?.l2 ?? 0) + noise;
}

export class Runs {
  private readonly input: ProblemInput;
  private readonly schedule: Schedule;
  private readonly attempt: Attempt;
  /**
   * A superconvergent measure lies below the spurious modes, and adaptive steps at its tolerance would follow them. Equal
   * steps of few stages damp them instead. They serve after the first run, for as long as they do no worse than it.
   */
  private damps: boolean;
  /** The first run, and the phase that its steps turned in all. */
  private first: { run: Finished; phase: number } | undefined;
  private last: { run: Finished; isEqual: boolean } | undefined;

  constructor(input: ProblemInput, schedule: Schedule, attempt: Attempt, damps: boolean) {
    this.input = input;
    this.schedule = schedule;
    this.attempt = attempt;
    this.damps = damps;
  }

  private with(precision: Precision, time: ProblemInput["time"]): Promise<Finished> {
    return this.attempt({ ...this.input, precision, time: { ...this.input.time, ...time } });
  }

  /** Null if they fail. */
  async equalSteps(
    precision: Precision,
    tolerance: number,
    steps: number,
    stages: number,
    method = this.input.time?.method,
  ): Promise<Finished | null> {
    try {
      const run = await this.with(precision, { step: lengthOfSteps(this.schedule, steps), stages, tolerance, method });
      // The tolerance says how far an extended step is iterated, and maxStep is in the step.
      return { ...run, warnings: run.warnings.filter(({ code }) => code !== "unused-key") };
    } catch (error) {
      if (error instanceof NumericalError) return null;
      throw error;
    }
  }

  /** Null if they do worse than the first run. */
  private async dampingSteps(precision: Precision, tolerance: number): Promise<Finished | null> {
    const { first, last } = this;
    if (!first?.run.steps || !last) return null;
    const fewest =
      last.isEqual && last.run.precision === precision ? GROWTH.damping * last.run.steps : 2 * first.run.steps;
    const steps = Math.ceil(Math.max(FEWEST.steps, fewest, first.phase / turnOf(LIMITS.stages, tolerance)));
    let stages = FEWEST.stages;
    while (stages < LIMITS.stages && steps * turnOf(stages, tolerance) < first.phase) stages++;
    const run = await this.equalSteps(precision, tolerance, steps, stages);
    return run && !fallsShortOf(run, first.run) ? run : null;
  }

  /**
   * The last adaptive run again, with a few more steps of equal length. They owe nothing to its estimates, and unlike a
   * tighter tolerance they never start to follow faint fast waves.
   */
  async check(tolerance: number): Promise<Finished | null> {
    if (!this.last || this.damps) return null;
    const { precision, steps, stages } = this.last.run;
    return this.equalSteps(precision, tolerance, Math.ceil(GROWTH.usual * steps), stages);
  }

  async next(precision: Precision, tolerance: number): Promise<Finished> {
    const equal = this.damps ? await this.dampingSteps(precision, tolerance) : null;
    if (this.first && !equal) this.damps = false;
    const { first, last } = this;
    const steps = last?.run.precision === precision ? Math.ceil(GROWTH.usual * last.run.steps) : first?.run.steps;
    const cap = steps ? { maxStep: lengthOfSteps(this.schedule, steps) } : {};
    const run = equal ?? (await this.with(precision, { tolerance, ...cap }));
    this.first ??= { run, phase: run.steps * turnOf(run.stages || 1, tolerance) };
    this.last = { run, isEqual: !!equal };
    return run;
  }
}
