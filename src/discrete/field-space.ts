/** One input on one mesh: its vectors, its operator, and that operator's factors. */
import { PlacedBlocks } from "../kernel/blocks.ts";
import { Layout, type Needs } from "../kernel/layout.ts";
import type { Scheme } from "../kernel/scheme.ts";
import { Blocks } from "../operator/blocks.ts";
import { isZero } from "../problem/expression/complex.ts";
import type { ComplexNumber } from "../problem/expression/real.ts";
import { scalingAt } from "../problem/open-end.ts";
import { PENALTY_FLUX, type Problem } from "../problem/problem.ts";
import { EdgeFluxes } from "../space/flux.ts";
import type { Mesh } from "../space/mesh.ts";
import { Solution } from "../space/solution.ts";
import type { Compiled } from "./compile.ts";
import type { Input } from "./inputs.ts";
import { integrateProducts, momentsOn, placeGram } from "./products.ts";
import { type BlocksAt, VaryingOperator } from "./varying-operator.ts";

/** What an input asks for beside the time method's vectors: a field that is stepped by vectors needs three more. */
export function needsOf({ role, variation }: Input, ofMethod: Needs, byVectors: boolean): Needs {
  if (role === "field") return byVectors ? { ...ofMethod, vectors: ofMethod.vectors + 3 } : ofMethod;
  const systems = role !== "follower" ? 0 : variation ? ofMethod.instants : 1;
  return { ...ofMethod, vectors: role === "follower" ? 1 : 2, systems, stageBlocks: 0, hasShifts: false };
}

/** What the systems of a field are factored for. */
export interface Systems {
  taus: readonly ComplexNumber[];
  /** ω of the frame. */
  frequency: number;
  /** The largest remainder of the potential that may be dropped, and that may be iterated; see assembly/solve/potential.ts. */
  negligible: number;
  mostIterated: number;
}

/** A follower is solved for at once, so it takes the penalty flux, which always allows that. */
function fluxesOf(problem: Problem, { role, plan }: Input, mesh: Mesh): EdgeFluxes {
  const { flux, penaltyWidth } = role === "field" ? problem : PENALTY_FLUX;
  return new EdgeFluxes({ problem: { flux, penaltyWidth, degree: problem.degree }, boundary: plan.boundary }, mesh);
}

export class FieldSpace {
  readonly index: number;
  readonly input: Input;
  readonly scheme: Scheme;
  readonly layout: Layout;
  /** The operator that is factored; null on the fast path. */
  readonly blocks: PlacedBlocks | null;
  readonly varying: VaryingOperator | null;
  private readonly mesh: Mesh;
  private readonly radial: number | null;
  private readonly gram: number;
  private readonly isTwin: boolean;
  private readonly exterior: number;
  /** The first of the three vectors beyond the time method's, if there are any. */
  private readonly spare: number;
  /** Whether the mesh is known to resolve the terms. */
  private readonly isFitted: boolean;
  /** How many systems are in use, and whether their factors are those of the present operator. */
  private systems = 0;
  private isFactored = false;

  /** Of the input that follows the `earlier` ones. */
  constructor(compiled: Compiled, input: Input, mesh: Mesh, earlier: readonly FieldSpace[], known?: EdgeFluxes) {
    const { problem, inputs, schemes } = compiled;
    const index = earlier.length;
    const { start } = problem.schedule;
    const { role, operator, variation, plan, modes } = input;
    const { workspace } = schemes[index];
    const twin: FieldSpace | undefined = earlier[input.twin];
    const isFitted = mesh.cells < problem.mesh.maxCells;
    const hasPotential = role === "field" && !operator && !isZero(plan.potential.steady);
    const fluxes = (role === "field" && known) || fluxesOf(problem, input, mesh);
    const needs = needsOf(input, compiled.needs, inputs.byVectors);
    this.index = index;
    this.input = input;
    this.scheme = schemes[index];
    this.mesh = mesh;
    this.radial = problem.radial;
    this.spare = compiled.needs.vectors;
    this.isTwin = !!twin;
    this.isFitted = isFitted;
    let whole: Blocks | undefined;
    const blocksAt: BlocksAt | null =
      operator &&
      ((time, part = operator) => {
        const blocks = new Blocks(part, mesh, fluxes, time, momentsOn(workspace, problem, mesh, isFitted), whole);
        whole ??= blocks;
        return blocks;
      });
    const timing = { start, instants: needs.instants, evolves: role === "field" };
    this.varying = variation && new VaryingOperator(this.scheme, variation, blocksAt, timing);
    const steady = !twin && !variation && blocksAt?.(start);
    this.blocks = steady
      ? new PlacedBlocks(workspace, steady).write(steady)
      : (twin?.blocks ?? this.varying?.slots[0] ?? null);
    const blocks = (role === "follower" && this.varying?.slots) || (this.blocks ? [this.blocks] : []);
    this.gram = earlier[0]?.gram ?? (problem.radial ? placeGram(workspace, problem, mesh) : 0);
    const { exterior } = problem;
    const scalings =
      exterior && role === "field" && !operator
        ? Array.from({ length: mesh.cells }, (_, cell) => scalingAt(exterior, index, mesh.centre(cell)))
        : null;
    const contents = { needs, blocks, hasPotential, scalings, gram: this.gram, twin: twin?.layout };
    this.layout = new Layout(this.scheme, mesh, fluxes, contents);
    this.exterior = workspace.reserve(64);
    if (!hasPotential || twin) return;
    const potential = { f: plan.potential.steady, time: start, path: plan.pathOf("potential") };
    integrateProducts(workspace, potential, { ...problem, modes, isFitted }, mesh, this.layout.potential);
  }

