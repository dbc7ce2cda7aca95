/**
 * What the continuous equations i u_t + F = 0 keep, whatever happens at the ends. Each claim rests on an identity that
 * holds for all fields and all functions in the coefficients, so a true one may be missed, but no false one is made.
 */
import * as C from "../expression/complex.ts";
import * as R from "../expression/real.ts";
import { cancel, sampled } from "../expression/zero-test.ts";
import { Forces, slopeOf } from "./forces.ts";
import { functionsIn, highestOrder, jet, partials, variation, variationalDerivative } from "./jets.ts";
import {
  type DerivativeTerm,
  type EquationContext,
  expressionsOf,
  type FieldEquation,
  radialDrift,
  type System,
} from "./system.ts";

export interface Conservation {
  /** Σ∫|u|², over the fields that evolve. */
  mass: boolean;
  /** Σ∫Im(ū u_x). */
  momentum: boolean;
  /** The equations are i u_t = δH/δū. */
  hasEnergy: boolean;
  /** That H is constant. */
  energy: boolean;
  /** The equations keep their form when all fields that evolve turn by one phase. */
  isPhaseInvariant: boolean;
}

export interface ConservationContext extends Omit<EquationContext, "parameters" | "periodic"> {
  /** The initial and the boundary data are real. KdV keeps ∫|u|² only then. */
  hasRealData?: boolean;
}

/** Identities with higher derivatives than this take too long to test. */
const HIGHEST_ORDER = 2;

/** Such a term keeps the mass, has an energy, and keeps the momentum if it is free of x. So does a real f − V. */
function isSelfAdjoint({ order, outer, inner }: DerivativeTerm, { radial }: ConservationContext): boolean {
  if (C.dependsOn(outer, "x")) return false;
  if (order === 2) return C.isReal(outer) && C.isReal(inner);
  return inner === C.ONE && (radial ?? 1) === 1 && R.isZero(order % 2 ? outer.re : outer.im);
}

function rateOf({ nonlinearity, potential }: FieldEquation): C.Expression {
  return C.sub(nonlinearity, C.add(potential.steady, potential.varying));
}

/** Nothing of it is left for `Remainder` to test. */
function isPlain(field: FieldEquation, context: ConservationContext): boolean {
  const { derivatives, coupling, source } = field;
  const hasOthers = !C.isZero(coupling) || !C.isZero(source) || !C.isReal(rateOf(field));
  return !hasOthers && derivatives.every((term) => isSelfAdjoint(term, context));
}

const dot = (a: C.Expression, b: C.Expression): R.Real => R.add(R.mul(a.re, b.re), R.mul(a.im, b.im));

/** The terms that are not plainly self-adjoint, and the tests that they must pass. */
class Remainder {
  private readonly forces: Forces;
  private readonly evolving: number[];
  /** F of each field that evolves, and then the whole equation of each follower, and each integrand, that they depend on. */
  private readonly equations = new Map<number, C.Expression>();

  constructor(
    private readonly system: System,
    private readonly context: ConservationContext,
    isReal = false,
  ) {
    const { fields, auxiliaries } = system;
    this.forces = new Forces(system, radialDrift(context), isReal);
    this.evolving = fields.flatMap(({ evolves }, n) => (evolves ? n : []));
    for (const n of this.evolving) {
      const derivatives = fields[n].derivatives.filter((term) => !isSelfAdjoint(term, context));
      this.equations.set(n, this.forces.of(n, derivatives, { re: R.ZERO, im: rateOf(fields[n]).im }));
    }
    // The list grows as these are written out.
    for (const n of this.forces.nonlocal)
      this.equations.set(n, fields[n] ? this.whole(n) : this.forces.expanded(auxiliaries[n - fields.length].of, n));
  }

  /** u_t = iF is real wherever u is. */
  staysReal(): boolean {
    return this.vanish(this.evolving.map((n) => this.whole(n).re));
  }

  keepsMass(): boolean {
    return this.isFlux((u, force) => dot(C.mul(C.I, u), force));
  }

  keepsMomentum(): boolean {
    return this.isFlux((u, force) => dot(slopeOf(u), force));
  }

  /** As each u changes by iu and all else stays, each F must change by iF, and the other equations not at all. */
  isPhaseInvariant(): boolean {
    const { fields } = this.system;
    const changes = variation([...this.equations.values()].flatMap(C.parts), (index, order) => {
      if (!this.evolving.includes(index >> 1)) return undefined;
      return index % 2 ? jet(index - 1, order) : R.neg(jet(index + 1, order));
    });
    const expected = [...this.equations].flatMap(([n, force]) =>
      C.parts(fields[n]?.evolves ? C.mul(C.I, force) : C.ZERO),
    );
    return this.vanish(changes.map((change, n) => R.sub(change, expected[n])));
  }

