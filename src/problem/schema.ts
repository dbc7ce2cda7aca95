/** Checks the shape of a problem: its keys and the kinds of their values. */
import * as z from "zod/mini";
import { InputError } from "../errors.ts";
import { once } from "../once.ts";
import { FLUX_NAMES, INTERPOLATIONS, METHOD_NAMES, type ProblemInput } from "./input.ts";
import { quoted, suggestion } from "./suggest.ts";

/** A Map or a Promise has no keys to read, and must not pass for an empty mapping. */
export function isMapping(value: unknown): value is Record<string, unknown> {
  const tag = typeof value === "object" && Object.prototype.toString.call(value);
  return tag === "[object Object]" || tag === "[object Module]";
}

export function describe(value: unknown): string {
  if (typeof value === "string") return quoted(value);
  if (Array.isArray(value)) return `a list of ${value.length}`;
  if (value === undefined || value === null) return "nothing";
  if (typeof value === "bigint") return `the BigInt ${value}`;
  if (typeof value !== "object") return typeof value === "function" ? "a function" : String(value).slice(0, 60);
  return isMapping(value) ? "a mapping" : `an object of type ${Object.prototype.toString.call(value).slice(8, -1)}`;
}

function expecting(expected: string): { error: (issue: { input?: unknown }) => string } {
  return { error: ({ input }) => `expected ${expected}, found ${describe(input)}` };
}

function leaf(expected: string, accepts: (value: unknown) => boolean): z.ZodMiniType {
  return z.custom(accepts, expecting(expected));
}

function name(names: readonly string[], otherwise = ""): z.ZodMiniType {
  return z.enum(names, {
    error: ({ input }) =>
      typeof input === "string"
        ? `unknown name ${quoted(input)}; ${suggestion(input, names)}`
        : `expected one of ${names.join(", ")}${otherwise}, found ${describe(input)}`,
  });
}

/** Keys that other solvers use, or that belong one level down. */
const KEY_HINTS = new Map(
  Object.entries({
    dt: "time.step",
    step: "time.step",
    end: "time.end",
    T: "time.end",
    N: "cells",
    k: "degree",
    f: "nonlinearity",
    V: "potential",
  }),
);

type Keys = Record<string, z.ZodMiniType>;

/** Many keys have one type. */
const OPTIONAL = new WeakMap<z.ZodMiniType, z.ZodMiniType>();

function strictMapping(optional: Keys, required: Keys): z.ZodMiniType {
  const shape = { ...required };
  for (const [key, type] of Object.entries(optional)) shape[key] = once(OPTIONAL, type, () => z.optional(type));
  const keys = Object.keys(shape);
  const withKnownKeys = z.strictObject(shape, {
    error(issue) {
      if (issue.code !== "unrecognized_keys") return undefined;
      const [key] = issue.keys;
      if (/\)|^\d/.test(key))
        return "unknown key; between { and }, an expression with a comma needs quotes, and decimals take a point";
      return `unknown key; ${KEY_HINTS.has(key) ? `did you mean "${KEY_HINTS.get(key)}"?` : suggestion(key, keys)}`;
    },
  });
  return z.pipe(leaf(`a mapping with the keys ${keys.join(", ")}`, isMapping), withKnownKeys);
}

/** A union whose member is picked by the look of the value, so that errors come from the one that was meant. */
function choice(pick: (value: unknown) => z.ZodMiniType): z.ZodMiniType {
  return z.unknown().check((context) => {
    const issues = pick(context.value).safeParse(context.value).error?.issues ?? [];
    context.issues.push(...issues.map((issue) => ({ ...issue, input: context.value }) as z.core.$ZodRawIssue));
  });
}

type Make = () => z.ZodMiniType;

/** Making a type costs far more than using it, and a problem uses few. So each is made once, when it is first needed. */
const MADE = new WeakMap<Make, z.ZodMiniType>();
const made = (make: Make): z.ZodMiniType => once(MADE, make, make);

