/**
 * The error of a step, as in src/time/collocation-error.ts, for tolerances that may lie far below the error in space.
 *
 * The projection sets off fast modes in proportion to what the mesh loses, and at such tolerances even the faintest would
 * drive the step down to h². So nothing at that level counts, and the solution's own error is extrapolated from above it.
 */
import { SCRATCH } from "../discrete/discretisation.ts";
import { stepError as errorInDoubles, leadingCoefficient } from "../time/collocation-error.ts";
import type { Rounds } from "../time/collocation-rounds.ts";
import type { Batch } from "../time/method.ts";
import * as Z from "./complex.ts";
import { acrossEdges, type Edge } from "./edges.ts";
import type { Grid } from "./grid.ts";
import { type Place, rowOf } from "./tables.ts";
import * as V from "./values.ts";

/** Where the estimate in doubles leaves the error of the linear part. */
const [ERROR] = SCRATCH;
/** Of one step in doubles. */
const USUAL_TOLERANCE = 1e-9;

/** A fast mode that the mesh holds to a share ρ is set off by about ρ times the loss. One of these two bounds covers it. */
const SPURIOUS_PER_LOSS = 30;
const FAINT = 1 / SPURIOUS_PER_LOSS;

/** Returns what estimates ‖u − Pu‖, as if the jumps of u and u_x came from the first mode that the cells lack. */
export function meshLoss(grid: Grid, u: Place): () => number {
  const { workspace, mesh, modes, problem } = grid;
  const squares = grid.rows(2, false);
  const square = ({ before, after, h }: Edge): Z.Complex[] => {
    const bend = Z.scaled(V.div(h, modes * (modes + 1)), Z.minus(after[1], before[1]));
    const parts = [...Z.minus(after[0], before[0]), ...bend];
    return [Z.real(V.mul(h, V.dot(parts, parts)))];
  };
  const measure = acrossEdges(grid, grid.traces(grid.coefficients(u)), squares, square);
  return () => {
    measure();
    const row = rowOf(workspace, squares, 0, mesh.cells).subarray(problem.boundary.isPeriodic ? 0 : 1);
    return Math.sqrt(row.reduce((sum, part) => sum + part, 0) / (8 * modes + 4));
  };
}

/** 2c_s z^s a_s, with z and a_s from the last two coefficients that stand clear of the noise. */
function byDecay(norms: number[], noise: number): number {
  const stages = norms.length - 1;
  const last = norms.findLastIndex((norm) => norm > 2 * noise);
  if (last < 1) return 0;
  const z = (4 * last - 2) * Math.min(1, (norms[last] - noise) / norms[last - 1]);
  const highest = (norms[last] * z ** (stages - last) * leadingCoefficient(stages)) / leadingCoefficient(last);
  return highest * Math.min(1, 2 * leadingCoefficient(stages) * z ** stages);
}

export interface Polynomial {
  /** Of the Legendre coefficients a_m in time, which lie in their vectors. */
  norms: number[];
  /** a_s of the walls' data. */
  walls: number[] | null;
  start: number;
}

/** Relative to `size`. `loss` is that of the mesh. */
export function stepError(
  rounds: Rounds,
  batch: Batch,
  { norms, walls, start }: Polynomial,
  loss: number,
  size: number,
): number {
  const { space } = rounds;
  const { tolerance } = batch;
  // Rough data lose so much that all would be put down to the mesh, so a step must also pass as it would in doubles.
  const usual = Math.max(tolerance, USUAL_TOLERANCE);
  const inDoubles = errorInDoubles(rounds, { ...batch, tolerance: usual }, norms, walls, start) * (tolerance / usual);
  const linear = space.norm(ERROR);
  const spurious = Math.max(FAINT * loss, SPURIOUS_PER_LOSS * Math.min(loss, space.loss(ERROR, null).norm));
  const noise = 4 * loss + 2 * Math.min(linear, spurious) + (tolerance * size) / 4;
  return Math.max(inDoubles, linear - spurious, byDecay(norms, noise)) / size;
}
