/**
 * The equation of a small disturbance, with its coefficients frozen at one point.
 *
 * Near that point each input is taken for a plane wave u e^{i(qx − ωt)}. It is disturbed by a e^{ikx} + conj(b e^{ikx}) in the
 * frame of that wave, and the pairs (a, b) of the fields that evolve then obey z′ = M(k) z. The matrix M is the symbol.
 */
import { type Complex, times } from "../../eigen/numbers.ts";
import type { Problem } from "../../problem/problem.ts";
import { Matrix } from "../../space/matrix.ts";
import type { InputTerms } from "./local-terms.ts";

export interface Frozen {
  x: number;
  /** By input. */
  terms: InputTerms[];
  wavenumbers: number[];
  frequencies: number[];
}

export interface LinearSymbol {
  /** M */
  evolution: Matrix;
  /** The pairs of the other inputs, from those of the fields that evolve. Null if there are none. */
  response: Matrix | null;
  /** Of the equations of all inputs, before the others are eliminated. */
  whole: Matrix;
}

/** Σ cₚ (iκ)ᵖ */
export function linearPart({ coefficients }: InputTerms, wavenumber: number): Complex {
  let re = 0;
  let im = 0;
  for (let p = coefficients.length - 1; p >= 0; p--) {
    const turned = -wavenumber * im;
    im = wavenumber * re + coefficients[p].im;
    re = turned + coefficients[p].re;
  }
  return { re, im };
}

export class Symbols {
  /** The first of each input's two rows. The fields that evolve come first. */
  readonly rowOf: number[];
  /** The rows of M. */
  readonly size: number;
  private readonly problem: Problem;

  constructor(problem: Problem) {
    const evolves = [...problem.fields.map((field) => field.evolves), ...problem.auxiliaries.map(() => false)];
    const order = [...evolves.keys()].sort((a, b) => Number(evolves[b]) - Number(evolves[a]));
    this.problem = problem;
    this.rowOf = evolves.map((_, input) => 2 * order.indexOf(input));
    this.size = 2 * evolves.filter(Boolean).length;
  }

  /** What multiplies an input's N, for a wave of this wavenumber. A run backwards in time has the opposite M. */
  private factorOf(input: number, wavenumber: number): Complex {
    const { fields, auxiliaries, mesh, schedule } = this.problem;
    if (input < fields.length) return fields[input].evolves ? { re: 0, im: schedule.direction } : { re: 1, im: 0 };
    if (auxiliaries[input - fields.length].kind === "derivative") return { re: 0, im: wavenumber };
    return { re: wavenumber ? 0 : mesh.domain[1] - mesh.domain[0], im: 0 };
  }

  /** The row of a has the wavenumber q + k. That of b is the conjugate of the same for q − k. */
  private addRow(whole: Matrix, frozen: Frozen, input: number, k: number, isConjugate: 0 | 1): void {
    const { rowOf, problem } = this;
    const terms = frozen.terms[input];
    const sign = 1 - 2 * isConjugate;
    const row = rowOf[input] + isConjugate;
    const wavenumber = frozen.wavenumbers[input] + sign * k;
    const factor = this.factorOf(input, wavenumber);
    for (let other = 0; other < rowOf.length; other++) {
      const direct = times(factor, terms.direct[other]);
      const conjugate = times(factor, terms.conjugate[other]);
      whole.addAt(row, rowOf[other] + isConjugate, direct.re, sign * direct.im);
      whole.addAt(row, rowOf[other] + 1 - isConjugate, conjugate.re, sign * conjugate.im);
    }
    const linear = linearPart(terms, wavenumber);
    if (row < this.size) linear.re += frozen.frequencies[input];
    const own = input < problem.fields.length ? times(factor, linear) : { re: -1, im: 0 };
    whole.addAt(row, row, own.re, sign * own.im);
  }

  at(frozen: Frozen, k: number): LinearSymbol {
    const { size, rowOf } = this;
    const whole = new Matrix(2 * rowOf.length, 2 * rowOf.length);
    for (let input = 0; input < rowOf.length; input++) {
      this.addRow(whole, frozen, input, k, 0);
      this.addRow(whole, frozen, input, k, 1);
    }
    const others = whole.rows - size;
    if (!others) return { evolution: whole, response: null, whole };
    const response = whole
      .part(size, others, size, others)
      .solve(whole.part(size, others, 0, size))
      .scaled(-1);
    const evolution = whole.part(0, size, 0, size).plus(whole.part(0, size, size, others).times(response));
    return { evolution, response, whole };
  }
}
