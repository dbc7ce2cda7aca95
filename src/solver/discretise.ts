/** Everything between a checked problem and its first step. */
import { brief, InputError, UwdgError, type Warning } from "../errors.ts";
import { checkMemory } from "../kernel/arena.ts";
import { bytesPerCell } from "../kernel/layout.ts";
import { Stepper } from "../kernel/stepper.ts";
import { compileTerms, type Terms } from "../kernel/terms.ts";
import { platform } from "../platform.ts";
import * as C from "../problem/expression/complex.ts";
import * as R from "../problem/expression/real.ts";
import { LIMITS } from "../problem/limits.ts";
import type { Problem } from "../problem/problem.ts";
import { checkFinite, EdgeFluxes, type Flux, fluxOfWidth, instability } from "../space/flux.ts";
import { gauss, transformEach } from "../space/legendre.ts";
import { buildMesh, isUniform, type Mesh, meanWidth } from "../space/mesh.ts";
import { type Modes, modesOfDegree } from "../space/modes.ts";
import { Operator } from "../space/operator.ts";
import { forEachChunk } from "../space/sampling.ts";
import { Solution } from "../space/solution.ts";
import { antiderivative } from "./antiderivative.ts";
import { type Balance, balanceOf, checkConservable } from "./balance.ts";
import { checkAtFewPoints, checkTermsAreFinite, dataWarnings, densities } from "./data-checks.ts";
import { checkedSampler, projectInitial } from "./projection.ts";
import { StagePlan } from "./stages.ts";
import { TABLEAUS } from "./tableaus.ts";

export interface Discretisation {
  problem: Problem;
  mesh: Mesh;
  modes: Modes;
  plan: StagePlan;
  /** It holds the projected initial data. */
  stepper: Stepper;
  /** Null for adaptive steps. */
  longestStep: number | null;
  projection: "l2" | "flux";
  /** The largest |u|² of the initial data. */
  peak: number;
  balance: Balance;
  warnings: Warning[];
}

/** Past this, set-up takes long enough that bad input is looked for first. */
const QUICK_SETUP_CELLS = 20_000;

/** A thread pays once it has this many unknowns, in a run of at least this many unknown-steps. */
const UNKNOWNS_PER_THREAD = 2 ** 14;
const WORK_FOR_THREADS = 2e7;
const MAX_AUTOMATIC_THREADS = 8;

export function solutionOf({ stepper, mesh, modes }: Discretisation, time: number): Solution {
  const modal = stepper.readSolution();
  const legendre = new Float64Array(modal.length);
  transformEach(modes.toLegendre, modes.count, modal, legendre, mesh.cells);
  return new Solution(time, mesh.edges.slice(), legendre);
}

function planStages({ schedule: { method, step } }: Problem): StagePlan {
  if (!step && !TABLEAUS[method].implicit.embedded) {
    throw new InputError(
      "time.method",
      `${method} has no error estimate for adaptive steps; give time.step, or choose ark548`,
    );
  }
  return new StagePlan(TABLEAUS[method], !step);
}

export function longestStepOf({ schedule, degree }: Problem, h: number): number | null {
  if (!schedule.step) return null;
  const [step] = R.evaluator([schedule.step])({ h, k: degree });
  if (!(step > 0 && step < Infinity))
    throw new InputError("time.step", `expected a positive finite number, found ${brief(step)}`);
  const steps = (schedule.end - schedule.start) / step;
  if (steps <= LIMITS.steps) return step;
  throw new InputError(
    "time.step",
    `the run needs ${brief(steps, 2)} steps; the limit is ${brief(LIMITS.steps)}`,
    "limit-exceeded",
  );
}

function checkStability({ allowUnstable, dispersion }: Problem, fluxes: readonly Flux[]): Warning[] {
  const broken = fluxes.map((flux) => instability(flux, dispersion)).find((reason) => reason);
  if (!broken) return [];
  if (allowUnstable) return [{ code: "unstable-flux", message: `the flux is unstable, since ${broken}` }];
  throw new InputError("flux", `is unstable, since ${broken}. Set allowUnstable to run it anyway`, "unstable-flux");
}

