/** What holds an order down. Where the steps were given, further runs tell; where they were chosen, the search has. */
import type { Errors } from "../diagnostics/measures.ts";
import { brief } from "../errors.ts";
import { distanceBetween, type Finer, toleranceOf, withFinerSpace, withShorterSteps } from "../solver/finer.ts";
import { chooseMethod } from "../time/methods.ts";
import { noisyMeasures, PRECISIONS, SHARE } from "./auto-step.ts";
import { beyondNorms, isOfSlope, type Measure, sensitivity } from "./measure-names.ts";
import { type Entry, type Row, Table } from "./rows.ts";
import { type Point, taskFor } from "./sweep-plan.ts";
import { keptState, type Outcome, type Success, type Task } from "./tasks.ts";
import { DAMPING_SHARE, dampedMeasures } from "./undamped.ts";

type Verdict = Pick<Row, "limit" | "note">;

/** An order this far below the expected one is a stall. */
const STALL = 0.5;
/** A finer step or mesh shows the cause if it leaves less than this share of the error. */
const IMPROVEMENT = 0.7;

/** The three norms stall together, so the L2 error stands for them. */
function stalledMeasure(table: Table, { series, n, row }: Entry): Measure | undefined {
  const { error, order, expectedOrder } = row;
  const { axis } = table.plan;
  if (toleranceOf(series[n].problem) && axis !== "step") return undefined;
  return table.watched(series[n], beyondNorms(table.plan.measures)).find((measure) => {
    const size = error?.[measure];
    if (!size) return false;
    if (expectedOrder === null) return size > 0.5 * (table.error(series, n - 1)?.[measure] ?? Infinity);
    return (order?.[measure] ?? Infinity) < expectedOrder - Number(axis === "cells" && isOfSlope(measure)) - STALL;
  });
}

function subjectOf(measure: Measure): string {
  return measure === "l2" ? "the error" : measure;
}

/** What is wrong with a measure that has stalled. */
function shortfall({ expectedOrder }: Row, measure: Measure): string {
  return `${subjectOf(measure)} ${expectedOrder === null ? "hardly falls" : "falls more slowly than expected"}`;
}

function dampingNote(table: Table, { series, n, row }: Entry): string {
  const changed = dampedMeasures(row.error as Errors, row.undamped as Errors, table.watched(series[n]));
  const isRough = table.run(series[n])?.undamped?.isRough;
  const rough = isRough ? "; they are too fast to follow, so undamped has their sizes but not their phases" : "";
  return `the steps damp the scheme's spurious modes, which changes ${changed.join(" and ")} by over ${100 * DAMPING_SHARE}%${rough}`;
}

/** Of a row that chose its own steps. */
function judgeSearch(table: Table, entry: Entry, run: Success): Verdict {
  const { error, order } = entry.row;
  const point = entry.series[entry.n];
  const { staysDouble, change, timeError = 0, failure } = run.doubts ?? {};
  const isOfDifference = table.plan.reference === "finer";
  const noisy = noisyMeasures(table.watched(point), point.problem, { ...run, error });
  if (noisy.length) {
    const cause = isOfDifference ? "differences between runs are taken in doubles" : staysDouble;
    const reach = `it may exceed ${100 * SHARE}% of ${noisy.includes("l2") ? "the error" : noisy.join(" and ")}`;
    return { limit: "roundoff", note: cause ? `${reach}; ${cause}` : `${reach}, even in extended precision` };
  }
  if (failure) return { limit: "time", note: `it is not measured, since a run with shorter steps failed: ${failure}` };
  if (entry.row.undamped) return { limit: "damping", note: dampingNote(table, entry) };
  // At right angles to the rest, a smaller part changes the whole by less than its share.
  if (isOfDifference && error && timeError > Math.sqrt(2 * SHARE) * error.l2) {
    const note = `about ${brief(timeError, 2)} is left of the time error, in faint fast waves that are costly to follow`;
    return { limit: timeError > error.l2 ? "time" : null, note };
  }
  if (change) {
    const amount = change < 1 ? `${brief(100 * change, 1)}%` : `a factor of ${brief(1 + change, 2)}`;
    return { limit: null, note: `the steps damp the spurious modes only in part, and other steps differ by ${amount}` };
  }
  const stalled = stalledMeasure(table, entry);
  const isFlat =
    stalled === "l2" && !isOfDifference && Math.abs(order?.l2 ?? 0) < STALL && (error?.l2 ?? 0) < 0.01 * run.norm;
  const hint = isFlat ? "; check that exact solves the problem on this domain" : "";
  return {
    limit: null,
    note:
      stalled && point.task.kind === "solve"
        ? `${shortfall(entry.row, stalled)}, and neither the steps nor rounding is the cause${hint}`
        : null,
  };
}

/** What rounding leaves in a run: a little from the projection, and a random walk over the steps. */
function roundingFloor(measure: Measure, { problem }: Point, { norm, steps, precision }: Success): number {
  const unit = precision === "double" ? Number.EPSILON : PRECISIONS.extended.rounding / 4;
  return unit * norm * sensitivity(measure, problem) * (50 + 4 * Math.sqrt(steps));
}

