/** The key `initial`, in its four forms: a formula, samples, a polynomial on each cell, or a stationary state. */
import { brief, type InputCode, InputError } from "../errors.ts";
import { derivative } from "./expression/calculus.ts";
import { complexExpression, type Parameters, realConstant, realExpression } from "./expression/compile.ts";
import type { Expression } from "./expression/complex.ts";
import type { Real } from "./expression/real.ts";
import type {
  ExpressionInput,
  InitialInput,
  Interpolation,
  Multiplied,
  Piecewise,
  ProblemInput,
  Samples,
  Stationary,
  UserFunction,
} from "./input.ts";
import { LIMITS } from "./limits.ts";
import { checkIncreasing, wholeNumber } from "./numbers.ts";
import { resolveSchedule } from "./schedule.ts";
import { type Potential, resolveNonlinearity, resolvePotential } from "./terms.ts";
import { resolveTolerance } from "./tolerance.ts";

export interface SampleArrays {
  x: Float64Array;
  re: Float64Array;
  im: Float64Array;
}

export interface StationaryPlan {
  kind: "stationary";
  /** Exactly one of the two is given. */
  mass: number | null;
  mu: number | null;
  /** Whether it was asked of all the fields at once. */
  isShared: boolean;
  nodes: number;
  /** Of x. */
  guess: Real | null;
  /** Null for the problem's own. */
  potential: Potential | null;
  nonlinearity: Expression | null;
}

type Data =
  | StationaryPlan
  | { kind: "formula"; path: string; value: Expression; slope(): Expression }
  /** A formula of a solver's fields, which lie on `edges`. In its `outline` they are constants, so its own features can be found. */
  | { kind: "derived"; path: string; value: Expression; outline: Expression; edges: Float64Array; breaks: number[] }
  | ({ kind: "samples"; interpolation: Interpolation } & SampleArrays)
  /** `droppedTime` is the solution's own time where `time.start` is not given, and otherwise 0. */
  | { kind: "piecewise"; edges: Float64Array; coefficients: Float64Array; droppedTime: number };

/** The waves of noise have k = 2πm/period, for m = first, first + stride, … last. Their phase is 0 at the left end. */
export interface Waves {
  shape: "exponential" | "sine" | "cosine";
  period: number;
  first: number;
  stride: number;
  last: number;
}

export interface Noise {
  rms: number;
  isReal: boolean;
  seed: number;
  /** The field's place among those that evolve. Two fields with one seed get independent noise. */
  stream: number;
  waves: Waves;
  /** The factor, of x, by which it fades towards an end that no wave fits. */
  envelope: Real;
}

/** The run starts from the data × `times` + `noise`. */
export type Initial = Data & { times?: Expression; noise?: Noise };

type Domain = readonly [number, number];

function finiteArray(values: ArrayLike<number>, path: string, length = values.length): Float64Array {
  if (values.length !== length) throw new InputError(path, `expected ${length} numbers, found ${values.length}`);
  for (let n = 0; n < length; n++) {
    if (!Number.isFinite(values[n])) throw new InputError(path, `entry ${n + 1} is not a finite number`);
  }
  return new Float64Array(values);
}

function uncovered([a, b]: Domain, x: Float64Array): InputError {
  const span = `[${brief(x[0])}, ${brief(x[x.length - 1])}]`;
  return new InputError("initial", `the data span ${span}, which does not cover the domain [${brief(a)}, ${brief(b)}]`);
}

/** How far x, printed with about five digits, may be from an end of the domain and still stand for it. */
function endSlack([a, b]: Domain, x: Float64Array): number {
  const spacing = Math.min(x[1] - x[0], x[x.length - 1] - x[x.length - 2]);
  return Math.min(0.1 * spacing, 5e-5 * Math.max(Math.abs(a), Math.abs(b)));
}

