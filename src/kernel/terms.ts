/** One field's own pointwise terms, in the forms that the kernels take. */
import { ExplicitKind } from "../../assembly/abi.ts";
import { polynomialCoefficients } from "../problem/expression/calculus.ts";
import * as C from "../problem/expression/complex.ts";
import * as R from "../problem/expression/real.ts";
import type { FieldPlan } from "../problem/field.ts";
import { hoist, tableName } from "./hoisting.ts";
import { Program } from "./program.ts";

export interface Terms {
  dispersion: R.ComplexNumber;
  kind: ExplicitKind;
  isGiven: boolean;
  /** A polynomial f is `factor` times these coefficients, from the constant up to a leading 1. */
  monic: number[];
  factor: number;
  /** Whether the explicit term depends on u. */
  hasRate: boolean;
  hasComplexRate: boolean;
  hasSource: boolean;
  explicit: Program;
  /** Gives what the explicit terms look up, in so many tables. */
  tabulated: Program;
  tables: number;
  /** Whether E can take a remainder of the steady potential. V is then the last table; see assembly/solve/potential.ts. */
  takesRemainder: boolean;
  walls: Program;
  /** The same as an `Exterior` in JavaScript; null unless the walls have data. */
  wallsAt: ((time: number) => number[]) | null;
}

/** Keeps the tables within 200 MB. */
const MOST_TABULATED_POINTS = 3e6;

function polynomialKind(coefficients: number[]): ExplicitKind {
  if (!coefficients.length) return ExplicitKind.None;
  if (coefficients[0] !== 0 || coefficients.length > 3) return ExplicitKind.Polynomial;
  return coefficients.length === 2 ? ExplicitKind.Cubic : ExplicitKind.CubicQuintic;
}

export type LocalEquation = Pick<FieldPlan, "dispersion" | "nonlinearity" | "potential" | "source" | "boundary">;

export interface TermOptions {
  /** The most Gauss points that a mesh may have. */
  points: number;
  /** Whether tasks compute the explicit term, which is then not compiled here. */
  isGiven: boolean;
  /** Whether the steps could iterate on a part of the steady potential. */
  mayTakeRemainder: boolean;
}

export function compileTerms(equation: LocalEquation, { points, isGiven, mayTakeRemainder }: TermOptions): Terms {
  const { dispersion, nonlinearity, potential, source, boundary } = equation;
  const rate = C.sub(nonlinearity, potential.varying);
  const hasSource = !C.isZero(source);
  const polynomial = isGiven ? [] : C.isReal(rate) && !hasSource ? polynomialCoefficients(rate.re) : null;
  const coefficients = polynomial?.slice(0, polynomial.findLastIndex((c) => c !== 0) + 1) ?? [];
  const factor = coefficients.at(-1) ?? 1;
  const exterior = boundary.exterior().flatMap(C.parts);
  const exteriorAt = boundary.hasData ? R.evaluator(exterior) : null;
  const outputs = polynomial ? [] : [rate, source].flatMap(C.parts);
  const usesTables = points <= MOST_TABULATED_POINTS && R.dependsOn(outputs, "x");
  const hoisted = usesTables ? hoist(outputs) : { outputs, tables: [] };
  const hasRate = isGiven || !C.isZero(rate);
  const takesRemainder = mayTakeRemainder && hasRate && R.dependsOn([potential.steady.re], "x");
  const tables = takesRemainder ? [...hoisted.tables, potential.steady.re] : hoisted.tables;
  return {
    dispersion,
    kind: isGiven ? ExplicitKind.Given : polynomial ? polynomialKind(coefficients) : ExplicitKind.Program,
    isGiven,
    monic: coefficients.map((c) => c / factor),
    factor,
    hasRate,
    hasComplexRate: !C.isReal(rate),
    hasSource,
    explicit: new Program(
      hoisted.outputs,
      hoisted.tables.map((_, n) => tableName(n)),
    ),
    tabulated: new Program(tables),
    tables: tables.length,
    takesRemainder,
    walls: new Program(exterior),
    wallsAt: exteriorAt && ((t) => exteriorAt({ t })),
  };
}
