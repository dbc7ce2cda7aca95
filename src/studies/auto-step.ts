/**
 * `--step auto`: the steps and the precision that leave a run only its error in space.
 *
 * The error of the L2 projection says what to expect, and so the first tolerance. That is tightened until it is far below
 * the measures, and a run is taken once another with other steps agrees with it. Doubles come first, since they cost little.
 */
import type { Errors } from "../diagnostics/measures.ts";
import { InputError, UwdgError } from "../errors.ts";
import { obstacleToExtended } from "../extended/obstacle.ts";
import type { ProblemInput } from "../problem/input.ts";
import { type Problem, resolveProblem } from "../problem/problem.ts";
import { distanceBetween } from "../solver/finer.ts";
import { refine } from "../solver/refine.ts";
import { NumericalError } from "../time/failure.ts";
import { type Attempt, type Precision, Runs } from "./auto-runs.ts";
import { isOfMoments, type Measure, mayBeSuperconvergent, sensitivity, watchedMeasures } from "./measure-names.ts";
import { type Figures, type Finished, hasExact, type Kind, runOnce } from "./one-run.ts";
import { missingMode } from "./orders.ts";
import { addsDamping, fewestSteps, GAUSS_STAGES, isUnchanged, type Undamped, undampedRun } from "./undamped.ts";

/** What the search could not make sure of. */
export interface Doubts {
  /** Why the run stayed in doubles, though it needed more digits. */
  staysDouble?: string;
  /** The largest share by which another run differs, where no two agree. */
  change?: number;
  /** The same without an exact solution: the time error that is left, in the L2 norm. */
  timeError?: number;
  /** Why a more accurate run failed. */
  failure?: string;
}

/** Of each measure, for the errors of time and rounding. */
export const SHARE = 0.01;

/** The smallest tolerance that gains anything, and what rounding leaves of a solution's norm in a few steps. */
export const PRECISIONS: Record<Precision, { tolerance: number; rounding: number }> = {
  double: { tolerance: 1e-14, rounding: 1e-15 },
  extended: { tolerance: 1e-30, rounding: 2e-29 },
};

/** Tolerances fall by strides, since something other than the mesh may set the error, and then a tight one is costly. */
const FIRST_TOLERANCES = { loosest: 1e-6, tightest: 1e-8 };
const STRIDES = { withExact: 1e4, without: 100 };
/** A smooth solution needs hardly more steps at a tighter tolerance. */
const ROUGH_GROWTH = 4;
/** A run's time error is from a thirtieth of its tolerance to about all of it. */
const FIRST_SHARE = 0.3 * SHARE;
const TIGHTENING = 30;
/** Spurious modes can keep two runs from ever agreeing. */
const MOST_RUNS = { all: 10, accurate: 5 };

/** A measure below this has more than its share of rounding errors, which walk at random over the steps. */
function roundingLimit(measure: Measure, problem: Problem, { norm, steps, precision }: Figures): number {
  const noise = PRECISIONS[precision].rounding * Math.sqrt(1 + steps / 16);
  return (noise * norm * sensitivity(measure, problem)) / SHARE;
}

/** One that is exactly zero has nothing to measure, as the jumps of a single cell between walls. */
export function noisyMeasures(measures: readonly Measure[], problem: Problem, run: Figures): Measure[] {
  return measures.filter((measure) => (run.error?.[measure] || Infinity) < roundingLimit(measure, problem, run));
}

export interface Found extends Finished {
  doubts: Doubts;
  /** Null once the damping is known not to matter. */
  undamped?: Undamped | null;
}

function tighter(tolerance: number, level: number, expected: number): number {
  // A level near the tolerance may be all time error.
  if (tolerance > SHARE * level) return FIRST_SHARE * (level < 10 * tolerance ? Math.min(level, expected) : level);
  // Far below the level, a tighter one would only follow the spurious modes.
  return Math.min(tolerance, Math.max(tolerance / TIGHTENING, SHARE ** 2 * level));
}

/**
 * Without an exact solution, the missing mode stands for the error in space. Small waves of high frequency can make the true
 * error far larger, and are costly to follow. So the search ends once the steps grow fast, and the last three runs tell
 * what time error is left.
 */
