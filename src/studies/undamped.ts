/**
 * The measures of a scheme that is exact in time. Radau's long steps damp the spurious modes that the initial data
 * excite, and a sweep would then show the orders of the damping. Gauss's steps keep those modes, and once they are short
 * enough, their phases too.
 */
import type { Errors } from "../diagnostics/measures.ts";
import { effectiveDispersion } from "../problem/field.ts";
import { isShortForm, type Problem } from "../problem/problem.ts";
import { distanceBetween, type EndState } from "../solver/finer.ts";
import { refine } from "../solver/refine.ts";
import { fluxOfWidth, isConservative } from "../space/flux.ts";
import { meanWidth } from "../space/mesh.ts";
import { fallsShortOf } from "./auto-runs.ts";
import { type Measure, NORMS } from "./measure-names.ts";
import { endStateOf, type Finished } from "./one-run.ts";
import { missingMode } from "./orders.ts";

export interface Undamped extends Partial<EndState> {
  /** Against the exact solution; without one, `solution` stands for it. */
  error: Errors | null;
  /** Whether the modes were too fast to follow. The measures are then root mean squares over their phases. */
  isRough: boolean;
}

/** A smaller change of a measure is not reported. */
export const DAMPING_SHARE = 0.1;

/** With an odd number, each step changes the sign of a mode that is too fast for it. So one step more exposes all of those. */
export const GAUSS_STAGES = 11;
/** Two runs agree in their measures to this share. */
const AGREEMENT = 0.01;
/** The share of the spurious modes that is out of phase between them: to stop at, and to call the result rough. */
const OUT_OF_PHASE = { enough: 0.05, rough: 0.2 };
/** Of one run, in steps times unknowns: a second or so. */
const MOST_WORK = { double: 4e6, extended: 5e4 };
/** Roughly what an unknown costs off the fast path of the short form. */
const GENERAL_COST = 3;

export function dampedMeasures(damped: Errors, undamped: Errors, measures: readonly Measure[]): Measure[] {
  return measures.filter((measure) => {
    const [a, b] = [damped[measure] as number, undamped[measure] as number];
    return Math.abs(a - b) > DAMPING_SHARE * Math.min(a, b);
  });
}

/** Whether the steps would damp what the scheme itself keeps. */
export function addsDamping({ schedule, fields, flux, degree, mesh }: Problem): boolean {
  // A third derivative is dissipated by its own traces, and open ends absorb the spurious modes.
  const dissipates = fields.some(
    ({ evolves, dispersion, sizes, boundary }) => evolves && (dispersion.im || sizes[3] || boundary.isOpen),
  );
  return schedule.method !== "gauss" && !dissipates && isConservative(fluxOfWidth(flux, degree)(meanWidth(mesh)));
}

/** Roughly the steps that follow the spurious modes: those turn at about |d|(k + 1)⁴/h², and a step by up to 12 radians. */
function stepsToFollow({ schedule, fields, degree, mesh }: Problem): number {
  const wavenumber = (degree + 1) ** 2 / meanWidth(mesh);
  const frequency =
    Math.max(...fields.map((field) => (field.evolves ? effectiveDispersion(field, wavenumber) : 0))) * wavenumber ** 2;
  return (frequency * Math.abs(schedule.end - schedule.start)) / 12;
}

/** Whether the last three runs have the same measures apart from the phases, so that no time error is among them. */
function hasSteadySizes(runs: Finished[], measures: readonly Measure[]): boolean {
  const [a, b, c] = runs.map(({ error }) => error);
  return (
    runs.length === 3 &&
    (!a || !b || !c || !dampedMeasures(rootMeanSquare(a, b), rootMeanSquare(b, c), measures).length)
  );
}

function areClose(a: Errors, b: Errors, measures: readonly Measure[]): boolean {
  return measures.every((name) => Math.abs((a[name] ?? 0) - (b[name] ?? 0)) <= AGREEMENT * (b[name] ?? 0));
}