  /**
   * Helmholtz's condition: the equations are the gradient of a functional just if their linearisation is self-adjoint.
   * A follower's equation may be scaled to make it so, and eliminating the follower then leaves a gradient.
   */
  isGradient(): boolean {
    if (this.forces.nonlocal.some((n) => !this.system.fields[n]) || this.isTooHigh()) return false;
    const sizes = this.evolving.map((n) => C.abs(C.mul(this.forces.input(n), this.equations.get(n) as C.Expression)));
    if (!this.fades(sizes.reduce(R.add))) return false;
    const indices: number[] = [];
    const gradient: R.Real[] = [];
    for (const [n, force] of this.equations) {
      const weight = this.evolving.includes(n) ? 1 : this.weightOf(n, force, indices, gradient);
      if (!weight || !Number.isFinite(weight)) return false;
      const parts = C.parts(force).slice(0, C.isReal(this.forces.input(n)) ? 1 : 2);
      indices.push(...parts.map((_, part) => 2 * n + part));
      gradient.push(...parts.map((part) => R.mul(R.constant(weight), part)));
    }
    // The functions from this number on are the direction of a variation.
    const direction = 2 * (this.system.fields.length + this.system.auxiliaries.length);
    const linearised = variation(gradient, (index, order) => jet(direction + index, order));
    const work = gradient.reduce((sum, part, n) => R.add(sum, R.mul(jet(direction + indices[n]), part)), R.ZERO);
    return this.vanish(indices.map((index, n) => R.sub(this.euler(work, index), linearised[n])));
  }

  /** The factor of a follower's equation G that makes ∂F/∂n = ∂G/∂u at one point, for some earlier equation F of u. */
  private weightOf(follower: number, equation: C.Expression, indices: number[], gradient: R.Real[]): number {
    const slopes = partials(gradient, 2 * follower);
    const n = slopes.findIndex((slope) => !R.isZero(slope));
    if (n < 0) return NaN;
    const [a, b] = sampled([slopes[n], ...partials([equation.re], indices[n])], this.context);
    return a.values[0] / b.values[0];
  }

  /** Whether the sum of a density over the fields that evolve is the x-derivative of something. */
  private isFlux(densityOf: (u: C.Expression, force: C.Expression) => R.Real): boolean {
    const density = this.evolving
      .map((n) => densityOf(this.forces.input(n), this.equations.get(n) as C.Expression))
      .reduce(R.add);
    if (this.vanish([density])) return true;
    if (this.isTooHigh()) return false;
    return this.fades(density) && this.vanish(functionsIn([density]).map((index) => this.euler(density, index)));
  }

  /**
   * Whether a density tends to 0 with the fields. Those of i u/|u|² do not: it is the gradient of arg u, which has no
   * single value, and passes the local tests while it feeds the mass.
   */
  private fades(density: R.Real): boolean {
    const [faint, usual] = [1e-30, 1].map((scale) => Math.abs(sampled([density], this.context, scale)[0].values[0]));
    return faint <= 1e-9 * usual;
  }

  private whole(n: number): C.Expression {
    const field = this.system.fields[n];
    return this.forces.of(n, field.derivatives, rateOf(field));
  }

  private isTooHigh(): boolean {
    return highestOrder([...this.equations.values()].flatMap(C.parts)) > HIGHEST_ORDER;
  }

  private euler(density: R.Real, index: number): R.Real {
    return variationalDerivative(density, index, radialDrift(this.context).re);
  }

  private vanish(roots: R.Real[]): boolean {
    return roots.every(R.isZero) || cancel(roots, this.context);
  }
}

export function conservationOf(system: System, context: ConservationContext): Conservation {
  const expressions = [...system.fields.flatMap(expressionsOf), ...system.auxiliaries.map(({ of }) => of)];
  const isUniform = context.radial === null && !expressions.some((z) => C.dependsOn(z, "x"));
  // A steady potential may be a function of JavaScript that is given t, and ignores it.
  const isSteady = !expressions.some(
    (z) => C.dependsOn(z, "t") && !system.fields.some(({ potential }) => potential.steady === z),
  );
  if (system.fields.every((field) => isPlain(field, context)))
    return { mass: true, momentum: isUniform, hasEnergy: true, energy: isSteady, isPhaseInvariant: true };
  const remainder = new Remainder(system, context);
  const real = context.hasRealData ? new Remainder(system, context, true) : null;
  const staysReal = !!real?.staysReal();
  const hasEnergy = remainder.isGradient();
  // By Noether's theorem, an energy that is free of x keeps the momentum. That of real fields is 0.
  return {
    mass: remainder.keepsMass() || (staysReal && !!real?.keepsMass()),
    momentum: staysReal || (isUniform && (hasEnergy || remainder.keepsMomentum())),
    hasEnergy,
    energy: hasEnergy && isSteady,
    isPhaseInvariant: remainder.isPhaseInvariant(),
  };
}
