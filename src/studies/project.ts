import { combinedErrors, type Errors, errorsOf } from "../diagnostics/measures.ts";
import { initialExpression, projectInitial } from "../discrete/initial-data.ts";
import type { Warning } from "../errors.ts";
import { obstacleToExtended, roundedDomainWarnings } from "../extended/obstacle.ts";
import { checkMemory, Workspace } from "../kernel/workspace.ts";
import type { ProblemInput } from "../problem/input.ts";
import { withKey } from "../problem/override.ts";
import { fieldsOf, type PosedField, type Problem } from "../problem/problem.ts";
import { isMapping } from "../problem/schema.ts";
import { loadProblem } from "../solver/load.ts";
import { EdgeFluxes } from "../space/flux.ts";
import { buildMesh } from "../space/mesh.ts";
import type { Norms } from "../space/sampling.ts";
import type { Solution } from "../space/solution.ts";
import { onFixedMesh } from "./fixed-mesh.ts";

export interface ProjectResult {
  /** Of the first field that evolves, as is `projection`. */
  solution: Solution;
  projection: "l2" | "flux";
  /** Against the data themselves, over all fields. */
  error: Norms;
  /** Those that evolve. The others have no initial data. */
  fields: Record<string, { solution: Solution; error: Norms }>;
  warnings: Warning[];
}

type Projection = Omit<ProjectResult, "fields"> & { error: Errors };

async function projectField(field: PosedField): Promise<Projection> {
  const isExtended = field.problem.precision === "extended";
  const obstacle = isExtended && obstacleToExtended(field.problem, false);
  if (obstacle) throw obstacle;
  checkMemory(field.problem.mesh.cells * (16 * field.problem.degree + 176) * (isExtended ? 4 : 1));
  const mesh = buildMesh(field.problem.mesh);
  const projectWidely = isExtended ? await (await import("../extended/project.ts")).loadProjection() : null;
  return Workspace.during(field.problem.degree, (workspace) => {
    const { solution, projection, warnings } = projectInitial(workspace, field, mesh, new EdgeFluxes(field, mesh));
    const wide = projectWidely?.(workspace, field.problem, mesh, projection);
    if (wide) {
      solution.coefficients.set(wide.coefficients());
      warnings.push(...roundedDomainWarnings(field.problem));
    }
    const error = wide
      ? wide.errors()
      : errorsOf(workspace, field, mesh, solution, initialExpression(workspace, field));
    return { solution, projection, error, warnings };
  });
}

/** Projects a checked problem as its `projection` says, and takes the measures that it lists. */
export async function projectProblem(problem: Problem): Promise<ProjectResult & Projection> {
  const each = new Map<string, Projection>();
  for (const field of fieldsOf(problem)) each.set(field.name, await projectField(field));
  const all = [...each.values()];
  return {
    ...all[0],
    error: combinedErrors(all.map(({ error }) => error)),
    fields: Object.fromEntries([...each].map(([name, { solution, error }]) => [name, { solution, error }])),
    warnings: all.flatMap(({ warnings }) => warnings),
  };
}

/** The paper's projection P* of a problem's initial data, unless the key `projection` asks for another. It needs no `time`. */
export async function project(input: ProblemInput): Promise<ProjectResult> {
  const { problem, warnings } = onFixedMesh(input, "a projection");
  const withStar = isMapping(problem) ? withKey(problem, "projection", input.projection ?? "flux") : problem;
  const result = await projectProblem(await loadProblem(withStar, false));
  return { ...result, warnings: [...warnings, ...result.warnings] };
}
