/** A real iterate on a mesh of its own, which is refined as it changes. Its high degree and penalty flux are not the run's. */
import { brief, InputError } from "../errors.ts";
import type { Boundary } from "../problem/boundary.ts";
import * as C from "../problem/expression/complex.ts";
import * as R from "../problem/expression/real.ts";
import { EdgeFluxes } from "../space/flux.ts";
import { gauss, legendreTable, transformEach } from "../space/legendre.ts";
import { Mesh } from "../space/mesh.ts";
import { gaussPoints } from "../space/sampling.ts";
import { Solution } from "../space/solution.ts";
import { Equation, type Iterate, type Model, type Rule } from "./equation.ts";

export const RULE: Rule = { degree: 10, quadrature: 18 };
/** Of the domain's length. */
const NARROWEST = 1e-10;
const MOST_CELLS = 20_000;
const MODES = RULE.degree + 1;

const PENALTY = C.real(R.div(R.constant(2 * MODES ** 2), R.variable("h")));
const FLUX = { alpha1: C.ZERO, alpha2: C.ZERO, beta1: PENALTY, beta2: C.ZERO };

export function refuse(reason: string, key = ""): never {
  throw new InputError(`initial.stationary${key}`, reason);
}

/** Halves the cells that are too wide, unless they are very narrow. */
export function halved(edges: Float64Array, isTooWide: (cell: number) => boolean): Float64Array {
  const least = NARROWEST * Math.max(-edges[0], edges[edges.length - 1], edges[edges.length - 1] - edges[0]);
  const finer = [edges[0]];
  for (let cell = 0; cell < edges.length - 1; cell++) {
    if (edges[cell + 1] - edges[cell] > least && isTooWide(cell)) finer.push((edges[cell] + edges[cell + 1]) / 2);
    finer.push(edges[cell + 1]);
  }
  if (finer.length > MOST_CELLS) refuse(`the search for the state needs more than ${brief(MOST_CELLS)} cells`);
  return Float64Array.from(finer);
}

/** The polynomials through a function's values at the Gauss points. */
function interpolant(edges: Float64Array, shape: (x: number) => number): Float64Array {
  const { nodes, weights } = gauss(MODES);
  const table = legendreTable(MODES, nodes);
  const analysis = table.map((_, n) => {
    const [l, q] = [Math.floor(n / MODES), n % MODES];
    return (l + 0.5) * weights[q] * table[q * MODES + l];
  });
  const { x } = gaussPoints({ degree: RULE.degree, edges });
  const values = new Float64Array(2 * x.length).map((_, n) => (n % 2 ? 0 : shape(x[n / 2])));
  const coefficients = new Float64Array(values.length);
  transformEach(analysis, MODES, values, coefficients, edges.length - 1);
  return coefficients;
}

export class Candidate {
  equation!: Equation;
  at!: Iterate;
  private readonly model: Model;
  private readonly boundary: Boundary;

  constructor(model: Model, boundary: Boundary, edges: Float64Array, shape: (x: number) => number) {
    this.model = model;
    this.boundary = boundary;
    this.place(edges, shape);
  }

  place(edges: Float64Array, shape: (x: number) => number): void {
    const { model, boundary } = this;
    const mesh = new Mesh(edges, false);
    const fluxes = new EdgeFluxes({ flux: FLUX, penaltyWidth: "narrower", degree: RULE.degree, boundary }, mesh);
    const strength = this.equation?.strength ?? 1;
    this.equation = Object.assign(new Equation(model, mesh, fluxes, RULE), { strength });
    this.at = this.equation.evaluate(this.equation.convert(interpolant(edges, shape), false));
  }

  solution(): Solution {
    return new Solution(0, this.equation.mesh.edges, this.equation.convert(this.at.u, true));
  }

  /** The largest |u|, and the point where it is. */
  peak(): { height: number; x: number } {
    const { values } = this.at;
    const point = values.reduce((best, value, n) => (Math.abs(value) > Math.abs(values[best]) ? n : best), 0);
    return { height: Math.abs(values[point]), x: this.equation.mesh.centre(Math.floor(point / RULE.quadrature)) };
  }

  /** Whether it has a hundredth of its peak at the left end (0) or the right (1), or just inside a node there. */
  reaches(side: number): boolean {
    const solution = this.solution();
    const [end, inwards] = side ? [solution.edges[solution.edges.length - 1], -1] : [solution.edges[0], 1];
    const depth = 0.3 * Math.sqrt(this.model.dispersion / this.at.scale);
    return [0, depth].some((own) => Math.abs(solution.at(end + inwards * own).re) > 0.01 * this.peak().height);
  }

  /** Halves the cells whose last modes, or jumps at their edges, pass a share of the peak. Returns whether there were any. */
  refine(share: number): boolean {
    const solution = this.solution();
    const { edges, coefficients } = solution;
    const { u } = this.at;
    const cells = edges.length - 1;
    const limit = share * this.peak().height;
    const end = (cell: number, side: number): number =>
      u.subarray(cell * MODES, (cell + 1) * MODES).reduce((sum, c, m) => sum + side ** m * c, 0);
    const jump = (edge: number): number =>
      !this.boundary.isPeriodic && edge % cells === 0
        ? 0
        : Math.abs(end(edge % cells, -1) - end((edge || cells) - 1, 1));
    const tail = (cell: number, l: number): number => Math.abs(coefficients[2 * (cell * MODES + l)]);
    const finer = halved(
      edges,
      (cell) => Math.max(tail(cell, MODES - 1), tail(cell, MODES - 2) / 10, jump(cell), jump(cell + 1)) > limit,
    );
    if (finer.length > edges.length) this.place(finer, (x) => solution.at(x).re);
    return finer.length > edges.length;
  }
}