function mapping(optional: Keys, required: Keys = {}): z.ZodMiniType {
  const make = (): z.ZodMiniType => strictMapping(optional, required);
  return choice(() => made(make));
}

function either(test: (value: unknown) => boolean, yes: Make, no: Make): z.ZodMiniType {
  return choice((value) => made(test(value) ? yes : no));
}

const isNumber = (value: unknown): boolean => Number.isFinite(value) || typeof value === "string";
const isComplex = (value: unknown): boolean =>
  isMapping(value) && Number.isFinite(value.re) && Number.isFinite(value.im);
const isList = (value: unknown): boolean => Array.isArray(value) || ArrayBuffer.isView(value);

const number = leaf("a finite number", isNumber);
const formula = leaf("an expression as text", isNumber);
const numbers = z.array(number, expecting("a list of numbers"));
const array = leaf("an array of numbers", isList);
const expression = leaf("an expression", (value) => isNumber(value) || isComplex(value) || typeof value === "function");

const bareWall: Make = () => name(["dirichlet", "neumann", "open"], ", or a wall with its data");
const wallWithData: Make = () => mapping({ dirichlet: expression, neumann: expression });

const wall = choice((value) => {
  if (!isMapping(value)) return made(bareWall);
  if (Object.keys(value).length !== 1) return leaf("exactly one of dirichlet and neumann", () => false);
  return made(wallWithData);
});

const times = expression;
const interpolation: Make = () => name(INTERPOLATIONS);

function stationary(): z.ZodMiniType {
  const terms = { guess: expression, potential: expression, nonlinearity: expression };
  return mapping({ times }, { stationary: mapping({ mass: number, mu: number, nodes: number, ...terms }) });
}

const samples: Make = () => mapping({ im: array, interpolation: interpolation(), times }, { x: array, re: array });
const piecewise: Make = () => z.object({ edges: array, coefficients: array, times: z.optional(times) });
const file: Make = () => mapping({ interpolation: interpolation(), times }, { file: z.string(expecting("a path")) });

const initial = choice((value) => {
  const derivative = typeof value === "function" && (value as { derivative?: unknown }).derivative;
  if (derivative && !expression.safeParse(derivative).success)
    return leaf("a derivative that is a function", () => false);
  if (!isMapping(value) || isComplex(value)) return expression;
  if ("solution" in value) return leaf("the solution itself, such as result.fields.u.solution", () => false);
  if ("stationary" in value) return made(stationary);
  if ("coefficients" in value) return made(piecewise);
  return made("x" in value || "re" in value ? samples : file);
});

const flag = z.boolean(expecting("true or false"));

const noise = mapping({ seed: number, real: flag }, { rms: number, band: number });

const observable = choice((value) => {
  if (!isMapping(value)) return formula;
  if ("max" in value) return mapping({}, { max: formula });
  if ("at" in value || "value" in value) return mapping({}, { at: number, value: formula });
  return leaf("an expression as text, {max: …} or {at: …, value: …}", () => false);
});

const fluxParameters: Make = () =>
  mapping({ alpha1: expression, alpha2: expression, beta1: expression, beta2: expression });

function pair(): z.ZodMiniType {
  const butcher = mapping({}, { A: z.array(numbers, expecting("a list of rows")), b: numbers });
  return mapping({}, { explicit: butcher, implicit: butcher });
}

const boundary = either(
  isMapping,
  () => mapping({ left: wall, right: wall }),
  () => name(["periodic", "dirichlet", "neumann", "open"]),
);

/** A mapping by field could not be told from one with these keys. */
const OWN_KEYS = "file x re im stationary edges coefficients interpolation left right dirichlet neumann".split(" ");

/** Whether a value of `initial`, `exact` or `boundary` is a mapping by field. No field may have the name of their own keys. */
export function isByField(value: unknown): value is Record<string, unknown> {
  return isMapping(value) && !OWN_KEYS.some((key) => key in value);
}

