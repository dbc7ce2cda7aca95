/** The links of model.ts on one mesh. */
import type { Moments } from "../operator/coefficients.ts";
import type { Mesh } from "../space/mesh.ts";
import type { Banded } from "./banded.ts";
import { LinearPart } from "./linear-part.ts";
import type { Links, Method, Model } from "./model.ts";
import type { Quadrature } from "./quadrature.ts";
import { dot, plus, type Vector } from "./vectors.ts";

export class LinkedTerms {
  private readonly model: Model;
  private readonly quadrature: Quadrature;
  private readonly crossings: { row: number; column: number; linear: LinearPart }[];

  constructor(
    model: Model,
    { crossings }: Links,
    quadrature: Quadrature,
    mesh: Mesh,
    method: Method,
    moments: Moments,
  ) {
    this.model = model;
    this.quadrature = quadrature;
    this.crossings = crossings.map(({ term, ...place }) => ({
      ...place,
      linear: new LinearPart(term, mesh, method, 2, moments),
    }));
  }

  /** What they add to the equation of each field, and to the energy. */
  at(fields: Vector[], values: Float64Array[]): { added: Vector[]; energy: number } {
    const { model, quadrature } = this;
    const { forces, density } = model.exchangeAt(quadrature.x, values);
    const added: Vector[] = fields.map((own) => new Float64Array(own.length));
    let energy = -dot(quadrature.weights, density);
    for (const { row, column, linear } of this.crossings)
      added[row] = plus(added[row], 1, linear.kinetic(fields[column]));
    for (const [n, own] of added.entries()) {
      energy += model.fields[n].weight * dot(fields[n], own);
      quadrature.addTested(own, (point, part) => -forces[2 * n + part][point]);
    }
    return { added, energy };
  }

  /** Adds their derivative to Newton's matrix. */
  addTo(matrix: Banded, values: Float64Array[]): void {
    const { model, quadrature } = this;
    const slopes = model.exchangeSlopesAt(quadrature.x, values);
    for (const { row, column, linear } of this.crossings) linear.addTo(matrix, row, 0, column);
    for (const row of model.fields.keys()) {
      for (const column of model.members.keys())
        quadrature.addProducts(matrix, [row, column], (point, a, b) => -slopes[2 * column + b][2 * row + a][point]);
    }
  }
}
