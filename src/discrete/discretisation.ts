/** A compiled problem on one mesh. Making another for the same problem reuses its memory, and so ends it. */
import { ExplicitKind, Vector } from "../../assembly/abi.ts";
import { Layout } from "../kernel/layout.ts";
import type { Scheme } from "../kernel/scheme.ts";
import { Struct } from "../kernel/struct.ts";
import { isZero } from "../problem/expression/complex.ts";
import type { ComplexNumber } from "../problem/expression/real.ts";
import type { Problem } from "../problem/problem.ts";
import { EdgeFluxes } from "../space/flux.ts";
import type { Mesh } from "../space/mesh.ts";
import { Solution } from "../space/solution.ts";
import type { Compiled } from "./compile.ts";
import { integratePotential } from "./potential.ts";

/** Between steps, these vectors are free for other work. */
export const SCRATCH = [Vector.FirstSpare, Vector.FirstSpare + 1, Vector.FirstSpare + 2] as const;

/** The energy is `quadratic` − `nonlinear`. */
export interface Integrals {
  mass: number;
  /** −Re⟨u, (dA − V)u⟩, with the steady part of V. */
  quadratic: number;
  /** ∫F(|u|²), less the varying potential's energy. */
  nonlinear: number;
}

export function energyOf({ quadratic, nonlinear }: Integrals): number {
  return quadratic - nonlinear;
}

/** What a change of energy is measured against; the energy itself may be near zero. */
export function energyScale({ quadratic, nonlinear }: Integrals): number {
  return Math.abs(quadratic) + Math.abs(nonlinear);
}

/** What the mesh fails to hold of a vector; see assembly/measures/resolution.ts. */
export interface Loss {
  /** An L2 norm. */
  norm: number;
  /** The same with each cell's part divided by its width. */
  slope: number;
  /** The L2 norm of the highest Legendre mode. */
  lastMode: number;
}

export class Discretisation {
  readonly compiled: Compiled;
  readonly problem: Problem;
  readonly scheme: Scheme;
  readonly mesh: Mesh;
  readonly layout: Layout;
  private readonly mobility: number;
  private readonly resolution: Struct<"Resolution">;

  constructor(compiled: Compiled, mesh: Mesh, fluxes = new EdgeFluxes(compiled.problem, mesh)) {
    const { problem, scheme } = compiled;
    const { workspace } = scheme;
    const { dispersion, degree, schedule } = problem;
    const hasPotential = !isZero(problem.potential.steady);
    this.compiled = compiled;
    this.problem = problem;
    this.scheme = scheme;
    this.mesh = mesh;
    workspace.top = compiled.meshAddress;
    this.layout = new Layout(scheme, mesh, fluxes, hasPotential, compiled.needs);
    const isFitted = mesh.cells < (problem.aim?.maxCells ?? 0);
    if (hasPotential) integratePotential(workspace, problem, scheme.modes, mesh, this.layout.potential, isFitted);
    // A jump at an edge spreads over a cell in the time h²/(|d| k⁴).
    this.mobility =
      Math.hypot(dispersion.re, dispersion.im) * Math.abs(schedule.end - schedule.start) * (degree + 1) ** 4;
    this.resolution = new Struct(workspace, "Resolution");
  }

  /** ‖vector‖ */
  norm(vector: number): number {
    return Math.sqrt(this.product(vector, vector));
  }

  /** Factors I − τL for each τ. Returns whether all of them could be. */
  factor(taus: readonly ComplexNumber[]): boolean {
    const { systems, systemList } = this.layout;
    for (const [n, { re, im }] of taus.entries()) systems[n].set({ tauRe: re, tauIm: im });
    this.scheme.run("factor", systemList, taus.length);
    return taus.every((_, n) => systems[n].get("isRegular"));
  }

  /** Re ∫ā b */
  product(a: number, b: number): number {
    return this.scheme.run("product", a, b, 0);
  }

  /** Im ∫ā b */
  crossProduct(a: number, b: number): number {
    return this.scheme.run("product", a, b, 1);
  }

  /** target = α a + β b */
  combine(target: number, alpha: number | ComplexNumber, a: number, beta: number | ComplexNumber = 0, b = a): void {
    const first = typeof alpha === "number" ? { re: alpha, im: 0 } : alpha;
    const second = typeof beta === "number" ? { re: beta, im: 0 } : beta;
    this.scheme.run("combine", target, a, first.re, first.im, b, second.re, second.im);
  }

  /** target = L source */
  applyOperator(target: number, source: number, time: number): void {
    this.scheme.run("applyOperator", target, source, time);
  }

  /** target = E(source), the terms outside L without their factor i. */
  applyExplicit(target: number, source: number, time: number): void {
    if (this.compiled.terms.kind === ExplicitKind.None) this.combine(target, 0, source);
    else this.scheme.run("applyExplicit", target, source, time);
  }

  /** ‖E(u)‖/‖u‖: how fast the terms outside L turn or change the solution. */
  explicitRate(time: number): number {
    this.applyExplicit(SCRATCH[0], Vector.Current, time);
    return this.norm(SCRATCH[0]) / this.norm(Vector.Current) || 0;
  }

  nonlinearEnergy(vector: number, time: number): number {
    return this.scheme.run("integrate", vector, time);
  }

  integrals(time: number): Integrals {
    this.applyOperator(SCRATCH[0], Vector.Current, time);
    return {
      mass: this.product(Vector.Current, Vector.Current),
      quadratic: -this.crossProduct(Vector.Current, SCRATCH[0]),
      nonlinear: this.nonlinearEnergy(Vector.Current, time),
    };
  }

  /** The largest |u|². */
  peak(): number {
    return this.scheme.runAlone("largestDensity", Vector.Current);
  }

  /** Without a time, the vector is one that should vanish at the walls. `visit` gets each cell's squared loss.
   * Jumps at the edges count as if the run were `patience` times shorter. */
  loss(vector: number, time: number | null, visit?: (losses: Float64Array) => void, patience = 1): Loss {
    const { workspace } = this.scheme;
    return workspace.temporarily(() => {
      const losses = visit ? workspace.reserve(8 * this.mesh.cells) : 0;
      const job = this.resolution.set({
        vector,
        time: time ?? 0,
        meetsData: time !== null,
        losses,
        mobility: this.mobility / patience,
      });
      this.scheme.run("measureResolution", job.address);
      visit?.(workspace.slice(losses, this.mesh.cells));
      const [norm, slope, lastMode] = [job.get("squaredLoss"), job.get("squaredSlope"), job.get("squaredLastMode")].map(
        Math.sqrt,
      );
      return { norm, slope, lastMode };
    });
  }

  /** The cell with the largest part in the last `loss`. */
  worstCell(): number {
    const ranges = this.scheme.ranges.slice(0, this.scheme.active);
    return ranges.reduce((a, b) => (b.get("worstLoss") > a.get("worstLoss") ? b : a)).get("worstCell");
  }

  /** Vector.Current and Vector.Next trade places. */
  swap(): void {
    this.scheme.currentSlot ^= 1;
  }

  solution(time: number, vector: number = Vector.Current): Solution {
    return new Solution(time, this.mesh.edges.slice(), this.layout.read(vector, this.scheme.modes.toLegendre));
  }

  /** From Legendre coefficients. */
  setSolution(coefficients: Float64Array): void {
    this.layout.write(Vector.Current, coefficients, this.scheme.modes.fromLegendre);
  }
}
