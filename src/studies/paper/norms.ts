/** The paper does not state its norms. These match its printed digits, and are used nowhere else. */
import { Workspace } from "../../kernel/workspace.ts";
import { type Expression, parts } from "../../problem/expression/complex.ts";
import { evaluator } from "../../problem/expression/real.ts";
import type { ProblemInput } from "../../problem/input.ts";
import { resolveProblem } from "../../problem/problem.ts";
import { gauss } from "../../space/legendre.ts";
import { buildMesh } from "../../space/mesh.ts";
import { forEachError, pointwiseSampler } from "../../space/sampling.ts";
import { Solution } from "../../space/solution.ts";
import type { SolutionData } from "../tasks.ts";

const POINTS = { projection: 8, scheme: 6 };
/** In doubles, P* errs by up to 1e-12, which would show in the printed digits of a smaller L∞ error. */
const LEAST_IN_DOUBLES = 1e-9;

/** At the Gauss points, as [cell][point][re, im]. */
function errorsOf(input: ProblemInput, { time, edges, coefficients }: SolutionData, points: number): Float64Array {
  const problem = resolveProblem(input, false);
  const at = evaluator(parts(problem.fields[0].exact as Expression));
  const exact = pointwiseSampler((x) => {
    const [re, im] = at({ x, t: time });
    return { re, im };
  });
  const errors = new Float64Array(2 * points * problem.mesh.cells);
  forEachError(new Solution(time, edges, coefficients), buildMesh(problem.mesh), gauss(points).nodes, exact, (chunk) =>
    errors.set(chunk.values, 2 * points * chunk.first),
  );
  return errors;
}

/** The same of P* in extended precision. */
async function extendedErrorsOf(input: ProblemInput): Promise<Float64Array> {
  const problem = resolveProblem({ ...input, precision: "extended" }, false);
  const project = await (await import("../../extended/project.ts")).loadProjection();
  return Workspace.during(problem.degree, (workspace) =>
    project(workspace, problem, buildMesh(problem.mesh), "flux").errorsAtPoints(POINTS.projection),
  );
}

/** The means of |Re e| + |Im e| and of |e|², and the largest |e|. */
function meansOf(errors: Float64Array, points: number): number[] {
  const { weights } = gauss(points);
  let [l1, l2, linf] = [0, 0, 0];
  for (let n = 0; 2 * n < errors.length; n++) {
    const [re, im, weight] = [errors[2 * n], errors[2 * n + 1], (weights[n % points] * points) / errors.length];
    l1 += weight * (Math.abs(re) + Math.abs(im));
    l2 += weight * (re * re + im * im);
    linf = Math.max(linf, Math.hypot(re, im));
  }
  return [l1, l2, linf];
}

export function schemeNorms(problem: ProblemInput, solution: SolutionData): number[] {
  const [l1, l2, linf] = meansOf(errorsOf(problem, solution, POINTS.scheme), POINTS.scheme);
  return [l1, Math.sqrt(l2), linf];
}

/** Of one projection's error, or of the difference of two projections. */
export async function projectionNorms(problems: ProblemInput[], solutions: SolutionData[]): Promise<number[]> {
  const norms = ([own, other]: Float64Array[]): number[] => {
    const [l1, l2, linf] = meansOf(other ? own.map((error, n) => error - other[n]) : own, POINTS.projection);
    return [l1 / 2, Math.sqrt(2 * Math.PI * l2), linf];
  };
  const inDoubles = norms(problems.map((problem, n) => errorsOf(problem, solutions[n], POINTS.projection)));
  return inDoubles[2] >= LEAST_IN_DOUBLES ? inDoubles : norms(await Promise.all(problems.map(extendedErrorsOf)));
}