/** The entries of `initial`: one for each field, or else just itself. */
export function initialEntries({ initial, equation }: ProblemInput): unknown[] {
  return equation !== undefined && isByField(initial) ? Object.values(initial) : [initial];
}

/** Whether a value of `noise` is a mapping by field. Its entries tell, since a field may be called rms or seed. */
export function isNoiseByField(value: unknown): value is Record<string, unknown> {
  return isMapping(value) && Object.values(value).some(isMapping);
}

function byField(entry: z.ZodMiniType, hasFields = isByField): z.ZodMiniType {
  return either(
    hasFields,
    () => z.record(z.string(), z.optional(entry)),
    () => entry,
  );
}

const text = z.string(expecting("an equation as text"));

const problemWith = (perField: typeof byField): z.ZodMiniType =>
  mapping(
    {
      equation: either(
        isMapping,
        () => z.record(z.string(), text),
        () => text,
      ),
      variables: mapping({ x: z.string(expecting("a name")), t: z.string(expecting("a name")) }),
      radial: number,
      nonlinearity: expression,
      initial: perField(initial),
      noise: perField(noise, isNoiseByField),
      exact: perField(expression),
      manufactured: flag,
      parameters: z.record(z.string(), number, expecting("a mapping of names to numbers")),
      definitions: z.record(z.string(), formula, expecting("a mapping of names to expressions")),
      tolerance: number,
      precision: name(["double", "extended"]),
      observables: z.record(z.string(), observable, expecting("a mapping of names to expressions")),
      cells: number,
      degree: number,
      flux: either(isMapping, fluxParameters, () => name(FLUX_NAMES, ", or a mapping of parameters")),
      allowUnstable: flag,
      projection: name(["auto", "l2", "flux"]),
      quadrature: number,
      time: mapping({
        start: number,
        end: number,
        step: expression,
        tolerance: number,
        method: either(isMapping, pair, () => name(METHOD_NAMES, ", or an IMEX pair")),
        stages: number,
        maxStep: number,
        breaks: numbers,
        conserve: z.array(name(["mass", "energy"]), expecting("[mass] or [mass, energy]")),
      }),
      snapshots: either(
        Array.isArray,
        () => numbers,
        () => leaf("a count or a list of times", isNumber),
      ),
      dispersion: leaf("a finite number", (value) => isNumber(value) || isComplex(value)),
      potential: expression,
      source: expression,
      boundary: perField(boundary),
      mesh: mapping({
        density: expression,
        breaks: numbers,
        jitter: number,
        seed: number,
        maxCells: number,
        edges: choice((value) => (value instanceof Float64Array ? array : numbers)),
      }),
    },
    { domain: choice((value) => (Array.isArray(value) && value.length === 2 ? numbers : leaf("[a, b]", () => false))) },
  );

const shortForm: Make = () => problemWith((entry) => entry);
const withEquation: Make = () => problemWith(byField);

function checkNoFieldIsKey(equation: unknown): void {
  const clash = isMapping(equation) && OWN_KEYS.find((key) => Object.hasOwn(equation, key));
  if (clash)
    throw new InputError(
      `equation.${clash}`,
      `the field's name ${quoted(clash)} is also a key of initial or boundary; choose another name`,
    );
}

export function checkShape(input: unknown): asserts input is ProblemInput {
  const hasEquation = isMapping(input) && input.equation !== undefined;
  if (hasEquation) checkNoFieldIsKey(input.equation);
  const issues = made(hasEquation ? withEquation : shortForm).safeParse(input).error?.issues;
  if (!issues) return;
  // A misspelt key also leaves a required one missing; the misspelling is the cause.
  const unknown = issues.find((issue) => issue.code === "unrecognized_keys");
  if (unknown) throw new InputError([...unknown.path, unknown.keys[0]].join("."), unknown.message, "unknown-key");
  const [{ path, message }] = issues;
  throw new InputError(path.join("."), message, message.endsWith("found nothing") ? "missing-key" : "invalid-value");
}