function lastOf(runs: readonly Finished[], isLast: boolean): Found | null {
  const [first, second, last] = runs.slice(-3);
  if (!last || !(isLast || last.steps > ROUGH_GROWTH * runs[0].steps)) return null;
  const [before, now] = [first, last].map((run) => distanceBetween(run, second));
  return { ...last, doubts: { timeError: now && now * Math.min(1, now / before) } };
}

class Search {
  private readonly kind: Kind;
  private readonly input: ProblemInput;
  private readonly problem: Problem;
  private readonly watched: Measure[];
  private readonly runs: Runs;
  private readonly hasSteps: boolean;

  constructor(kind: Kind, input: ProblemInput, measures: readonly Measure[], attempt: Attempt) {
    const problem = resolveProblem(input, false);
    this.kind = kind;
    this.input = input;
    this.problem = problem;
    this.watched = watchedMeasures(measures, kind === "project", problem.degree);
    this.runs = new Runs(input, problem.schedule, attempt, hasExact(problem) && measures.some(mayBeSuperconvergent));
    this.hasSteps = kind === "solve" && problem.schedule.start !== problem.schedule.end;
  }

  /** The smallest measure, as the relative L2 error that would show as much. */
  private level(run: Finished): number {
    const { error, norm } = run;
    const levels = error
      ? this.watched.map((measure) => (error[measure] || Infinity) / sensitivity(measure, this.problem))
      : [missingMode(run)];
    return Math.min(error?.l2 ?? Infinity, ...levels) / norm || 0;
  }

  /** The relative L2 error to expect, or 1 if nothing tells. */
  private async forecast(precision: Precision): Promise<number> {
    if (!hasExact(this.problem) || !this.hasSteps) return 1;
    const { initial: _, time, ...rest } = this.input;
    const atEnd: ProblemInput = { ...rest, precision, projection: "l2", time: { start: time?.end } };
    try {
      const { error, norm } = await runOnce("project", atEnd, [], {});
      return Math.min(1, (error as Errors).l2 / norm) || 0;
    } catch (error) {
      // The run itself says what is wrong.
      if (error instanceof UwdgError) return 1;
      throw error;
    }
  }

  /** The level that goes with an L2 error: means and fluxes have the order 2k. */
  private levelAt(l2: number): number {
    const { degree } = this.problem;
    return this.watched.some(isOfMoments) ? l2 ** ((2 * degree) / (degree + 1)) : l2;
  }

  /** The largest share by which two runs differ in a measure, as far as it stands clear of rounding. */
  private change(earlier: Finished, run: Finished): number {
    const [before, now] = [earlier.error, run.error];
    const floor = (measure: Measure): number => roundingLimit(measure, this.problem, run);
    if (!before || !now) return distanceBetween(earlier, run) / Math.max(missingMode(run), floor("l2")) || 0;
    const shares = this.watched.map((measure) => {
      const [a, b] = [before[measure] as number, now[measure] as number];
      return Math.abs(a - b) / Math.max(b, floor(measure)) || 0;
    });
    return Math.max(...shares);
  }

  /** Null if nothing stands in the way of extended precision. */
  private obstacle(): string | null {
    if (this.input.precision === "double") return "the problem asks for doubles";
    return obstacleToExtended(this.problem, this.kind === "solve")?.reason ?? null;
  }

  /**
   * Runs whose tolerance leaves no time error may still differ, by how far they damp the spurious modes. Those add to a
   * measure, so the smallest is the one to show. Null while further runs may yet agree.
   */
  private bestOf(runs: Finished[], isLast: boolean): Found | null {
    const last = runs.at(-1);
    if (!last) return null;
    const best = runs.reduce((a, b) => (this.level(a) < this.level(b) ? a : b));
    const isGrowing = runs.length > 2 && this.level(last) > 2 * this.level(best);
    if (!isLast && !isGrowing && runs.length < MOST_RUNS.accurate) return null;
    return { ...best, doubts: { change: Math.max(...runs.map((run) => this.change(run, best))) } };
  }

