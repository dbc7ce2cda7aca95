/** A run in extended precision. This file and src/extended load only when they are asked for. */
import { Vector } from "../../assembly/abi.ts";
import type { Errors } from "../diagnostics/measures.ts";
import { ExtendedCollocation } from "../extended/collocation.ts";
import { exactProblem } from "../extended/exact-problem.ts";
import { wideErrors } from "../extended/measures.ts";
import { roundedDomainWarnings } from "../extended/obstacle.ts";
import { projectData } from "../extended/projection.ts";
import { loadMachine } from "../extended/routine.ts";
import type { Problem } from "../problem/problem.ts";
import { Solution } from "../space/solution.ts";
import type { Arithmetic } from "./arithmetic.ts";
import type { Checkpoint } from "./checkpoint.ts";
import type { Prepared } from "./prepare.ts";
import { Run } from "./run.ts";

class ExtendedRun extends Run {
  constructor(prepared: Prepared, saved?: Checkpoint) {
    super(prepared, saved);
    if (saved) return;
    const { method } = this;
    const { grid, vectors } = method.on(this.integrator.space);
    const data = { expression: grid.exact.initial, t: method.timeOf(this.integrator.state) };
    for (const vector of [vectors.first.values, vectors.first.lowValues]) vectors.clear(vector);
    projectData(grid, data, prepared.projected.projection, vectors.value(0));
    vectors.change("fromLegendre", vectors.first.values, Vector.Current);
  }

  private get method(): ExtendedCollocation {
    return this.integrator.method as ExtendedCollocation;
  }

  override solutions(): Solution[] {
    const { space } = this.integrator;
    const { values } = this.method.on(space).vectors.first;
    return [new Solution(this.time, space.mesh.edges.slice(), space.layout.read(values))];
  }

  override error(): Errors | null {
    const { grid, vectors } = this.method.on(this.integrator.space);
    const expression = grid.exact.exact;
    const t = this.method.timeOf(this.integrator.state);
    return expression && wideErrors({ grid, u: vectors.value(0), data: { expression, t } });
  }
}

export async function extendedArithmetic(problem: Problem): Promise<Arithmetic> {
  const exact = exactProblem(problem);
  const machineIn = await loadMachine();
  return {
    method: (workspace, planned) =>
      new ExtendedCollocation(planned, machineIn(workspace), exact, problem.schedule.tolerance),
    run(prepared, saved) {
      prepared.warnings.push(...roundedDomainWarnings(problem));
      return new ExtendedRun(prepared, saved);
    },
  };
}