/** The even grid that x stands for, which may have been printed with few digits. */
function evenGrid(x: Float64Array, [a, b]: Domain, slack: number): Float64Array {
  const spacing = (b - a) / x.length;
  const mean = x.reduce((sum, point, n) => sum + (point - a - n * spacing), 0) / x.length;
  const offset = [0, spacing / 2, spacing].find((usual) => Math.abs(mean - usual) <= slack) ?? mean;
  const grid = x.map((_, n) => a + offset + n * spacing);
  const stray = x.findIndex((point, n) => Math.abs(point - grid[n]) > slack);
  if (stray < 0) return grid;
  const found = `point ${stray + 1} of ${x.length} is at ${brief(x[stray])} and not ${brief(grid[stray])}`;
  throw new InputError(
    "initial.interpolation",
    `fourier needs points that divide the domain evenly, as one period, but ${found}`,
  );
}

function resolveSamples(input: Samples, domain: Domain, hasPeriodicEnds: boolean): Initial {
  const { interpolation = "local" } = input;
  const periodic = hasPeriodicEnds || interpolation === "fourier";
  const x = finiteArray(input.x, "initial.x");
  const re = finiteArray(input.re, "initial.re", x.length);
  const im = input.im ? finiteArray(input.im, "initial.im", x.length) : new Float64Array(x.length);
  if (x.length < 2) throw new InputError("initial", `expected at least 2 points, found ${x.length}`);
  if (x[0] > x[x.length - 1]) for (const column of [x, re, im]) column.reverse();
  checkIncreasing(x, "initial.x");

  const [a, b] = domain;
  const last = x.length - 1;
  const slack = endSlack(domain, x);
  const [gapLeft, gapRight] = [x[0] - a, b - x[last]];
  let widest = 0;
  for (let n = 1; n <= last; n++) widest = Math.max(widest, x[n] - x[n - 1]);
  // A periodic grid leaves out one end point; a cell-centred one stops half a spacing short of each wall.
  const covers = periodic
    ? Math.max(0, gapLeft) + Math.max(0, gapRight) <= widest + slack
    : gapLeft <= (x[1] - x[0]) / 2 + slack && gapRight <= (x[last] - x[last - 1]) / 2 + slack;
  if (!covers) throw uncovered(domain, x);

  const repeatsEnd = Math.abs(gapLeft) <= slack && Math.abs(gapRight) <= slack;
  const size = (): number => re.reduce((largest, value, n) => Math.max(largest, Math.hypot(value, im[n])), 0);
  const length =
    periodic && repeatsEnd && Math.hypot(re[0] - re[last], im[0] - im[last]) <= 1e-4 * size() ? last : x.length;
  const points = interpolation === "fourier" ? evenGrid(x.subarray(0, length), domain, slack) : x.subarray(0, length);
  return { kind: "samples", interpolation, x: points, re: re.subarray(0, length), im: im.subarray(0, length) };
}

function resolvePiecewise(input: Piecewise, domain: Domain, hasStart: boolean): Initial {
  if ((input as Pick<Samples, "interpolation">).interpolation === "fourier")
    throw new InputError(
      "initial.interpolation",
      "is for samples, and these data are an earlier solution's polynomials; leave it out",
    );
  const edges = finiteArray(input.edges, "initial.edges");
  const coefficients = finiteArray(input.coefficients, "initial.coefficients");
  const modes = coefficients.length / (2 * (edges.length - 1));
  if (!Number.isInteger(modes) || modes < 1 || modes > LIMITS.degree + 1) {
    throw new InputError("initial.coefficients", "expected the same number of (re, im) pairs for every cell");
  }
  checkIncreasing(edges, "initial.edges");
  const slack = 1e-6 * endSlack(domain, edges);
  if (edges[0] > domain[0] + slack || edges[edges.length - 1] < domain[1] - slack) throw uncovered(domain, edges);
  return { kind: "piecewise", edges, coefficients, droppedTime: hasStart ? 0 : Number(input.time) || 0 };
}

const MOST_NODES = 1000;