  /** The run to show, or null while a finer one is needed. `accurate` collects those whose tolerance was tight enough. */
  private async judge(all: readonly Finished[], accurate: Finished[], tolerance: number): Promise<Found | null> {
    const [run, earlier] = all.toReversed();
    const { tolerance: tightest } = PRECISIONS[run.precision];
    const mayWiden = run.precision === "double" && !this.obstacle();
    const noisy = noisyMeasures(this.watched, this.problem, run);
    // With its L2 error in the noise at the tightest tolerance, a run has nothing left to confirm.
    const isNoise = mayWiden ? noisy.length > 0 : tolerance === tightest && noisy.includes("l2");
    const isAccurate = tolerance === tightest || tolerance <= SHARE * this.level(run);
    const agrees = (other?: Finished | null): boolean => isAccurate && !!other && this.change(other, run) <= SHARE;
    if (!this.hasSteps || isNoise || agrees(earlier)) return { ...run, doubts: {} };
    const isFirstAccurate = isAccurate && !!run.error && !accurate.length;
    if (isFirstAccurate) {
      // Where the damping does not matter, one run shows that and confirms the steps too.
      const gauss = addsDamping(this.problem) ? await this.gauss(run, fewestSteps(run)) : null;
      if (isUnchanged(run, gauss, this.watched)) return { ...run, doubts: {}, undamped: null };
      if (agrees(await this.runs.check(Math.max(tightest, tolerance / TIGHTENING)))) return { ...run, doubts: {} };
    }

    const isLast = all.length === MOST_RUNS.all;
    if (isAccurate || isLast) accurate.push(run);
    return run.error ? this.bestOf(accurate, isLast) : lastOf(all, isLast || accurate.length > 1);
  }

  /** Runs in one precision, until two agree or doubles prove too short. `expected` is the level to come. */
  private async settle(precision: Precision, first: number, expected: number): Promise<Found> {
    const { tolerance: tightest } = PRECISIONS[precision];
    const accurate: Finished[] = [];
    let tolerance = Math.max(tightest, Math.min(FIRST_TOLERANCES.loosest, first));
    let found = null as Found | null;
    const { last, failure } = await refine(await this.runs.next(precision, tolerance), async (run, all) => {
      found = await this.judge(all, accurate, tolerance);
      if (found) return null;
      const stride = run.error ? STRIDES.withExact : STRIDES.without;
      tolerance = Math.max(tightest, tolerance / stride, tighter(tolerance, this.level(run), expected));
      return this.runs.next(precision, tolerance);
    });
    if (failure && !(failure instanceof NumericalError)) throw failure;
    return found ?? { ...last, doubts: { failure: failure?.message } };
  }

  private gauss(run: Finished, steps: number): Promise<Finished | null> {
    const tolerance = Math.max(PRECISIONS[run.precision].tolerance, SHARE ** 2 * this.level(run));
    return this.runs.equalSteps(run.precision, tolerance, steps, GAUSS_STAGES, "gauss");
  }

  /** The same scheme exact in time, unless the run has no figures that could tell the two apart. */
  async undamped(found: Found): Promise<Undamped | null> {
    const { problem, watched } = this;
    const isNoise = found.error
      ? noisyMeasures(watched, problem, found).length > 0
      : missingMode(found) < roundingLimit("l2", problem, found);
    if (!this.hasSteps || found.doubts.failure || isNoise) return null;
    return undampedRun(problem, found, watched, (steps) => this.gauss(found, steps));
  }

  async find(): Promise<Found> {
    const isAsked = this.problem.precision === "extended";
    const refusal = isAsked && obstacleToExtended(this.problem, this.kind === "solve");
    if (refusal) throw refusal;
    const expected = await this.forecast("double");
    const first = Math.max(FIRST_TOLERANCES.tightest, FIRST_SHARE * expected);
    const found = await this.settle("double", first, this.levelAt(expected));
    if (!isAsked && !noisyMeasures(this.watched, this.problem, found).length) return found;

    const inDoubles = (staysDouble: string): Found => ({ ...found, doubts: { ...found.doubts, staysDouble } });
    const obstacle = this.obstacle();
    if (obstacle) return inDoubles(obstacle);
    try {
      const level = Math.min(this.level(found), this.levelAt(await this.forecast("extended")));
      return await this.settle("extended", FIRST_SHARE * level, level);
    } catch (error) {
      if (isAsked || !(error instanceof InputError || error instanceof NumericalError)) throw error;
      return inDoubles(`in extended precision, ${error.message}`);
    }
  }
}

/** `attempt` runs one version of the problem. */
export async function withOwnSteps(
  kind: Kind,
  input: ProblemInput,
  measures: readonly Measure[],
  attempt: Attempt,
): Promise<Found> {
  const search = new Search(kind, input, measures, attempt);
  const found = await search.find();
  return found.undamped === null ? found : { ...found, undamped: await search.undamped(found) };
}
