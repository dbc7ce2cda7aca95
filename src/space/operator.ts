/**
 * The operator L = i(dA − V), cut into what happens inside a cell and what happens at an edge; see docs/method.md.
 *
 * The data at an edge are g = (a weighted mean of u_x, [u], [u_x]). The unknowns are x = Φg = (ũ, [u], b), in which
 * u^± − û = (real weight)·[u] + b. Where α is real and β₂ = 0, b vanishes, and two of each are enough.
 */
import { PORTS } from "../../assembly/abi.ts";
import type { WallKind } from "../problem/input.ts";
import type { TwoPort } from "./elimination.ts";
import type { EdgeFluxes, Flux } from "./flux.ts";
import { type Quadrature, transformEach } from "./legendre.ts";
import { Matrix } from "./matrix.ts";
import type { Mesh } from "./mesh.ts";
import { type Modes, modeValues } from "./modes.ts";

/** What an edge asks of the cell on one side: its share of the mean slope, and the weight of [u] in its u − û. */
interface Side {
  slope: number;
  jump: number;
}

/** A cell's part in K = scale·L·Y, Y = P + τLY, as the kernels want it. */
export interface CellFactors {
  /** In the layout of a cell table. */
  table: number[];
  port: TwoPort;
  /** The sum of the four parts of `port`, formed without their cancellation. */
  steadyResponse(): Matrix;
}

export interface OperatorParts {
  mesh: Mesh;
  modes: Modes;
  fluxes: EdgeFluxes;
  dispersion: number;
  walls: readonly [WallKind, WallKind] | null;
  rule: Quadrature;
  /** The steady part of V at the rule's points, as [cell][point][re, im]. */
  potential: Float64Array | null;
}

const REMEMBERED_CELLS = 1024;

function unknownsPerEdge(fluxes: EdgeFluxes): 2 | 3 {
  const isNarrow = ({ alpha1, alpha2, beta2 }: Flux): boolean => !(alpha1.im || alpha2.im || beta2.re || beta2.im);
  return fluxes.distinct.every(isNarrow) ? 2 : 3;
}

function integratePotential({ mesh, modes, rule, potential }: OperatorParts): Float64Array {
  if (!potential) return new Float64Array(0);
  const values = rule.nodes.map((xi) => modeValues(modes, xi));
  const products = modes.mass.flatMap((_, m) =>
    modes.mass.slice(0, m + 1).flatMap((_, l) => values.map((at, q) => (rule.weights[q] * at[m] * at[l]) / 2)),
  );
  const perCell = modes.count * (modes.count + 1);
  const integrals = new Float64Array(perCell * mesh.cells);
  transformEach(Float64Array.from(products), rule.nodes.length, potential, integrals, mesh.cells);
  return integrals.map((mean, n) => mean * mesh.width(Math.floor(n / perCell)));
}

export class Operator {
  readonly parts: OperatorParts;
  readonly width: 2 | 3;
  /** Whether all cells and edges are alike, which makes the matrix block circulant. */
  readonly circulant: boolean;
  /** ∫Vφφ on each cell, which no step changes: lower triangles by rows, as (re, im). */
  private readonly potentialIntegrals: Float64Array;

  constructor(parts: OperatorParts) {
    this.parts = parts;
    this.width = unknownsPerEdge(parts.fluxes);
    this.circulant = parts.mesh.uniform && !parts.walls && !parts.potential;
    this.potentialIntegrals = integratePotential(parts);
  }

  private wallAt(edge: number): WallKind | undefined {
    const { walls, mesh } = this.parts;
    return edge === 0 ? walls?.[0] : edge === mesh.cells ? walls?.[1] : undefined;
  }

  /** Φ. At a wall the datum stands in for the missing side. Dirichlet: û = datum, ũ = u_x + σ[u]. Neumann: ũ = datum, û = u. */
  flux(edge: number): Matrix {
    const { mesh, modes, fluxes } = this.parts;
    const wall = this.wallAt(edge);
    const { alpha1, alpha2, beta1, beta2 } = fluxes.at(edge);
    const held = Number(wall === "dirichlet");
    // biome-ignore format: one matrix a line
    const entries = wall
      ? [[1, (held * modes.count ** 2) / mesh.widthAtEdge(edge, false), 0], [0, held, 0], [0, 0, 0]]
      : [[1, beta1, { re: 0, im: alpha1.im }], [0, 1, 0], [0, { re: 0, im: -alpha2.im }, { re: -beta2.re, im: -beta2.im }]];
    return Matrix.of(entries, this.width, this.width);
  }

  /** `sign` is +1 for the cell after the edge, and −1 for the one before. */
  private side(edge: number, sign: number): Side {
    const wall = this.wallAt(edge);
    if (wall) return wall === "dirichlet" ? { slope: 1, jump: sign } : { slope: 0, jump: 0 };
    const { alpha1, alpha2 } = this.parts.fluxes.at(edge);
    return { slope: 0.5 + sign * alpha1.re, jump: 0.5 * sign - alpha2.re };
  }

