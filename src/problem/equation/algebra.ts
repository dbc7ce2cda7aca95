/** Sums of terms, multiplied out just far enough to tell which are linear in a field. */
import { Op } from "../../../assembly/abi.ts";
import { splitBy } from "../expression/calculus.ts";
import * as C from "../expression/complex.ts";
import * as R from "../expression/real.ts";
import type { Inputs } from "./inputs.ts";
import { inputDensity, inputOf, inputsOf } from "./system.ts";

/** u, ū or u_t; or by its order, (inner u)_x, (inner u_x)_x, u_xxx and so on. */
export interface Factor {
  field: number;
  kind: "value" | "conjugate" | "rate" | number;
  inner: C.Expression;
}

/** The coefficient is of x, t and the inputs. It takes in |u|², and whatever need not be told apart any more. */
export interface Term {
  coefficient: C.Expression;
  factors: readonly Factor[];
}

export type Sum = readonly Term[];

/** Larger products and powers are left as they stand, in a coefficient. */
const MOST_TERMS = 64;
const MOST_FACTORS = 32;

export function plain(coefficient: C.Expression): Sum {
  return C.isZero(coefficient) ? [] : [{ coefficient, factors: [] }];
}

export function single(field: number, kind: Factor["kind"], coefficient = C.ONE, inner = C.ONE): Sum {
  return [{ coefficient, factors: [{ field, kind, inner }] }];
}

export function mapped(sum: Sum, change: (coefficient: C.Expression) => C.Expression): Sum {
  return sum
    .map(({ coefficient, factors }) => ({ coefficient: change(coefficient), factors }))
    .filter(({ coefficient }) => !C.isZero(coefficient));
}

/** The part of a coefficient that is of x and t alone, and the rest. */
export function splitByInputs(coefficient: C.Expression): [given: C.Expression, rest: C.Expression] {
  return splitBy(coefficient, (name) => inputOf(name) !== undefined);
}

/** |z|², if the expression is a modulus of fields. */
function squareUnderRoot(z: C.Expression): R.Real | undefined {
  const { re } = z;
  if (!C.isReal(z) || re.kind !== "operation" || re.op !== Op.Sqrt || !re.args[0].nonNegative) return undefined;
  return inputsOf([re]).length > 0 ? re.args[0] : undefined;
}

export class Algebra {
  constructor(
    readonly inputs: Inputs,
    /** For a time derivative, or one above the first, that is not a linear term of its own. */
    private readonly refuseFactor: (factor: Factor) => never,
  ) {}

  /** Like terms are merged. */
  add(...sums: Sum[]): Sum {
    const merged = new Map<string, Term>();
    for (const { coefficient, factors } of sums.flat()) {
      const names = factors.map(({ field, kind, inner }) => [field, kind, inner !== C.ONE && this.inputs.keyOf(inner)]);
      const key = names.sort().join(" ");
      merged.set(key, { coefficient: C.add(merged.get(key)?.coefficient ?? C.ZERO, coefficient), factors });
    }
    return [...merged.values()].filter(({ coefficient }) => !C.isZero(coefficient));
  }

  multiply(a: Sum, b: Sum): Sum {
    const longest = (sum: Sum): number => Math.max(0, ...sum.map(({ factors }) => factors.length));
    const isLarge = Math.min(a.length, b.length) > 1 && a.length * b.length > MOST_TERMS;
    if (isLarge || longest(a) + longest(b) > MOST_FACTORS) return plain(C.mul(this.value(a), this.value(b)));
    return this.add(a.flatMap((left) => b.map((right) => this.product(left, right))));
  }

  /** u ū and |u| |u| become |u|². */
  private product(a: Term, b: Term): Term {
    const square = squareUnderRoot(a.coefficient);
    const isSquare = square && this.inputs.keyOf(a.coefficient) === this.inputs.keyOf(b.coefficient);
    let coefficient = isSquare ? C.real(square) : C.mul(a.coefficient, b.coefficient);
    const factors = [...a.factors];
    for (const factor of b.factors) {
      const opposite = factor.kind === "value" ? "conjugate" : factor.kind === "conjugate" && "value";
      const partner = factors.findIndex(({ field, kind }) => field === factor.field && kind === opposite);
      if (partner < 0) factors.push(factor);
      else {
        factors.splice(partner, 1);
        coefficient = C.mul(coefficient, C.real(inputDensity(factor.field)));
      }
    }
    return { coefficient, factors };
  }

  /** Undefined where the usual power of two values will do, as it does for a sum. */
  power(base: Sum, exponent: C.Expression): Sum | undefined {
    const count = (C.isReal(exponent) && R.exactValue(exponent.re)) || 0;
    if (count === 1) return base;
    if (base.length !== 1) return undefined;
    const [{ coefficient, factors }] = base;
    if (factors.length === 0) {
      const square = squareUnderRoot(coefficient);
      return square && plain(C.pow(C.real(square), C.div(exponent, C.number(2)), C.REAL_ONLY));
    }
    if (!Number.isInteger(count) || count < 1 || count * factors.length > MOST_FACTORS) return undefined;
    return Array<Sum>(count)
      .fill(base)
      .reduce((a, b) => this.multiply(a, b));
  }

  conjugate(sum: Sum): Sum {
    const terms = sum.map((term): Sum => {
      if (term.factors.some(({ kind }) => kind !== "value" && kind !== "conjugate"))
        return plain(C.conj(this.value([term])));
      const flipped = (factor: Factor): Factor => ({
        ...factor,
        kind: factor.kind === "value" ? "conjugate" : "value",
      });
      return [{ coefficient: C.conj(term.coefficient), factors: term.factors.map(flipped) }];
    });
    return this.add(...terms);
  }

  /** The modulus of fields is the root of its square, which an even power takes away again. */
  modulus(sum: Sum): Sum {
    const squared = ({ re, im }: C.Expression): R.Real => R.add(R.mul(re, re), R.mul(im, im));
    const root = (square: R.Real): Sum => plain(C.real(R.apply(Op.Sqrt, square)));
    const [first] = sum;
    if (sum.length === 1 && first.factors.length > 0) {
      const squares = first.factors.map((factor) =>
        factor.kind === "value" || factor.kind === "conjugate"
          ? inputDensity(factor.field)
          : squared(this.factorValue(factor)),
      );
      return root(squares.reduce(R.mul, squared(first.coefficient)));
    }
    const z = this.value(sum);
    return C.isReal(z) || inputsOf(C.parts(z)).length === 0 ? plain(C.real(C.abs(z))) : root(squared(z));
  }

  /** As one expression of x, t and the inputs. */
  value(sum: Sum): C.Expression {
    const ofTerm = ({ coefficient, factors }: Term): C.Expression =>
      factors.map((factor) => this.factorValue(factor)).reduce(C.mul, coefficient);
    return sum.map(ofTerm).reduce(C.add, C.ZERO);
  }

  private factorValue(factor: Factor): C.Expression {
    const value = this.inputs.value(factor.field);
    if (factor.kind === "value") return value;
    if (factor.kind === "conjugate") return C.conj(value);
    if (factor.kind !== 1) this.refuseFactor(factor);
    return this.inputs.auxiliary("derivative", C.mul(factor.inner, value));
  }
}
