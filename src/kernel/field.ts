/** An expression of x at one time, evaluated in the kernels: at points, against weights in each cell, or against a solution. */
import { REGISTER_VECTORS, Register } from "../../assembly/abi.ts";
import { brief, InputError } from "../errors.ts";
import { once } from "../once.ts";
import { type Expression, parts } from "../problem/expression/complex.ts";
import { legendreTable, type Quadrature } from "../space/legendre.ts";
import type { Cells, Mesh } from "../space/mesh.ts";
import { dataRule, errorNorms, type Norms } from "../space/sampling.ts";
import type { Solution } from "../space/solution.ts";
import { CHUNK_CELLS, type Chunk, forEachChunk, placeCells, shapeOf } from "./chunks.ts";
import { Program, REGISTER_LENGTH } from "./program.ts";
import { Struct } from "./struct.ts";
import type { Workspace } from "./workspace.ts";

/** Linear functionals of a cell's samples. */
export interface Moments {
  nodes: readonly number[];
  /** A row for each: a weight for each node, and then its exact value for the constant 1. */
  matrix: Float64Array;
}

interface ErrorRule extends Quadrature {
  /** The Legendre polynomials at the nodes. */
  table: Float64Array;
}

/** Past this size, the square overflows. */
const LARGEST_VALUE = 1e150;

const programs = new WeakMap<Expression, Program>();
const errorRules = new Map<string, ErrorRule>();

/** |e| has kinks at its zeros, so L1 and L∞ need many points. The ends count for L∞, from just inside each cell. */
function errorRule(mesh: Mesh, degree: number): ErrorRule {
  const inner = dataRule(mesh.cells, degree, 64);
  return once(errorRules, `${degree} ${inner.nodes.length}`, () => {
    const nodes = [-1 + 1e-9, ...inner.nodes, 1 - 1e-9];
    return {
      nodes,
      weights: [0, ...inner.weights.map((weight) => weight / 2), 0],
      table: legendreTable(degree + 1, nodes),
    };
  });
}

export class Field {
  private readonly workspace: Workspace;
  private readonly program: Program;
  private readonly time: number;
  private readonly path: string;

  /** `path` is the key to blame for a value that is not finite. */
  constructor(workspace: Workspace, expression: Expression, time: number, path = "") {
    this.workspace = workspace;
    this.program = once(programs, expression, () => new Program(parts(expression)));
    this.time = time;
    this.path = path;
  }

  /** (re, im) at each x, finite or not. */
  at(x: Float64Array): Float64Array {
    const { workspace } = this;
    const values = new Float64Array(2 * x.length);
    workspace.temporarily(() => {
      const { address, register } = this.program.place(workspace);
      const [xs, ts, re, im] = [Register.X, Register.T, Register.FirstOutput, Register.FirstOutput + 1].map(register);
      ts.fill(this.time, 0, 2);
      for (let first = 0; first < x.length; first += REGISTER_LENGTH) {
        const count = Math.min(REGISTER_LENGTH, x.length - first);
        xs.set(x.subarray(first, first + count));
        if (count % 2) xs[count] = xs[0];
        workspace.core.evaluate(address, Math.ceil(count / 2));
        for (let n = 0; n < count; n++) {
          values[2 * (first + n)] = re[n];
          values[2 * (first + n) + 1] = im[n];
        }
      }
    });
    return values;
  }

  /** As `at`, but refuses values that are not finite. */
  finiteAt(x: Float64Array): Float64Array {
    const values = this.at(x);
    const bad = values.findIndex((value) => !(Math.abs(value) < LARGEST_VALUE));
    if (bad < 0) return values;
    const what = Number.isFinite(values[bad]) ? `is too large, ${brief(values[bad], 3)},` : "is not finite";
    throw new InputError(this.path, `${what} at x = ${brief(x[bad >> 1])}, t = ${brief(this.time)}`);
  }

