/**
 * The key `manufactured`. With each field at its `exact` U, what is left of an equation,
 *
 *     r = i U_t + Σ derivative terms + (f − V) U + coupling,
 *
 * becomes its source in place of g. All derivatives are exact. An integral in the equation stays one, now of U, so the part
 * of r that holds it goes with the coupling.
 */
import { Op, SMALLEST_S } from "../../assembly/abi.ts";
import { brief, InputError } from "../errors.ts";
import { once } from "../once.ts";
import { Boundary, type Wall } from "./boundary.ts";
import { splitByInputs } from "./equation/algebra.ts";
import { floats } from "./equation/floating.ts";
import {
  type Auxiliary,
  type DerivativeTerm,
  type EquationContext,
  inputOf,
  inputValue,
  radialDrift,
} from "./equation/system.ts";
import { derivativesAlong } from "./expression/calculus.ts";
import { realExpression } from "./expression/compile.ts";
import * as C from "./expression/complex.ts";
import * as R from "./expression/real.ts";
import { vanishes } from "./expression/zero-test.ts";
import { Scanner } from "./features/scanner.ts";
import { type FieldPlan, isRealFollower } from "./field.ts";
import type { ProblemInput } from "./input.ts";

const MOST_BREAKS = 1000;
const MOST_OPERATIONS = 100_000;
/** The mean of a follower that floats is taken at so many points, and may be this share of its size. */
const [MEAN_POINTS, NEGLIGIBLE_MEAN] = [4096, 1e-6];

interface Posed {
  fields: FieldPlan[];
  auxiliaries: Auxiliary[];
}

function densityOf({ re, im }: C.Expression): R.Real {
  return R.add(R.add(R.mul(re, re), R.mul(im, im)), R.constant(SMALLEST_S));
}

function callsOut(z: C.Expression): boolean {
  return R.fold<boolean>(
    C.parts(z),
    (node, args) => args.includes(true) || (node.kind === "operation" && node.op === Op.Call),
  ).includes(true);
}

/** The exact solution of a field, which is real if its equation makes it so. */
function solutionOf(field: FieldPlan, context: EquationContext): C.Expression | null {
  const { name, exact, evolves, derivatives, boundary, pathOf } = field;
  if (boundary.isOpen)
    throw new InputError(pathOf("boundary"), "cannot be open under manufactured, as no source acts beyond an open end");
  if (!exact && !evolves && !derivatives.length) return null;
  if (!exact)
    throw new InputError(pathOf("exact"), `manufactured needs the solution ${name}, found nothing`, "missing-key");
  if (callsOut(exact))
    throw new InputError(pathOf("exact"), "manufactured needs its derivatives, so write it as a formula");
  if (!isRealFollower(field)) return exact;
  if (vanishes(exact.im, context)) return C.real(exact.re);
  throw new InputError(pathOf("exact"), `must be real, as the equation of ${name} is; take re(…) if it is`);
}

class Manufacture {
  /** Those of the equations, and then their integrals once more, of the exact solution. */
  readonly auxiliaries: Auxiliary[];
  private readonly solutions: (C.Expression | null)[];
  private readonly values = new Map<number, C.Expression>();

  constructor(
    private readonly posed: Posed,
    private readonly context: EquationContext,
  ) {
    this.auxiliaries = [...posed.auxiliaries];
    this.solutions = posed.fields.map((field) => solutionOf(field, context));
  }

  /** `ends` are those of the domain. */
  field(index: number, ends: readonly R.Real[]): FieldPlan {
    const [field, u] = [this.posed.fields[index], this.solutions[index]];
    if (!u) return field;
    const path = field.pathOf("exact");
    const { evolves, derivatives, nonlinearity, potential, coupling } = field;
    const f = C.substitute(nonlinearity, (name) => (name === "s" ? densityOf(u) : undefined));
    const terms = [
      evolves ? C.mul(C.I, this.slope(u, "t", path)) : C.ZERO,
      ...derivatives.map((term) => this.derivativeTerm(term, u, path)),
      C.mul(C.sub(f, C.add(potential.steady, potential.varying)), u),
      this.atSolution(coupling, path),
    ];
    const [re, im] = R.shared(C.parts(terms.reduce(C.add)));
    const [source, ofIntegrals] = splitByInputs(isRealFollower(field) ? C.real(re) : { re, im });
    const walls = field.boundary.walls.map((wall, side): Wall => {
      const atWall = (isSlope: boolean): C.Expression =>
        C.substitute(isSlope ? this.slope(u, "x", path) : u, (name) => (name === "x" ? ends[side] : undefined));
      const { kind, data, lacksData } = wall;
      // Without derivatives of the first order, a follower cannot be causal.
      const mayBeCausal = !evolves && derivatives.some(({ order }) => order === 1);
      const other = mayBeCausal ? atWall(kind === "dirichlet") : undefined;
      return { kind, data: lacksData ? atWall(kind === "neumann") : data, other };
    });
    return { ...field, source, coupling: C.sub(coupling, ofIntegrals), boundary: new Boundary(walls) };
  }

