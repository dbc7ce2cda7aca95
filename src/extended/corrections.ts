/**
 * Corrections in doubles to stages that leave the residual r = u + Δt A F(Y) − Y, where F = L + N:
 *
 *     δ = S (r + Δt A N′δ),      S = (I − Δt A L)⁻¹ = T (I − τL)⁻¹ T⁻¹.
 *
 * A round of the ordinary method maps Y to D(Y) = S (u + Δt A N(Y)), so the term with N′ is (D(Y + σδ) − Y)/σ, once σ has
 * made δ large enough for doubles to see it. That gains five digits or so for each residual in extended precision.
 */
import { powersOfDensity } from "../problem/expression/calculus.ts";
import { parts } from "../problem/expression/complex.ts";
import { dependsOn } from "../problem/expression/real.ts";
import type { Rounds } from "../steps/rounds.ts";
import type { CollocationTableau } from "../time/collocation-tableau.ts";
import type { StageVectors } from "./stage-vectors.ts";

const MOST_ROUNDS = 40;
const [I, MINUS_I] = [1, -1].map((im) => ({ re: 0, im }));

export class Corrections {
  private readonly vectors: StageVectors;
  private readonly rounds: Rounds;
  private readonly tableau: CollocationTableau;

  constructor(vectors: StageVectors, rounds: Rounds, tableau: CollocationTableau) {
    this.vectors = vectors;
    this.rounds = rounds;
    this.tableau = tableau;
  }

  private forEachStage(work: (i: number) => void): void {
    for (let i = 0; i < this.tableau.stages; i++) work(i);
  }

  /** The largest over the stages. */
  private norm(first: number): number {
    return Math.max(...this.tableau.nodes.map((_, i) => this.rounds.space.norm(first + i)));
  }

  /** Applies S to the vectors from `first` on. T acts on a conjugate pair's sum, and on i times its difference. */
  private solve(first: number, spare: number, floor: number): void {
    const { rounds, tableau } = this;
    const { space } = rounds;
    const { stages } = tableau;
    const increment = (j: number): void => space.increment(j, first + j, null, floor);
    rounds.mix(tableau.toEigenbasis, first, spare);
    for (let j = 0; j < stages; j += 2) {
      const [a, b, upper, lower] = [spare + j, spare + j + 1, first + j, first + j + 1];
      if (j + 1 === stages) {
        space.combine(upper, 1, a);
        increment(j);
        space.combine(a, 1, a, 1, upper);
        break;
      }
      space.combine(upper, 1, a, I, b);
      space.combine(lower, 1, a, MINUS_I, b);
      increment(j);
      increment(j + 1);
      space.combine(a, 2, a, 1, upper);
      space.combine(a, 1, a, 1, lower);
      space.combine(b, -2, b, I, upper);
      space.combine(b, 1, b, MINUS_I, lower);
    }
    rounds.mix(tableau.fromEigenbasis, spare, first);
  }

  /** Turns Sr in `delta` into δ. Both `goal` and the result, which is about δ's error, are relative to δ. */
  private addRounds(delta: number, spare: number, ratio: number, goal: number): number {
    const { rounds, tableau, vectors } = this;
    const { space } = rounds;
    const [{ nonlinearity }] = space.problem.fields;
    const noise = Number.EPSILON * tableau.condition;
    // Rounding calls for a large move, and the curvature of N for a small one.
    const move = dependsOn(parts(nonlinearity), "s") ? Math.sqrt(noise) : 1;
    const [sigma, moved] = [move / ratio, rounds.values + 1];
    const [last, before] = [moved + tableau.stages - 1, spare];
    const push = (): void => this.forEachStage((i) => space.combine(moved + i, 1, moved + i, sigma, delta + i));
    vectors.change("fromLegendre", vectors.first.values + 1, moved, tableau.stages);
    push();
    let left = 1;
    for (let round = 0; round < MOST_ROUNDS && left > Math.max(goal, noise / move); round++) {
      space.combine(before, 1, last);
      rounds.round("direct");
      push();
      space.combine(before, 1, before, -1, last);
      const change = space.norm(before) / (move * space.norm(last));
      const isStalled = round > 3 && change > 0.9 * left && change < 1e3 * (noise / move);
      left = change;
      if (isStalled) break;
    }
    vectors.change("fromLegendre", vectors.first.values + 1, spare, tableau.stages);
    this.forEachStage((i) => space.combine(delta + i, 1 / sigma, moved + i, -1 / sigma, spare + i));
    return Math.max(left, noise / move);
  }

  /**
   * Replaces r, in the high parts of the rates, by δ. Returns its size and the error that it leaves, which like `goal` are
   * relative to `size`.
   */
  find(floor: number, size: number, goal: number): { change: number; left: number } {
    const { vectors, rounds, tableau } = this;
    const { rates, lowRates } = vectors.first;
    vectors.change("fromLegendre", rates, lowRates, tableau.stages);
    const rounding = (Number.EPSILON * tableau.condition * this.norm(lowRates)) / size;
    this.solve(lowRates, rates, floor);
    const change = this.norm(lowRates) / size;
    const isWorthIt = rounds.space.hasRate && change > goal;
    const share = isWorthIt ? this.addRounds(lowRates, rates, change, Math.max(goal, rounding) / change) : 0;
    vectors.change("toLegendre", lowRates, rates, tableau.stages);
    // Where u is smaller than the move, as in a tail, an f such as log s has quite another slope.
    const isPolynomial = parts(rounds.space.problem.fields[0].nonlinearity).every(powersOfDensity);
    return { change, left: rounding + (isPolynomial ? share : 1) * change };
  }
}
