/** The keys `domain`, `cells` and `mesh`. */
import { InputError } from "../errors.ts";
import { type Parameters, realConstant, realExpression } from "./expression/compile.ts";
import type * as R from "./expression/real.ts";
import type { ProblemInput } from "./input.ts";
import { LIMITS } from "./limits.ts";
import { checkIncreasing, realList, wholeNumber } from "./numbers.ts";
import { resolveMaxCells } from "./tolerance.ts";

export interface MeshPlan {
  domain: readonly [number, number];
  cells: number;
  /** Whether it follows the solution, as it does under `tolerance`. */
  moves: boolean;
  /** The most that it may come to have: `cells`, unless it moves. */
  maxCells: number;
  density: R.Real | null;
  breaks: number[];
  jitter: number;
  seed: number;
  edges: number[] | null;
}

export function resolveMesh(input: ProblemInput, defaultCells: number, parameters: Parameters): MeshPlan {
  const { domain: ends, cells, mesh = {} } = input;
  const [a, b] = realList(ends, "domain", parameters);
  if (!(a < b && Number.isFinite(b - a)))
    throw new InputError("domain", `expected [a, b] with a < b, found [${a}, ${b}]`);
  const count = wholeNumber(
    cells ?? (mesh.edges ? Math.max(1, mesh.edges.length - 1) : defaultCells),
    "cells",
    1,
    LIMITS.cells,
    parameters,
  );

  const edges = mesh.edges ? realList(mesh.edges, "mesh.edges", parameters) : null;
  if (edges) {
    const other = Object.keys(mesh).find((key) => key !== "edges" && key !== "maxCells");
    if (other) throw new InputError(`mesh.${other}`, "cannot be combined with mesh.edges");
    const slack = 1e-12 * (b - a);
    if (!(Math.abs(edges[0] - a) <= slack && Math.abs(edges[edges.length - 1] - b) <= slack)) {
      throw new InputError("mesh.edges", `expected edges from ${a} to ${b}, the ends of the domain`);
    }
    if (edges.length !== count + 1)
      throw new InputError("cells", `is ${count}, but mesh.edges bound ${edges.length - 1} cells`);
    [edges[0], edges[count]] = [a, b];
    checkIncreasing(edges, "mesh.edges");
  }

  const listed = realList(mesh.breaks ?? [], "mesh.breaks", parameters);
  const outside = listed.findIndex((x) => x < a || x > b);
  if (outside >= 0)
    throw new InputError(`mesh.breaks.${outside}`, `expected a point of [${a}, ${b}], found ${listed[outside]}`);
  const breaks = [...new Set(listed)].filter((x) => x > a && x < b).sort((left, right) => left - right);
  if (breaks.length >= count)
    throw new InputError("cells", `${breaks.length} breaks need at least ${breaks.length + 1} cells`);

  const jitter = realConstant(mesh.jitter ?? 0, "mesh.jitter", parameters);
  if (jitter < 0 || jitter > 0.5)
    throw new InputError("mesh.jitter", `expected a fraction from 0 to 0.5, found ${jitter}`);
  const seed = wholeNumber(mesh.seed ?? 0, "mesh.seed", 0, 2 ** 32 - 1, parameters);
  const density =
    mesh.density === undefined
      ? null
      : realExpression(mesh.density, { path: "mesh.density", variables: ["x"], parameters });
  return {
    domain: [a, b],
    cells: count,
    moves: input.tolerance !== undefined,
    maxCells: resolveMaxCells(input, count, parameters),
    density,
    breaks,
    jitter,
    seed,
    edges,
  };
}
