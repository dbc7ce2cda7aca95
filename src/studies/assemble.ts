/** The matrices of M c′ = i S c: the weak form of the linear terms that are solved for, with zero data at the walls. */
import { checkStability } from "../discrete/checks.ts";
import { momentsOn } from "../discrete/products.ts";
import { InputError } from "../errors.ts";
import { checkMemory, Workspace } from "../kernel/workspace.ts";
import { Blocks } from "../operator/blocks.ts";
import { operatorOf } from "../operator/of-equation.ts";
import { copied } from "../problem/arguments.ts";
import type { ProblemInput } from "../problem/input.ts";
import { withoutData } from "../problem/override.ts";
import { type FieldProblem, fieldsOf, resolveProblem } from "../problem/problem.ts";
import { checkShape } from "../problem/schema.ts";
import { EdgeFluxes } from "../space/flux.ts";
import { Matrix } from "../space/matrix.ts";
import { sphereArea } from "../space/measure.ts";
import { buildMesh, type Mesh } from "../space/mesh.ts";

/** The entries that are not zero, by rows and then by columns. Mode l of cell j has the index j(k + 1) + l, field after field. */
export interface SparseMatrix {
  size: number;
  rows: Int32Array;
  columns: Int32Array;
  re: Float64Array;
  im: Float64Array;
}

export interface Matrices {
  mass: SparseMatrix;
  operator: SparseMatrix;
}

/** `blocksOf` gives a cell's rows, which have at most `perRow` entries each. */
function sparse(
  cells: number,
  count: number,
  perRow: number,
  blocksOf: (cell: number) => Iterable<[number, Matrix]>,
): SparseMatrix {
  const size = cells * count;
  const [rows, columns] = [0, 1].map(() => new Int32Array(size * perRow));
  const [re, im] = [0, 1].map(() => new Float64Array(size * perRow));
  let n = 0;
  for (let cell = 0; cell < cells; cell++) {
    const blocks = [...blocksOf(cell)].sort(([a], [b]) => a - b);
    for (let m = 0; m < count; m++) {
      for (const [other, block] of blocks) {
        for (let l = 0; l < count; l++) {
          const entry = block.at(m, l);
          if (!entry.re && !entry.im) continue;
          rows[n] = cell * count + m;
          columns[n] = other * count + l;
          re[n] = entry.re + 0;
          im[n++] = entry.im + 0;
        }
      }
    }
  }
  return { size, rows: rows.slice(0, n), columns: columns.slice(0, n), re: re.slice(0, n), im: im.slice(0, n) };
}

function blocksOf(workspace: Workspace, field: FieldProblem, mesh: Mesh): Blocks {
  const fluxes = new EdgeFluxes(field, mesh);
  checkStability(field, mesh, fluxes);
  return new Blocks(
    operatorOf(field, field),
    mesh,
    fluxes,
    field.schedule.start,
    momentsOn(workspace, field, mesh, false),
  );
}

/** M and S of M c′ = i S c, the linear steady part of a problem, in the basis of `coefficients`. It needs no data or time. */
export async function assemble(input: ProblemInput): Promise<Matrices> {
  const given = copied(input);
  checkShape(given);
  if (given.tolerance !== undefined)
    throw new InputError("tolerance", "moves the mesh, and matrices need a fixed one; give cells and degree instead");
  const problem = resolveProblem({ ...withoutData(given), precision: undefined }, false);
  const fields = fieldsOf(problem);
  if (fields.some(({ boundary }) => boundary.isOpen))
    throw new InputError("boundary", "an open end remembers what has left, so it has no matrix; choose a wall");
  const count = problem.degree + 1;
  checkMemory(fields.length * problem.mesh.cells * count ** 2 * 160);
  const mesh = buildMesh(problem.mesh);
  return Workspace.during(problem.degree, (workspace) => {
    const all = fields.map((field) => blocksOf(workspace, field, mesh));
    const area = problem.radial ? sphereArea(problem.radial) : 1;
    const matrix = (
      perRow: number,
      rowsOf: (blocks: Blocks, cell: number) => Iterable<[number, Matrix]>,
    ): SparseMatrix =>
      sparse(all.length * mesh.cells, count, perRow, (index) => {
        const cell = index % mesh.cells;
        const blocks = all[(index - cell) / mesh.cells];
        const mass = blocks.massOf(cell).scaled(area);
        return [...rowsOf(blocks, cell)].map(([other, block]) => [index - cell + other, mass.times(block)]);
      });
    return {
      mass: matrix(problem.radial ? count : 1, (_, cell) => [[cell, Matrix.identity(count)]]),
      operator: matrix(3 * count, (blocks, cell) =>
        [...blocks.rowsOf(cell)].map(([other, block]) => [other, block.scaled(0, -1)]),
      ),
    };
  });
}
