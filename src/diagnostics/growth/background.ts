/**
 * A solution at one time, as the plane waves that it resembles at each point.
 *
 * A coefficient such as the u² of u²δū turns with the waves, and can be frozen only in a frame that turns with them. The frames
 * of the inputs must be a symmetry of the equations, so a field that is not yet there takes its frame from those that are.
 */

import { times } from "../../eigen/numbers.ts";
import { modulus } from "../../problem/expression/operations.ts";
import type { ComplexNumber as Complex } from "../../problem/expression/real.ts";
import type { Problem } from "../../problem/problem.ts";
import { measureAt } from "../../space/measure.ts";
import { gaussPoints } from "../../space/sampling.ts";
import { type Solution, slopeOf } from "../../space/solution.ts";
import { LinearConditions } from "./linear-conditions.ts";
import type { InputTerms, LocalTerms } from "./local-terms.ts";
import { type Frozen, linearPart } from "./symbol.ts";

/** A field below this share of the strongest has no phase that matters, unless it acts on itself. */
const FAINT = 1e-3;
const NOTHING: Complex = { re: 0, im: 0 };

export const sizeOf = ({ re, im }: Complex): number => modulus(re, im);

/** A sequence that fills (0, 1) evenly, and never repeats. */
export const scattered = (n: number): number => ((n + 1) * 0.6180339887498949) % 1;

/** a/b */
function ratio(a: Complex, b: Complex): Complex {
  const squared = b.re * b.re + b.im * b.im;
  return times(a, { re: b.re / squared, im: -b.im / squared });
}

/**
 * The angles θ for which uₙ → e^{iθₙ}uₙ turns each N with its own input: Σ θₘ (A uₘ − B ūₘ) = θₙ N, at a few scattered values.
 * `sizes` are typical of the inputs.
 */
function phaseSymmetries(problem: Problem, termsAt: LocalTerms, time: number, sizes: number[]): LinearConditions {
  const [a, b] = problem.mesh.domain;
  const conditions = new LinearConditions(sizes.length);
  for (let trial = 0, draw = 0; trial <= sizes.length; trial++) {
    const values = sizes.map((size) => ({ re: 0.7 * size * scattered(draw++), im: 0.7 * size * scattered(draw++) }));
    const x = a + (b - a) * ((0.5 + trial * Math.SQRT2) % 1);
    for (const [n, { direct, conjugate, rest }] of termsAt(x, time, values).entries()) {
      const turns = values.map((u, m) => [
        times(direct[m], u),
        times(conjugate[m], { re: u.re, im: -u.im }),
        m === n ? rest : NOTHING,
      ]);
      const scale = Math.max(...turns.flat().map(sizeOf));
      for (const part of ["re", "im"] as const)
        conditions.add(
          turns.map(([byValue, byConjugate, own]) => (byValue[part] - byConjugate[part] - own[part]) / scale),
          0,
        );
    }
  }
  return conditions;
}

export class Background {
  private readonly problem: Problem;
  private readonly termsAt: LocalTerms;
  private readonly time: number;
  private readonly solutions: Solution[];
  private readonly slopes: Solution[];
  /** The largest |u| of the fields that evolve. */
  private readonly strongest: number;
  private readonly symmetries: LinearConditions;
  /** By auxiliary. A derivative has 0 here. */
  private readonly integrals: Complex[];

  /** `peaks` are the largest |u| of each field, roughly. */
  constructor(problem: Problem, termsAt: LocalTerms, time: number, solutions: Solution[], peaks: number[]) {
    const { fields, auxiliaries } = problem;
    this.problem = problem;
    this.termsAt = termsAt;
    this.time = time;
    this.solutions = solutions;
    this.slopes = solutions.map(slopeOf);
    this.strongest = Math.max(...peaks.filter((_, n) => fields[n].evolves));
    const sizes = [...fields, ...auxiliaries].map((_, n) => Math.max(peaks[n] ?? 0, this.strongest));
    this.symmetries = phaseSymmetries(problem, termsAt, time, sizes);
    this.integrals = auxiliaries.map(() => NOTHING);
    for (const [n, { kind }] of auxiliaries.entries())
      if (kind === "integral") this.integrals[n] = this.integralOf(fields.length + n);
  }

  private integralOf(input: number): Complex {
    const { x, weights } = gaussPoints(this.solutions[0]);
    const measure = measureAt(this.problem.radial);
    const sum = { re: 0, im: 0 };
    for (const [n, point] of x.entries()) {
      const { rest } = this.frozenAt(point).terms[input];
      sum.re += weights[n] * measure(point) * rest.re;
      sum.im += weights[n] * measure(point) * rest.im;
    }
    return sum;
  }

  /** The fields whose phases set the frames, the strongest first. */
  private leaders(values: Complex[], terms: InputTerms[]): number[] {
    const { fields, schedule } = this.problem;
    const actsOnItself = (n: number): boolean =>
      sizeOf(terms[n].conjugate[n]) * Math.abs(schedule.end - schedule.start) > 0.1 && sizeOf(values[n]) > 0;
    return fields
      .map((_, n) => n)
      .filter((n) => fields[n].evolves && (sizeOf(values[n]) > FAINT * this.strongest || actsOnItself(n)))
      .sort((a, b) => sizeOf(values[b]) - sizeOf(values[a]));
  }

  /** The symmetry that gives the leaders their own rates of turning, as far as one can. */
  private frames(leaders: number[], rateOf: (field: number) => number): number[] {
    const conditions = this.symmetries.homogeneous();
    for (const field of leaders)
      conditions.add(
        conditions.solution.map((_, n) => Number(n === field)),
        rateOf(field),
      );
    return conditions.solution;
  }

  frozenAt(x: number): Frozen {
    const { problem, termsAt, time, slopes } = this;
    const values = [...this.solutions.map((solution) => solution.at(x)), ...this.integrals];
    let terms = termsAt(x, time, values);
    const leaders = this.leaders(values, terms);
    const wavenumbers = this.frames(leaders, (n) => ratio(slopes[n].at(x), values[n]).im);
    // The slope of a plane wave is iq times itself. An auxiliary reads only those before it.
    for (let input = problem.fields.length; input < values.length; input++) {
      if (problem.auxiliaries[input - problem.fields.length].kind === "integral" || !wavenumbers[input]) continue;
      values[input] = times({ re: 0, im: wavenumbers[input] }, terms[input].rest);
      terms = termsAt(x, time, values);
    }
    // From i u_t + Σ cₚ ∂ᵖu + N = g.
    const frequencies = this.frames(leaders, (n) => {
      const { source, rest } = terms[n];
      return ratio(source, values[n]).re - ratio(rest, values[n]).re - linearPart(terms[n], wavenumbers[n]).re;
    });
    return { x, terms, wavenumbers, frequencies };
  }
}
