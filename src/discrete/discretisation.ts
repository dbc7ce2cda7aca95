/**
 * A compiled problem on its present mesh, as the steppers see it: u_t = Lu + iE(u, t). A vector holds every field that evolves.
 */
import { ExplicitKind, Vector } from "../../assembly/abi.ts";
import type { Scheme } from "../kernel/scheme.ts";
import { endDerivative } from "../operator/derivatives.ts";
import { travelling } from "../operator/operator.ts";
import type { ComplexNumber } from "../problem/expression/real.ts";
import { effectiveDispersion } from "../problem/field.ts";
import type { Problem } from "../problem/problem.ts";
import type { EdgeFluxes } from "../space/flux.ts";
import { Mesh } from "../space/mesh.ts";
import type { Solution } from "../space/solution.ts";
import type { Compiled } from "./compile.ts";
import { FieldSpace, type Systems } from "./field-space.ts";
import { factorFollower, factorFollowerAt } from "./followers.ts";
import type { Chains, Input } from "./inputs.ts";
import { type Integrals, integralsOf, momentumOnRing, nonlinearEnergy } from "./integrals.ts";
import { type Loss, LossMeter } from "./loss.ts";
import { OpenEnds } from "./open-ends.ts";

export { energyOf, energyScale, type Integrals } from "./integrals.ts";
export type { Loss } from "./loss.ts";

/** Between steps, these vectors are free for other work. */
export const SCRATCH = [Vector.FirstSpare, Vector.FirstSpare + 1, Vector.FirstSpare + 2] as const;

function asComplex(value: number | ComplexNumber): ComplexNumber {
  return typeof value === "number" ? { re: value, im: 0 } : value;
}

export class Discretisation {
  readonly compiled: Compiled;
  readonly problem: Problem;
  /** Of the first field that evolves. */
  readonly scheme: Scheme;
  /** Whether E depends on u. */
  readonly hasRate: boolean;
  mesh!: Mesh;
  /** The part of it that lies in the domain: all but the hidden cells beyond open ends. */
  inside!: Mesh;
  ends!: OpenEnds | null;
  /** Those that evolve, those that follow, and both in the problem's order. */
  fields!: FieldSpace[];
  private followers!: FieldSpace[];
  allFields!: FieldSpace[];
  /** The fields, and then the auxiliaries. */
  inputs!: FieldSpace[];
  /** What is computed from the fields and must be resolved too: the followers, and some integrands. */
  private derived!: FieldSpace[];
  /** Of the frame, and the compiled inputs with their operators in it; see src/steps/wave-speed.ts. */
  private speed = 0;
  private inFrame: Input[];
  private readonly losses: LossMeter;
  /** Where the memory of a mesh begins. */
  private readonly meshAddress: number;

  /** `fluxes` are those of the first field, if they are known. */
  constructor(compiled: Compiled, mesh: Mesh, fluxes?: EdgeFluxes) {
    const { problem, inputs, schemes } = compiled;
    this.compiled = compiled;
    this.problem = problem;
    this.scheme = schemes[inputs.all.findIndex(({ role }) => role === "field")];
    this.hasRate = inputs.all.some(({ terms }) => terms.hasRate);
    this.inFrame = inputs.all;
    this.losses = new LossMeter(compiled);
    this.meshAddress = this.scheme.workspace.top;
    this.place(mesh, fluxes);
  }

  /** Moves to another mesh. All vectors are lost, and so is whatever else was put in memory since the last. */
  place(mesh: Mesh, fluxes?: EdgeFluxes): void {
    const { compiled, problem } = this;
    const spaces: FieldSpace[] = [];
    this.mesh = mesh;
    this.scheme.workspace.top = this.meshAddress;
    for (const [n, input] of this.inFrame.entries())
      spaces.push(new FieldSpace(compiled, input, mesh, spaces, n ? undefined : fluxes));
    this.inputs = spaces;
    this.allFields = spaces.slice(0, problem.fields.length);
    this.fields = spaces.filter(({ input }) => input.role === "field");
    this.followers = spaces.filter(({ input }) => input.role === "follower");
    this.derived = spaces.filter(({ index, input }) => input.role === "follower" || compiled.integrands.has(index));
    const [first, end] = mesh.range(this.fields[0].input.plan.boundary.inside);
    this.inside = problem.exterior ? new Mesh(mesh.edges.slice(first, end + 1), false) : mesh;
    this.ends = problem.exterior ? new OpenEnds(problem, mesh, spaces) : null;
    for (const follower of this.followers) factorFollower(problem, follower);
  }

  /** It takes effect with the next `place`. */
  setSpeed(speed: number): void {
    this.speed = speed;
    this.inFrame = this.compiled.inputs.all.map((input) =>
      input.role === "field" && input.operator ? { ...input, operator: travelling(input.operator, speed) } : input,
    );
  }

  get threads(): number {
    return this.compiled.schemes[0].ranges.length;
  }