  /** Returns the job, and a function that aims it at a chunk. */
  private prepare(
    cells: Cells,
    nodes: readonly number[],
    transform: Struct<"Transform">,
  ): [Struct<"Sampling">, (chunk: Chunk, data: number) => void] {
    const { workspace } = this;
    const [widths, centres] = [workspace.reserve(8 * CHUNK_CELLS), workspace.reserve(8 * CHUNK_CELLS)];
    const job = new Struct(workspace, "Sampling", {
      field: this.program.place(workspace),
      time: this.time,
      widths,
      centres,
      points: nodes.length,
      nodes: workspace.storeInBothLanes(nodes),
      transform,
      scratch: workspace.reserve(64 * REGISTER_VECTORS),
    });
    const aim = (chunk: Chunk, data: number): void => {
      placeCells(workspace, cells, chunk, widths, centres);
      job.set({ cells: chunk.count, data });
    };
    return [job, aim];
  }

  /**
   * Visits the moments of a few cells at a time, as a view of [cell][moment][re, im], or leaves them by pairs of cells at
   * an address. Returns the largest squared sample, and refuses samples that are not finite.
   */
  moments(
    cells: Cells,
    { nodes, matrix }: Moments,
    out: number | ((chunk: Chunk, values: Float64Array) => void),
  ): number {
    const { workspace } = this;
    const rows = matrix.length / (nodes.length + 1);
    let peak = 0;
    workspace.temporarily(() => {
      const [job, aim] = this.prepare(cells, nodes, shapeOf(workspace, matrix, nodes.length + 1));
      forEachChunk(workspace, cells.cells, rows, (chunk, byPair, byCell) => {
        aim(chunk, typeof out === "number" ? out + 16 * rows * chunk.first : byPair);
        workspace.core.moments(job.address);
        peak = Math.max(peak, job.get("peak"));
        if (!(peak < LARGEST_VALUE ** 2)) this.refuse(cells, chunk, nodes);
        if (typeof out === "number") return;
        workspace.core.toCells(byPair, byCell, rows, chunk.pairs);
        out(chunk, workspace.slice(byCell, 2 * rows * chunk.count));
      });
    });
    return peak;
  }

  private refuse(cells: Cells, { first, count }: Chunk, nodes: readonly number[]): never {
    for (let cell = first; cell < first + count; cell++)
      this.finiteAt(Float64Array.from(nodes, (xi) => cells.centre(cell) + (cells.width(cell) / 2) * xi));
    throw new InputError(this.path, `is too large near x = ${brief(cells.centre(first))}, t = ${brief(this.time)}`);
  }

  /** The norms of this field less a solution on the given mesh. */
  distanceTo(solution: Solution, mesh: Mesh): Norms {
    if (solution.radial) return errorNorms(solution, mesh, (x, values) => values.set(this.at(x)));
    const { degree, coefficients } = solution;
    const { workspace } = this;
    const { nodes, weights, table } = errorRule(mesh, degree);
    const perCell = 2 * (degree + 1);
    let [l1, squaredL2, peak] = [0, 0, 0];
    workspace.temporarily(() => {
      const [job, aim] = this.prepare(mesh, nodes, shapeOf(workspace, table, degree + 1));
      job.set({ weights: workspace.storeInBothLanes(weights) });
      forEachChunk(workspace, mesh.cells, degree + 1, (chunk, byPair, byCell) => {
        const own = coefficients.subarray(perCell * chunk.first, perCell * (chunk.first + chunk.count));
        workspace.numbers.set(own, byCell / 8);
        if (chunk.count % 2) workspace.numbers.set(own.subarray(-perCell), byCell / 8 + own.length);
        workspace.core.toPairs(byCell, byPair, degree + 1, chunk.pairs);
        aim(chunk, byPair);
        workspace.core.errors(job.address);
        l1 += job.get("l1");
        squaredL2 += job.get("squaredL2");
        peak = Math.max(peak, job.get("peak"));
      });
    });
    return { l1, l2: Math.sqrt(squaredL2), linf: Math.sqrt(peak) };
  }
}
