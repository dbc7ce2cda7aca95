/**
 * Where the unknowns of a disturbance lie. Each cell has a slot of Legendre coefficients for the a of every input, and one for
 * its b. The fields that evolve come first, and a mode's vector holds those alone. Coefficients are scaled so that their
 * squares sum to the mass: exactly, or under `radial` roughly.
 */
import type { Discretisation } from "../discrete/discretisation.ts";
import { measureAt } from "../space/measure.ts";

export class Unknowns {
  /** 2 with partners, and otherwise 1. */
  readonly sides: number;
  readonly modes: number;
  /** The inputs, in the order of their slots. */
  readonly inputs: number[];
  /** In one cell: all unknowns, and those of a mode's vector. */
  readonly all: number;
  readonly evolving: number;
  private readonly space: Discretisation;
  private readonly measure: (x: number) => number;

  constructor(space: Discretisation, isPaired: boolean) {
    const { fields, auxiliaries, degree, radial } = space.problem;
    const first = space.fields.map(({ index }) => index);
    this.space = space;
    this.measure = measureAt(radial);
    this.sides = isPaired ? 2 : 1;
    this.modes = degree + 1;
    this.inputs = [...new Set([...first, ...[...fields, ...auxiliaries].keys()])];
    this.all = this.inputs.length * this.sides * this.modes;
    this.evolving = first.length * this.sides * this.modes;
  }

  /** Of ω in the equation of each unknown of a mode's vector. */
  get signs(): number[] {
    return Array.from({ length: this.evolving }, (_, n) => (Math.floor(n / this.modes) % this.sides ? -1 : 1));
  }

  /** The first unknown of a slot. */
  firstOf(input: number, side: number): number {
    return (this.inputs.indexOf(input) * this.sides + side) * this.modes;
  }

  /** From each Legendre coefficient of a cell to its unknown. */
  scalesIn(cell: number): number[] {
    const { mesh } = this.space;
    const volume = mesh.width(cell) * this.measure(mesh.centre(cell));
    const scales: number[] = [];
    for (let l = 0; l < this.modes; l++) scales.push(Math.sqrt(volume / (2 * l + 1)));
    return scales;
  }

  /** The Legendre coefficients of one slot, from a mode's vector or from all unknowns. */
  read(vector: Float64Array, input: number, side: number): Float64Array {
    const { cells } = this.space.mesh;
    const coefficients = new Float64Array(2 * cells * this.modes);
    const first = 2 * this.firstOf(input, side);
    for (let cell = 0, to = 0; cell < cells; cell++) {
      const scales = this.scalesIn(cell);
      for (let n = 0, from = (cell * vector.length) / cells + first; n < 2 * this.modes; n++)
        coefficients[to++] = vector[from + n] / scales[n >> 1];
    }
    return coefficients;
  }

  /** The vector whose a has these coefficients, for each field that evolves. Its b is 0. */
  vectorOf(coefficients: readonly Float64Array[]): Float64Array {
    const { cells } = this.space.mesh;
    const vector = new Float64Array(2 * cells * this.evolving);
    for (let cell = 0; cell < cells; cell++) {
      const scales = this.scalesIn(cell);
      for (const [field, own] of coefficients.entries()) {
        const to = 2 * (cell * this.evolving + field * this.sides * this.modes);
        for (let n = 0; n < 2 * this.modes; n++) vector[to + n] = own[2 * cell * this.modes + n] * scales[n >> 1];
      }
    }
    return vector;
  }
}
