/**
 * An integral is only as good as the mesh's hold on its integrand, which may be far rougher than u: |u| has a kink where u
 * passes 0. So the loss of an integrand counts with that of the fields, unless Gauss's rule is exact for it.
 */
import { Op } from "../../assembly/abi.ts";
import { type Auxiliary, inputOf, inputsOf } from "../problem/equation/system.ts";
import * as C from "../problem/expression/complex.ts";
import { operationOf } from "../problem/expression/operations.ts";
import * as R from "../problem/expression/real.ts";
import type { Problem } from "../problem/problem.ts";

/** Gauss's rule integrates far better than it interpolates. */
const QUADRATURE_SLACK = 3;
/** The shares of the largest |u|, and of the domain, at which an integrand's size is sampled. */
const SAMPLES = [0.3, 0.62, 1];

/** As a polynomial in the inputs, or Infinity. The coefficients are the scanner's concern. */
function degreeOf(z: C.Expression): number {
  const degrees = R.fold<number>(C.parts(z), (node, args) => {
    if (node.kind === "variable") return inputOf(node.name) === undefined ? 0 : node.name[0] === "s" ? 2 : 1;
    if (node.kind !== "operation" || !args.some(Boolean)) return 0;
    if (node.op === Op.Mul) return args[0] + args[1];
    const isChoice = node.op === Op.Select && !args[0];
    const isLinear = [Op.Add, Op.Sub, Op.Neg].includes(node.op) || (node.op === Op.Div && !args[1]) || isChoice;
    return isLinear ? Math.max(...args) : Infinity;
  });
  return Math.max(...degrees);
}

/** The g of the inputs at whose zeros an expression has a kink or a step. */
function levelsIn(z: C.Expression): R.Real[] {
  const levels: R.Real[] = [];
  R.fold<boolean>(C.parts(z), (node, reads) => {
    if (node.kind !== "operation") return node.kind === "variable" && inputOf(node.name) !== undefined;
    if (!reads.includes(true)) return false;
    const { op, args } = node;
    if (op === Op.Max || op === Op.Min) levels.push(R.sub(args[0], args[1]));
    if (op === Op.Abs || operationOf(op).tails === "level") levels.push(args[0]);
    return true;
  });
  return levels;
}

/**
 * Where a g barely crosses 0, the whole feature may lie between two of Gauss's points. |g|^(3/2) is rough wherever g comes near 0.
 * So it is added as one more integrand, which no term reads, and the mesh closes in on such a place.
 */
export function withSentinels(problem: Problem): Problem {
  const sentinels = problem.auxiliaries
    .flatMap(({ kind, of }) => (kind === "integral" && problem.mesh.moves ? levelsIn(of) : []))
    .map((level) => R.apply(Op.Abs, level))
    .map((size): Auxiliary => ({ kind: "integral", of: C.real(R.mul(size, R.apply(Op.Sqrt, size))) }));
  return { ...problem, auxiliaries: [...problem.auxiliaries, ...sentinels] };
}

/** The inputs that are integrals of more than a quadratic form. */
export function inexactIntegrals({ fields, auxiliaries }: Problem): number[] {
  return auxiliaries.flatMap(({ kind, of }, n) => (kind === "integral" && degreeOf(of) > 2 ? fields.length + n : []));
}

export class Integrand {
  /** Whether a jump at an edge is an error. A coefficient may jump there by right. */
  readonly isContinuous: boolean;
  /** Of a squared error, by the size that the integrand could have for |u|² up to the peak. */
  private readonly mostWeight: number;

  constructor({ fields, auxiliaries, mesh, schedule }: Problem, input: number, peak: number) {
    const { of } = auxiliaries[input - fields.length];
    const [a, b] = mesh.domain;
    const sizeAt = R.evaluator([C.abs(of)]);
    const sizes = SAMPLES.map((share) => {
      const at: Partial<Record<R.Variable, number>> = { x: a + share * (b - a), t: schedule.start };
      const size = share * Math.sqrt(peak);
      for (const n of inputsOf(C.parts(of)))
        [at[`re${n}`], at[`im${n}`], at[`s${n}`]] = [0.8 * size, 0.6 * size, size ** 2];
      return sizeAt(at)[0];
    });
    this.isContinuous = !C.dependsOn(of, "x") && !mesh.breaks?.length;
    this.mostWeight = peak / Math.max(0, ...sizes.filter(Number.isFinite)) ** 2 || Infinity;
  }

  /** From the squared norms of the fields and of the integrand. One that cancels to rounding is not held to its own size. */
  weight(mass: number, own: number): number {
    return own && Math.min(this.mostWeight, mass / own) / QUADRATURE_SLACK ** 2;
  }
}
