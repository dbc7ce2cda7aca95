/** The rounds of assembly/stages/collocation.ts on one mesh, and their iteration to the stages of a step. */
import { Exterior, Vector } from "../../assembly/abi.ts";
import { type Discretisation, SCRATCH } from "../discrete/discretisation.ts";
import { Struct } from "../kernel/struct.ts";
import type { ComplexNumber } from "../problem/expression/real.ts";
import type { CollocationTableau } from "./collocation-tableau.ts";
import type { Batch } from "./method.ts";

/** Between steps the polynomial's coefficients lie over the predictors, but clear of the scratch vectors. */
const PREDICTORS = Vector.FirstSpare;
export const COEFFICIENTS = Vector.FirstSpare + SCRATCH.length;

/** The numbers in an `Exterior`. */
const EXTERIOR = 2 * Exterior.Size;

export interface Iteration {
  converged: boolean;
  mass: number;
  contraction: number;
}

/** Of a step's result, relative to its norm. */
export interface Goal {
  error: number;
  /** The error must also be within this share of the step's motion, which is the first round's change if it is not known. */
  ofMotion?: number;
  motion?: number;
  /** Whether to go on while there is any hope, since the step cannot be shortened. */
  insists: boolean;
}

const ROUNDS = { patient: 200, impatient: 30 };
const FEW_ROUNDS = 8;
const CORRECTION_NOISE = 64 * Number.EPSILON;

/** A matrix that is rewritten from time to time, acting across blocks or across vectors. */
class Mixer {
  readonly shape: Struct<"Transform">;
  private readonly matrix: number;
  private readonly space: Discretisation;

  constructor(space: Discretisation, size: number, inStride: number, outStride: number, adds = false) {
    const { workspace } = space.scheme;
    this.space = space;
    this.matrix = workspace.reserve(8 * size * size);
    this.shape = new Struct(workspace, "Transform", {
      matrix: this.matrix,
      inStride,
      outStride,
      inStep: 32,
      outStep: 32,
      adds,
    });
  }

  set(entries: ArrayLike<number>, rows: number, factor = 1): this {
    const { numbers } = this.space.scheme.workspace;
    for (let n = 0; n < entries.length; n++) numbers[this.matrix / 8 + n] = factor * entries[n];
    this.shape.set({ rows, columns: entries.length / rows });
    return this;
  }
}

export class Rounds {
  readonly space: Discretisation;
  /** The vector that holds a copy of u; the stages follow it. */
  readonly values: number;
  private readonly round: Struct<"CollocationRound">;
  private readonly mixers: Record<"integration" | "forcing" | "to" | "from" | "vectors", Mixer>;
  private readonly lists: Record<"times" | "endWeights", number>;
  /** For each field. */
  private readonly exteriors: number[];
  private times: readonly number[] = [];
  /** Of the last round's result. */
  private mass = 0;
  tableau!: CollocationTableau;
  /** σ, and ν = ω + σ; see assembly/stages/collocation.ts. */
  shift = 0;
  private nu = 0;
  /** τ′ = τ/(1 − iντ) for each system. */
  private taus: ComplexNumber[] = [];

  constructor(space: Discretisation, mostStages: number) {
    const { workspace, stageBlockBytes: block } = space.scheme;
    const { vectorBytes } = space.layout;
    this.space = space;
    this.values = COEFFICIENTS + mostStages + 1;
    this.mixers = {
      integration: new Mixer(space, mostStages, block, block, true),
      forcing: new Mixer(space, mostStages, block, block),
      to: new Mixer(space, mostStages, block, block),
      from: new Mixer(space, mostStages, block, vectorBytes),
      vectors: new Mixer(space, mostStages + 1, vectorBytes, vectorBytes),
    };
    this.lists = {
      times: workspace.reserve(8 * mostStages),
      endWeights: workspace.reserve(8 * mostStages),
    };
    this.exteriors = space.fields.map(() => workspace.zeros(8 * EXTERIOR * mostStages));
    this.round = new Struct(workspace, "CollocationRound", this.lists).set({
      values: this.values + 1,
      predictors: PREDICTORS,
      integration: this.mixers.integration.shape,
      forcingToEigenbasis: this.mixers.forcing.shape,
      toEigenbasis: this.mixers.to.shape,
      fromEigenbasis: this.mixers.from.shape,
    });
  }

  /** For steps in a frame that turns at the frequency ω, with the shift σ. */
  factor(tableau: CollocationTableau, dt: number, frequency: number, shift: number): boolean {
    const { stages } = tableau;
    const nu = frequency + shift;
    this.tableau = tableau;
    this.shift = shift;
    this.nu = nu;
    this.round.set({ stages, frequency, shift });
    this.mixers.integration.set(tableau.a, stages, dt);
    this.mixers.forcing.set(tableau.forcingToEigenbasis, stages, dt);
    this.mixers.to.set(tableau.toEigenbasis, stages);
    this.mixers.from.set(tableau.fromEigenbasis, stages);
    this.write(this.lists.endWeights, tableau.endWeights);
    this.taus = tableau.eigenvalues.map((lambda) => {
      const [re, im] = [lambda.re * dt, lambda.im * dt];
      const square = (1 + nu * im) ** 2 + (nu * re) ** 2;
      return { re: re / square, im: (im + nu * (re * re + im * im)) / square };
    });
    return this.space.factor(this.taus);
  }

