/** The solver behind both `createSolver` and `solve`: it steps, watches the solution, and saves its state. */

import { Vector } from "../../assembly/abi.ts";
import { settled } from "../adapt/settle.ts";
import { EndMonitor, reflectionWarnings } from "../diagnostics/ends.ts";
import { ignoredWalls } from "../diagnostics/ignored-walls.ts";
import {
  conservedBy,
  type Drift,
  driftOf,
  driftWarnings,
  type Invariants,
  invariantsOf,
  NO_DRIFT,
} from "../diagnostics/invariants.ts";
import { type Errors, errorsOf } from "../diagnostics/measures.ts";
import { ResolutionMonitor } from "../diagnostics/resolution.ts";
import { roundingInTime } from "../diagnostics/rounding.ts";
import { SolvabilityMonitor } from "../diagnostics/solvability.ts";
import { stepWarnings } from "../diagnostics/step-warnings.ts";
import { roundingOfSlopes } from "../diagnostics/stiff-slopes.ts";
import type { Balance } from "../discrete/balance.ts";
import { Discretisation, energyOf, type Integrals } from "../discrete/discretisation.ts";
import { errorFeeds } from "../discrete/error-feeds.ts";
import { NO_PASSAGE, outflowOf } from "../discrete/open-ends.ts";
import { InputError, type Warning } from "../errors.ts";
import { type Problem, posedIn } from "../problem/problem.ts";
import type { CellTree } from "../space/cell-tree.ts";
import { Mesh } from "../space/mesh.ts";
import { l2Norm, type Solution } from "../space/solution.ts";
import { Evolution } from "../steps/evolution.ts";
import type { StepsFactory } from "../steps/stepper.ts";
import type { Held, Restart } from "./change.ts";
import { type Checkpoint, checkpointIdentity, encodeCheckpoint, storedRestart } from "./checkpoint.ts";
import type { RunFigures } from "./figures.ts";
import { firstFields } from "./first-state.ts";
import { insidePart } from "./hidden-cells.ts";
import { inPresentBases } from "./migration.ts";
import type { Prepared } from "./prepare.ts";
import { type Stepping, steppingOf } from "./stepping.ts";

export class Run {
  readonly problem: Problem;
  readonly evolution: Evolution;
  readonly initialInvariants: Invariants;
  /** Of every field, as it was projected or found. */
  readonly initialFields: { mass: number; stationary: RunFigures["stationary"] }[];
  /** Kept only if the run is a changed one. Any other can make them again, and they are as large as a vector. */
  readonly changedFrom: Solution[] | null;
  /** How many `solve` has handed out. */
  snapshots = 0;
  private readonly origin: Pick<RunFigures, "projection" | "stationary">;
  private readonly balance: Balance;
  private readonly initialPeak: number;
  private readonly initialWarnings: Warning[];
  private readonly ofData: Warning[];
  /** Where the run began, if it is a changed one. */
  private readonly restart?: Restart & { held: Held };
  private readonly resolution: ResolutionMonitor;
  private readonly solvability: SolvabilityMonitor;
  private readonly ends: EndMonitor;
  private readonly stepping: Stepping;
  /** The integrals after a number of steps. */
  private known: { steps: number; integrals: Integrals };

  constructor(
    {
      problem,
      compiled,
      method,
      tree: firstTree,
      mesh,
      fluxes,
      coefficients,
      initial,
      projected,
      balance,
      warnings,
      ofData,
      restart,
    }: Prepared,
    makeSteps: StepsFactory,
    saved?: Checkpoint,
  ) {
    const { peak } = projected;
    const time = restart?.time ?? problem.schedule.start;
    const space = new Discretisation(compiled, mesh, fluxes);
    space.setSolution(coefficients);
    space.compiled.scales.feeds = errorFeeds(space, time);
    const tree = firstTree && settled(space, firstTree, time);
    space.recordNorms(time);
    const hasUnstableFlux = warnings.some(({ code }) => code === "unstable-flux");
    this.problem = problem;
    this.evolution = new Evolution(space, method, makeSteps, { problem, time, peak, tree, balance, hasUnstableFlux });
    this.known = { steps: 0, integrals: this.evolution.initial };
    this.origin = {
      projection: projected.projection,
      stationary: (problem.fields[0].evolves && projected.stationary) || null,
    };
    this.balance = balance;
    const first = firstFields(problem, initial, space, this.time);
    const solutions = first.map(({ solution }) => solution);
    this.initialFields = first.map(({ solution, stationary }) => ({ mass: l2Norm(solution) ** 2, stationary }));
    this.changedFrom = restart ? solutions : null;
    this.initialInvariants = this.invariants(solutions);
    this.initialPeak = peak;
    this.initialWarnings = [...warnings, ...roundingInTime(this.evolution)];
    this.ofData = ofData;
    this.restart = restart && {
      ...restart,
      earlierTree: undefined,
      held: { edges: mesh.edges, tree: null, coefficients, peak, warnings: ofData },
    };
    this.resolution = new ResolutionMonitor(this.evolution);
    this.stepping = steppingOf(this.evolution, this.resolution, projected);
    this.ends = new EndMonitor(
      this.evolution,
      initial.map(({ solution }) => solution),
    );
    this.solvability = new SolvabilityMonitor(this.evolution);
    // A changed run has its errors handed over later.
    this.solvability.check(restart ? Infinity : projected.unresolved);
    if (saved) this.restore(saved);
    if (saved?.resolution) this.resolution.state = saved.resolution;
    else this.resolution.look();
  }

