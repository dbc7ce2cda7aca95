/** One input on one mesh: its vectors, its operator, and that operator's factors. */
import { PlacedBlocks } from "../kernel/blocks.ts";
import { Layout, type Needs } from "../kernel/layout.ts";
import type { Scheme } from "../kernel/scheme.ts";
import { Blocks } from "../operator/blocks.ts";
import { isZero } from "../problem/expression/complex.ts";
import type { ComplexNumber } from "../problem/expression/real.ts";
import { PENALTY_FLUX, type Problem } from "../problem/problem.ts";
import { EdgeFluxes } from "../space/flux.ts";
import type { Mesh } from "../space/mesh.ts";
import { Solution } from "../space/solution.ts";
import type { Compiled } from "./compile.ts";
import type { Input } from "./inputs.ts";
import { integrateProducts, momentsOn, placeGram } from "./products.ts";

/** What an input asks for beside the time method's vectors: a field that is stepped by vectors needs three more. */
export function needsOf(role: Input["role"], ofMethod: Needs, byVectors: boolean): Needs {
  if (role === "field") return byVectors ? { ...ofMethod, vectors: ofMethod.vectors + 3 } : ofMethod;
  return { vectors: role === "derivative" ? 2 : 1, systems: Number(role === "follower"), stageBlocks: 0 };
}

/** A follower is solved for at once, so it takes the penalty flux, which always allows that. */
function fluxesOf(problem: Problem, { role, plan }: Input, mesh: Mesh): EdgeFluxes {
  const { flux, penaltyWidth } = role === "field" ? problem : PENALTY_FLUX;
  return new EdgeFluxes({ flux, penaltyWidth, degree: problem.degree, boundary: plan.boundary }, mesh);
}

export class FieldSpace {
  readonly index: number;
  readonly input: Input;
  readonly scheme: Scheme;
  readonly layout: Layout;
  /** The operator that is factored. */
  readonly blocks: PlacedBlocks | null = null;
  /** The values of its clocks. */
  private epoch: string;
  /** The operator at other times, from the one used longest ago. */
  private readonly others = new Map<string, PlacedBlocks>();
  private readonly blocksAt: (time: number) => Blocks;
  private readonly mesh: Mesh;
  private readonly radial: number | null;
  private readonly gram: number;
  private readonly isTwin: boolean;
  private readonly exterior: number;
  /** The first of the three vectors beyond the time method's, if there are any. */
  private readonly spare: number;
  private factored = 0;

  /** Of the input that follows the `earlier` ones. */
  constructor(compiled: Compiled, mesh: Mesh, earlier: readonly FieldSpace[], known?: EdgeFluxes) {
    const { problem, inputs, schemes } = compiled;
    const index = earlier.length;
    const { start } = problem.schedule;
    const input = inputs.all[index];
    const { role, operator, plan, modes } = input;
    const { workspace } = schemes[index];
    const twin: FieldSpace | undefined = earlier[input.twin];
    const isFitted = mesh.cells < problem.mesh.maxCells;
    const hasPotential = role === "field" && !operator && !isZero(plan.potential.steady);
    const fluxes = (role === "field" && known) || fluxesOf(problem, input, mesh);
    const needs = needsOf(role, compiled.needs, inputs.byVectors);
    this.index = index;
    this.input = input;
    this.scheme = schemes[index];
    this.mesh = mesh;
    this.radial = problem.radial;
    this.spare = compiled.needs.vectors;
    this.isTwin = !!twin;
    this.epoch = input.epochAt?.(start) ?? "";
    this.blocksAt = (time) =>
      new Blocks(
        operator as NonNullable<typeof operator>,
        mesh,
        fluxes,
        time,
        momentsOn(workspace, problem, mesh, isFitted),
      );
    if (operator && twin) this.blocks = twin.blocks;
    else if (operator) {
      const first = this.blocksAt(start);
      this.blocks = new PlacedBlocks(workspace, first).write(first, this.epoch);
      for (let n = 0; role === "field" && input.epochAt && n < needs.systems + 2; n++)
        this.others.set(`unused ${n}`, new PlacedBlocks(workspace, first));
    }
    this.gram = earlier[0]?.gram ?? (problem.radial ? placeGram(workspace, problem, mesh) : 0);
    const contents = { needs, blocks: this.blocks, hasPotential, gram: this.gram, twin: twin?.layout };
    this.layout = new Layout(this.scheme, mesh, fluxes, contents);
    this.exterior = workspace.reserve(64);
    if (!hasPotential || twin) return;
    const potential = { f: plan.potential.steady, time: start, path: plan.pathOf("potential") };
    integrateProducts(workspace, potential, { ...problem, modes, isFitted }, mesh, this.layout.potential);
  }

  /** Factors I − τL for each τ, or a follower's −τH. Returns whether all of them could be. */
  factor(taus: readonly ComplexNumber[]): boolean {
    const isInverse = this.input.role === "follower";
    for (const [n, { re, im }] of taus.entries()) this.layout.systems[n].set({ tauRe: re, tauIm: im, isInverse });
    this.factored = taus.length;
    return this.isTwin || this.factorAgain();
  }

  private factorAgain(): boolean {
    const { systems, systemList } = this.layout;
    this.scheme.run("factor", systemList, this.factored);
    return systems.slice(0, this.factored).every((system) => system.get("isRegular"));
  }

  /** Makes the operator at this time the one that is factored. Returns whether it could be. */
  freezeAt(time: number): boolean {
    const epoch = this.input.epochAt?.(time) ?? "";
    if (epoch === this.epoch) return true;
    this.epoch = epoch;
    this.blocks?.write(this.blocksAt(time), epoch);
    return this.factorAgain();
  }

  isFrozenAt(time: number): boolean {
    return (this.input.epochAt?.(time) ?? "") === this.epoch;
  }

  /** target = L source, with the operator that is factored and the walls' data at this time. */
  applyFrozen(target: number, source: number, time: number): void {
    this.scheme.run("applyOperator", target, source, time);
  }

  /** target = L(time) source */
  apply(target: number, source: number, time: number): void {
    if (this.isFrozenAt(time)) {
      this.applyFrozen(target, source, time);
      return;
    }
    const { others } = this;
    const epoch = this.input.epochAt?.(time) as string;
    const [[oldest, spare]] = others;
    const blocks = others.get(epoch) ?? spare.write(this.blocksAt(time), epoch);
    others.delete(others.has(epoch) ? epoch : oldest);
    others.set(epoch, blocks);
    this.scheme.run("applyOtherOperator", blocks.address, target, this.layout.addressOf(source), time);
  }

  /** target += (L(time) − the frozen L) source / i */
  addChange(target: number, source: number, time: number, scratch: number): void {
    this.apply(scratch, source, time);
    this.combine(target, { re: 1, im: 0 }, target, { re: 0, im: -1 }, scratch);
    this.applyFrozen(scratch, source, time);
    this.combine(target, { re: 1, im: 0 }, target, { re: 0, im: 1 }, scratch);
  }

  /** v ← τL(I − τL)⁻¹v for one system, or a follower's (−H)⁻¹v. `walls` are the numbers of an `Exterior`. */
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
    const [all, perCell] = [this.coefficients(vector), 2 * this.scheme.modes.count];
    const coefficients = end - first < this.mesh.cells ? all.slice(first * perCell, end * perCell) : all;
    return new Solution(time, this.mesh.edges.slice(first, end + 1), coefficients, this.radial);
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
