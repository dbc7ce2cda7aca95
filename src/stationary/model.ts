/**
 * The equations of a stationary state, before they have a mesh. With the sign that makes L positive, each field obeys
 *
 *     Lφ − r φ = μφ,      and each follower      Ln = r.
 *
 * L holds the derivative terms and V. Each r is of x and of the inputs z: the densities |φ|², and the followers.
 *
 * Fields that are linked are complex, and share one μ and one mass. Their equations are Lφ + Σ c ψ_x − r φ − X = μφ, where the sum is
 * over other fields ψ, and the exchange X is of the values of all.
 */
import { InputError } from "../errors.ts";
import type { Workspace } from "../kernel/workspace.ts";
import type { Moments } from "../operator/coefficients.ts";
import type { Expression } from "../problem/expression/complex.ts";
import { evaluator, type Real } from "../problem/expression/real.ts";
import type { StationaryPlan } from "../problem/initial.ts";
import type { PosedField, Problem, Settings } from "../problem/problem.ts";
import { shellVolume } from "../space/measure.ts";
import type { Mesh } from "../space/mesh.ts";

/** A field or a follower that takes part in the state. */
export interface Member {
  /** With the state's own V and f, if it has any. */
  field: PosedField;
  /** Its number among the problem's fields. */
  index: number;
  /** The equation as it was written is multiplied by this, and μ with it. */
  sign: number;
  /** The positive factor of its equation in the gradient of the energy. */
  weight: number;
  /** The parts of r: f less the varying V, of the field's own s, and the rest, of the inputs. */
  own: Real;
  coupling: Real;
}

export interface StateField extends Member {
  plan: StationaryPlan;
  /** One of the two is given. This μ has the member's sign. The mass of linked fields is that of all. */
  mass: number | null;
  mu: number | null;
}

/** At each of some points. */
export interface Terms {
  /** r, by member. */
  rates: Float64Array[];
  /** ∂r/∂z, by member and input. */
  slopes: Float64Array[][];
  /** What r takes from the energy density. */
  density: Float64Array;
}

/** How the equations are put on a mesh. */
export interface Method extends Pick<Settings, "degree" | "quadrature" | "flux" | "penaltyWidth"> {
  /** Whether it must be the run's scheme in every detail. Otherwise L is symmetric and bounded below. */
  isRun: boolean;
}

export interface Links {
  /** X, by field, of x and of the real and imaginary parts of the members. */
  exchange: Expression[];
  /** Each c ψ_x, as the only derivative term of a member that stands for ψ. */
  crossings: { row: number; column: number; term: Member }[];
}

export interface Members {
  fields: StateField[];
  /** The fields, and then the followers. */
  members: Member[];
  /** Whether there is an energy. */
  isGradient: boolean;
  links: Links | null;
}

export interface Model extends Members {
  problem: Problem;
  workspace: Workspace;
  momentsOn(mesh: Mesh, method: Method): Moments;
  termsAt(x: Float64Array, inputs: readonly Float64Array[]): Terms;
  /** From each member's values, as [point][re, im]: the parts of each X in turn, and what they take from the energy density. */
  exchangeAt(x: Float64Array, values: readonly Float64Array[]): { forces: Float64Array[]; density: Float64Array };
  /** Their derivatives by each part of each member, as [part of a member][part of an X]. */
  exchangeSlopesAt(x: Float64Array, values: readonly Float64Array[]): Float64Array[][];
}

export function refuse({ field }: Pick<Member, "field">, reason: string, key = ""): never {
  throw new InputError(`${field.pathOf("initial")}.stationary${key}`, reason);
}

export function refuseComplex(member: Member, key: string): never {
  if (!member.field.evolves)
    throw new InputError(member.field.pathOf("equation"), "must be real in a stationary state");
  const own = `${member.field.pathOf("initial")}.stationary.${key}`;
  refuse(member, `needs a real ${key}, and loss or gain leave no such state; give it its own, as ${own}`);
}

/** A field's mean |φ|², or 1 if its mass is not known. */
export function typicalDensity({ field, mass }: StateField): number {
  const { mesh, radial } = field.problem;
  const [a, b] = mesh.domain;
  return mass === null ? 1 : mass / (radial ? shellVolume(a, b, radial) : b - a);
}

/** A member's steady V, with its sign. */
export function potentialOf({ field, sign }: Member): (x: number) => number {
  const at = evaluator([field.potential.steady.re]);
  return (x) => sign * at({ x })[0];
}