  private restore(saved: Checkpoint): void {
    const { state, modal, arrays, earlierVersion } = saved;
    const { evolution } = this;
    const { start, direction } = this.problem.schedule;
    const refuse = (path: string, how: string): never => {
      throw new InputError(path, `the checkpoint belongs to another problem: ${how}`, "checkpoint-mismatch");
    };
    // The text of a JavaScript function does not show the values that it has captured.
    if (
      Math.abs(evolution.initial.mass - saved.initialMass) >
      Math.max(1e-9, this.problem.tolerance ?? 0) * saved.initialMass
    )
      refuse("initial", "its initial mass differs");
    if (direction * (state.time - start) < 0) refuse("time.end", "it ran the other way in time");
    this.stepping.restore(saved);
    const { space, steps } = evolution;
    state.control.step.stages ||= evolution.method.mostStages;
    evolution.integrator.state = state;
    Object.assign(evolution.stepsState, saved.steps);
    const vectors = [modal, ...steps.carried().map((_, n) => arrays[`history${n + 1}`])];
    for (const [n, vector] of [Vector.Current, ...steps.carried()].entries())
      space.write(vector, earlierVersion ? inPresentBases(space, vectors[n], earlierVersion) : vectors[n]);
    steps.shifts = arrays.shifts;
    if (arrays.largestMasses) space.compiled.scales.restore(arrays.largestMasses);
    this.ends.arrival = saved.arrival;
    this.snapshots = saved.snapshots;
  }

  get time(): number {
    return this.evolution.state.time;
  }

  get steps(): number {
    return this.evolution.state.steps;
  }

  get threads(): number {
    return this.evolution.space.threads;
  }

  /** Of the present mesh, in the domain. */
  get edges(): Float64Array {
    return this.evolution.space.inside.edges;
  }

  /** Of a mesh that moves, in the domain. */
  get tree(): CellTree | null {
    const { tree, space } = this.evolution;
    if (!tree || !space.ends) return tree;
    return insidePart(space.problem, { edges: space.mesh.edges, tree, coefficients: [] }).tree;
  }

  /** Takes a few milliseconds' worth of steps towards `stop`, and reaches it exactly in the end. */
  advanceBatch(stop: number): void {
    this.stepping.advance(stop);
    this.solvability.check(this.resolution.state.worst);
    this.ends.look(this.resolution.state.worst);
  }

  /** Of every field, in the problem's order. */
  solutions(): Solution[] {
    return this.evolution.solutions();
  }

  /** Of the first. */
  solution(): Solution {
    return this.solutions()[0];
  }

  private integrals(): Integrals {
    const { steps } = this;
    if (this.known.steps !== steps) this.known = { steps, integrals: this.evolution.space.integrals(this.time) };
    return this.known.integrals;
  }

  invariants(solutions = this.solutions()): Invariants {
    const evolving = solutions.filter((_, n) => this.problem.fields[n].evolves);
    return invariantsOf(this.integrals(), evolving, this.balance);
  }

  /** Of one field against its exact solution, if it has one. */
  error(solution: Solution, index: number): Errors | null {
    const { scheme, inside } = this.evolution.space;
    const mesh = inside.uniform ? inside : new Mesh(solution.edges, false);
    const field = posedIn(this.problem, this.problem.fields[index]);
    return field.exact && errorsOf(scheme.workspace, field, mesh, solution, field.exact);
  }

  outflow(): RunFigures["outflow"] {
    const { space, passed } = this.evolution;
    const { left, right } = passed ?? NO_PASSAGE;
    return space.ends && { left, right };
  }

