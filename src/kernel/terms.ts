/** The equation's pointwise terms, in the forms that the kernels take. */
import { ExplicitKind, Op } from "../../assembly/abi.ts";
import { polynomialCoefficients } from "../problem/expression/calculus.ts";
import * as C from "../problem/expression/complex.ts";
import * as R from "../problem/expression/real.ts";
import type { Problem, Wall } from "../problem/problem.ts";
import { Program } from "./program.ts";

export interface Terms {
  kind: ExplicitKind;
  /** From the constant up. */
  polynomial: number[];
  explicit: Program;
  wall: Program;
  density: Program;
  densityUsesX: boolean;
}

/** f such as log s is infinite at 0, where f(|u|²)u still tends to 0. */
export function safeAtZero(f: R.Real): R.Real {
  const [atZero] = R.evaluator([f])({ s: 0 });
  return Number.isFinite(atZero) ? f : R.substitute(f, "s", R.apply(Op.Max, R.variable("s"), R.constant(1e-300)));
}

/** A wall's datum in place of the missing side's part in (the mean slope, [u]). */
function wallRecord({ kind, data }: Wall, side: number): C.Expression[] {
  return kind === "neumann" ? [data, C.ZERO] : [C.ZERO, side ? data : C.neg(data)];
}

/** `density` is what `integrate` sums: a function of s, x and t. */
export function compileTerms({ nonlinearity, potential, source, walls }: Problem, density: R.Real): Terms {
  const f = safeAtZero(nonlinearity);
  const polynomial = polynomialCoefficients(f);
  let kind = ExplicitKind.Real;
  if (!C.isZero(potential.varying) || !C.isZero(source)) kind = ExplicitKind.Complex;
  else if (R.isZero(f)) kind = ExplicitKind.None;
  else if (polynomial)
    kind = polynomial[0] === 0 && polynomial.length <= 3 ? ExplicitKind.CubicQuintic : ExplicitKind.Polynomial;

  const complexOutputs = [C.sub(C.real(f), potential.varying), source].flatMap(C.parts);
  return {
    kind,
    polynomial: polynomial ?? [],
    explicit: new Program(kind === ExplicitKind.Complex ? complexOutputs : kind === ExplicitKind.Real ? [f] : []),
    wall: new Program(walls?.flatMap(wallRecord).flatMap(C.parts) ?? []),
    density: new Program([density]),
    densityUsesX: R.dependsOn([density], "x") || R.dependsOn([density], "t"),
  };
}