  private derivativeTerm({ order, outer, inner }: DerivativeTerm, u: C.Expression, path: string): C.Expression {
    const slope = (z: C.Expression): C.Expression => this.slope(z, "x", path);
    if (order === 1) return C.mul(outer, slope(C.mul(inner, u)));
    const flux = C.mul(inner, slope(u));
    let value = C.add(slope(flux), C.mul(radialDrift(this.context), flux));
    for (let n = 2; n < order; n++) value = slope(value);
    return C.mul(outer, value);
  }

  /** With every input at its value for the exact solution. */
  private atSolution(z: C.Expression, path: string): C.Expression {
    return C.substitute(z, (name) => {
      const input = inputOf(name);
      if (input === undefined) return undefined;
      const value = once(this.values, input, () => this.valueOf(input, path));
      return name.startsWith("s") ? densityOf(value) : name.startsWith("re") ? value.re : value.im;
    });
  }

  private valueOf(input: number, path: string): C.Expression {
    const { fields, auxiliaries } = this.posed;
    // A follower of order 0 has the equation n + coupling = 0.
    if (input < fields.length) return this.solutions[input] ?? C.neg(this.atSolution(fields[input].coupling, path));
    const { kind, of } = auxiliaries[input - fields.length];
    const operand = this.atSolution(of, path);
    if (kind === "derivative") return this.slope(operand, "x", path);
    if (C.isZero(operand)) return C.ZERO;
    const integral = inputValue(fields.length + this.auxiliaries.push({ kind, of: operand }) - 1);
    return C.isReal(operand) ? C.real(integral.re) : integral;
  }

  private slope(given: C.Expression, along: "x" | "t", path: string): C.Expression {
    const z = C.withoutScales(given);
    const at = this.jumpOf(z, along);
    if (at !== undefined) {
      const place = `${this.context.parameters.variables?.[along] ?? along} = ${brief(at)}`;
      throw new InputError(
        path,
        `is not smooth enough for manufactured: the source would need a delta function at ${place}`,
      );
    }
    const [re, im] = R.shared(derivativesAlong(C.parts(z), (name) => (name === along ? R.ONE : undefined)));
    if (R.sizeOf([re, im]) > MOST_OPERATIONS)
      throw new InputError(
        path,
        `its derivatives take over ${MOST_OPERATIONS} operations; simplify it`,
        "limit-exceeded",
      );
    return { re, im };
  }

  /** A jump in x may move, so it is looked for at a few times. */
  private jumpOf(z: C.Expression, along: "x" | "t"): number | undefined {
    const { domain, start, end } = this.context;
    const term = C.substitute(z, (name) => (inputOf(name) === undefined ? undefined : R.ONE));
    const breaks =
      along === "t"
        ? new Scanner(term, { along, across: { x: domain } }).breaks(start, end, MOST_BREAKS)
        : timesIn(this.context).flatMap((t) =>
            new Scanner(term, { along, across: { t: [t, t] } }).breaks(...domain, MOST_BREAKS),
          );
    return breaks.find(({ isJump }) => isJump)?.at;
  }
}

function timesIn({ start, end }: EquationContext): number[] {
  return [start, start + 0.382 * (end - start), end];
}

/** A follower that floats gets the mean 0, whatever its source. */
function checkMean({ name, exact, pathOf }: FieldPlan, context: EquationContext): void {
  const [a, b] = context.domain;
  const valueAt = R.evaluator(C.parts(exact ?? C.ZERO));
  for (const t of timesIn(context)) {
    const values = Array.from({ length: MEAN_POINTS }, (_, n) =>
      valueAt({ x: a + ((b - a) * (n + 0.5)) / MEAN_POINTS, t }),
    );
    const mean = (part: (value: number[]) => number): number =>
      values.reduce((sum, value) => sum + part(value), 0) / MEAN_POINTS;
    const offset = Math.hypot(
      mean(([re]) => re),
      mean(([, im]) => im),
    );
    if (offset > NEGLIGIBLE_MEAN * mean(([re, im]) => Math.hypot(re, im)))
      throw new InputError(
        pathOf("exact"),
        `must have the mean 0, as ${name} does, but its mean has the size ${brief(offset)}`,
      );
  }
}

/** The same fields, with the sources and the data at the walls for which `exact` solves their equations. */
export function manufactured(posed: Posed, { domain }: ProblemInput, context: EquationContext): Posed {
  const { parameters, radial } = context;
  // As they were written, for extended precision.
  const ends = domain.map((end) => realExpression(end, { path: "domain", variables: [], parameters }));
  const manufacture = new Manufacture(posed, context);
  const fields = posed.fields.map((_, index) => manufacture.field(index, ends));
  for (const field of fields) if (floats(field, radial)) checkMean(field, context);
  return { fields, auxiliaries: manufacture.auxiliaries };
}
