/** The matrices of M c′ = i S c: the weak form of the linear steady terms, with zero data at the walls. */
import { checkStability } from "../discrete/checks.ts";
import { momentsOn } from "../discrete/products.ts";
import type { Warning } from "../errors.ts";
import { checkMemory, Workspace } from "../kernel/workspace.ts";
import { Blocks } from "../operator/blocks.ts";
import { hamiltonianOf, operatorOf } from "../operator/of-equation.ts";
import { type Operator, scaled } from "../operator/operator.ts";
import { copied } from "../problem/arguments.ts";
import * as C from "../problem/expression/complex.ts";
import type { ProblemInput } from "../problem/input.ts";
import { withoutData } from "../problem/override.ts";
import { fieldsOf, type PosedField, resolveProblem } from "../problem/problem.ts";
import { checkShape } from "../problem/schema.ts";
import { EdgeFluxes } from "../space/flux.ts";
import { Matrix } from "../space/matrix.ts";
import { sphereArea } from "../space/measure.ts";
import { buildMesh, type Mesh } from "../space/mesh.ts";
import { onFixedMesh } from "./fixed-mesh.ts";
import { leftOut } from "./left-out.ts";
import { linearCouplings } from "./linear-couplings.ts";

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

/** A field's own operator, and those that take other fields into its equation, by their place among the fields. */
interface FieldBlocks {
  own: Blocks;
  couplings: [number, Blocks][];
}

function blocksOf(workspace: Workspace, field: PosedField, mesh: Mesh): FieldBlocks {
  const fluxes = new EdgeFluxes(field, mesh);
  checkStability(field, mesh, fluxes);
  const onMesh = (operator: Operator): Blocks =>
    new Blocks(operator, mesh, fluxes, field.problem.schedule.start, momentsOn(workspace, field.problem, mesh, false));
  const names = fieldsOf(field.problem).map(({ name }) => name);
  const hamiltonian = hamiltonianOf(field.problem, field);
  return {
    own: onMesh(operatorOf(field.problem, field)),
    couplings: [...linearCouplings(field)].map(([name, reaction]) => [
      names.indexOf(name),
      onMesh(scaled({ ...hamiltonian, terms: [], reaction }, C.I)),
    ]),
  };
}

/** M and S of M c′ = i S c, the linear steady part of a problem, in the basis of `coefficients`. It needs no data or time. */
export async function assemble(input: ProblemInput): Promise<Matrices & { warnings: Warning[] }> {
  const given = copied(input);
  checkShape(given);
  const fixed = onFixedMesh(given, "a matrix");
  const problem = resolveProblem({ ...withoutData(fixed.problem), precision: undefined }, false);
  const fields = fieldsOf(problem);
  const count = problem.degree + 1;
  checkMemory(fields.length * problem.mesh.cells * count ** 2 * (112 + 48 * fields.length));
  const mesh = buildMesh(problem.mesh);
  return Workspace.during(problem.degree, (workspace) => {
    const all = fields.map((field) => blocksOf(workspace, field, mesh));
    const area = problem.radial ? sphereArea(problem.radial) : 1;
    /** `rowsOf` gives a cell's blocks by the cell that they act on, where the cells count on from field to field. */
    const matrix = (perRow: number, rowsOf: (field: number, cell: number) => Map<number, Matrix>): SparseMatrix =>
      sparse(all.length * mesh.cells, count, perRow, (index) => {
        const [field, cell] = [Math.floor(index / mesh.cells), index % mesh.cells];
        const mass = all[field].own.massOf(cell).scaled(area);
        return [...rowsOf(field, cell)].map(([other, block]) => [other, mass.times(block)]);
      });
    const operatorRows = (field: number, cell: number): Map<number, Matrix> => {
      const rows = new Map<number, Matrix>();
      for (const [source, blocks] of [[field, all[field].own] as const, ...all[field].couplings]) {
        for (const [other, block] of blocks.rowsOf(cell)) {
          const [place, term] = [source * mesh.cells + other, block.scaled(0, -1)];
          rows.set(place, rows.get(place)?.plus(term) ?? term);
        }
      }
      return rows;
    };
    const mostCouplings = Math.max(...all.map(({ couplings }) => couplings.length));
    return {
      mass: matrix(
        problem.radial ? count : 1,
        (field, cell) => new Map([[field * mesh.cells + cell, Matrix.identity(count)]]),
      ),
      operator: matrix((3 + mostCouplings) * count, operatorRows),
      warnings: [...fixed.warnings, ...leftOut(fields)],
    };
  });
}
