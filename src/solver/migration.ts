/** The header of a checkpoint from before the error budget, in today's form. */
import type { Doublings } from "../diagnostics/collapse.ts";
import { freshBudget } from "../time/budget.ts";
import type { IntegratorState } from "../time/integrator.ts";

/** What was lost lay in two places, as shares of the norm. */
interface Header {
  initialMass: number;
  state: IntegratorState & { allowance?: { squaredMisses: number } };
  motion?: { missed?: number; cells: unknown };
  resolution?: { largestMass: number; doublings?: Doublings };
}

export function migrated<Stored extends Header>(header: Stored): Stored {
  if (header.state.budget) return header;
  const { allowance, ...state } = header.state;
  const mass = header.resolution?.largestMass ?? header.initialMass;
  const lost = {
    data: 0,
    cells: (header.motion?.missed ?? 0) ** 2 * mass,
    steps: (allowance?.squaredMisses ?? 0) * mass,
  };
  return {
    ...header,
    state: { ...state, budget: { ...freshBudget(mass), lost } },
    doublings: header.resolution?.doublings,
  };
}
