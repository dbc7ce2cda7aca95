/** Checkpoints of earlier versions, in today's form. src/node/README.md says what each version holds. */
import type { Doublings } from "../diagnostics/collapse.ts";
import type { Discretisation } from "../discrete/discretisation.ts";
import type { CollocationState, StepsState } from "../steps/steps.ts";
import { type BudgetState, freshBudget } from "../time/budget.ts";
import type { IntegratorState } from "../time/integrator.ts";
import type { StepSizeState } from "../time/step-size.ts";

/** Up to version 4, one state held that of the time loop and that of the steps. */
interface JoinedState
  extends Omit<IntegratorState, "control" | "budget" | "mass">,
    Pick<StepsState, "passed" | "relaxation" | "exactTime"> {
  control: Omit<StepSizeState, "stages">;
  mass?: number;
  collocation?: CollocationState & { stages: number; usedStages: number };
  /** From version 3. Before that, what was lost lay in `allowance` and in the header's `motion`, as shares of the norm. */
  budget?: Omit<BudgetState, "lost"> & { lost: Record<"data" | "cells" | "steps", number> };
  allowance?: { squaredMisses: number };
}

interface OlderHeader {
  initialMass: number;
  state: JoinedState;
  motion?: { missed?: number };
  resolution?: { largestMass: number; doublings?: Doublings };
  doublings?: Doublings;
}

function budgetOf({ initialMass, state, motion, resolution }: OlderHeader): BudgetState {
  if (state.budget) {
    const { cells, ...lost } = state.budget.lost;
    return { ...state.budget, lost: { ...lost, mesh: cells } };
  }
  const mass = resolution?.largestMass ?? initialMass;
  const [mesh, steps] = [(motion?.missed ?? 0) ** 2 * mass, (state.allowance?.squaredMisses ?? 0) * mass];
  return { ...freshBudget(mass), lost: { data: 0, mesh, steps } };
}

export function migrated<Header extends { state: IntegratorState; steps: StepsState }>(
  stored: Header,
  earlierVersion: number,
): Header {
  if (earlierVersion >= 5) return { ...stored, earlierVersion };
  const header = stored as unknown as OlderHeader;
  const {
    control,
    collocation,
    passed,
    relaxation,
    exactTime,
    allowance: _,
    mass = header.initialMass,
    ...clock
  } = header.state;
  // Those of an IMEX pair were not stored, and are left as 0.
  const { stages = 0, usedStages = 0 } = collocation ?? {};
  const state = {
    ...clock,
    mass,
    budget: budgetOf(header),
    control: { step: { ...control, stages }, sinceCoarsening: 0 },
  };
  const factored = clock.dt && !collocation?.frequency ? { dt: clock.dt, stages } : null;
  const steps: StepsState = { factored, usedStages, passed, relaxation, collocation, exactTime };
  return { ...stored, state, steps, doublings: header.doublings ?? header.resolution?.doublings, earlierVersion };
}

/** A field of the fast path had Legendre's basis: up to version 4 with a d(t), and up to version 5 with an open end. */
export function inPresentBases(
  { fields, problem }: Discretisation,
  values: Float64Array,
  version: number,
): Float64Array {
  return values.map((value, at) => {
    const { operator, variation, plan, modes } = fields[Math.floor((at * fields.length) / values.length)].input;
    const hadLegendre = (variation && version <= 4) || (problem.exterior && version <= 5 && plan.derivatives.length);
    if (operator || !hadLegendre) return value;
    const mode = (at >> 1) % modes.count;
    const row = modes.fromLegendre.subarray(mode * modes.count, (mode + 1) * modes.count);
    return row.reduce((sum, weight, l) => sum + weight * values[at + 2 * (l - mode)], 0);
  });
}
