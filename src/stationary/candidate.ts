/** A real iterate on a mesh of its own, which is refined as it changes. Its high degree and penalty flux are not the run's. */
import { brief } from "../errors.ts";
import * as C from "../problem/expression/complex.ts";
import * as R from "../problem/expression/real.ts";
import { effectiveDispersion } from "../problem/field.ts";
import { gauss, legendreTable, transformEach } from "../space/legendre.ts";
import { Mesh } from "../space/mesh.ts";
import { gaussPoints } from "../space/sampling.ts";
import { Solution } from "../space/solution.ts";
import { Equation, type Iterate } from "./equation.ts";
import { type Method, type Model, refuse } from "./model.ts";
import type { Vector } from "./vectors.ts";

/** Of the domain's length. */
const NARROWEST = 1e-10;
const MOST_CELLS = 20_000;
const MODES = 11;

const PENALTY = C.real(R.div(R.constant(2 * MODES ** 2), R.variable("h")));

export const METHOD: Method = {
  degree: MODES - 1,
  quadrature: 18,
  flux: { alpha1: C.ZERO, alpha2: C.ZERO, beta1: PENALTY, beta2: C.ZERO },
  penaltyWidth: "narrower",
  isRun: false,
};

export type Shape = (x: number) => number;

/** Halves the cells that are too wide, unless they are very narrow. */
export function halved({ fields }: Model, edges: Float64Array, isTooWide: (cell: number) => boolean): Float64Array {
  const least = NARROWEST * Math.max(-edges[0], edges[edges.length - 1], edges[edges.length - 1] - edges[0]);
  const finer = [edges[0]];
  for (let cell = 0; cell < edges.length - 1; cell++) {
    if (edges[cell + 1] - edges[cell] > least && isTooWide(cell)) finer.push((edges[cell] + edges[cell + 1]) / 2);
    finer.push(edges[cell + 1]);
  }
  const most = Math.floor(MOST_CELLS / fields.length);
  if (finer.length > most) refuse(fields[0], `the search for the state needs more than ${brief(most)} cells`);
  return Float64Array.from(finer);
}

/** The polynomials through a function's values at the Gauss points. */
export function interpolant(edges: Float64Array, shape: Shape): Float64Array {
  const { nodes, weights } = gauss(MODES);
  const table = legendreTable(MODES, nodes);
  const analysis = table.map((_, n) => {
    const [l, q] = [Math.floor(n / MODES), n % MODES];
    return (l + 0.5) * weights[q] * table[q * MODES + l];
  });
  const { x } = gaussPoints({ degree: METHOD.degree, edges });
  const values = new Float64Array(2 * x.length).map((_, n) => (n % 2 ? 0 : shape(x[n / 2])));
  const coefficients = new Float64Array(values.length);
  transformEach(analysis, MODES, values, coefficients, edges.length - 1);
  return coefficients;
}

export class Candidate {
  equation!: Equation;
  at!: Iterate;
  readonly model: Model;

  /** With a shape for each field. */
  constructor(model: Model, edges: Float64Array, shapes: readonly Shape[]) {
    this.model = model;
    this.place(edges, shapes);
  }

  place(edges: Float64Array, shapes: readonly Shape[]): void {
    const { strength = 1, linearLevels = [], mesh } = this.equation ?? {};
    if (edges !== mesh?.edges)
      this.equation = Object.assign(new Equation(this.model, new Mesh(edges, false), METHOD), {
        strength,
        linearLevels,
      });
    this.at = this.equation.evaluate(this.equation.fromCoefficients(shapes.map((shape) => interpolant(edges, shape))));
  }

  solution(member: number): Solution {
    return new Solution(
      0,
      this.equation.mesh.edges,
      this.equation.coefficientsOf(this.at.u, member),
      this.model.problem.radial,
    );
  }

  shapes(): Shape[] {
    return this.model.fields.map((_, n) => this.solution(n)).map((solution) => (x) => solution.at(x).re);
  }

  /** A member's largest |u|, its sign, and the point where it is. */
  peak(member: number): { height: number; sign: number; x: number } {
    const values = this.at.values[member];
    let point = 0;
    for (let n = 1; n < values.length; n++) if (Math.abs(values[n]) > Math.abs(values[point])) point = n;
    const x = this.equation.mesh.centre(Math.floor(point / METHOD.quadrature));
    return { height: Math.abs(values[point]), sign: Math.sign(values[point]), x };
  }

  /** The length over which a field's derivative terms amount to `scale`. */
  width(field: number): number {
    const { field: plan } = this.model.fields[field];
    const { scale } = this.at;
    return Math.sqrt(effectiveDispersion(plan, plan.sizes[4] ? (scale / plan.sizes[4]) ** 0.25 : 0) / scale);
  }

  /** Whether a field has a hundredth of its peak at the left end (0) or the right (1), or just inside a node there. */
  reaches(field: number, side: number): boolean {
    const solution = this.solution(field);
    const { edges, length } = this.equation.mesh;
    const [end, inwards] = side ? [edges[edges.length - 1], -1] : [edges[0], 1];
    const depths = [0, 0.3 * Math.min(length, this.width(field))];
    return depths.some((depth) => Math.abs(solution.at(end + inwards * depth).re) > 0.01 * this.peak(field).height);
  }

  /** The cells in which a member's last modes, or its jumps at their edges, pass a limit. */
  private unresolved(member: number, u: Vector, limit: number): (cell: number) => boolean {
    const { cells } = this.equation.mesh;
    // A follower without derivatives jumps wherever its source does.
    const isContinuous = this.model.members[member].field.derivatives.length > 0;
    const end = (cell: number, side: number): number =>
      u.subarray(cell * MODES, (cell + 1) * MODES).reduce((sum, c, m) => sum + (m % 2 ? side : 1) * c, 0);
    const jump = (edge: number): number =>
      !isContinuous || (!this.model.problem.boundary.isPeriodic && edge % cells === 0)
        ? 0
        : Math.abs(end(edge % cells, -1) - end((edge || cells) - 1, 1));
    const tail = (cell: number, l: number): number => Math.abs(u[cell * MODES + l]);
    return (cell) => Math.max(tail(cell, MODES - 1), tail(cell, MODES - 2) / 10, jump(cell), jump(cell + 1)) > limit;
  }

  /**
   * Halves the cells that do not resolve every member to a share of its peak, or one of the `others` that are given by field.
   * Returns whether there were any.
   */
  refine(share: number, others: Vector[] = []): boolean {
    const { equation, model, at } = this;
    const { edges } = equation.mesh;
    const largest = (u: Vector): number => u.reduce((most, c) => Math.max(most, Math.abs(c)), 0);
    const tests = [
      ...model.members.map((_, n) => this.unresolved(n, equation.partOf(at.u, n), share * this.peak(n).height)),
      ...others.map((u, n) => this.unresolved(n, u, share * largest(u))),
    ];
    const finer = halved(this.model, edges, (cell) => tests.some((test) => test(cell)));
    if (finer.length > edges.length) this.place(finer, this.shapes());
    return finer.length > edges.length;
  }
}
