/** The mass and the energy of the solution that a discretisation holds. */
import { Vector } from "../../assembly/abi.ts";
import { gauss } from "../space/legendre.ts";
import { momentum } from "../space/solution.ts";
import type { FieldSpace } from "./field-space.ts";

/** The energy is `quadratic` − `nonlinear`. */
export interface Integrals {
  mass: number;
  /** −Re⟨u, Hu⟩, for the derivative terms and the steady part of V. */
  quadratic: number;
  /** ∫F(|u|²), less the varying potential's energy. */
  nonlinear: number;
}

export function energyOf({ quadratic, nonlinear }: Integrals): number {
  return quadratic - nonlinear;
}

/** What a change of energy is measured against; the energy itself may be near zero. */
export function energyScale({ quadratic, nonlinear }: Integrals): number {
  return Math.abs(quadratic) + Math.abs(nonlinear);
}

interface Space {
  fields: readonly FieldSpace[];
  work: readonly number[];
  combine(target: number, factor: number, vector: number): void;
  applyOperator(target: number, source: number, time: number): void;
  runTasks(chain: "coupling", target: number, source: number, time: number): void;
}

/** Exact for terms of up to the degree 23 in u. */
const HOMOTOPY_POINTS = 12;

/** Where terms are coupled, ∫F = 2∫₀¹ Re⟨u, E(λu)⟩ dλ, which holds if E is the gradient of any energy at all. */
export function nonlinearEnergy(space: Space, vector: number, time: number): number {
  const coupled = space.fields.filter(({ input }) => input.terms.isGiven);
  let energy = 0;
  for (const field of space.fields) if (!coupled.includes(field)) energy += field.scheme.run("integrate", vector, time);
  if (!coupled.length) return energy;
  const [, scaled, term] = space.work;
  const { nodes, weights } = gauss(HOMOTOPY_POINTS);
  for (const [q, node] of nodes.entries()) {
    space.combine(scaled, (1 + node) / 2, vector);
    space.runTasks("coupling", term, scaled, time);
    for (const field of coupled) energy += weights[q] * field.productInside(vector, term, "re");
  }
  return energy;
}

export function integralsOf(space: Space, scratch: number, time: number): Integrals {
  const integrals = { mass: 0, quadratic: 0, nonlinear: nonlinearEnergy(space, Vector.Current, time) };
  space.applyOperator(scratch, Vector.Current, time);
  for (const field of space.fields) {
    integrals.mass += field.productInside(Vector.Current, Vector.Current, "re");
    integrals.quadratic -= field.productInside(Vector.Current, scratch, "im");
  }
  return integrals;
}

/** Im⟨u, u_x⟩ with the scheme's own derivative, whose mean at an edge adds Im(ū⁻u⁺). A frame's c ∂x takes c times this from the energy. */
export function momentumOnRing(field: FieldSpace, cells: number): number {
  let sum = momentum(field.solution(0, Vector.Current));
  for (let cell = 0; cell < cells; cell++) {
    const [before] = field.traces(Vector.Current, cell, 1);
    const [after] = field.traces(Vector.Current, (cell + 1) % cells, -1);
    sum += before.re * after.im - before.im * after.re;
  }
  return sum;
}
