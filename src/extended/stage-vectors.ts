/** The solution and the stages of a step in extended precision. High and low parts lie in spare vectors, in Legendre's basis. */
import type { Discretisation } from "../discrete/discretisation.ts";
import { shapeOf } from "../kernel/chunks.ts";
import type { Struct } from "../kernel/struct.ts";
import type { Place } from "./tables.ts";

/** The first of each group of consecutive vectors. */
export interface Numbering {
  /** u and then its stages Y_i. */
  values: number;
  lowValues: number;
  /** u_t at the stages. Between residuals they are free for work in doubles. */
  rates: number;
  lowRates: number;
  end: number;
}

export function numbering(first: number, stages: number): Numbering {
  const rates = first + 2 * (stages + 1);
  return { values: first, lowValues: first + stages + 1, rates, lowRates: rates + stages, end: rates + 2 * stages };
}

export class StageVectors {
  readonly space: Discretisation;
  readonly first: Numbering;
  private readonly changes: Record<"toLegendre" | "fromLegendre", Struct<"Transform">>;

  constructor(space: Discretisation, first: Numbering) {
    const { workspace, modes } = space.scheme;
    this.space = space;
    this.first = first;
    this.changes = {
      toLegendre: shapeOf(workspace, modes.toLegendre, modes.count),
      fromLegendre: shapeOf(workspace, modes.fromLegendre, modes.count),
    };
    // The lane beside an odd last cell must hold zeros, and no routine on the cells writes it.
    for (let vector = first.rates; vector < first.end; vector++) this.clear(vector);
  }

  private address(vector: number): number {
    return this.space.fields[0].layout.addressOf(vector);
  }

  /** How many doubles a vector holds. */
  get length(): number {
    return 4 * Math.ceil(this.space.mesh.cells / 2) * this.space.scheme.modes.count;
  }

  clear(vector: number): void {
    this.space.scheme.workspace.slice(this.address(vector), this.length).fill(0);
  }

  /** A table with a cell's coefficients as its entries. */
  byCell(high: number, low: number): Place {
    const pairBytes = 32 * this.space.scheme.modes.count;
    return { high: this.address(high), low: this.address(low), pairBytes, entryBytes: 16 };
  }

  /** A table with consecutive vectors as its entries, in which each of their numbers counts as a cell. */
  byVector(high: number, low?: number): Place {
    const entryBytes = this.space.fields[0].layout.vectorBytes;
    return { high: this.address(high), low: low ? this.address(low) : 0, pairBytes: 16, entryBytes };
  }

  /** u is number 0. */
  value(n: number): Place {
    return this.byCell(this.first.values + n, this.first.lowValues + n);
  }

  /** Between the kernels' basis and Legendre's, in doubles, into other vectors. */
  change(basis: keyof StageVectors["changes"], source: number, target: number, count = 1): void {
    const { core } = this.space.scheme.workspace;
    const pairs = Math.ceil(this.space.mesh.cells / 2);
    for (let n = 0; n < count; n++)
      core.transform(this.changes[basis].address, this.address(source + n), this.address(target + n), pairs);
  }
}
