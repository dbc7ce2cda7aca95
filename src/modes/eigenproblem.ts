/** The eigenvalue problem on one mesh, with all that is needed to judge its solutions. */
import { CellMeasure, Vector } from "../../assembly/abi.ts";
import { type InputTerms, localTermsOf } from "../diagnostics/growth/local-terms.ts";
import { lagPerLoss } from "../discrete/loss.ts";
import { type Traits, traitsOf } from "../discrete/traits.ts";
import { Chain, chainBytes } from "../eigen/chain.ts";
import { Covering, MOST_HELD } from "../eigen/covering.ts";
import { Links } from "../eigen/links.ts";
import { abs, type Complex, distance, over, plus } from "../eigen/numbers.ts";
import { Subspace, WORK_VECTORS } from "../eigen/subspace.ts";
import { dot, normOf, sum, unit } from "../eigen/vectors.ts";
import { brief, InputError } from "../errors.ts";
import type { Interruptible } from "../interruptible.ts";
import { checkMemory, type Workspace } from "../kernel/workspace.ts";
import type { Mesh } from "../space/mesh.ts";
import { framesOf } from "./frames.ts";
import { Linearisation } from "./linearisation.ts";
import type { Question } from "./question.ts";
import { State } from "./state.ts";
import { Terrain } from "./terrain.ts";
import { Unknowns } from "./unknowns.ts";

export interface Eigenpair {
  /** With the parts that cannot be told from 0 made 0. */
  value: Complex;
  vector: Float64Array;
  /** How far the errors of the state, of the mesh and of rounding may have moved it; and those of rounding alone. */
  uncertainty: number;
  rounding: number;
  /** For a zero mode, how far from 0 such errors may leave it. */
  splitting: number;
  /** By cell, the hidden ones too: the squared norm of what it fails to hold, and what its rounding adds to the equations. */
  roundings: Float64Array;
  losses: Float64Array;
}

/** A state on a fixed mesh may move by this share, and any state by so many times its tolerance or what the mesh loses of it. */
const STATIONARY = { onFixedMesh: 1e-4, perTolerance: 3, perLoss: 10 };
/** On the estimates of what moves an eigenvalue. */
const SAFETY = 4;
/** The relative error that the search itself leaves. */
const OF_SEARCH = 3e-14;
/** The distance of a polishing shift as a share of |ω|, and the share of that by which it may move ω. */
const POLISH = { offset: 1e-4, most: 0.1 };
/** No symmetry leaves a longer chain of generalised modes, and a chain of n splits by the n-th root of an error. */
const LONGEST_CHAIN = 4;
/** However large the errors may be, no part above this share of the scale is taken for 0. */
const MOST_DROPPED = 0.1;
/** Room for this many eigenvectors is made at first. */
const EXPECTED = 32;

export class Eigenproblem {
  readonly question: Question;
  /** Without the hidden cells, and the place of its first cell among all. */
  readonly mesh: Mesh;
  readonly firstCell: number;
  readonly state: State;
  readonly frames: number[];
  readonly unknowns: Unknowns;
  readonly terrain: Terrain;
  readonly traits: Traits;
  /** Hardly an eigenvalue of the scheme is larger. */
  largest = 0;
  /** The frequencies from which the continua of open ends begin. */
  readonly thresholds: Complex[] = [];
  chain!: Chain;
  private readonly workspace: Workspace;
  /** The size of the error that the state's own leaves in the equations. */
  private stateError = 0;

  private constructor(workspace: Workspace, question: Question, mesh: Mesh) {
    this.workspace = workspace;
    this.question = question;
    this.mesh = mesh;
    this.state = new State(workspace, question, mesh);
    const { space } = this.state;
    this.firstCell = space.mesh.edges.indexOf(mesh.edges[0]);
    this.frames = framesOf(this.state, localTermsOf(question.problem).termsAt);
    this.unknowns = new Unknowns(space, question.isPaired);
    this.terrain = new Terrain(question.problem, mesh, this.frames, question.isPaired);
    this.traits = traitsOf(question.problem);
  }