  /** Of each field over the run; see discrete/field-scales.ts. */
  scales(): number[] {
    const { squaredScales } = this.evolution.space.compiled.scales;
    return Array.from(squaredScales.length > 1 ? squaredScales : [this.resolution.state.largestMass], Math.sqrt);
  }

  figures(): RunFigures {
    const { state, method, stepsState } = this.evolution;
    return {
      time: state.time,
      steps: state.steps,
      rejectedSteps: state.rejected,
      factorisations: state.factorisations,
      method: method.summary(stepsState.usedStages || undefined),
      threads: this.threads,
      cells: this.stepping.cells(),
      resolution: this.resolution.worst,
      largestNorm: Math.sqrt(this.resolution.state.largestMass),
      ...this.origin,
      conserved: conservedBy(this.balance),
      outflow: this.outflow(),
    };
  }

  /** Over the whole way, without what the changes themselves did. */
  private drift(): Drift {
    const before = this.restart?.drift ?? NO_DRIFT;
    const since = driftOf(this.evolution, this.balance, this.integrals(), this.restart?.outflow);
    return { mass: before.mass + since.mass, energy: before.energy + since.energy };
  }

  warnings(): Warning[] {
    const energy = this.balance.hasEnergy ? energyOf(this.integrals()) : null;
    const ofResolution = this.resolution.warnings(this.stepping.remedy);
    // What a moving mesh has let go shows as a drift too.
    const isExplained = this.problem.mesh.moves && ofResolution.length;
    return [
      ...this.initialWarnings,
      ...ofResolution,
      ...this.ends.warnings(),
      ...ignoredWalls(this.problem, this.evolution.space, this.time),
      ...reflectionWarnings(this.evolution),
      ...roundingOfSlopes(this.evolution),
      ...stepWarnings(this.evolution, this.initialPeak),
      ...(isExplained ? [] : driftWarnings(this.problem, this.drift(), energy)),
    ];
  }

  /** Where a run of a changed problem starts, and a function that hands it what this one has counted. */
  ending(changed: Problem, keepsSolution: boolean): { restart: Restart; handOver(next: Run): Run } {
    const { space, state, passed } = this.evolution;
    const first = this.restart?.parameters.first ?? this.problem.written.parameters ?? {};
    const change = {
      time: this.time,
      parameters: { first, now: changed.written.parameters ?? {} },
      drift: NO_DRIFT,
      ...(space.ends && { outflow: outflowOf(passed) }),
    };
    const held = keepsSolution && { ...this.evolution.filled(), peak: space.peak(), warnings: this.ofData };
    const handOver = (next: Run): Run => {
      const { steps, rejected, factorisations, budget } = state;
      Object.assign(next.evolution.state, { steps, rejected, factorisations }, held && { budget });
      if (passed) next.evolution.stepsState.passed = held ? passed : { ...NO_PASSAGE, ...this.outflow() };
      if (!held) return next;
      next.ends.arrival = this.ends.arrival;
      next.resolution.state = this.resolution.state;
      next.evolution.space.compiled.scales.restore(space.compiled.scales.largest);
      return next;
    };
    return {
      restart: held ? { ...change, drift: this.drift(), held } : { ...change, earlierTree: this.tree },
      handOver,
    };
  }

  saved(): Checkpoint {
    const { space, method, initial, state, steps, stepsState } = this.evolution;
    const { arrays, ...ofMesh } = this.stepping.saved();
    const [a, b] = this.problem.mesh.domain;
    const changed = this.restart && storedRestart(this.restart);
    return {
      identity: checkpointIdentity(this.problem, method),
      initialMass: initial.mass,
      threads: this.threads,
      snapshots: this.snapshots,
      state,
      steps: stepsState,
      resolution: this.resolution.state,
      ...ofMesh,
      arrival: this.ends.arrival,
      change: changed?.change,
      modal: space.read(Vector.Current),
      arrays: {
        ...Object.fromEntries(steps.carried().map((vector, n) => [`history${n + 1}`, space.read(vector)])),
        ...(space.allFields.length > 1 && { largestMasses: space.compiled.scales.largest.slice() }),
        ...(stepsState.factored && steps.shifts && { shifts: steps.shifts }),
        ...arrays,
        ...changed?.arrays,
        ...(space.ends && !ofMesh.motion && { outerEdges: space.mesh.edges.filter((x) => x <= a || x >= b) }),
      },
    };
  }

  checkpoint(): Uint8Array {
    return encodeCheckpoint(this.saved());
  }

  /** Ends the helper threads and hands on the memory. Nothing may be asked of the run afterwards. */
  close(): void {
    this.evolution.space.scheme.workspace.release();
  }
}