async function steadyPotential({ potential, quadrature, schedule }: Problem, mesh: Mesh): Promise<Float64Array | null> {
  if (C.isZero(potential.steady)) return null;
  const all = new Float64Array(2 * mesh.cells * quadrature);
  const sampler = await checkedSampler(potential.steady, "potential", schedule.start);
  forEachChunk(mesh, gauss(quadrature).nodes, sampler, ({ first, values }) => all.set(values, 2 * first * quadrature));
  return all;
}

function automaticThreads({ mesh, degree, schedule }: Problem, longestStep: number | null): number {
  const unknowns = mesh.cells * (degree + 1);
  const steps = longestStep ? (schedule.end - schedule.start) / longestStep : 300;
  if (unknowns * steps < WORK_FOR_THREADS) return 1;
  return Math.max(1, Math.min(platform.cores(), MAX_AUTOMATIC_THREADS, Math.floor(unknowns / UNKNOWNS_PER_THREAD)));
}

async function startStepper(
  operator: Operator,
  terms: Terms,
  plan: StagePlan,
  threads: number,
  explain: (reason: string) => void,
): Promise<Stepper> {
  if (threads > 1 && terms.explicit.calls.size + terms.wall.calls.size > 0) {
    explain("JavaScript functions cannot be sent to other threads");
  } else if (threads > 1 && typeof SharedArrayBuffer === "undefined") {
    explain("threads need a cross-origin-isolated page");
  } else if (threads > 1) {
    try {
      return await Stepper.create(operator, terms, plan, Math.min(threads, Math.ceil(operator.parts.mesh.cells / 2)));
    } catch (error) {
      if (!(error instanceof UwdgError && error.code === "threads-unavailable")) throw error;
      explain(error.message);
    }
  }
  return Stepper.create(operator, terms, plan, 1);
}

export async function discretise(problem: Problem, threads: number | "auto"): Promise<Discretisation> {
  const { degree, dispersion, walls, potential } = problem;
  const plan = planStages(problem);
  const dense = !C.isZero(potential.steady);
  checkMemory(
    problem.mesh.cells * bytesPerCell(degree + 1, plan.vectorCount, isUniform(problem.mesh) && !walls && !dense, dense),
  );
  if (problem.mesh.cells > QUICK_SETUP_CELLS) {
    const h = meanWidth(problem.mesh);
    checkStability(problem, [checkFinite(fluxOfWidth(problem.flux, degree)(h), h)]);
    await checkAtFewPoints(problem);
  }
  const mesh = buildMesh(problem.mesh);
  const longestStep = longestStepOf(problem, mesh.h);
  const fluxes = new EdgeFluxes(problem.flux, degree, mesh, !walls);
  const warnings = checkStability(problem, fluxes.distinct);
  const steady = await steadyPotential(problem, mesh);
  const balance = balanceOf(problem, fluxes, steady);
  checkConservable(problem, balance);

  const projected = await projectInitial(problem, mesh, fluxes);
  const initialDensities = densities(projected.solution);
  const peak = initialDensities.reduce((a, b) => Math.max(a, b));
  await checkTermsAreFinite(problem, mesh, initialDensities);
  warnings.push(...dataWarnings(problem, mesh, projected, Math.sqrt(peak)));
  if (longestStep && problem.input.time?.tolerance !== undefined) {
    warnings.push({ code: "unused-key", message: "time.tolerance has no effect, because time.step fixes the steps" });
  }

  const modes = modesOfDegree(degree);
  const rule = gauss(problem.quadrature);
  const operator = new Operator({
    mesh,
    modes,
    fluxes,
    dispersion,
    walls: walls && [walls[0].kind, walls[1].kind],
    rule,
    potential: steady,
  });
  const energyDensity = R.sub(antiderivative(problem.nonlinearity, peak), R.mul(potential.varying.re, R.variable("s")));
  const count = threads === "auto" ? automaticThreads(problem, longestStep) : threads;
  const stepper = await startStepper(operator, compileTerms(problem, energyDensity), plan, count, (reason) => {
    if (threads !== "auto") warnings.push({ code: "single-thread", message: `the run uses one thread: ${reason}` });
  });

  const modal = new Float64Array(projected.solution.coefficients.length);
  transformEach(modes.fromLegendre, modes.count, projected.solution.coefficients, modal, mesh.cells);
  stepper.writeSolution(modal);
  return {
    problem,
    mesh,
    modes,
    plan,
    stepper,
    longestStep,
    projection: projected.projection,
    peak,
    balance,
    warnings,
  };
}
