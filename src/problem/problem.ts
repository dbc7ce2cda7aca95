/** A problem checked, with its defaults filled in and its expressions compiled. */
import { InputError } from "../errors.ts";
import { splitByTime } from "./expression/calculus.ts";
import { complexExpression, type Parameters, realConstant, realExpression } from "./expression/compile.ts";
import * as C from "./expression/complex.ts";
import * as R from "./expression/real.ts";
import { type Initial, resolveInitial } from "./initial.ts";
import type {
  ExpressionInput,
  FluxInput,
  FluxName,
  FluxParameters,
  ProblemInput,
  WallInput,
  WallKind,
} from "./input.ts";
import { LIMITS } from "./limits.ts";
import { checkIncreasing, realList, resolveParameters, wholeNumber } from "./numbers.ts";
import { resolveSchedule, type Schedule } from "./schedule.ts";
import { checkShape } from "./schema.ts";

export interface Wall {
  kind: WallKind;
  /** Of t. */
  data: C.Expression;
}

export interface MeshPlan {
  domain: readonly [number, number];
  cells: number;
  density: R.Real | null;
  breaks: number[];
  jitter: number;
  seed: number;
  edges: number[] | null;
}

export interface Problem {
  /** What was asked for, with the defaults written out. */
  input: ProblemInput;
  mesh: MeshPlan;
  degree: number;
  quadrature: number;
  flux: FluxParameters<C.Expression>;
  allowUnstable: boolean;
  projection: "auto" | "l2" | "flux";
  dispersion: number;
  nonlinearity: R.Real;
  /** V, as the part without t, which is treated implicitly, and the rest. */
  potential: { steady: C.Expression; varying: C.Expression };
  source: C.Expression;
  walls: readonly [Wall, Wall] | null;
  initial: Initial;
  exact: C.Expression | null;
  schedule: Schedule;
}

export const NAMED_FLUXES: Record<FluxName, Partial<FluxParameters<ExpressionInput>>> = {
  alternating: { alpha1: 0.5 },
  "alternating-reversed": { alpha1: -0.5 },
  central: {},
  ipdg: { beta1: "(k + 1)^2/h" },
  ddg: { alpha1: 0.25, beta1: "(k + 1)^2/h" },
};

function resolveFlux(input: FluxInput, parameters: Parameters): FluxParameters<C.Expression> {
  const given = typeof input === "string" ? NAMED_FLUXES[input] : input;
  const compile = (key: keyof typeof given): C.Expression =>
    complexExpression(given[key] ?? 0, { path: `flux.${key}`, variables: ["h", "k"], parameters });
  const alpha1 = compile("alpha1");
  const alpha2 = given.alpha2 === undefined ? C.neg(C.conj(alpha1)) : compile("alpha2");
  return { alpha1, alpha2, beta1: compile("beta1"), beta2: compile("beta2") };
}

function resolveMesh({ domain: ends, cells, mesh = {} }: ProblemInput, parameters: Parameters): MeshPlan {
  const [a, b] = realList(ends, "domain", parameters);
  if (!(a < b && Number.isFinite(b - a)))
    throw new InputError("domain", `expected [a, b] with a < b, found [${a}, ${b}]`);
  const count = wholeNumber(
    cells ?? (mesh.edges ? Math.max(1, mesh.edges.length - 1) : 128),
    "cells",
    1,
    LIMITS.cells,
    parameters,
  );

  const edges = mesh.edges ? realList(mesh.edges, "mesh.edges", parameters) : null;
  if (edges) {
    const other = Object.keys(mesh).find((key) => key !== "edges");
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
  return { domain: [a, b], cells: count, density, breaks, jitter, seed, edges };
}

function resolveWalls(input: ProblemInput["boundary"] = "periodic", parameters: Parameters): Problem["walls"] {
  if (input === "periodic") return null;
  const wall = (side: "left" | "right"): Wall => {
    const given: WallInput = typeof input === "string" ? input : input[side];
    const [kind, data] = typeof given === "string" ? [given, 0] : Object.entries(given)[0];
    return {
      kind: kind as WallKind,
      data: complexExpression(data, { path: `boundary.${side}.${kind}`, variables: ["t"], parameters }),
    };
  };
  return [wall("left"), wall("right")];
}

/** A JavaScript function is steady if it declares x alone. Default and rest parameters hide t, so that is probed too. */
function ignoresTime(potential: C.Expression, { domain: [a, b] }: MeshPlan, { start, end }: Schedule): boolean {
  const at = R.evaluator(C.parts(potential));
  return Array.from({ length: 64 }, (_, n) => n).every((n) => {
    const x = a + ((b - a) * (n + 0.5)) / 64;
    const t = start + (end - start || 1) * (((n + 1) * Math.SQRT2) % 1);
    return at({ x, t }).join() === at({ x, t: start }).join();
  });
}

function resolvePotential(
  input: ExpressionInput,
  parameters: Parameters,
  mesh: MeshPlan,
  schedule: Schedule,
): Problem["potential"] {
  const potential = complexExpression(input, { path: "potential", variables: ["x", "t"], parameters });
  if (typeof input === "function" && input.length === 1 && ignoresTime(potential, mesh, schedule)) {
    return { steady: potential, varying: C.ZERO };
  }
  const [re, im] = C.parts(potential).map(splitByTime);
  return { steady: { re: re.steady, im: im.steady }, varying: { re: re.varying, im: im.varying } };
}

/** Input is checked here and trusted below. Only a projection can do without `time.end`. */
export function resolveProblem(input: unknown, needsEnd = true): Problem {
  checkShape(input);
  const parameters = resolveParameters(input.parameters);
  const mesh = resolveMesh(input, parameters);
  const degree = wholeNumber(input.degree ?? 3, "degree", 1, LIMITS.degree, parameters);
  const quadrature = wholeNumber(
    input.quadrature ?? 2 * degree + 1,
    "quadrature",
    degree + 1,
    LIMITS.quadrature,
    parameters,
  );
  const dispersion = realConstant(input.dispersion ?? 1, "dispersion", parameters);
  if (dispersion === 0) throw new InputError("dispersion", "expected a number other than 0");
  const {
    flux = "alternating",
    allowUnstable = false,
    projection = "auto",
    nonlinearity = 0,
    boundary = "periodic",
  } = input;
  const walls = resolveWalls(boundary, parameters);
  const ofSpaceAndTime = (path: "source" | "exact"): C.Expression =>
    complexExpression(input[path] ?? 0, { path, variables: ["x", "t"], parameters });
  const schedule = resolveSchedule(input, parameters, needsEnd);
  const { start, end, method, tolerance, step } = schedule;
  const time = { ...input.time, start, end, method, ...(step ? {} : { tolerance }) };

  return {
    input: {
      ...input,
      domain: mesh.domain,
      cells: mesh.cells,
      degree,
      quadrature,
      flux,
      projection,
      nonlinearity,
      dispersion,
      boundary,
      time,
    },
    mesh,
    degree,
    quadrature,
    flux: resolveFlux(flux, parameters),
    allowUnstable,
    projection,
    dispersion,
    nonlinearity: realExpression(nonlinearity, { path: "nonlinearity", variables: ["s"], parameters }),
    potential: resolvePotential(input.potential ?? 0, parameters, mesh, schedule),
    source: ofSpaceAndTime("source"),
    walls,
    exact: input.exact === undefined ? null : ofSpaceAndTime("exact"),
    initial: resolveInitial(input, mesh.domain, !walls, parameters),
    schedule,
  };
}
