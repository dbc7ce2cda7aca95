import type { Matrix } from "../space/matrix.ts";
import type { TriangularSystem } from "../space/star.ts";
import { Arena } from "./arena.ts";
import { exportsOf, type ProjectionExports } from "./instance.ts";
import { loadModule } from "./modules.ts";

/** Solves the cyclic system of the global P*. Each record of two complex numbers is an edge's data, then a cell's result. */
export async function solveCirculant(system: TriangularSystem, records: Float64Array): Promise<void> {
  const count = records.length / 4;
  const arena = new Arena();
  const small = arena.reserve(64);
  const data = arena.reserve(records.byteLength);
  const memory = arena.createMemory();
  const kernel = exportsOf<ProjectionExports>(await loadModule("projection"), memory);
  const view = new Float64Array(memory.buffer, data, records.length);
  const pass = (matrix: Matrix): number => {
    new Float64Array(memory.buffer, small).set(matrix.data);
    return small;
  };

  view.set(records);
  kernel.transform(data, count, pass(system.intoTriangular));
  kernel.solveCyclic(data + 16, count, pass(system.recurrence), false);
  kernel.couple(data, count, pass(system.coupling));
  kernel.solveCyclic(data, count, pass(system.recurrence), true);
  kernel.transform(data, count, pass(system.outOfTriangular));
  records.set(view);
}