  /** v ← τL(I − τL)⁻¹v: what the solve of system j adds to v, with these data on the walls. It may use the last scratch vector. */
  increment(j: number, vector: number, walls: number | number[] | null, floor: number): void {
    const { space, nu } = this;
    const copy = SCRATCH[2];
    if (nu) space.combine(copy, 1, vector);
    space.increment(j, vector, walls, floor);
    if (!nu) return;
    const turn = { re: -nu * this.taus[j].im, im: nu * this.taus[j].re };
    space.combine(vector, { re: 1 + turn.re, im: turn.im }, vector, turn, copy);
  }

  private write(address: number, numbers: ArrayLike<number>): void {
    this.space.scheme.workspace.numbers.set(numbers, address / 8);
  }

  /** Applies a matrix to consecutive vectors. */
  mix(matrix: ArrayLike<number>, rows: number, source: number, target: number): void {
    const { address } = this.mixers.vectors.set(matrix, rows).shape;
    for (const { scheme } of this.space.fields) scheme.run("mix", address, source, target);
  }

  /** Of the stages of the next step. An L that varies is factored as it is in their middle. */
  setTimes(times: readonly number[]): void {
    this.times = times;
    this.write(this.lists.times, times);
    this.space.freezeAt(times[times.length >> 1]);
    for (const [n, { input }] of this.space.fields.entries())
      if (input.terms.wallsAt) this.write(this.exteriors[n], this.inEigenbasis(times.map(input.terms.wallsAt)));
  }

  /** For each system, its row of T⁻¹ times the walls' data at the stages. */
  private inEigenbasis(data: readonly number[][]): number[] {
    const { stages, toEigenbasis } = this.tableau;
    const mixed = (row: number, part: number): number =>
      row < stages ? data.reduce((sum, at, i) => sum + toEigenbasis[row * stages + i] * at[part], 0) : 0;
    return Array.from({ length: stages * EXTERIOR }, (_, n) => {
      const [system, part] = [Math.floor(n / EXTERIOR), n % EXTERIOR];
      return mixed(system & ~1, part) + ((system + part) % 2 ? 1 : -1) * mixed(system | 1, part ^ 1);
    });
  }

  /** Returns by how much the round moved the step's result, relatively. */
  private turn(batch: Batch, isFirst: boolean, isCorrection: boolean): number {
    const { round, space } = this;
    const { scales } = space.compiled;
    for (const [i, time] of this.times.entries()) space.applyGiven(PREDICTORS + i, this.values + 1 + i, time);
    round.set({ floor: batch.floor, isFirst, isCorrection });
    this.mixers.from.shape.set({ adds: isCorrection });
    const [masses, changes]: number[][] = [[], []];
    for (const [n, { index, scheme, layout }] of space.fields.entries()) {
      scheme.run("collocate", round.set({ systems: layout.systemList, exteriors: this.exteriors[n] }).address);
      [masses[index], changes[index]] = [round.get("mass"), round.get("change")];
    }
    scales.consider((field) => masses[field]);
    this.mass = masses.reduce((sum, mass) => sum + mass);
    const change = changes.reduce((sum, own, field) => sum + scales.weights[field] * own, 0);
    return change === 0 ? 0 : Math.sqrt(change / Math.max(this.mass, batch.leastMass));
  }

  /** The relative rounding error of a direct round. */
  get noise(): number {
    return 8 * Number.EPSILON * this.tableau.condition;
  }

  /** By how much a single round moves a guess of the stages, relatively, and free of that noise. */
  once(batch: Batch): number {
    return this.turn(batch, true, true);
  }

  /** From a guess of the stages. Direct rounds go as far as their rounding allows, and corrections from there. */
  iterate(batch: Batch, goal: Goal): Iteration {
    const { noise } = this;
    // A solve that rounds more than that only approximates the inverse, so even a linear problem must iterate on its residual.
    const isRough = this.space.solveRounding(batch.dt) > Math.max(goal.error, noise);
    const hasRate = this.space.hasRate || isRough;
    let [previous, lastRatio, contraction, corrections] = [Infinity, 1, hasRate ? 1 : 0, isRough ? 2 : 0];
    let [firstChange, clearOfNoise] = [0, 0];
    const result = (converged: boolean): Iteration => ({ converged, mass: this.mass, contraction });
    for (let count = 1; count <= ROUNDS[goal.insists ? "patient" : "impatient"]; count++) {
      const change = this.turn(batch, count === 1, corrections > 0);
      if (!(change < Infinity && this.mass < Infinity)) break;
      firstChange ||= change;
      const ofMotion = goal.ofMotion ? goal.ofMotion * (goal.motion ?? firstChange) : Infinity;
      const error = Math.min(goal.error, Math.max(ofMotion, 2 * noise));
      const ratio = change / previous;
      const rounding = corrections ? CORRECTION_NOISE : noise;
      if (hasRate && count > 1 && change > 0 && corrections !== 1) {
        // The first round removes all error of the linear part, and any round may be lucky.
        contraction = Math.max(ratio, Math.sqrt(ratio * lastRatio));
        lastRatio = ratio;
        if (change > rounding) clearOfNoise = contraction;
      }
      const left = change * (contraction < 0.75 ? contraction / (1 - contraction) : count > 1 ? 3 : 1);
      const isRounding = change < (goal.insists ? 1e3 * noise : rounding) && ratio >= 1 && corrections !== 1;
      if (corrections ? left <= error || isRounding : left + noise <= error || change === 0) {
        // The first rounds contract the least, and a few cost little.
        contraction = clearOfNoise * Math.min(1, count / FEW_ROUNDS);
        return result(true);
      }
      if (corrections || isRounding || left < noise || (error < noise && left < 10 * noise)) corrections++;
      else if (!goal.insists && count > 3 && contraction > 0.9 && (change > firstChange || count > FEW_ROUNDS)) break;
      previous = change;
    }
    return result(false);
  }
}