  /** `report` gets the share that is done. */
  static *on(
    workspace: Workspace,
    question: Question,
    mesh: Mesh,
    report?: (share: number) => void,
  ): Interruptible<Eigenproblem> {
    const eigenproblem = new Eigenproblem(workspace, question, mesh);
    yield* eigenproblem.assemble(report);
    if (!question.isLinear) eigenproblem.checkStationary();
    return eigenproblem;
  }

  /** A typical frequency of the slowest modes, or of the interaction. */
  get scale(): number {
    const { mesh, question, traits, terrain } = this;
    const k = Math.PI / mesh.length;
    const speeds = question.problem.fields.map(({ sizes, waveSpeed }) => (sizes[1] ?? 0) + waveSpeed);
    return Math.max(terrain.coupling, traits.frequencyOf(k), k * Math.max(...speeds)) || this.largest || 1;
  }

  private *assemble(report?: (share: number) => void): Interruptible<void> {
    const { state, unknowns, terrain, firstCell } = this;
    const { mesh, problem } = state.space;
    const { start } = problem.schedule;
    const linearisation = new Linearisation(state.space, unknowns, this.frames);
    const { shape, rule } = linearisation;
    checkMemory(
      this.workspace.top + chainBytes(shape) + 16 * mesh.cells * unknowns.evolving * (EXPECTED + WORK_VECTORS),
    );
    const { termsAt } = localTermsOf(problem);
    const values = state.valuesAfter(0);
    const links = yield* new Links(this.workspace, shape).fill((cell) => {
      const x = rule.nodes.map((xi) => mesh.centre(cell) + (xi * mesh.width(cell)) / 2);
      const terms = rule.nodes.map((xi, q): InputTerms[] => termsAt(x[q], start, values(cell, xi)));
      const link = linearisation.linkOf(cell, terms);
      this.largest = Math.max(this.largest, 4 * unknowns.all * link.action.largest());
      if (!Number.isFinite(this.largest))
        throw new InputError(
          problem.fields[0].pathOf("equation"),
          `has no finite linearisation near x = ${brief(mesh.centre(cell))}`,
        );
      if (cell >= firstCell && cell < firstCell + this.mesh.cells) terrain.visit(x, terms);
      else if (cell === 0 || cell === mesh.cells - 1) this.thresholds.push(...terrain.thresholdsAt(terms[0]));
      report?.(cell / mesh.cells);
      return link;
    });
    this.chain = new Chain(this.workspace, links, unknowns.signs);
  }

  /**
   * A residual r moves the state by about (A − iΛ)⁻¹r in the time 1/Λ. That leaves out the short waves of the projection, which
   * make r itself large. The state is looked at again once it has turned, as the equation must not notice its phase.
   */
  private checkStationary(): void {
    const { state, unknowns, chain, scale, question } = this;
    const solve = chain.at({ re: 0, im: 2 * scale });
    const smoothed = (vector: Float64Array): Float64Array => this.applied(solve, vector, 2 * scale);
    const { tolerance } = question.problem;
    const least = Math.max(STATIONARY.perLoss * state.unresolved, 1e-11);
    const allowed = Math.max(least, tolerance ? STATIONARY.perTolerance * tolerance : STATIONARY.onFixedMesh);
    for (const time of [0, 0.7 / Math.max(scale, ...this.frames.map(Math.abs))]) {
      const parts = state.residualAfter(time);
      const residual = smoothed(unknowns.vectorOf(parts.residual));
      const norm = normOf(unknowns.vectorOf(parts.state));
      const share = normOf(residual) && normOf(residual) / norm / (2 * scale);
      if (!time) this.stateError = normOf(smoothed(smoothed(residual))) / norm || 0;
      if (share <= allowed) continue;
      const fault = time ? "stops being a solution as its phase turns" : "is neither stationary nor steady";
      const size = share < Infinity ? `its relative residual is ${brief(share, 2)}` : "it is 0, but a source drives it";
      throw new InputError(
        "initial",
        `${fault}: ${size}, and ${brief(allowed, 2)} is allowed. Only a state at rest has modes; ${share < 1e-3 ? "widen the domain, loosen tolerance, or " : ""}find one with {stationary: …}`,
      );
    }
  }

  /** With room for its vectors, which stays taken. */
  covering(expected = EXPECTED): Covering {
    return new Covering(new Subspace(this.workspace, this.chain, Math.min(expected + 16, 2 * MOST_HELD)), this.scale);
  }

