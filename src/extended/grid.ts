/** A mesh in extended precision, and functions on it as the machine sees them: Legendre coefficients, cell by cell. */
import type { Workspace } from "../kernel/workspace.ts";
import type { Problem } from "../problem/problem.ts";
import type { Mesh } from "../space/mesh.ts";
import * as Z from "./complex.ts";
import type { ExactProblem } from "./exact-problem.ts";
import { type Assignment, type Machine, Routine } from "./routine.ts";
import { fromCell, type Place, rows, View } from "./tables.ts";
import * as V from "./values.ts";
import * as W from "./wide.ts";

/** The value and the slope at one end of a cell. */
export type Trace = readonly [value: Z.Complex, slope: Z.Complex];

export class Grid {
  readonly workspace: Workspace;
  readonly problem: Problem;
  readonly exact: ExactProblem;
  readonly mesh: Mesh;
  readonly modes: number;
  /** Tables of one entry. */
  readonly edges: Place;
  readonly widths: Place;
  /** Of the cell that a routine is at. */
  readonly ends: readonly [V.Value, V.Value];
  readonly width: V.Value;
  private readonly machine: Machine;

  /** An edge that the problem does not name is where the mesh in doubles has it, unless the mesh is uniform. */
  constructor(machine: Machine, problem: Problem, exact: ExactProblem, mesh: Mesh) {
    const { workspace } = machine;
    const { cells } = mesh;
    const edgeAt = (j: number): W.Wide => exact.places.get(mesh.edges[j]) ?? W.wide(mesh.edges[j]);
    const [first, spacing] = [edgeAt(0), W.over(W.minus(edgeAt(cells), edgeAt(0)), W.wide(cells))];
    this.machine = machine;
    this.workspace = workspace;
    this.problem = problem;
    this.exact = exact;
    this.mesh = mesh;
    this.modes = problem.degree + 1;
    this.edges = rows(workspace, 1, cells + 1);
    for (let j = 0; j <= cells; j++) {
      const { value, low } = mesh.uniform && j < cells ? W.plus(first, W.times(W.wide(j), spacing)) : edgeAt(j);
      workspace.numbers[this.edges.high / 8 + j] = value;
      workspace.numbers[this.edges.low / 8 + j] = low;
    }
    this.ends = [this.view(this.edges).at(0), this.view(fromCell(this.edges, 1)).at(0)];
    this.widths = this.tabulated([V.sub(this.ends[1], this.ends[0])]);
    this.width = mesh.uniform ? spacing : this.view(this.widths).at(0);
  }

  view(place?: Place): View {
    return new View(this.workspace, place);
  }

  /** With room for the edges too. */
  rows(entries: number, isWide = true): Place {
    return rows(this.workspace, entries, this.mesh.cells + 1, isWide);
  }

  routine(assignments: readonly Assignment[]): Routine {
    return new Routine(this.machine, assignments);
  }

  /** Assigns once, in every cell. */
  compute(assignments: readonly Assignment[]): void {
    this.workspace.temporarily(() => this.routine(assignments).run(this.mesh.cells));
  }

  tabulated(values: readonly V.Value[]): Place {
    const place = this.rows(values.length);
    this.compute(this.view(place).assign(values));
    return place;
  }

  coefficients(place: Place): Z.Complex[] {
    return this.view(place).complexes(this.modes);
  }

  /** The x of a point of [−1, 1]. */
  x(xi: V.Operand): V.Value {
    return V.addProduct(V.scale(V.add(...this.ends), 0.5), xi, V.scale(this.width, 0.5));
  }

  /** At the left and the right end. P_l is 1 at the right end, with the slope l(l + 1)/h, and has the parity of l. */
  traces(u: readonly Z.Complex[]): [Trace, Trace] {
    const [even, odd] = [0, 1].map((parity) => {
      const sum = (weight: (l: number) => number): Z.Complex =>
        Z.combination(u, (l) => (l % 2 === parity ? weight(l) : 0));
      const slope = sum((l) => l * (l + 1));
      return { value: sum(() => 1), slope: Z.scaled(V.div(1, this.width), slope) };
    });
    return [
      [Z.minus(even.value, odd.value), Z.minus(odd.slope, even.slope)],
      [Z.plus(even.value, odd.value), Z.plus(even.slope, odd.slope)],
    ];
  }
}
