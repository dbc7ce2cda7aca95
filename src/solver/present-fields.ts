/** Expressions that `setSolution` takes: of x and t, and of the fields as they are, with the names that observables have. */
import { integrator } from "../diagnostics/observables/integral.ts";
import { asExpression } from "../discrete/initial-data.ts";
import { InputError } from "../errors.ts";
import { inputsOf } from "../problem/equation/system.ts";
import { complexExpression, variableNames } from "../problem/expression/compile.ts";
import * as C from "../problem/expression/complex.ts";
import { asFormula, type Initial } from "../problem/initial.ts";
import { solutionNames, withSolution } from "../problem/observables.ts";
import type { Problem } from "../problem/problem.ts";
import { measureOf } from "../space/measure.ts";
import { l2Norm, type Solution, slopeOf } from "../space/solution.ts";

export interface Present {
  /** Of every field. */
  solutions(): Solution[];
  /** The only places where they can jump by more than their error. */
  breaks: ArrayLike<number>;
}

function integralOf(
  integrand: C.Expression,
  { degree, radial }: Problem,
  path: string,
  present: Present,
): C.Expression {
  const weighted = C.mul(C.real(measureOf(radial)), integrand);
  const { re, im, isAccurate } = integrator(weighted, degree, new Map())(present.solutions());
  if (!isAccurate)
    throw new InputError(path, "an integrand is not finite, or is too singular or too rough to integrate");
  return C.number(re, im);
}

export function readWithFields(text: string, path: string, problem: Problem, present: Present): Initial {
  const { parameters } = problem;
  const fields = solutionNames(
    problem.fields.map(({ name }) => name),
    variableNames(parameters).x,
  );
  const integral = (integrand: C.Expression): C.Expression => integralOf(integrand, problem, path, present);
  const term = complexExpression(text, { path, variables: ["x", "t"], parameters, fields, integral });
  if (!inputsOf(C.parts(term)).length) return asFormula(term, path);

  const solutions = present.solutions();
  const value = withSolution(term, (field, order) =>
    asExpression(order ? slopeOf(solutions[field]) : solutions[field]),
  );
  const [{ edges }] = solutions;
  const length = edges[edges.length - 1] - edges[0];
  const outline = withSolution(term, (field) => C.number(l2Norm(solutions[field]) / Math.sqrt(length) || 1));
  return { kind: "derived", path, value, outline, edges, breaks: Array.from(present.breaks) };
}
