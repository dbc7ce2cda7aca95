/** One run from its start to its end, with its snapshots, checkpoints and reports of progress. */
import { combinedErrors } from "../diagnostics/measures.ts";
import { Observer } from "../diagnostics/observables/observer.ts";
import { watchSteadyFunction } from "../diagnostics/steady-functions.ts";
import { AbortError, InputError } from "../errors.ts";
import { PAUSE_MILLISECONDS } from "../interruptible.ts";
import { platform } from "../platform.ts";
import type { Problem } from "../problem/problem.ts";
import { l2Norm, type Solution } from "../space/solution.ts";
import type { GrowthWatch } from "./growth-watch.ts";
import { Reports } from "./reports.ts";
import type { Snapshot, SolveOptions, SolveResult } from "./result.ts";
import type { Run } from "./run.ts";
import { startRun } from "./start.ts";

export interface MarchOptions extends SolveOptions {
  /** Before the first batch of steps, and after each. */
  onBatch?(run: Run): void;
  watch?: GrowthWatch;
}

function checkProbes(
  probes: readonly number[],
  {
    mesh: {
      domain: [a, b],
    },
  }: Problem,
): void {
  const outside = probes.findIndex((x) => !(x >= a && x <= b));
  if (outside >= 0) throw new InputError("probes", `expected points of [${a}, ${b}], found ${probes[outside]}`);
}

function byName<Entry>({ fields }: Problem, entryOf: (index: number) => Entry): Record<string, Entry> {
  return Object.fromEntries(fields.map(({ name }, n) => [name, entryOf(n)]));
}

export function snapshotOf(run: Run, observer: Observer): Snapshot {
  const solutions = run.solutions();
  return {
    time: run.time,
    solution: solutions[0],
    fields: byName(run.problem, (n) => ({ solution: solutions[n] })),
    invariants: run.invariants(solutions),
    observables: observer.measure(solutions),
    attempt: 0,
  };
}

/** Steps through every stop, and returns the seconds spent on the steps alone. */
async function march(run: Run, { schedule }: Problem, options: MarchOptions, observer: Observer): Promise<number> {
  const { signal, onProgress, onSnapshot, onCheckpoint, checkpointSeconds = 60, watch } = options;
  const { start, end, direction, snapshots } = schedule;
  const isAhead = (time: number): boolean => direction * (time - run.time) > 0;
  if (run.time !== end && !isAhead(end))
    throw new InputError(
      "time.end",
      `is ${end}, but the checkpoint is already at t = ${run.time}`,
      "checkpoint-mismatch",
    );
  const checkFunction = watchSteadyFunction(run.problem, run.edges);
  const reports = new Reports();
  const report = (): void =>
    reports.send(onProgress, {
      time: run.time,
      steps: run.steps,
      fraction: end !== start ? (run.time - start) / (end - start) : 1,
      attempt: 0,
    });
  let [paused, saved, stepping] = [performance.now(), performance.now(), 0];

  const checkpoint = (): Uint8Array => watch?.addedTo(run.checkpoint()) ?? run.checkpoint();

  function observe(): void {
    watch?.lookIfDue(run);
    options.onBatch?.(run);
  }

  async function pause(): Promise<void> {
    report();
    await platform.pause();
    if (onCheckpoint && (signal?.aborted || performance.now() - saved >= 1000 * checkpointSeconds)) {
      await onCheckpoint(checkpoint());
      saved = performance.now();
    }
    if (signal?.aborted) throw new AbortError(signal);
    checkFunction();
    paused = performance.now();
  }

  // A checkpoint is taken only after the snapshot at its own time, so a resumed run starts with the next one.
  const pending = options.checkpoint ? snapshots.filter(isAhead) : snapshots;
  const stops = pending.at(-1) === end ? pending : [...pending, end];
  observe();
  for (const [index, stop] of stops.entries()) {
    while (isAhead(stop)) {
      if (performance.now() - paused >= PAUSE_MILLISECONDS || signal?.aborted) await pause();
      const before = performance.now();
      run.advanceBatch(stop);
      stepping += performance.now() - before;
      observe();
    }
    if (onSnapshot && index < pending.length) {
      await onSnapshot(snapshotOf(run, observer));
      checkFunction();
      run.snapshots++;
    }
  }
  report();
  await onCheckpoint?.(checkpoint());
  await reports.finish();
  return stepping / 1000;
}

/** A checkpoint holds them only if the run was changed. */
async function initialSolutions({ problem, changedFrom }: Run): Promise<Solution[]> {
  if (changedFrom) return changedFrom;
  const run = await startRun(problem, {}, 1);
  try {
    return run.solutions();
  } finally {
    run.close();
  }
}

/** `began` is when the caller started on the problem. */
export async function solveOnce(problem: Problem, options: MarchOptions, began: number): Promise<SolveResult> {
  const { signal, probes = [] } = options;
  if (signal?.aborted) throw new AbortError(signal);
  checkProbes(probes, problem);
  const { observables } = problem;
  const observer = new Observer(observables, problem.radial);
  const run = await startRun(problem, options, "auto");
  try {
    const first = observables.length > 0 && (options.checkpoint ? await initialSolutions(run) : run.solutions());
    const initial = first ? observer.measure(first) : {};
    const setup = (performance.now() - began) / 1000;
    const stepping = await march(run, problem, options, observer);
    const solutions = run.solutions();
    const final = observer.measure(solutions);
    const warnings = [...run.warnings(), ...observer.warnings];
    const measured = solutions.map((solution, n) => run.error(solution, n));
    const errors = measured.map((error) => (Number.isFinite(error?.l2) ? error : null));
    if (errors.some((error, n) => error !== measured[n]))
      warnings.push({ code: "exact-not-finite", message: "no error is given, because exact is not finite everywhere" });
    const ofEvolving = errors.filter((_, n) => problem.fields[n].evolves);
    const figures = run.figures();
    const masses = solutions.map((solution, n) => ({
      initial: run.initialFields[n].mass,
      final: l2Norm(solution) ** 2,
    }));
    const scales = run.scales().map((scale, n) => {
      const norm = Math.sqrt(Math.max(masses[n].initial, masses[n].final));
      return options.watch?.scaleOf(n, scale, norm, figures.largestNorm) ?? scale;
    });
    const fields = byName(problem, (n) => ({
      solution: solutions[n],
      evolves: problem.fields[n].evolves,
      probes: probes.map((x) => ({ x, ...solutions[n].at(x) })),
      error: errors[n],
      scale: scales[n],
      mass: masses[n],
      stationary: run.initialFields[n].stationary,
    }));
    warnings.push(...(options.watch?.warnings({ ...figures, fields }) ?? []));
    return {
      ...figures,
      error: ofEvolving.every((error) => !!error) ? combinedErrors(ofEvolving) : null,
      estimatedError: null,
      verified: null,
      invariants: { initial: run.initialInvariants, final: run.invariants(solutions) },
      observables: { initial, final },
      probes: fields[problem.fields[0].name].probes,
      fields,
      warnings,
      seconds: { setup, stepping },
      solution: solutions[0],
    };
  } finally {
    run.close();
  }
}