/** Rounding shows in a measure's size, or in its growth: the error of a step does not grow as the mesh is refined. */
function roundingVerdict(table: Table, { series, n, row }: Entry, measure: Measure): Verdict | null {
  const run = table.run(series[n]) as Success;
  const size = (row.error as Errors)[measure] as number;
  const share = `${subjectOf(measure)} is ${brief(size / run.norm, 2)} of the solution's norm`;
  if (size <= roundingFloor(measure, series[n], run)) return { limit: "roundoff", note: share };
  const least = Math.min(...series.slice(0, n).map((_, m) => table.error(series, m)?.[measure] ?? Infinity));
  const isTiny = size < 1e3 * roundingFloor(measure, series[n], run);
  return isTiny && size > 2 * least ? { limit: "roundoff", note: `${share} and grows` } : null;
}

/** A row's run with one part made finer. */
interface Probe extends Pick<Finer, "change"> {
  task: Task;
}

function probeOf({ task, problem, step }: Point, part: "time" | "space"): Probe | null {
  const finer =
    part === "time"
      ? withShorterSteps(task.problem, problem, step, PRECISIONS[problem.precision].tolerance)
      : withFinerSpace(task.problem, problem, step as number);
  return finer && { task: { ...task, ...taskFor(finer.input, task.kind, task.keep) }, change: finer.change };
}

function judgeProbe(table: Table, { series, n, row }: Entry, measure: Measure, probe?: Probe, found?: number): Verdict {
  const run = table.run(series[n]) as Success;
  const size = (row.error as Errors)[measure] as number;
  const limit = table.plan.axis === "step" ? "space" : "time";
  const evidence =
    found === undefined ? null : `${probe?.change} gives ${measure === "l2" ? "" : `${measure} = `}${brief(found, 2)}`;
  if (found !== undefined && found < IMPROVEMENT * size) return { limit, note: evidence };
  // Only rounding makes a tiny error grow under refinement.
  if (size < 1e-9 * run.norm && (row.order?.[measure] ?? 0) < -0.2) {
    const share = `${subjectOf(measure)} is ${brief(size / run.norm, 2)} of the solution's norm`;
    return { limit: "roundoff", note: `${share} and grows${evidence ? `; ${evidence}` : ""}` };
  }
  return {
    limit: null,
    note:
      evidence &&
      `${shortfall(row, measure)}, and the ${limit === "time" ? "time step" : "mesh"} is not the cause: ${evidence}`,
  };
}

/** Runs with the same steps have nearly the same time error, so their difference hides it. One run of a series shows it. */
function witnessOf(table: Table, series: Point[]): Point | undefined {
  const { reference, axis } = table.plan;
  const point = series.findLast((_, n) => table.error(series, n));
  const sharesSteps = series.every(
    ({ step, problem, task }) => step === series[0].step && !toleranceOf(problem) && !task.auto,
  );
  return reference === "finer" && axis !== "step" && sharesSteps && table.run(point)?.steps ? point : undefined;
}

function remarkOnHiddenError(entries: Entry[], witness: Point, runs: (Success | null)[]): void {
  const [own, shorter] = runs.map(keptState);
  if (!own || !shorter) return;
  const left = witness.step ? 2 ** -chooseMethod(witness.problem.schedule).summary().order : 0;
  const hidden = distanceBetween(own, shorter) / (1 - left);
  const note = `the runs share a time error of about ${brief(hidden, 2)}, which their difference does not show`;
  for (const { series, row } of entries)
    if (series.includes(witness) && hidden > (row.error?.l2 ?? Infinity) && row.limit !== "roundoff")
      row.note = row.limit ? `${row.note}; ${note}` : note;
}

/** The finished rows, with their `limit` and `note`. */
export async function diagnosedRows(table: Table, execute: (tasks: Task[]) => Promise<Outcome[]>): Promise<Row[]> {
  const { axis, reference, series: allSeries } = table.plan;
  const entries = table.entries();
  const probes = new Map<Point, Probe>();
  const open: [Entry, Measure][] = [];
  for (const entry of entries) {
    const { series, n, row } = entry;
    const [{ task }, run] = [series[n], table.run(series[n])];
    if (run && task.auto) Object.assign(row, judgeSearch(table, entry, run));
    const measure = task.auto ? undefined : stalledMeasure(table, entry);
    const verdict = measure && roundingVerdict(table, entry, measure);
    if (verdict) Object.assign(row, verdict);
    if (verdict || !measure) continue;
    open.push([entry, measure]);
    if (task.kind === "project" || (axis === "step" && reference === "finer")) continue;
    for (const point of series.slice(n, reference === "finer" ? n + 2 : n + 1)) {
      const probe = probeOf(point, axis === "step" ? "space" : "time");
      if (probe) probes.set(point, probe);
    }
  }
  const witnesses = allSeries.flatMap((series) => witnessOf(table, series) ?? []);
  for (const witness of witnesses) probes.set(witness, probeOf(witness, "time") as Probe);

  const probed = [...probes.keys()];
  const outcomes = probed.length ? await execute([...probes.values()].map(({ task }) => task)) : [];
  const again = new Table(table.plan, (point) => outcomes[probed.indexOf(point)]);
  for (const [entry, measure] of open) {
    const { series, n, row } = entry;
    Object.assign(row, judgeProbe(table, entry, measure, probes.get(series[n]), again.error(series, n)?.[measure]));
  }
  for (const witness of witnesses) remarkOnHiddenError(entries, witness, [table.run(witness), again.run(witness)]);
  return entries.map(({ row }) => row);
}
