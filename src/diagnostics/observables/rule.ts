/** One Gauss rule for an observable, on a part of a cell. The solutions are those of the fields in turn, on one mesh. */
import { once } from "../../once.ts";
import { inputOf } from "../../problem/equation/system.ts";
import { Columns } from "../../problem/expression/columns.ts";
import * as C from "../../problem/expression/complex.ts";
import { modulus } from "../../problem/expression/operations.ts";
import type { ComplexNumber } from "../../problem/expression/real.ts";
import { Point } from "../../problem/features/point.ts";
import { Program } from "../../problem/features/program.ts";
import { withSolution } from "../../problem/observables.ts";
import type { Quadrature } from "../../space/legendre.ts";
import type { Solution } from "../../space/solution.ts";
import { CellValues, quadratureFor } from "./cell-values.ts";

/** An integrand and its modulus, each integrated. */
export interface Sums extends ComplexNumber {
  size: number;
}

/** The values of a field (order 0) or its derivative (order 1) at the nodes. */
interface Input {
  field: number;
  order: number;
  usual: CellValues;
  re: Float64Array;
  im: Float64Array;
}

/** u (order 0) or u_x (order 1) of one cell's polynomial. */
export function valueIn(
  { degree, edges, coefficients }: Solution,
  cell: number,
  x: number,
  order: number,
): ComplexNumber {
  const half = (edges[cell + 1] - edges[cell]) / 2;
  const xi = (x - edges[cell]) / half - 1;
  let re = 0;
  let im = 0;
  for (let l = 0, at = 2 * cell * (degree + 1), previous = 0, legendre = 1, slope = 0; l <= degree; l++, at += 2) {
    const basis = order ? slope / half : legendre;
    re += basis * coefficients[at];
    im += basis * coefficients[at + 1];
    const next = ((2 * l + 1) * xi * legendre - l * previous) / (l + 1);
    slope = xi * slope + (l + 1) * legendre;
    previous = legendre;
    legendre = next;
  }
  return { re, im };
}

/** The rounding error of a term at a point of a cell. */
export function noiseOf(term: C.Expression, solutions: readonly Solution[]): (cell: number, x: number) => number {
  const [{ time }] = solutions;
  let present = 0;
  const ofX = withSolution(term, (field, order) => C.called((x) => valueIn(solutions[field], present, x, order), "x"));
  const program = new Program(ofX, { along: "x", across: { t: [time, time] } });
  const [point, line] = [new Point(program), program.box(0, 0)];
  return (cell, x) => {
    present = cell;
    point.evaluate(x, line);
    return point.error;
  };
}

export class Rule {
  readonly quadrature: Quadrature;
  private readonly integrand: C.Expression;
  private readonly columns: Columns;
  private readonly inputs: Input[] = [];
  private readonly x: Float64Array;

  /** `shared` holds the values of each input, for all the rules of one observer. */
  constructor(integrand: C.Expression, degree: number, shared: Map<number, CellValues>) {
    this.integrand = integrand;
    this.quadrature = quadratureFor(degree);
    const { nodes } = this.quadrature;
    this.columns = new Columns(C.parts(integrand), nodes.length);
    const { inputs } = this.columns;
    const unused = new Float64Array(nodes.length);
    this.x = inputs.get("x") ?? new Float64Array(nodes.length);
    for (const n of new Set([...inputs.keys()].flatMap((name) => inputOf(name) ?? []))) {
      const [re = unused, im = unused] = [inputs.get(`re${n}`), inputs.get(`im${n}`)];
      const usual = once(shared, n, () => new CellValues(degree, n & 1));
      this.inputs.push({ field: n >> 1, order: n & 1, usual, re, im });
    }
  }

  set time(time: number) {
    this.columns.inputs.get("t")?.fill(time);
  }

  private fill({ order, usual, re, im }: Input, solution: Solution, cell: number, from: number, to: number): void {
    const { edges } = solution;
    const left = edges[cell];
    const right = edges[cell + 1];
    const middle = (left + right) / 2;
    const part = from === left ? (to === middle ? 0 : to === right ? 1 : -1) : from === middle && to === right ? 2 : -1;
    if (part < 0) {
      for (let q = 0; q < re.length; q++) ({ re: re[q], im: im[q] } = valueIn(solution, cell, this.x[q], order));
      return;
    }
    const start = usual.startOf(solution, cell) + 2 * part * re.length;
    const { values } = usual;
    for (let q = 0; q < re.length; q++) {
      re[q] = values[start + 2 * q];
      im[q] = values[start + 2 * q + 1];
    }
  }

  sums(solutions: readonly Solution[], cell: number, from: number, to: number): Sums {
    const { x, columns } = this;
    const { nodes, weights } = this.quadrature;
    const half = (to - from) / 2;
    for (let q = 0; q < nodes.length; q++) x[q] = from + half + half * nodes[q];
    for (const input of this.inputs) this.fill(input, solutions[input.field], cell, from, to);
    columns.evaluate();
    const ofRe = columns.outputs[0];
    const ofIm = columns.outputs[1];
    let re = 0;
    let im = 0;
    let size = 0;
    for (let q = 0; q < nodes.length; q++) {
      const weight = half * weights[q];
      re += weight * ofRe[q];
      im += weight * ofIm[q];
      size += weight * modulus(ofRe[q], ofIm[q]);
    }
    return { re, im, size };
  }

  /** Gives the integral of the integrand's rounding error, at many times the cost of `sums`. */
  noise(solutions: readonly Solution[]): (cell: number, from: number, to: number) => number {
    const { nodes, weights } = this.quadrature;
    const noiseAt = noiseOf(this.integrand, solutions);
    return (cell, from, to) => {
      const half = (to - from) / 2;
      return nodes.reduce((sum, node, q) => sum + half * weights[q] * noiseAt(cell, from + half + half * node), 0);
    };
  }
}
