/**
 * What every equation is read into, from text or from the short form. A field that evolves obeys
 *
 *     i u_t + Σ derivative terms + (f − V) u + coupling = g.
 *
 * The derivative terms and the steady part of V are solved for, and the rest is iterated or explicit. A field that follows
 * the others has the same equation without i u_t and f.
 */
import { Op } from "../../../assembly/abi.ts";
import type { Parameters } from "../expression/compile.ts";
import * as C from "../expression/complex.ts";
import * as R from "../expression/real.ts";
import type { Region } from "../expression/zero-test.ts";
import type { Potential } from "../terms.ts";

/** Of a linear term. The cells' polynomials must hold its traces, so this can be no more than their degree plus 1. */
export const HIGHEST_ORDER = 12;

/**
 * With the radial weight w = xⁿ⁻¹, or w = 1, it is
 *
 *     order 1: outer (inner u)_x,      order 2: outer (w inner u_x)_x / w,      order p > 2: outer ∂ᵖu.
 *
 * Both factors are of x and t, but free of x above order 2. An `inner` that would be free of x is moved out, and is C.ONE.
 */
export interface DerivativeTerm {
  order: number;
  outer: C.Expression;
  inner: C.Expression;
}

export interface FieldEquation {
  name: string;
  evolves: boolean;
  derivatives: DerivativeTerm[];
  /** f, of the field's own s = |u|², x and t. */
  nonlinearity: C.Expression;
  potential: Potential;
  /** g, of x and t. */
  source: C.Expression;
  /** All other terms, of x, t and the inputs. */
  coupling: C.Expression;
}

/** An input that is not known point by point: the x-derivative of an expression, or its integral over the domain. */
export interface Auxiliary {
  kind: "derivative" | "integral";
  /** Of x, t and other inputs. */
  of: C.Expression;
}

/** The inputs of a coupling are numbered: first the fields, then the auxiliaries. None depends on itself. */
export interface System {
  fields: FieldEquation[];
  auxiliaries: Auxiliary[];
}

/** What an equation's meaning depends on, beside its text. */
export interface EquationContext extends Region {
  parameters: Parameters;
  /** The dimension of a radially symmetric problem. */
  radial: number | null;
  periodic: boolean;
}

/** w′/w = (n − 1)/x, the coefficient of u_x in the radial Laplacian. */
export function radialDrift({ radial }: Pick<EquationContext, "radial">): C.Expression {
  return C.real(R.div(R.constant((radial ?? 1) - 1), R.variable("x")));
}

export function expressionsOf({
  derivatives,
  nonlinearity,
  potential,
  source,
  coupling,
}: FieldEquation): C.Expression[] {
  const coefficients = derivatives.flatMap(({ outer, inner }) => [outer, inner]);
  return [...coefficients, nonlinearity, potential.steady, potential.varying, source, coupling];
}

export function inputValue(index: number): C.Expression {
  return { re: R.variable(`re${index}`), im: R.variable(`im${index}`) };
}

/** |input|², which is never quite zero, as s is in f. */
export function inputDensity(index: number): R.Real {
  return R.variable(`s${index}`);
}

/** The number of the input that a variable is a part or the density of. */
export function inputOf(name: R.Variable): number | undefined {
  const digits = /\d+$/.exec(name);
  return digits ? Number(digits[0]) : undefined;
}

/** The numbers of the inputs that some expressions read, in ascending order. */
export function inputsOf(roots: readonly R.Real[]): number[] {
  const found = new Set<number>();
  R.fold(roots, (node) => {
    const index = node.kind === "variable" ? inputOf(node.name) : undefined;
    if (index !== undefined) found.add(index);
  });
  return [...found].sort((a, b) => a - b);
}

/** Whether it compares or rounds an input. A test for a negative number does not count, as every root and logarithm makes one. */
export function switchesWithInputs(z: C.Expression): boolean {
  let switches = false;
  R.fold<boolean>(C.parts(z), (node, args) => {
    if (node.kind !== "operation") return node.kind === "variable" && inputOf(node.name) !== undefined;
    const reads = args.includes(true);
    switches ||= reads && (node.op === Op.Floor || (node.op === Op.Less && node.args[1] !== R.ZERO));
    return reads;
  });
  return switches;
}
