/** Initial data to a polynomial on each cell, by the L2 projection or the paper's P*. */
import { brief, InputError, type Warning } from "../errors.ts";
import { solveCirculant } from "../kernel/circulant.ts";
import { createSampler } from "../kernel/sampler.ts";
import type { Expression } from "../problem/expression/complex.ts";
import type { Problem } from "../problem/problem.ts";
import { type EdgeFluxes, isRealConservative } from "../space/flux.ts";
import { interpolate } from "../space/interpolation.ts";
import { type L2Projection, l2Projection, refineEndErrors } from "../space/l2-projection.ts";
import type { Mesh } from "../space/mesh.ts";
import { pointwiseSampler, type Sampler } from "../space/sampling.ts";
import { Solution } from "../space/solution.ts";
import { globalSystem, localCorrection, localMargin } from "../space/star.ts";
import { cleaned, nonLocality, obstacle, starSymbol } from "../space/star-symbol.ts";

export interface Projected {
  solution: Solution;
  projection: "l2" | "flux";
  /** The data themselves. */
  sampler: Sampler;
  /** The L2 norm of the data, and the share of it that the mesh cannot hold. */
  norm: number;
  unresolved: number;
  warnings: Warning[];
}

/** Margins, as in `StarSymbol`: below the first P* comes with a warning, and below the second `auto` avoids it. */
export const NEAR_SINGULAR = 1e-5;
const WELL_CONDITIONED = 1e-3;

/** A sampler that refuses values that are not finite. */
export async function checkedSampler(expression: Expression, path: string, time: number): Promise<Sampler> {
  const sample = (await createSampler(expression))(time);
  return (x, values) => {
    sample(x, values);
    for (let n = 0; n < 2 * x.length; n++) {
      // Past this size, the square overflows.
      if (Math.abs(values[n]) < 1e150) continue;
      const what = Number.isFinite(values[n]) ? `is too large, ${brief(values[n], 3)},` : "is not finite";
      throw new InputError(path, `${what} at x = ${brief(x[n >> 1])}, t = ${brief(time)}`);
    }
  };
}

export async function initialSampler({ initial, schedule, walls }: Problem, mesh: Mesh): Promise<Sampler> {
  if (initial.kind === "formula") return checkedSampler(initial.value, initial.path, schedule.start);
  if (initial.kind === "samples") return interpolate(initial, walls ? null : mesh.length);
  const earlier = new Solution(schedule.start, initial.edges, initial.coefficients);
  return pointwiseSampler((x) =>
    earlier.at(Math.max(initial.edges[0], Math.min(x, initial.edges[initial.edges.length - 1]))),
  );
}

type Star =
  { margin: number; correct(endErrors: Float64Array): Promise<Float64Array> } | { margin: 0; obstacle: string };

function planStar({ degree, walls }: Problem, mesh: Mesh, fluxes: EdgeFluxes): Star {
  if (!fluxes.distinct.every(isRealConservative))
    return { margin: 0, obstacle: "it needs a real flux with alpha1 + alpha2 = 0" };
  const symbol = starSymbol(fluxes.at(0), mesh.h, degree, mesh.cells);
  const isLocal = fluxes.distinct.every((flux) => cleaned(nonLocality(flux)) === 0);
  if (!isLocal && (walls || !mesh.uniform)) {
    return {
      margin: 0,
      obstacle: "unless alpha1² + beta1·beta2 = 1/4, as for the alternating flux, it needs a uniform periodic mesh",
    };
  }
  const margin = isLocal ? localMargin(fluxes, mesh, degree) : symbol.margin;
  if (margin === 0) return { margin, obstacle: obstacle(symbol, mesh.cells) };
  const correct = async (endErrors: Float64Array): Promise<Float64Array> => {
    if (isLocal) return localCorrection(fluxes, mesh, degree, endErrors);
    const { system, records } = globalSystem(fluxes.at(0), symbol, mesh, degree, endErrors);
    await solveCirculant(system, records);
    return records;
  };
  return { margin, correct };
}

/** P* reads the data at the edges. Where they jump there, it moves far further than the L2 projection's own error. */
function isModest(correction: Float64Array, { loss, norm }: L2Projection, mesh: Mesh, degree: number): boolean {
  const squared = correction.reduce((sum, z, n) => sum + (mesh.width(n >> 2) * z * z) / (2 * degree), 0);
  return Math.sqrt(squared) <= 100 * loss + 1e-13 * norm;
}

export async function projectInitial(problem: Problem, mesh: Mesh, fluxes: EdgeFluxes): Promise<Projected> {
  const { degree, initial, projection: wanted, schedule } = problem;
  const star =
    wanted === "flux" || (wanted === "auto" && degree >= 2 && initial.kind !== "piecewise")
      ? planStar(problem, mesh, fluxes)
      : null;
  if (wanted === "flux" && star && "obstacle" in star) {
    throw new InputError(
      "flux",
      `the projection P* does not exist: ${star.obstacle}. The L2 projection always does`,
      "no-projection",
    );
  }

  const sampler = await initialSampler(problem, mesh);
  const l2 = l2Projection(sampler, mesh, degree);
  const result: Projected = {
    solution: new Solution(schedule.start, mesh.edges.slice(), l2.coefficients),
    projection: "l2",
    sampler,
    norm: l2.norm,
    unresolved: l2.norm ? l2.loss / l2.norm : 0,
    warnings: [],
  };
  if (!star || "obstacle" in star || (wanted === "auto" && star.margin < WELL_CONDITIONED)) return result;

  if (initial.kind === "formula") {
    refineEndErrors(l2, mesh, 0, (await createSampler(initial.value))(schedule.start));
    refineEndErrors(l2, mesh, 1, (await createSampler(initial.slope))(schedule.start));
  }
  const correction = await star.correct(l2.endErrors);
  if (wanted === "auto" && !isModest(correction, l2, mesh, degree)) return result;
  for (let n = 0; n < correction.length; n++)
    l2.coefficients[2 * (degree + 1) * ((n >> 2) + 1) - 4 + (n & 3)] += correction[n];
  if (star.margin < NEAR_SINGULAR) {
    const message = `P* is close to singular for this flux and mesh, and can magnify errors about ${brief(1 / star.margin, 1)} times`;
    result.warnings.push({ code: "near-singular-projection", message });
  }
  return { ...result, projection: "flux" };
}