  /** The complex numbers in a vector. */
  get unknowns(): number {
    return this.fields.length * this.mesh.cells * (this.problem.degree + 1);
  }

  /** Only where steps go by vectors: three vectors that no stepper has. */
  get work(): [number, number, number] {
    const { vectors } = this.compiled.needs;
    return [vectors, vectors + 1, vectors + 2];
  }

  private sum(term: (field: FieldSpace) => number): number {
    let total = 0;
    for (const field of this.fields) total += term(field);
    return total;
  }

  /** ‖vector‖ as an error, with the weights of field-scales.ts. */
  norm(vector: number): number {
    const { weights } = this.compiled.scales;
    return Math.sqrt(this.sum(({ index, scheme }) => weights[index] * scheme.run("product", vector, vector, 0)));
  }

  /** Re ∫ā b */
  product(a: number, b: number): number {
    return this.sum(({ scheme }) => scheme.run("product", a, b, 0));
  }

  /** Im ∫ā b */
  crossProduct(a: number, b: number): number {
    return this.sum(({ scheme }) => scheme.run("product", a, b, 1));
  }

  /** target = α a + β b */
  combine(target: number, alpha: number | ComplexNumber, a: number, beta: number | ComplexNumber = 0, b = a): void {
    for (const field of this.fields) field.combine(target, asComplex(alpha), a, asComplex(beta), b);
  }

  /** The factors follow with the next `factor`. */
  setSystems(systems: Systems): void {
    for (const field of this.fields) field.setSystems(systems);
  }

  /** Brings the factors up to date, with L as it is at this time. Returns whether they exist. */
  factor(time: number): boolean {
    for (const field of this.fields) field.freezeAt(time);
    return this.fields.every((field) => field.factor());
  }

  /** Prepares the operators that vary for the instants of a step. Returns whether L differs from the factored one at any. */
  setInstants(times: readonly number[]): boolean {
    let differs = false;
    for (const follower of this.followers) factorFollowerAt(follower, times);
    for (const { varying } of this.fields) if (varying?.setDifferences(times)) differs = true;
    return differs;
  }

  /** Roughly the relative rounding error of a solve with an operator of blocks: that of its stiffest cell. The fast path has none. */
  solveRounding(dt: number): number {
    const wavenumber = this.problem.degree / this.mesh.smallest;
    const stiffness = ({ blocks, input }: FieldSpace): number =>
      blocks ? (blocks.penalty ?? effectiveDispersion(input.plan, wavenumber) * wavenumber ** 2) : 0;
    return 4 * Number.EPSILON * Math.abs(dt) * Math.max(...this.fields.map(stiffness));
  }

  /**
   * Roughly the relative error that a solve leaves of τLu, where a derivative is above order 4. The rounding of u makes jumps, L
   * magnifies them, and the solve undoes that but for its own rounding.
   */
  slopeRounding(dt: number): number {
    const { degree } = this.problem;
    const rateOf = (sum: number, size: number, order: number): number =>
      order > 4 ? sum + (size * endDerivative(degree, order - 1, 1)) / this.mesh.smallest ** order : sum;
    const rates = this.fields.map(({ input }) => input.plan.sizes.reduce(rateOf, 0));
    return Number.EPSILON ** 2 * Math.abs(dt) * Math.max(...rates);
  }

  /** Replaces v by what the solve of one system adds to it. The walls have their data at a time, or those of an `Exterior`, or none. */
  increment(system: number, vector: number, walls: number | number[] | null, floor: number): void {
    for (const field of this.fields)
      field.solve(system, vector, typeof walls === "number" ? field.input.terms.wallsAt?.(walls) : walls, floor);
  }

  /** target = L source */
  applyOperator(target: number, source: number, time: number): void {
    for (const field of this.fields) {
      field.freezeAt(time);
      field.scheme.run("applyOperator", target, source, time);
    }
  }

  /** Runs a chain of tasks on the fields' vector `source`. */
  runTasks(chain: keyof Chains<number>, target: number, source: number, time: number): void {
    const { inputs, chains } = this.compiled;
    if (!inputs.chains[chain].length) return;
    for (const follower of this.followers) factorFollowerAt(follower, [time]);
    this.scheme.run("runTasks", chains[chain], target, source, time, 0, 0);
  }

  /** target = E(source), the terms outside L without their factor i. */
  applyExplicit(target: number, source: number, time: number): void {
    this.runTasks("coupling", target, source, time);
    for (const { scheme, input } of this.fields) {
      if (input.terms.kind === ExplicitKind.None) scheme.run("combine", target, source, 0, 0, source, 0, 0);
      else if (!input.terms.isGiven) scheme.run("applyExplicit", target, source, time);
    }
  }

  /** Leaves each follower of `source` in its own Vector.Current. */
  follow(source: number, time: number): void {
    this.runTasks("followers", source, source, time);
  }

