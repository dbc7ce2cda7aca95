/** The stages of one step in extended precision: Y = u + Δt A F(Y), with the tableau to all its digits. */
import { Vector } from "../../assembly/abi.ts";
import type { CollocationName } from "../problem/input.ts";
import type { Rounds } from "../steps/rounds.ts";
import { collocationTableau, exactTableau } from "../time/collocation-tableau.ts";
import type { Clock } from "./clock.ts";
import * as Z from "./complex.ts";
import { Corrections } from "./corrections.ts";
import { valueAt } from "./expressions.ts";
import type { Grid } from "./grid.ts";
import type { Residual } from "./residual.ts";
import type { Routine } from "./routine.ts";
import type { StageVectors } from "./stage-vectors.ts";
import { Scalars } from "./tables.ts";
import * as V from "./values.ts";
import * as W from "./wide.ts";

export interface StageParts {
  grid: Grid;
  vectors: StageVectors;
  residual: Residual;
  rounds: Rounds;
  clock: Clock;
}

interface Goal {
  error: number;
  /** Whether to go on while there is any hope, since the step cannot be shortened. */
  insists: boolean;
}

interface Refinement {
  converged: boolean;
  contraction: number;
}

const MOST_RESIDUALS = { patient: 200, impatient: 24 };
/** Times the root of the number of cells: a smaller correction that shrinks no further is rounding. */
const ROUNDING = 1e-29;

export class Stages {
  private readonly parts: StageParts;
  private readonly nodes: W.Wide[];
  private readonly toLegendre: W.Wide[][];
  private readonly corrections: Corrections;
  private readonly dt: Scalars;
  private readonly routines: Record<"misfit" | "correct" | "analyse" | "finish", Routine>;
  /** Of the step's start and its stages. */
  private times: W.Wide[] = [];

  constructor(name: CollocationName, count: number, parts: StageParts) {
    const { grid, vectors, rounds } = parts;
    const { first } = vectors;
    const exact = exactTableau(name, count);
    this.parts = parts;
    this.nodes = exact.nodes.map(W.fromFixed);
    this.toLegendre = exact.toLegendre.map((row) => row.map(W.fromFixed));
    this.corrections = new Corrections(vectors, rounds, collocationTableau(name, count));
    this.dt = new Scalars(grid.workspace, 1);

    const [values, rates, doubles] = [
      vectors.byVector(first.values, first.lowValues),
      vectors.byVector(first.rates, first.lowRates),
      vectors.byVector(first.rates),
    ].map((place) => grid.view(place));
    const [u, y, f] = [values.at(0), this.nodes.map((_, i) => values.at(i + 1)), this.nodes.map((_, i) => rates.at(i))];
    const rises = y.map((stage) => V.sub(stage, u));
    const integrals = exact.a.map((row) => V.dot(row.map(W.fromFixed), f));
    const end = name === "radau" ? y[count - 1] : V.add(u, V.dot(exact.endWeights.map(W.fromFixed), rises));
    this.routines = {
      misfit: grid.routine(doubles.assign(rises.map((rise, i) => V.sub(V.mul(this.dt.at(0), integrals[i]), rise)))),
      correct: grid.routine(y.map((stage, i) => [stage, V.add(stage, doubles.at(i))])),
      analyse: grid.routine(
        doubles.assign(this.toLegendre.map((row, m) => V.add(m ? 0 : u, V.dot(row.slice(1), rises)))),
      ),
      finish: grid.routine([[u, end]]),
    };
  }

  private run(name: keyof Stages["routines"]): void {
    this.routines[name].run(this.parts.vectors.length);
  }

  /** From the stages in doubles. The goal is relative to `size`. */
  refine(floor: number, [start, end]: W.Wide[], size: number, { error, insists }: Goal): Refinement {
    const { grid, vectors, residual, rounds, clock } = this.parts;
    const { first } = vectors;
    const dt = W.minus(end, start);
    this.times = [start, ...clock.stages(start, dt, this.nodes)];
    this.dt.set([dt]);
    vectors.change("toLegendre", rounds.values + 1, first.values + 1, this.nodes.length);
    for (const i of this.nodes.keys()) vectors.clear(first.lowValues + 1 + i);

    let [previous, promised, contraction] = [Infinity, Infinity, 0];
    for (let count = 0; count < MOST_RESIDUALS[insists ? "patient" : "impatient"]; count++) {
      for (const i of this.nodes.keys())
        residual(vectors.value(i + 1), this.times[i + 1], vectors.byCell(first.rates + i, first.lowRates + i));
      this.run("misfit");
      const { change, left } = this.corrections.find(floor, size, error);
      if (!(change < 1)) break;
      this.run("correct");
      const ratio = change / previous;
      const isRounding = change < ROUNDING * Math.sqrt(grid.mesh.cells) && ratio > 0.5;
      if (change <= error || isRounding || (left <= error && change <= 10 * promised))
        return { converged: true, contraction };
      [previous, promised, contraction] = [change, left, ratio];
    }
    return { converged: false, contraction };
  }

  /** Leaves the Legendre coefficients of the step's polynomial in time where the rounds look for them. Returns their norms. */
  analyse(): number[] {
    const { vectors, rounds } = this.parts;
    this.run("analyse");
    vectors.change("fromLegendre", vectors.first.rates, Vector.Coefficients, this.times.length);
    return this.times.map((_, m) => rounds.space.norm(Vector.Coefficients + m));
  }

  /** The last Legendre coefficient of the walls' data, as an `Exterior`. */
  lastOfWalls(): number[] | null {
    const weights = this.toLegendre[this.nodes.length];
    const exterior = this.parts.grid.exact.boundary.walls.flatMap(({ kind, data }) => {
      const values = this.times.map((t) => valueAt(data, { t }));
      const last = Z.combination(values, (i) => weights[i]);
      return kind === "dirichlet" ? [last, Z.ZERO] : [Z.ZERO, last];
    });
    return exterior.length ? exterior.flat().map((part) => (part as W.Wide).value) : null;
  }

  /** Moves u to the step's end. */
  finish(): void {
    this.run("finish");
  }
}