function resolveStationary(
  given: Stationary,
  isShared: boolean,
  input: ProblemInput,
  domain: Domain,
  parameters: Parameters,
): Initial {
  const schedule = resolveSchedule(input, parameters, false, resolveTolerance(input, parameters));
  const { nodes = 0, guess, potential, nonlinearity } = given;
  try {
    const [mass, mu] = (["mass", "mu"] as const).map((key) =>
      given[key] === undefined ? null : realConstant(given[key], key, parameters),
    );
    if (mass === null && mu === null)
      throw new InputError("mass", "expected a number, or mu in its place, found nothing", "missing-key");
    if (mass !== null && mu !== null) throw new InputError("mu", "stands in place of mass; give only one of them");
    if (mass !== null && !(mass >= 1e-100 && mass <= 1e100))
      throw new InputError("mass", `expected a positive number, from 1e-100 to 1e100, found ${brief(mass)}`);
    return {
      kind: "stationary",
      mass,
      mu,
      isShared,
      nodes: wholeNumber(nodes, "nodes", 0, MOST_NODES, parameters),
      guess: guess === undefined ? null : realExpression(guess, { path: "guess", variables: ["x"], parameters }),
      potential: potential === undefined ? null : resolvePotential(potential, parameters, { domain }, schedule),
      nonlinearity:
        nonlinearity === undefined ? null : resolveNonlinearity(nonlinearity, parameters, { domain }, schedule),
    };
  } catch (error) {
    if (!(error instanceof InputError) || error.path.startsWith("definitions.")) throw error;
    throw new InputError(`initial.stationary.${error.path}`, error.reason, error.code as InputCode);
  }
}

/** The problem with one field's entries in place of the mappings by field. */
type OfField = Omit<ProblemInput, "initial" | "exact"> & { initial?: InitialInput; exact?: ExpressionInput };

export function resolveInitial(
  input: OfField,
  paths: { initial: string; exact: string },
  domain: Domain,
  periodic: boolean,
  parameters: Parameters,
): Initial {
  try {
    const path = input.initial === undefined ? paths.exact : paths.initial;
    const data = resolveData(input, path, domain, periodic, parameters);
    const { times } = (typeof input.initial === "object" ? input.initial : {}) as Multiplied;
    if (times === undefined) return data;
    return { ...data, times: complexExpression(times, { path: `${path}.times`, variables: ["x", "t"], parameters }) };
  } catch (error) {
    if (!(error instanceof InputError) || `${error.path}.`.startsWith(`${paths.initial}.`)) throw error;
    throw new InputError(error.path.replace(/^initial/, paths.initial), error.reason, error.code as InputCode);
  }
}

export function asFormula(value: Expression, path: string, knownSlope?: Expression): Initial {
  const slope = (): Expression => knownSlope ?? { re: derivative(value.re), im: derivative(value.im) };
  return { kind: "formula", path, value, slope };
}

function resolveData(input: OfField, path: string, domain: Domain, periodic: boolean, parameters: Parameters): Initial {
  const initial = input.initial ?? input.exact;
  if (initial === undefined)
    throw new InputError("initial", "expected initial data, or an exact solution", "missing-key");
  if (typeof initial === "object") {
    if ("coefficients" in initial) return resolvePiecewise(initial, domain, input.time?.start !== undefined);
    if ("x" in initial) return resolveSamples(initial, domain, periodic);
    if ("stationary" in initial)
      return resolveStationary(initial.stationary, path === "initial", input, domain, parameters);
    if ("file" in initial)
      throw new InputError("initial.file", "files can be read in Node only; pass {x, re, im} arrays");
  }
  const compile = (source: ExpressionInput): Expression =>
    complexExpression(source, { path, variables: ["x", "t"], parameters });
  const value = compile(initial);
  const given = typeof initial === "function" ? (initial as { derivative?: UserFunction }).derivative : undefined;
  return asFormula(value, path, given && compile(given));
}