  /** ‖E(u)‖/‖u‖: how fast the terms outside L turn or change the solution. It leaves E(u) in the first scratch vector. */
  explicitRate(time: number): number {
    this.applyExplicit(SCRATCH[0], Vector.Current, time);
    return this.norm(SCRATCH[0]) / this.norm(Vector.Current) || 0;
  }

  /**
   * The same for the part of E that is not linear, where terms are coupled. Such a term may move the solution and hold no energy,
   * as u u_x does. The second difference E(u) − 2E(u/2) + E(0) is 3/4 of a cubic term.
   */
  couplingRate(time: number): number {
    if (!this.compiled.inputs.chains.coupling.length) return 0;
    const [sum, scaled, term] = SCRATCH;
    this.applyExplicit(sum, Vector.Current, time);
    for (const [share, weight] of [
      [1 / 2, -2],
      [0, 1],
    ]) {
      this.combine(scaled, share, Vector.Current);
      this.applyExplicit(term, scaled, time);
      this.combine(sum, 1, sum, weight, term);
    }
    return ((4 / 3) * this.norm(sum)) / this.norm(Vector.Current) || 0;
  }

  nonlinearEnergy(vector: number, time: number): number {
    return nonlinearEnergy(this, vector, time);
  }

  integrals(time: number): Integrals {
    const integrals = integralsOf(this, SCRATCH[0], time);
    integrals.quadratic += this.ends?.energy(time) ?? 0;
    if (this.speed) integrals.quadratic += this.speed * this.sum((field) => momentumOnRing(field, this.mesh.cells));
    return integrals;
  }

  massInside(): number {
    return this.sum((field) => field.productInside(Vector.Current, Vector.Current, "re"));
  }

  /** The largest |u|² of any field. */
  peak(): number {
    return Math.max(...this.fields.map(({ scheme }) => scheme.runAlone("largestDensity", Vector.Current)));
  }

  /**
   * Without a time, the vector is one that should vanish at the walls; with one, what is derived counts too. `visit` gets each
   * cell's `CellMeasure`s. Jumps at the edges count as if the run were `patience` times shorter.
   */
  loss(vector: number, time: number | null, visit?: (measures: Float64Array) => void, patience = 1): Loss {
    if (time !== null) this.follow(vector, time);
    const spaces = time === null ? this.fields : [...this.fields, ...this.derived];
    return this.losses.measure(spaces, this.mesh, { vector, time, patience }, visit);
  }

  get hasDerived(): boolean {
    return this.derived.length > 0;
  }

  /** The same for what is derived from the solution alone. */
  lossOfDerived(time: number, visit: (measures: Float64Array) => void): void {
    this.follow(Vector.Current, time);
    this.losses.measure(this.derived, this.mesh, { vector: Vector.Current, time, patience: 1 }, visit);
  }

  /** The mass of a step's result. The fields of a system are weighted from now on as if it stood. */
  weigh(vector: number): number {
    const masses: number[] = [];
    for (const { index, scheme } of this.fields) masses[index] = scheme.run("product", vector, vector, 0);
    this.compiled.scales.consider((field) => masses[field]);
    return masses.reduce((sum, mass) => sum + mass);
  }

  /** After steps that stand: notes the norms by which the fields of a system are weighted. Without a time, the followers are known. */
  recordNorms(time: number | null): void {
    if (this.allFields.length === 1) return;
    if (time !== null) this.follow(Vector.Current, time);
    this.compiled.scales.record((n) => this.allFields[n].scheme.run("product", Vector.Current, Vector.Current, 0));
  }

  /** Vector.Current and Vector.Next trade places. */
  swap(): void {
    for (const { scheme } of this.fields) scheme.swap();
  }

  /** A vector field after field, each as [cell][mode][re, im] in its own basis. */
  read(vector: number): Float64Array {
    if (this.fields.length === 1) return this.fields[0].layout.read(vector);
    const values = new Float64Array(2 * this.unknowns);
    for (const [n, { layout }] of this.fields.entries())
      values.set(layout.read(vector), (n * values.length) / this.fields.length);
    return values;
  }

  write(vector: number, values: Float64Array): void {
    const length = values.length / this.fields.length;
    for (const [n, { layout }] of this.fields.entries())
      layout.write(vector, values.subarray(n * length, (n + 1) * length));
  }

  /** Of every field, in the order of the problem. */
  solutions(time: number): Solution[] {
    this.follow(Vector.Current, time);
    return this.allFields.map((field) => field.solution(time, Vector.Current));
  }

  /** Of the first field. */
  solution(time: number): Solution {
    const [first] = this.allFields;
    return first.input.role === "field" ? first.solution(time, Vector.Current) : this.solutions(time)[0];
  }

  /** From the Legendre coefficients of each field that evolves. */
  setSolution(coefficients: readonly Float64Array[]): void {
    for (const [n, { layout, scheme }] of this.fields.entries())
      layout.write(Vector.Current, coefficients[n], scheme.modes.fromLegendre);
  }
}
