/** The equation's pointwise terms, in the forms that the kernels take. */
import { ExplicitKind } from "../../assembly/abi.ts";
import { polynomialCoefficients } from "../problem/expression/calculus.ts";
import * as C from "../problem/expression/complex.ts";
import * as R from "../problem/expression/real.ts";
import type { Problem, Wall } from "../problem/problem.ts";
import { Program } from "./program.ts";

export interface Terms {
  kind: ExplicitKind;
  /** A polynomial f is `factor` times these coefficients, from the constant up to a leading 1. */
  monic: number[];
  factor: number;
  explicit: Program;
  wall: Program;
  density: Program;
  densityUsesX: boolean;
}

/** A wall's datum in place of the missing side's part in (the mean slope, [u]). */
function wallRecord({ kind, data }: Wall, side: number): C.Expression[] {
  return kind === "neumann" ? [data, C.ZERO] : [C.ZERO, side ? data : C.neg(data)];
}

function polynomialKind(coefficients: number[]): ExplicitKind {
  if (!coefficients.length) return ExplicitKind.None;
  if (coefficients[0] !== 0 || coefficients.length > 3) return ExplicitKind.Polynomial;
  return coefficients.length === 2 ? ExplicitKind.Cubic : ExplicitKind.CubicQuintic;
}

/** `density` is what `integrate` sums: a function of s, x and t. */
export function compileTerms({ nonlinearity: f, potential, source, walls }: Problem, density: R.Real): Terms {
  const isReal = C.isZero(potential.varying) && C.isZero(source);
  const polynomial = isReal ? polynomialCoefficients(f) : null;
  const coefficients = polynomial?.slice(0, polynomial.findLastIndex((c) => c !== 0) + 1) ?? [];
  const factor = coefficients.at(-1) ?? 1;
  const kind = polynomial ? polynomialKind(coefficients) : isReal ? ExplicitKind.Real : ExplicitKind.Complex;

  const complexOutputs = [C.sub(C.real(f), potential.varying), source].flatMap(C.parts);
  return {
    kind,
    monic: coefficients.map((c) => c / factor),
    factor,
    explicit: new Program(kind === ExplicitKind.Complex ? complexOutputs : kind === ExplicitKind.Real ? [f] : []),
    wall: new Program(walls?.flatMap(wallRecord).flatMap(C.parts) ?? []),
    density: new Program([density]),
    densityUsesX: R.dependsOn([density], "x") || R.dependsOn([density], "t"),
  };
}