  /** An implicit stage has scale = τ. With τ = 0 and scale = 1 the same tables apply L. */
  cellFactory(tau: number, scale: number): (index: number) => CellFactors {
    const { mesh, potential } = this.parts;
    const known = new Map<number, CellFactors>();
    return (index) => {
      // Away from walls, the cells of a uniform mesh are alike. Periodic elimination visits the first cells twice.
      const isTypical = mesh.uniform && !potential && index > 0 && index < mesh.cells - 1;
      const key = isTypical ? 1 : index;
      const factors = known.get(key) ?? this.cell(index, tau, scale);
      if (isTypical || index < REMEMBERED_CELLS) known.set(key, factors);
      return factors;
    };
  }

  private cell(index: number, tau: number, scale: number): CellFactors {
    const left = this.side(index, 1);
    const right = this.side(index + 1, -1);
    const table = [left.slope, right.slope, left.jump, right.jump];
    const response = this.parts.potential
      ? this.dense(index, tau, scale, table)
      : this.diagonal(index, tau, scale, table);

    // How the unknowns at each end drive the ports, and how the traces enter the data there. Ports and traces go in
    // the order even value, even slope, odd value, odd slope.
    const { width } = this;
    // biome-ignore format: one matrix a line
    const [fromLeft, fromRight, toLeft, toRight] = [
      Matrix.of([[-1, 0, 0], [0, left.jump, 1], [1, 0, 0], [0, -left.jump, -1]], PORTS, width),
      Matrix.of([[1, 0, 0], [0, right.jump, 1], [1, 0, 0], [0, right.jump, 1]], PORTS, width),
      Matrix.of([[0, -left.slope, 0, left.slope], [1, 0, -1, 0], [0, -1, 0, 1]], width, PORTS),
      Matrix.of([[0, right.slope, 0, right.slope], [-1, 0, -1, 0], [0, -1, 0, -1]], width, PORTS),
    ];
    const [byLeft, byRight] = [response.times(fromLeft), response.times(fromRight)];
    const port = {
      leftFromLeft: toLeft.times(byLeft),
      leftFromRight: toLeft.times(byRight),
      rightFromLeft: toRight.times(byLeft),
      rightFromRight: toRight.times(byRight),
    };
    return { table, port, steadyResponse: () => toLeft.plus(toRight).times(response).times(fromLeft.plus(fromRight)) };
  }

  /** Appends each mode's factors to the table, and returns the traces' response to the ports. */
  private diagonal(index: number, tau: number, scale: number, table: number[]): Matrix {
    const { mesh, modes, dispersion } = this.parts;
    const h = mesh.width(index);
    const response = new Matrix(PORTS, PORTS);
    for (let m = 0; m < modes.count; m++) {
      const [mass, stiffness, slope] = [modes.mass[m] * h, modes.stiffness[m] / h, modes.slope[m] / h];
      // damping = 1/(1 + iτdλ), and gain = id·damping/mass.
      const rate = (tau * dispersion * stiffness) / mass;
      const [dampingRe, dampingIm] = [1 / (1 + rate * rate), -1 / (rate + 1 / rate)];
      const [gainRe, gainIm] = [(-dispersion * dampingIm) / mass, (dispersion * dampingRe) / mass];
      table.push(slope, stiffness, scale * gainRe, scale * gainIm, dampingRe, dampingIm);
      const first = 2 * (m % 2);
      for (let r = 0; r < 2; r++) {
        for (let c = 0; c < 2; c++) {
          const weight = tau * (r ? slope : 1) * (c ? slope : 1);
          response.addAt(first + r, first + c, weight * gainRe, weight * gainIm);
        }
      }
    }
    return response;
  }

  /** As `diagonal`, from (M + iτT) K = i·scale·(dB·ports − TP), where T = d·stiffness + ∫Vφφ and B holds the traces. */
  private dense(index: number, tau: number, scale: number, table: number[]): Matrix {
    const { mesh, modes, dispersion } = this.parts;
    const integrals = this.potentialIntegrals;
    const h = mesh.width(index);
    const mass = new Matrix(modes.count, modes.count);
    const energy = new Matrix(modes.count, modes.count);
    const ends = new Matrix(modes.count, PORTS);
    for (let m = 0; m < modes.count; m++) {
      mass.addAt(m, m, modes.mass[m] * h, 0);
      energy.addAt(m, m, (dispersion * modes.stiffness[m]) / h, 0);
      ends.addAt(m, 2 * (m % 2), 1, 0);
      ends.addAt(m, 2 * (m % 2) + 1, modes.slope[m] / h, 0);
    }
    for (let m = 0, at = index * modes.count * (modes.count + 1); m < modes.count; m++) {
      for (let l = 0; l <= m; l++, at += 2) {
        energy.addAt(m, l, integrals[at], integrals[at + 1]);
        if (l < m) energy.addAt(l, m, integrals[at], integrals[at + 1]);
      }
    }

    // M + iτT is symmetric, so the traces of (M + iτT)⁻¹MP come from the same solve as the lifts.
    const [own, lifts] = mass.plus(energy.scaled(0, tau)).solveAll([energy, ends]);
    for (const { data } of [lifts.transposed().times(mass), own.scaled(0, -scale), lifts.scaled(0, dispersion * scale)])
      table.push(...data);
    return ends
      .transposed()
      .times(lifts)
      .scaled(0, dispersion * tau);
  }
}
