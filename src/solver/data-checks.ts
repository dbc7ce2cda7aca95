/** What can be said of a problem only by evaluating it on its mesh. */

import { SMALLEST_S } from "../../assembly/abi.ts";
import { brief, InputError, type Warning } from "../errors.ts";
import { createSampler } from "../kernel/sampler.ts";
import * as C from "../problem/expression/complex.ts";
import * as R from "../problem/expression/real.ts";
import type { Problem } from "../problem/problem.ts";
import { buildMesh, type Mesh } from "../space/mesh.ts";
import { forEachChunk, gaussValues, offCentreRule } from "../space/sampling.ts";
import type { Solution } from "../space/solution.ts";
import { checkedSampler, initialSampler, type Projected } from "./projection.ts";

/** The share of the L2 norm that the mesh may lose, and the mismatch at the ends relative to the peak, without a warning. */
const UNRESOLVED = 0.01;
const END_MISMATCH = 1e-4;

/** |u|² at the Gauss points. */
export function densities(solution: Solution): Float64Array {
  return squaredModuli(gaussValues(solution));
}

function squaredModuli(values: Float64Array): Float64Array {
  return values.subarray(0, values.length / 2).map((_, n) => values[2 * n] ** 2 + values[2 * n + 1] ** 2);
}

/** The checks of finiteness on a coarse, uneven mesh, so that a fault is not found only after a long set-up. */
export async function checkAtFewPoints(problem: Problem): Promise<void> {
  const mesh = buildMesh({
    domain: problem.mesh.domain,
    cells: 500,
    density: null,
    breaks: [],
    jitter: 0.3,
    seed: 0,
    edges: null,
  });
  const x = mesh.edges.subarray(1, -1);
  const values = new Float64Array(2 * x.length);
  (await initialSampler(problem, mesh))(x, values);
  await checkTermsAreFinite(problem, mesh, squaredModuli(values));
}

export async function checkTermsAreFinite(problem: Problem, mesh: Mesh, initialDensities: Float64Array): Promise<void> {
  const { nonlinearity, potential, source, exact, walls, schedule } = problem;
  const f = new Float64Array(2 * initialDensities.length);
  (await createSampler(C.real(R.substitute(nonlinearity, "s", R.add(R.variable("x"), R.constant(SMALLEST_S))))))(0)(
    initialDensities,
    f,
  );
  const bad = f.findIndex((value) => !Number.isFinite(value));
  if (bad >= 0) {
    const s = brief(initialDensities[bad >> 1]);
    throw new InputError(
      "nonlinearity",
      `must be real and finite, but is not at s = ${s}, which the initial data reach`,
    );
  }

  const fields = [
    ["potential", C.add(potential.steady, potential.varying), schedule.start],
    ["source", source, schedule.start],
    ["exact", exact ?? C.ZERO, schedule.end],
  ] as const;
  for (const [path, field, time] of fields) {
    if (!C.isZero(field)) forEachChunk(mesh, offCentreRule(2).nodes, await checkedSampler(field, path, time), () => {});
  }
  walls?.forEach(({ kind, data }, side) => {
    if (R.evaluator(C.parts(data))({ t: schedule.start }).every(Number.isFinite)) return;
    throw new InputError(
      `boundary.${side ? "right" : "left"}.${kind}`,
      `is not finite at t = ${brief(schedule.start)}`,
    );
  });
}

function endWarnings({ walls, schedule }: Problem, mesh: Mesh, { sampler }: Projected, peak: number): Warning[] {
  // From just inside, where data with a removable singularity or a jump at the end are still defined.
  const [a, b, inset] = [mesh.edges[0], mesh.edges[mesh.cells], 1e-10 * mesh.length];
  const ends = new Float64Array(4);
  sampler(Float64Array.of(a + inset, b - inset), ends);
  const gap = (side: number, [re, im]: ArrayLike<number> & Iterable<number>): number =>
    Math.hypot(ends[2 * side] - re, ends[2 * side + 1] - im);
  if (!walls) {
    const jump = gap(0, ends.subarray(2));
    const message = `the initial data differ by ${brief(jump, 2)} between the periodic ends; widen the domain, or set boundary`;
    return jump > END_MISMATCH * peak ? [{ code: "periodic-mismatch", message }] : [];
  }
  return walls.flatMap(({ kind, data }, side) => {
    const jump = kind === "dirichlet" ? gap(side, R.evaluator(C.parts(data))({ t: schedule.start })) : 0;
    const message = `the initial data differ by ${brief(jump, 2)} from the Dirichlet value at the ${side ? "right" : "left"} end`;
    return jump > END_MISMATCH * peak ? [{ code: "boundary-mismatch", message }] : [];
  });
}

export function dataWarnings(problem: Problem, mesh: Mesh, projected: Projected, peak: number): Warning[] {
  const warnings = [...projected.warnings, ...endWarnings(problem, mesh, projected, peak)];
  if (projected.unresolved > UNRESOLVED) {
    const message = `the mesh misses ${brief(100 * projected.unresolved, 2)}% of the initial data in the L2 norm; raise cells or degree`;
    warnings.push({ code: "unresolved-initial-data", message });
  }
  return warnings;
}

/**
 * A fixed step over which the explicit terms turn the phase by a radian or more is inaccurate at best. Where the mass is
 * not conserved anyway, no drift would show that.
 */
export function longStepWarnings(
  { nonlinearity, potential, schedule }: Problem,
  mesh: Mesh,
  dt: number,
  peak: number,
): Warning[] {
  if (!schedule.step || !peak) return [];
  const [f] = R.evaluator([nonlinearity])({ s: Math.max(peak, 1e-3) });
  const varying = R.evaluator([C.abs(potential.varying)]);
  const rates = Array.from({ length: 65 }, (_, n) => mesh.edges[0] + (mesh.length * n) / 64).flatMap((x) =>
    [schedule.start, schedule.end].flatMap((t) => varying({ x, t })),
  );
  const turn = dt * Math.max(...[Math.abs(f), ...rates].filter(Number.isFinite), 0);
  const message = `in one step, f or the varying potential turns the phase by ${brief(turn, 2)} radians; shorten time.step`;
  return turn >= 1 ? [{ code: "long-step", message }] : [];
}
