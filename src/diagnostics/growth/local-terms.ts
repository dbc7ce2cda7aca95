/**
 * The terms of all equations at one point, with their derivatives. Each input uₙ, a field or an auxiliary, has
 *
 *     a linear part Σ cₚ ∂ᵖuₙ,      a source g,      and the rest N, which changes by δN = Σ (A δuₘ + B conj(δuₘ)).
 *
 * For a field, c₀ = −V and N = f u + coupling. For an auxiliary, N is what it differentiates or integrates.
 */
import { SMALLEST_S } from "../../../assembly/abi.ts";
import { inputDensity, inputValue } from "../../problem/equation/system.ts";
import { derivativesAlong } from "../../problem/expression/calculus.ts";
import * as C from "../../problem/expression/complex.ts";
import * as R from "../../problem/expression/real.ts";
import type { FieldPlan } from "../../problem/field.ts";
import type { Problem } from "../../problem/problem.ts";

type Complex = R.ComplexNumber;

export interface InputTerms {
  /** cₚ, from p = 0. */
  coefficients: Complex[];
  source: Complex;
  rest: Complex;
  /** A and B, by input. */
  direct: Complex[];
  conjugate: Complex[];
}

export type LocalTerms = (x: number, t: number, values: readonly Complex[]) => InputTerms[];

/** The relative step of the difference that gives ∂f/∂s where f is a JavaScript function. */
const DIFFERENCE = 1e-5;
const HALF = C.number(0.5);

function coefficientsOf({ derivatives, potential }: FieldPlan): C.Expression[] {
  const coefficients = [C.neg(C.add(potential.steady, potential.varying))];
  for (const { order, outer, inner } of derivatives) {
    while (coefficients.length <= order) coefficients.push(C.ZERO);
    coefficients[order] = C.add(coefficients[order], C.mul(outer, inner));
  }
  return coefficients;
}

/** Wirtinger's ∂z/∂u and ∂z/∂ū, for one input u. */
function derivativesBy(z: C.Expression, input: number): [C.Expression, C.Expression] {
  if (C.isConstant(z)) return [C.ZERO, C.ZERO];
  const [byRe, byIm] = (["re", "im"] as const).map((part) => {
    const ofDensity = R.mul(R.constant(2), inputValue(input)[part]);
    const slopes = { [`${part}${input}`]: R.ONE, [`s${input}`]: ofDensity };
    const [re, im] = derivativesAlong(C.parts(z), (name) => slopes[name]);
    return C.mul(HALF, { re, im });
  });
  return [C.sub(byRe, C.mul(C.I, byIm)), C.add(byRe, C.mul(C.I, byIm))];
}

/** s ∂f/∂s */
function changeOf(f: C.Expression): C.Expression {
  const s = R.variable("s");
  const callsOut = R.fold<boolean>(C.parts(f), (node, args) => "callback" in node || args.includes(true));
  if (!callsOut.includes(true)) {
    const [re, im] = derivativesAlong(C.parts(f), (name) => (name === "s" ? s : undefined));
    return { re, im };
  }
  const [above, below] = [1 + DIFFERENCE, 1 - DIFFERENCE].map((factor) =>
    C.substitute(f, (name) => (name === "s" ? R.mul(R.constant(factor), s) : undefined)),
  );
  return C.mul(C.sub(above, below), C.number(0.5 / DIFFERENCE));
}

/** f u, and its derivatives f + s f′ and f′u². */
function ownTerms({ nonlinearity }: FieldPlan, input: number): C.Expression[] {
  const [u, s] = [inputValue(input), inputDensity(input)];
  const [f, change] = [nonlinearity, changeOf(nonlinearity)].map((z) =>
    C.substitute(z, (name) => (name === "s" ? s : undefined)),
  );
  return [C.mul(f, u), C.add(f, change), C.mul(change, C.div(C.mul(u, u), C.real(s)))];
}

/** The source, N, every A, every B and then the coefficients, for one input. */
function expressionsFor({ fields, auxiliaries }: Problem, input: number): C.Expression[] {
  const field: FieldPlan | undefined = fields[input];
  const coupling = field?.coupling ?? auxiliaries[input - fields.length].of;
  const own = field ? ownTerms(field, input) : [C.ZERO, C.ZERO, C.ZERO];
  const slopes = [...fields, ...auxiliaries].map((_, other) => derivativesBy(coupling, other));
  const column = (kind: number): C.Expression[] =>
    slopes.map((pair, other) => (other === input ? C.add(pair[kind], own[1 + kind]) : pair[kind]));
  const linear = field ? coefficientsOf(field) : [];
  return [field?.source ?? C.ZERO, C.add(own[0], coupling), ...column(0), ...column(1), ...linear];
}

/** Every A and every B, of x, t and the inputs. */
export function slopesOf(problem: Problem): Record<"direct" | "conjugate", C.Expression[]> {
  const count = problem.fields.length + problem.auxiliaries.length;
  const lists = Array.from({ length: count }, (_, input) => expressionsFor(problem, input));
  const from = (first: number): C.Expression[] => lists.flatMap((list) => list.slice(first, first + count));
  return { direct: from(2), conjugate: from(2 + count) };
}

/** `varies` tells whether the equation of a small disturbance has coefficients that are written with t. */
export function localTermsOf(problem: Problem): { termsAt: LocalTerms; varies(): boolean } {
  const count = problem.fields.length + problem.auxiliaries.length;
  const lists = Array.from({ length: count }, (_, input) => expressionsFor(problem, input));
  const roots = lists.flat().flatMap(C.parts);
  const evaluate = R.evaluator(roots);
  const names = lists.map((_, n) => [`re${n}`, `im${n}`, `s${n}`] as const);
  const at: Partial<Record<R.Variable, number>> = {};

  const termsAt: LocalTerms = (x, t, values) => {
    at.x = x;
    at.t = t;
    for (let n = 0; n < count; n++) {
      const { re, im } = values[n];
      at[names[n][0]] = re;
      at[names[n][1]] = im;
      at[names[n][2]] = re * re + im * im + SMALLEST_S;
    }
    const numbers = evaluate(at);
    let next = 0;
    return lists.map((list) => {
      const all = list.map(() => ({ re: numbers[next++], im: numbers[next++] }));
      return {
        source: all[0],
        rest: all[1],
        direct: all.slice(2, 2 + count),
        conjugate: all.slice(2 + count, 2 + 2 * count),
        coefficients: all.slice(2 + 2 * count),
      };
    });
  };
  return { termsAt, varies: () => R.dependsOn(lists.flatMap((list) => list.slice(2)).flatMap(C.parts), "t") };
}
