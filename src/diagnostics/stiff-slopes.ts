/** An IMEX pair whose first stage is explicit applies L to u, and a high derivative on narrow cells leaves few digits of that. */
import { brief, type Warning } from "../errors.ts";
import type { Evolution } from "../steps/evolution.ts";

/** The estimate is an upper one, so less than this is not worth a word. */
const NOTICEABLE = 1e-8;

export function roundingOfSlopes({ space, method: { pair } }: Evolution): Warning[] {
  const { start, end } = space.problem.schedule;
  const appliesOperator = !!pair && !pair.implicit.a[0][0] && pair.implicit.a.some(([first]) => first);
  const error = appliesOperator ? space.slopeRounding(end - start) : 0;
  if (!(error > NOTICEABLE)) return [];
  const message = `the cells are so narrow for a derivative of this order that rounding in this pair's first stage may leave a relative error of ${brief(Math.min(1, error), 1)}; use fewer cells, or the time.method radau or ars343`;
  return [{ code: "rounding", message }];
}
