/** The two ways in which a run steps and is watched: on a mesh that stays, and on one that moves. It chooses once. */
import { MeshAdapter } from "../adapt/adapter.ts";
import type { CellTree } from "../adapt/cell-tree.ts";
import { CollapseMonitor } from "../diagnostics/collapse.ts";
import { type ResolutionMonitor, UNDER_RESOLVED } from "../diagnostics/resolution.ts";
import { shortageInWords } from "../diagnostics/shortages.ts";
import type { Projected } from "../discrete/initial-data.ts";
import { lostShare } from "../time/budget.ts";
import { NumericalError } from "../time/failure.ts";
import type { Integrator } from "../time/integrator.ts";
import type { Checkpoint } from "./checkpoint.ts";

export interface Stepping {
  /** Takes a few milliseconds' worth of steps towards `stop`, and reaches it exactly in the end. */
  advance(stop: number): void;
  /** Null on a mesh that stays. */
  tree(): CellTree | null;
  /** Over the run. */
  cells(): { min: number; max: number };
  /** What to do about a solution that is under-resolved. */
  remedy(): string;
  /** What a checkpoint holds of the mesh. */
  saved(): Pick<Checkpoint, "motion" | "doublings" | "arrays">;
  /** The vectors are left for the caller to fill. */
  restore(saved: Checkpoint): void;
}

/** A look costs about one solve. */
const SOLVES_PER_LOOK = 48;

export function onFixedMesh(integrator: Integrator, resolution: ResolutionMonitor, initial: Projected): Stepping {
  const collapse = new CollapseMonitor(integrator, initial);
  const { cells } = integrator.space.inside;
  return {
    advance(stop) {
      integrator.advanceBatch(stop);
      const { method, state, space } = integrator;
      space.recordNorms(integrator.justBefore(state.time));
      const isDue = (state.steps - resolution.state.steps) * method.solves(state) >= SOLVES_PER_LOOK;
      if (isDue) resolution.look();
      if (isDue || state.time === stop) collapse.checkWidth();
    },
    tree: () => null,
    cells: () => ({ min: cells, max: cells }),
    remedy: () => "raise cells or degree, or set tolerance",
    saved: () => ({ arrays: {} }),
    restore() {},
  };
}

export function onMovingMesh(
  integrator: Integrator,
  resolution: ResolutionMonitor,
  initial: Projected,
  tree: CellTree,
): Stepping {
  const collapse = new CollapseMonitor(integrator, initial);
  const adapter = new MeshAdapter(integrator, tree, initial.peak);
  integrator.giveUp("data", initial.unresolved ** 2 * integrator.initial.mass);
  return {
    advance(stop) {
      try {
        const loss = adapter.advance(stop);
        integrator.space.recordNorms(integrator.justBefore(integrator.state.time));
        if (!loss) return;
        resolution.look(loss);
        collapse.follow(lostShare(integrator.state.budget) > UNDER_RESOLVED / 10);
      } catch (error) {
        if (error instanceof NumericalError && error.code === "step-too-small") collapse.blame();
        throw error;
      }
    },
    tree: () => adapter.tree,
    cells: () => adapter.state.cells,
    remedy: () => shortageInWords(integrator, initial, adapter.state.cells.max),
    saved: () => ({
      motion: adapter.state,
      doublings: collapse.doublings,
      arrays: { roots: adapter.tree.roots, levels: Float64Array.from(adapter.tree.levels) },
    }),
    restore({ motion, doublings, arrays }) {
      collapse.doublings = doublings;
      if (motion) adapter.restore(motion, arrays.roots, arrays.levels);
    },
  };
}