function rootMeanSquare(a: Errors, b: Errors): Errors {
  const entries = Object.entries(a).map(([name, value]) => [
    name,
    Math.hypot(value, b[name as Measure] ?? 0) / Math.SQRT2,
  ]);
  return Object.fromEntries(entries);
}

/**
 * With errors p + s and p − s in two runs, the mean of their squares is |p|² + |s|². So the spurious part s shows,
 * whatever its phase, and where it is under its share of p no phase can matter.
 */
function isNegligible(damped: Finished, pair: Finished[], measures: readonly Measure[]): boolean {
  const [a, b] = pair.map(({ error }) => error);
  const { error } = damped;
  if (!error || !a || !b)
    return pair.every((run) => distanceBetween(run, damped) <= DAMPING_SHARE * missingMode(damped));
  const mean = rootMeanSquare(a, b);
  const isSmall = (measure: Measure): boolean =>
    (mean[measure] as number) <= Math.hypot(1, DAMPING_SHARE) * (error[measure] as number);
  return measures.every(isSmall) && [a, b].every((own) => !dampedMeasures(error, own, measures).length);
}

/** One run is enough where all three norms stay as they are: no phase of a sizeable mode leaves the error's shape alone. */
export function isUnchanged(damped: Finished, run: Finished | null, measures: readonly Measure[]): boolean {
  const [a, b] = [damped.error, run?.error];
  return !!a && !!b && areClose(a, b, [...NORMS, ...measures]);
}

/** As many stages in all as the damped run had, and a few more. */
export function fewestSteps({ steps, stages }: Finished): number {
  return Math.ceil((1.25 * steps * stages) / GAUSS_STAGES);
}

function agree(damped: Finished, [a, b]: Finished[], measures: readonly Measure[], outOfPhase: number): boolean {
  const isClose = !a.error || !b.error || areClose(a.error, b.error, measures);
  return isClose && distanceBetween(a, b) <= outOfPhase * distanceBetween(b, damped);
}

/** Null where the damping changes nothing, or Gauss's steps give no result. `solve` returns null if they fail. */
export async function undampedRun(
  problem: Problem,
  damped: Finished,
  measures: readonly Measure[],
  solve: (steps: number) => Promise<Finished | null>,
): Promise<Undamped | null> {
  if (!addsDamping(problem)) return null;
  const unknowns = problem.fields.length * problem.mesh.cells * (problem.degree + 1);
  const mostSteps = MOST_WORK[damped.precision] / unknowns / (isShortForm(problem) ? 1 : GENERAL_COST);
  const canFollow = stepsToFollow(problem) <= mostSteps;
  if (!canFollow && !damped.error) return null;
  async function withSteps(asked: number): Promise<{ steps: number; run: Finished | null }> {
    const run = await solve(asked);
    // The key maxStep may have made them more.
    return { steps: Math.max(asked, run?.steps ?? 0), run: run && !fallsShortOf(run, damped) ? run : null };
  }
  const latest = (tries: readonly { run: Finished | null }[], count: number): Finished[] =>
    tries.slice(-count).flatMap(({ run }) => run ?? []);

  const first = await withSteps(fewestSteps(damped));
  if (isUnchanged(damped, first.run, measures)) return null;
  const { runs } = await refine(first, ({ steps }, tries) => {
    const pair = latest(tries, 2);
    if (tries.length === 1) return withSteps(steps + 1);
    if (
      pair.length === 2 &&
      (isNegligible(damped, pair, measures) || agree(damped, pair, measures, OUT_OF_PHASE.enough))
    )
      return null;
    if (!canFollow && hasSteadySizes(latest(tries, 3), measures)) return null;
    return 2 * steps > mostSteps ? null : withSteps(2 * steps + 1 - (steps % 2));
  });

  const pair = latest(runs, 2);
  if (pair.length < 2 || isNegligible(damped, pair, measures)) return null;
  const [{ error: before }, { error }] = pair;
  const isRough = !agree(damped, pair, measures, OUT_OF_PHASE.rough);
  if (!error || !before) return isRough ? null : { error: null, ...endStateOf(pair[1]), isRough };
  return { error: isRough ? rootMeanSquare(before, error) : error, isRough };
}