  /** How far the nearest eigenvalue is from a point, or Infinity if none is nearly as close as `reach`. */
  *distanceTo(point: Complex, reach: number): Interruptible<number> {
    const { top } = this.workspace;
    const { subspace } = this.covering(0);
    yield* subspace.search({ re: point.re, im: point.im + reach }, (value) => distance(value, point) < 4 * reach);
    this.workspace.top = top;
    return Math.min(...subspace.values.map((value) => distance(value, point)));
  }

  private lossesOf(vector: Float64Array): Float64Array {
    const { unknowns } = this;
    const { space } = this.state;
    const losses = new Float64Array(space.mesh.cells);
    for (let side = 0; side < unknowns.sides; side++) {
      space.setSolution(space.fields.map(({ index }) => unknowns.read(vector, index, side)));
      space.loss(Vector.Current, null, (measures) => {
        for (const cell of losses.keys()) losses[cell] += measures[CellMeasure.Size * cell + CellMeasure.Loss];
      });
    }
    return losses;
  }

  /** Tv, for the shift that `solve` has. */
  private applied(solve: ReturnType<Chain["at"]>, vector: Float64Array, factor = 1): Float64Array {
    const { workspace } = this;
    return workspace.temporarily(() => {
      const address = workspace.store(vector);
      solve(address, address);
      workspace.core.scale(address, factor, 0, address, vector.length / 2);
      return workspace.slice(address, vector.length).slice();
    });
  }

  /** All that is found beside defective or ill-conditioned modes takes on some of their error. Inverse iteration removes it. */
  private polished(value: Complex, vector: Float64Array): { value: Complex; vector: Float64Array } {
    const offset = POLISH.offset * abs(value);
    const shift = { re: value.re, im: value.im + offset };
    const solve = this.chain.at(shift);
    const once = this.applied(solve, vector, offset);
    const twice = this.applied(solve, once, offset);
    const better = plus(shift, over({ re: offset * normOf(once) ** 2, im: 0 }, dot(once, twice)));
    return distance(better, value) < POLISH.most * offset ? { value: better, vector: unit(twice) } : { value, vector };
  }

  eigenpair(subspace: Subspace, index: number): Eigenpair {
    const { mesh, problem } = this.state.space;
    const { isPaired } = this.question;
    const raw = subspace.values[index];
    const roundings = this.chain.links.rounding(subspace.eigenvector(index).vector);
    const noise = SAFETY * (sum(roundings) + subspace.errors[index] + OF_SEARCH * (abs(raw) + this.scale));
    const { vector: first, condition } = subspace.eigenvector(index, noise);
    const { value: found, vector } =
      (isPaired || this.thresholds.length || condition > 10) && abs(raw) > 10 * noise * condition
        ? this.polished(raw, first)
        : { value: raw, vector: first };
    const losses = this.lossesOf(vector);
    const lag = sum(losses.map((loss, cell) => loss * lagPerLoss(this.traits, problem.degree, mesh.width(cell))));
    const moved = (error: number): number =>
      Math.min(error * condition, Math.max(error, this.scale * (error / this.scale) ** (1 / LONGEST_CHAIN)));
    const [rounding, uncertainty] = [moved(noise), moved(noise + SAFETY * (lag + this.stateError))];
    // A symmetry holds only as far as the mesh does. Otherwise the scheme's own values stand, but its error is never growth.
    const ofReal = isPaired ? Math.min(uncertainty, Math.max(rounding, 0.01 * abs(found))) : rounding;
    const isBelow = (part: number, error: number): boolean => part <= Math.min(error, MOST_DROPPED * this.scale);
    const isZero = isBelow(abs(found), isPaired ? uncertainty : rounding);
    const value = {
      re: isZero || isBelow(Math.abs(found.re), ofReal) ? 0 : found.re,
      im: isZero || isBelow(Math.abs(found.im), found.im > 0 ? uncertainty : rounding) ? 0 : found.im,
    };
    const splitting = isZero ? Math.sqrt(abs(found) * uncertainty) : 0;
    return { value, vector, uncertainty, rounding, splitting, roundings, losses };
  }
}