  /** The factors follow with the next `factor`. */
  setSystems({ taus, frequency, negligible, mostIterated }: Systems): void {
    const { layout, scheme, isFitted } = this;
    for (const [n, { re, im }] of taus.entries()) layout.systems[n].set({ tauRe: re, tauIm: im, frequency });
    if (layout.potential)
      scheme.run("sortCells", isFitted ? negligible : 0, isFitted && scheme.terms.takesRemainder ? mostIterated : 0);
    this.systems = taus.length;
    this.isFactored = this.isTwin;
  }

  /** Makes the operator at this time the one that is applied and factored. */
  freezeAt(time: number): void {
    if (this.varying?.write(0, time)) this.isFactored = false;
  }

  private factorSystems(first: number, count: number): boolean {
    this.scheme.run("factor", first, count);
    return this.layout.systems.slice(first, first + count).every((system) => system.get("isRegular"));
  }

  /** Brings the factors up to date. Returns whether they exist. */
  factor(): boolean {
    this.isFactored ||= this.factorSystems(0, this.systems);
    return this.isFactored;
  }

  /** Factors a follower's −H. Returns whether it could be. */
  factorInverse(system: number): boolean {
    this.layout.systems[system].set({ tauRe: 1, isInverse: true });
    return this.factorSystems(system, 1);
  }

  /** Replaces v by what the solve of one system adds to it, or by a follower's (−H)⁻¹v. `walls` are the numbers of an `Exterior`. */
  solve(system: number, vector: number, walls: readonly number[] | null | undefined, floor: number): void {
    if (walls) this.scheme.workspace.numbers.set(walls, this.exterior / 8);
    this.scheme.run("increment", this.layout.systems[system].address, vector, walls ? this.exterior : 0, floor);
  }

  /** target = α a + β b */
  combine(target: number, alpha: ComplexNumber, a: number, beta: ComplexNumber, b: number): void {
    this.scheme.run("combine", target, a, alpha.re, alpha.im, b, beta.re, beta.im);
  }

  /** In Legendre's basis, on the whole mesh. */
  coefficients(vector: number): Float64Array {
    return this.layout.read(vector, this.scheme.modes.toLegendre);
  }

  /** Without the hidden cells beyond open ends. */
  solution(time: number, vector: number): Solution {
    const [first, end] = this.mesh.range(this.input.plan.boundary.inside);
    const edges = this.mesh.edges.slice(first, end + 1);
    const [all, perCell] = [this.coefficients(vector), 2 * this.scheme.modes.count];
    const coefficients = end - first < this.mesh.cells ? all.slice(first * perCell, end * perCell) : all;
    return new Solution(time, edges, coefficients, this.radial);
  }

  /** One part of ∫ā b over the domain. */
  productInside(a: number, b: number, part: "re" | "im"): number {
    const { scheme, mesh, spare } = this;
    const { inside, isOpen } = this.input.plan.boundary;
    if (isOpen) {
      const [first, end] = mesh.range(inside);
      scheme.run("combine", spare, a, 1, 0, a, 0, 0);
      for (let cell = 0; cell < first; cell++) this.clear(spare, cell);
      for (let cell = end; cell < mesh.cells; cell++) this.clear(spare, cell);
    }
    return scheme.run("product", isOpen ? spare : a, b, Number(part === "im"));
  }

  /** Where a cell's numbers begin. They lie two apart, as a pair of cells shares each SIMD vector. */
  private indexOf(vector: number, cell: number): number {
    return this.layout.addressOf(vector) / 8 + 4 * this.scheme.modes.count * (cell >> 1) + (cell & 1);
  }

  /** The real part of a cell's mean, which is its first coefficient in either basis. */
  realMean(vector: number, cell: number): number {
    return this.scheme.workspace.numbers[this.indexOf(vector, cell)];
  }

  private clear(vector: number, cell: number): void {
    const { workspace, modes } = this.scheme;
    for (let n = 0, first = this.indexOf(vector, cell); n < 2 * modes.count; n++) workspace.numbers[first + 2 * n] = 0;
  }

  /** u and u_x at one end of a cell. Every mode is 1 at the right end, and has the parity of its number. */
  traces(vector: number, cell: number, end: -1 | 1): [value: ComplexNumber, slope: ComplexNumber] {
    const { workspace, modes } = this.scheme;
    const first = this.indexOf(vector, cell);
    const sumOver = (weightOf: (mode: number) => number): ComplexNumber => {
      const sum = { re: 0, im: 0 };
      for (let m = 0; m < modes.count; m++) {
        const weight = m % 2 ? end * weightOf(m) : weightOf(m);
        sum.re += weight * workspace.numbers[first + 4 * m];
        sum.im += weight * workspace.numbers[first + 4 * m + 2];
      }
      return sum;
    };
    const h = this.mesh.width(cell);
    return [sumOver(() => 1), sumOver((m) => (end * modes.slope[m]) / h)];
  }
}
