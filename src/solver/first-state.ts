/** The mesh and the fields in the domain as a run starts. Here is everything between a checked problem and its first step that can refuse it. */
import { roundingOfData } from "../adapt/data-errors.ts";
import { type FirstMesh, firstMesh, refittedTree } from "../adapt/first-mesh.ts";
import { TermRefinement } from "../adapt/term-refinement.ts";
import { dataWarnings, unusedKeys } from "../diagnostics/data-warnings.ts";
import { roundingInSpace } from "../diagnostics/rounding.ts";
import { termWarnings } from "../diagnostics/term-warnings.ts";
import { type Balance, balanceOf, balanceOfSystem, checkConservable } from "../discrete/balance.ts";
import { checkAtFewPoints, checkStability, checkTermsAreFinite } from "../discrete/checks.ts";
import type { Discretisation } from "../discrete/discretisation.ts";
import { initialField, type Projected, projectInitial, type Sampled } from "../discrete/initial-data.ts";
import { findState } from "../discrete/stationary-data.ts";
import type { Warning } from "../errors.ts";
import type { Interruptible } from "../interruptible.ts";
import type { Workspace } from "../kernel/workspace.ts";
import { fieldsOf, type PosedField, type Problem } from "../problem/problem.ts";
import { longestStepOf } from "../problem/schedule.ts";
import { CellTree, type Filled } from "../space/cell-tree.ts";
import { EdgeFluxes } from "../space/flux.ts";
import { buildMesh, Mesh, meanWidth } from "../space/mesh.ts";
import { Solution } from "../space/solution.ts";
import type { Held, Restart } from "./change.ts";

export interface FirstState extends Filled {
  mesh: Mesh;
  /** Of the first field. */
  fluxes?: EdgeFluxes;
  /** Of each field that evolves. */
  initial: Projected[];
  /** The first of those, with the largest peak and the largest unresolved share of any. */
  projected: Projected;
  /** The relative noise that the rounding of x leaves in the data, on a mesh that moves. */
  noise: number;
  balance: Balance;
  warnings: Warning[];
  /** Those of them that are about the initial data. */
  ofData: Warning[];
}

/** What a changed run starts from. */
type Earlier = Pick<Restart, "held" | "earlierTree">;

/** Past this, set-up takes long enough that bad input is looked for first. */
const QUICK_SETUP_CELLS = 20_000;

function checkQuickly(workspace: Workspace, field: PosedField): void {
  const typical = new Mesh(
    Float64Array.of(0, 1, 2).map((n) => n * meanWidth(field.problem.mesh)),
    true,
  );
  checkStability(field, typical, new EdgeFluxes(field, typical));
  checkAtFewPoints(workspace, field);
}

/** The first mesh of a run with a tolerance. A solution that a run has held keeps its own, as far as the terms allow. */
function* movingMesh(
  workspace: Workspace,
  problem: Problem,
  tolerance: number,
  { held, earlierTree }: Earlier,
): Interruptible<FirstMesh> {
  if (!held) return yield* firstMesh(workspace, problem, tolerance, { tree: earlierTree });
  const mesh = new Mesh(held.edges, false);
  const noise = Math.max(...held.coefficients.map((own) => roundingOfData(mesh, own)));
  if (!held.tree) return { tree: new CellTree(held.edges, problem.topology), noise };
  const terms = new TermRefinement(problem, held.peak);
  const tree = yield* refittedTree(held.tree, problem, terms);
  return tree ? { tree, noise } : yield* firstMesh(workspace, problem, tolerance, { terms });
}

/** Null unless the field's data are a held solution on this very mesh. */
function asHeld(workspace: Workspace, field: PosedField, { edges }: Mesh, held: Held | undefined): Projected | null {
  const { initial } = field;
  const { schedule, radial } = field.problem;
  if (!held || initial.kind !== "piecewise") return null;
  if (edges.length !== held.edges.length || edges.some((x, n) => x !== held.edges[n])) return null;
  const solution = new Solution(schedule.start, held.edges, initial.coefficients, radial);
  const data = initialField(workspace, field);
  return { solution, projection: "l2", data, peak: held.peak, unresolved: 0, warnings: [] };
}

function prepareField(
  workspace: Workspace,
  field: PosedField,
  mesh: Mesh,
  held: Held | undefined,
  sampled: Sampled | undefined,
): Pick<FirstState, "fluxes" | "projected" | "balance" | "warnings" | "ofData"> {
  const fluxes = new EdgeFluxes(field, mesh);
  const warnings = checkStability(field, mesh, fluxes);
  const balance = balanceOf(workspace, field, mesh, fluxes, warnings.length > 0);
  checkConservable(field, balance);
  const projected = asHeld(workspace, field, mesh, held) ?? projectInitial(workspace, field, mesh, fluxes, sampled);
  checkTermsAreFinite(workspace, field, mesh, projected.solution.coefficients, projected.peak);
  return { fluxes, projected, balance, warnings, ofData: held ? [] : dataWarnings(field, mesh, projected) };
}

export function* firstState(workspace: Workspace, problem: Problem, earlier: Earlier): Interruptible<FirstState> {
  const { held } = earlier;
  const fields = fieldsOf(problem);
  if (problem.mesh.cells > QUICK_SETUP_CELLS) for (const field of fields) checkQuickly(workspace, field);
  for (const field of fields) if (field.initial.kind === "stationary") yield* findState(workspace, field);
  const {
    tree = null,
    noise = 0,
    sampled,
  } = problem.tolerance ? yield* movingMesh(workspace, problem, problem.tolerance, earlier) : {};
  const mesh = tree?.mesh ?? buildMesh(problem.mesh);
  longestStepOf(problem, mesh.h);
  const each = fields.map((field) => prepareField(workspace, field, mesh, held, sampled?.get(field.name)));
  yield;
  const initial = each.map(({ projected }) => projected);
  const largest = (key: "peak" | "unresolved"): number => Math.max(...initial.map((own) => own[key]));
  const projected = { ...initial[0], peak: largest("peak"), unresolved: largest("unresolved") };
  const ofData = held?.warnings ?? each.flatMap((own) => own.ofData);
  const warnings = [
    ...each.flatMap((own) => own.warnings),
    ...ofData,
    ...roundingInSpace(problem, noise),
    ...unusedKeys(problem),
    ...termWarnings(problem, mesh, projected.peak),
  ];
  const coefficients = initial.map(({ solution }) => solution.coefficients);
  const isReal = (): boolean => coefficients.every((own) => own.every((c, n) => !(n % 2 && c)));
  const balance = balanceOfSystem(
    problem,
    each.map((own) => own.balance),
    isReal,
  );
  const { fluxes } = each[0];
  return { edges: mesh.edges, tree, coefficients, mesh, fluxes, initial, projected, noise, balance, warnings, ofData };
}

/** Every field at the start: as it was projected or found, or as it follows from those. */
export function firstFields(
  { fields }: Problem,
  initial: readonly Projected[],
  space: Discretisation,
  time: number,
): { solution: Solution; stationary: NonNullable<Projected["stationary"]> | null }[] {
  const evolving = [...initial];
  const solved = space.hasDerived ? space.solutions(time) : [];
  return fields.map(({ evolves }, n) => {
    const own = evolves ? evolving.shift() : undefined;
    return { solution: solved[n] ?? own?.solution, stationary: own?.stationary ?? null };
  });
}
