/** `projection: auto` chooses for each mesh by itself, and an order between two projections means nothing. */
import { InputError } from "../errors.ts";
import { withKey } from "../problem/override.ts";
import { type ProjectResult, projectProblem } from "./project.ts";
import { Table } from "./rows.ts";
import type { Point } from "./sweep-plan.ts";
import type { Outcome, Success, Task } from "./tasks.ts";

type Execute = (tasks: Task[]) => Promise<Outcome[]>;

type Projection = ProjectResult["projection"];

/** A row that an earlier version stored does not name it. */
async function projectionOf({ problem }: Point, run: Success): Promise<Projection> {
  run.projection ??= run.stationary ? "l2" : (await projectProblem({ ...problem, precision: "double" })).projection;
  return run.projection;
}

/** P* fails on some meshes, as where it needs an odd number of cells, and on others it comes close to that. */
async function hasSoundStar(points: Point[]): Promise<boolean> {
  try {
    for (const { problem } of points) {
      const { warnings } = await projectProblem({ ...problem, projection: "flux", precision: "double" });
      if (warnings.some(({ code }) => code === "near-singular-projection")) return false;
    }
    return true;
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}

/** The table with one projection in each series over cells: the coarsest mesh's, or L2 where P* fails on another. */
export async function withOneProjection(table: Table, execute: Execute): Promise<Table> {
  const { series: allSeries, axis } = table.plan;
  const strays = new Map<Point, Task>();
  for (const series of allSeries) {
    const finished = series.filter((point) => table.run(point));
    const own: Projection[] = [];
    for (const point of finished) own.push(await projectionOf(point, table.run(point) as Success));
    if (axis !== "cells" || own.every((each) => each === own[0])) continue;
    const fromL2 = finished.filter((_, n) => own[n] === "l2");
    const projection = own[0] === "flux" && (await hasSoundStar(fromL2)) ? "flux" : "l2";
    for (const point of finished.filter((_, n) => own[n] !== projection))
      strays.set(point, { ...point.task, problem: withKey(point.task.problem, "projection", projection) });
  }
  if (!strays.size) return table;
  const outcomes = await execute([...strays.values()]);
  const points = [...strays.keys()];
  for (const [point, task] of strays) point.task = task;
  return new Table(table.plan, (point) => outcomes[points.indexOf(point)] ?? table.outcomes(point));
}
