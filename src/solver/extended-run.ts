/** A run in extended precision. This file and src/extended load only when they are asked for. */
import { Vector } from "../../assembly/abi.ts";
import type { Errors } from "../diagnostics/measures.ts";
import { ExtendedSteps, extendedMethod, extendedNeeds } from "../extended/collocation.ts";
import { exactProblem } from "../extended/exact-problem.ts";
import { wideErrors } from "../extended/measures.ts";
import { roundedDomainWarnings } from "../extended/obstacle.ts";
import { projectData } from "../extended/projection.ts";
import { loadMachine } from "../extended/routine.ts";
import type { Problem } from "../problem/problem.ts";
import { Solution } from "../space/solution.ts";
import type { StepsFactory } from "../steps/stepper.ts";
import type { Arithmetic } from "./arithmetic.ts";
import type { Checkpoint } from "./checkpoint.ts";
import type { Prepared } from "./prepare.ts";
import { Run } from "./run.ts";

class ExtendedRun extends Run {
  constructor(prepared: Prepared, makeSteps: StepsFactory, saved?: Checkpoint) {
    super(prepared, makeSteps, saved);
    if (saved) return;
    const { grid, vectors } = this.wide;
    const data = { expression: grid.exact.initial, t: this.wide.timeOf(this.time) };
    for (const vector of [vectors.first.values, vectors.first.lowValues]) vectors.clear(vector);
    projectData(grid, data, prepared.projected.projection, vectors.value(0));
    vectors.change("fromLegendre", vectors.first.values, Vector.Current);
  }

  private get wide(): ExtendedSteps {
    return this.evolution.steps as ExtendedSteps;
  }

  override solutions(): Solution[] {
    const { space } = this.evolution;
    return [new Solution(this.time, space.mesh.edges.slice(), space.read(this.wide.vectors.first.values))];
  }

  override error(): Errors | null {
    const { grid, vectors } = this.wide;
    const expression = grid.exact.exact;
    return (
      expression && wideErrors({ grid, u: vectors.value(0), data: { expression, t: this.wide.timeOf(this.time) } })
    );
  }
}

export async function extendedArithmetic(problem: Problem): Promise<Arithmetic> {
  const exact = exactProblem(problem);
  const machineIn = await loadMachine();
  const makeSteps: StepsFactory = (space, state, method) =>
    new ExtendedSteps(space, state, method, machineIn(space.scheme.workspace), exact);
  return {
    method: extendedMethod,
    needs: extendedNeeds,
    run(prepared, saved) {
      prepared.warnings.push(...roundedDomainWarnings(problem));
      return new ExtendedRun(prepared, makeSteps, saved);
    },
  };
}
