/** The two ways in which a run's steps are watched: on a mesh that stays, and on one that moves. It chooses once. */
import type { MovingMesh } from "../adapt/moving-mesh.ts";
import { CollapseMonitor } from "../diagnostics/collapse.ts";
import { type ResolutionMonitor, UNDER_RESOLVED } from "../diagnostics/resolution.ts";
import { shortageInWords } from "../diagnostics/shortages.ts";
import { StallMonitor } from "../diagnostics/stall.ts";
import type { Projected } from "../discrete/initial-data.ts";
import type { Evolution } from "../steps/evolution.ts";
import { lostShare } from "../time/budget.ts";
import { NumericalError } from "../time/failure.ts";
import type { Checkpoint } from "./checkpoint.ts";

export interface Stepping {
  /** Takes a few milliseconds' worth of steps towards `stop`, and reaches it exactly in the end. */
  advance(stop: number): void;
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

export function steppingOf(evolution: Evolution, resolution: ResolutionMonitor, initial: Projected): Stepping {
  const { movingMesh } = evolution;
  return movingMesh
    ? onMovingMesh(evolution, resolution, initial, movingMesh)
    : onFixedMesh(evolution, resolution, initial);
}

function onFixedMesh(evolution: Evolution, resolution: ResolutionMonitor, initial: Projected): Stepping {
  const { integrator, method, space } = evolution;
  const collapse = new CollapseMonitor(evolution, initial);
  const { cells } = space.inside;
  return {
    advance(stop) {
      integrator.advanceBatch(stop);
      const { steps, time } = integrator.state;
      space.recordNorms(integrator.timeOfTerms);
      const isDue = (steps - resolution.state.steps) * method.solves(integrator.stages) >= SOLVES_PER_LOOK;
      if (isDue) resolution.look();
      if (isDue || time === stop) collapse.checkWidth();
    },
    cells: () => ({ min: cells, max: cells }),
    remedy: () => "raise cells or degree, or set tolerance",
    saved: () => ({ arrays: {} }),
    restore() {},
  };
}

function onMovingMesh(
  evolution: Evolution,
  resolution: ResolutionMonitor,
  initial: Projected,
  mesh: MovingMesh,
): Stepping {
  const { integrator } = evolution;
  const collapse = new CollapseMonitor(evolution, initial);
  const stall = new StallMonitor(evolution);
  integrator.giveUp("data", initial.unresolved ** 2 * evolution.initial.mass);
  return {
    advance(stop) {
      const before = integrator.state.steps;
      try {
        integrator.advanceBatch(stop);
      } catch (error) {
        if (error instanceof NumericalError && error.code === "step-too-small") collapse.blame();
        throw error;
      }
      stall.look(stop);
      if (integrator.state.steps === before) return;
      resolution.look(mesh.loss);
      collapse.follow(lostShare(integrator.state.budget) > UNDER_RESOLVED / 10);
    },
    cells: () => mesh.state.cells,
    remedy: () => shortageInWords(evolution, initial, mesh.state.cells.max),
    saved: () => ({
      motion: mesh.state,
      doublings: collapse.doublings,
      arrays: { roots: mesh.tree.roots, levels: Float64Array.from(mesh.tree.levels) },
    }),
    restore({ motion, doublings, arrays }) {
      collapse.doublings = doublings;
      if (motion) mesh.restore(motion, arrays.roots, arrays.levels);
    },
  };
}
