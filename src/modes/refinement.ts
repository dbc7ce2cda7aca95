/** The mesh of a problem with a tolerance: the first of a run, refined until it holds the modes and all that could come before them. */
import { firstMesh } from "../adapt/first-mesh.ts";
import { allowedError } from "../adapt/indicators.ts";
import { TermRefinement } from "../adapt/term-refinement.ts";
import { lagPerLoss } from "../discrete/loss.ts";
import { findState } from "../discrete/stationary-data.ts";
import { around, type Order } from "../eigen/covering.ts";
import { brief, InputError } from "../errors.ts";
import type { Interruptible } from "../interruptible.ts";
import type { Workspace } from "../kernel/workspace.ts";
import { fieldsOf, type MeshPlan } from "../problem/problem.ts";
import type { CellTree } from "../space/cell-tree.ts";
import { marksToSplit, refined } from "../space/marking.ts";
import { intervalOf } from "../space/mesh.ts";
import type { Eigenpair, Eigenproblem } from "./eigenproblem.ts";
import { growthBounds } from "./growth.ts";
import { type Question, UNKNOWNS_PER_MODE } from "./question.ts";

/** The share of the tolerance that one cell may cost a frequency. */
const LAG_SHARE = 0.01;

/** Null for a mesh that stays as it is. */
export function* firstTree(
  workspace: Workspace,
  { problem, isLinear, count }: Question,
): Interruptible<CellTree | null> {
  const fields = fieldsOf(problem);
  for (const field of fields) if (field.initial.kind === "stationary") yield* findState(workspace, field);
  if (!problem.tolerance) return null;
  const terms = isLinear ? new TermRefinement(problem, 1) : undefined;
  const { tree } = yield* firstMesh(workspace, problem, problem.tolerance, { terms });
  const least = (UNKNOWNS_PER_MODE * (count + 2)) / (fields.length * (problem.degree + 1));
  return yield* refined(tree, problem.mesh, (mesh) =>
    Array.from({ length: mesh.cells }, (_, cell) => (mesh.cells < least ? (2 * mesh.width(cell)) / mesh.h : 0)),
  );
}

/** A cell is halved at most so often between two searches, and each time is counted on to lower its indicator so much. */
const HALVINGS = { most: 2, gain: 1e6 };

/** Splits each cell as often as its indicator asks. */
export function split(first: CellTree, indicators: readonly number[], plan: MeshPlan): CellTree {
  let tree = first;
  for (let n = 0; n < HALVINGS.most; n++) {
    const { mesh } = tree;
    const left = tree.levels.map((level, cell) => {
      const parent = intervalOf(first.mesh.edges, mesh.centre(cell));
      return indicators[parent] / HALVINGS.gain ** (level - first.levels[parent]);
    });
    tree = tree.changed(marksToSplit(left, mesh, plan), plan.maxCells);
  }
  return tree;
}

/** So many meshes in a row must each have deepened the lowest level so many times. */
const RUNAWAY = { meshes: 3, factor: 6 };

/** Refuses a lowest level that sinks like 1/h². `ranks` are its places in the order on each mesh so far. */
export function checkBounded({ problem }: Question, ranks: readonly number[]): void {
  const last = ranks.slice(-RUNAWAY.meshes - 1);
  const sinks = last.every((rank, n) => rank < (n ? RUNAWAY.factor * last[n - 1] : 0));
  if (last.length <= RUNAWAY.meshes || !sinks) return;
  const slip = problem.radial ? ", or where u_xx stands for laplacian(u)" : "";
  throw new InputError(
    problem.fields[0].pathOf("equation"),
    `seems to have no lowest mode: it sinks with each finer mesh, to |ω| = ${brief(-last[RUNAWAY.meshes], 2)} so far. That happens at a pole of the potential that is too strong${slip}`,
  );
}

/** The mesh must hold every wave that comes before a limit, or a level might be missing from it; and every wave that could grow. */
export function indicatorsOfWaves(eigenproblem: Eigenproblem, order: Order, limit: number): number[] {
  const { terrain } = eigenproblem;
  const { left = 0, right = 0 } = growthBounds(eigenproblem) ?? {};
  const ofGrowth = terrain.halvings(around({ re: (left + right) / 2, im: 0 }), (right - left) / 2, HALVINGS.most);
  return terrain
    .halvings(order, limit < Infinity ? limit : -Infinity, HALVINGS.most)
    .map((count, cell) => 2 * HALVINGS.gain ** (Math.max(count, ofGrowth[cell]) - 1));
}

/** What a pair is to be held to: its shape to a relative error, and its frequency to an absolute one. */
export interface Demand {
  pair: Eigenpair;
  shape: number;
  frequency: number;
}

/** As in src/adapt/indicators.ts. A cell is left whole where halving it would cost more in rounding than it gains. */
export function indicatorsFor(eigenproblem: Eigenproblem, demands: readonly Demand[]): number[] {
  const { mesh, firstCell, traits, question } = eigenproblem;
  return Array.from({ length: mesh.cells }, (_, cell) => {
    const lag = lagPerLoss(traits, question.problem.degree, mesh.width(cell));
    let indicator = 0;
    for (const { pair, shape, frequency } of demands) {
      const loss = pair.losses[firstCell + cell];
      const rounding = pair.roundings[firstCell + cell];
      const byShape = rounding < frequency ? loss / allowedError(shape, 1, mesh.cells) : 0;
      indicator = Math.max(indicator, byShape, (loss * lag) / Math.max(LAG_SHARE * frequency, 0.1 * rounding));
    }
    return indicator;
  });
}
