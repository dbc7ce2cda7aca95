import { type Errors, errorsOf } from "../diagnostics/measures.ts";
import { initialExpression, projectInitial } from "../discrete/initial-data.ts";
import type { Warning } from "../errors.ts";
import { obstacleToExtended, roundedDomainWarnings } from "../extended/obstacle.ts";
import { checkMemory, Workspace } from "../kernel/workspace.ts";
import type { ProblemInput } from "../problem/input.ts";
import { leadOf, type Problem } from "../problem/problem.ts";
import { loadProblem } from "../solver/load.ts";
import { EdgeFluxes } from "../space/flux.ts";
import { buildMesh } from "../space/mesh.ts";
import type { Norms } from "../space/sampling.ts";
import type { Solution } from "../space/solution.ts";
import { onEarlierMesh } from "./earlier-meshes.ts";

export interface ProjectResult {
  solution: Solution;
  projection: "l2" | "flux";
  /** Against the data themselves. */
  error: Norms;
  warnings: Warning[];
}

/** Projects a checked problem as its `projection` says, and takes the measures that it lists. */
export async function projectProblem(whole: Problem): Promise<ProjectResult & { error: Errors }> {
  const problem = leadOf(whole);
  const isExtended = problem.precision === "extended";
  const obstacle = isExtended && obstacleToExtended(problem, false);
  if (obstacle) throw obstacle;
  checkMemory(problem.mesh.cells * (16 * problem.degree + 176) * (isExtended ? 4 : 1));
  const mesh = buildMesh(problem.mesh);
  const projectWidely = isExtended ? await (await import("../extended/project.ts")).loadProjection() : null;
  return Workspace.during(problem.degree, (workspace) => {
    const { solution, projection, warnings } = projectInitial(workspace, problem, mesh, new EdgeFluxes(problem, mesh));
    const wide = projectWidely?.(workspace, problem, mesh, projection);
    if (wide) {
      solution.coefficients.set(wide.coefficients());
      warnings.push(...roundedDomainWarnings(problem));
    }
    const error = wide
      ? wide.errors()
      : errorsOf(workspace, problem, mesh, solution, initialExpression(workspace, problem));
    return { solution, projection, error, warnings };
  });
}

/** The paper's projection P* of a problem's initial data, unless the key `projection` asks for another. It needs no `time`. */
export async function project(input: ProblemInput): Promise<ProjectResult> {
  const projection = input?.projection ?? "flux";
  return projectProblem({ ...(await loadProblem(onEarlierMesh(input), false)), projection });
}
