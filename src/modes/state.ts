/** The state that is disturbed, in the run's own scheme on one mesh. For a linear equation it is 0. */
import { Vector } from "../../assembly/abi.ts";
import { checkStability } from "../discrete/checks.ts";
import { compile } from "../discrete/compile.ts";
import { Discretisation, SCRATCH } from "../discrete/discretisation.ts";
import { projectInitial } from "../discrete/initial-data.ts";
import { sortInputs } from "../discrete/inputs.ts";
import { type Complex, ORIGIN, turn } from "../eigen/numbers.ts";
import type { Warning } from "../errors.ts";
import type { Workspace } from "../kernel/workspace.ts";
import { withExterior } from "../problem/exterior.ts";
import { fieldsOf, type Problem } from "../problem/problem.ts";
import { withHiddenCells } from "../solver/hidden-cells.ts";
import type { Filled } from "../space/cell-tree.ts";
import { EdgeFluxes } from "../space/flux.ts";
import { valueInCell } from "../space/legendre.ts";
import { halvedEdges, Mesh } from "../space/mesh.ts";
import type { Question } from "./question.ts";

const NEEDS = {
  vectors: Vector.FirstSpare + SCRATCH.length,
  systems: 0,
  stageBlocks: 0,
  instants: 1,
  hasShifts: false,
};
const ONE = { re: 1, im: 0 };

/** The value of every input at a point of a cell. */
export type Values = (cell: number, xi: number) => Complex[];

/** The problem on a mesh that stays as it is. Its hidden cells are laid for waves as long as the domain. */
function fixedOn(problem: Problem, mesh: Mesh): Problem {
  const extended = withExterior(problem);
  const { schedule, exterior } = extended;
  const end = exterior ? schedule.start + mesh.length ** 2 / exterior.dispersion : schedule.end;
  const maxCells = problem.tolerance ? Math.max(problem.mesh.maxCells, 2 * mesh.cells + 1000) : mesh.cells;
  const plan = { ...problem.mesh, cells: mesh.cells, maxCells, moves: false };
  return { ...extended, tolerance: null, mesh: plan, schedule: { ...schedule, end } };
}

/** A broad resonance dies out more slowly than a wave of real frequency, so the hidden cells of a run are halved. */
function withFineHiddenCells(problem: Problem, inside: Filled): Filled {
  const edges = halvedEdges(withHiddenCells(problem, inside).edges);
  return withHiddenCells(problem, inside, { edges, tree: null, coefficients: [] });
}

export class State {
  /** Its problem and its mesh go on beyond open ends. */
  readonly space: Discretisation;
  readonly warnings: Warning[];
  /** The largest |u|², and the share of the data that the mesh cannot hold. */
  readonly peak: number;
  readonly unresolved: number;
  /** By input: the μ that fits a field best, or null if it is empty or does not evolve. */
  readonly frequencies: (number | null)[];
  private readonly coefficients: Float64Array[];
  private readonly isZero: boolean;

  constructor(workspace: Workspace, { problem, isLinear }: Question, inside: Mesh) {
    const fields = fieldsOf(problem).map((field) => ({ field, fluxes: new EdgeFluxes(field, inside) }));
    const ofFlux = fields.flatMap(({ field, fluxes }) => checkStability(field, inside, fluxes));
    const data = isLinear ? [] : fields.map(({ field, fluxes }) => projectInitial(workspace, field, inside, fluxes));
    this.warnings = [...ofFlux, ...data.flatMap(({ warnings }) => warnings)];
    this.peak = Math.max(0, ...data.map(({ peak }) => peak));
    this.unresolved = Math.max(0, ...data.map(({ unresolved }) => unresolved));
    this.isZero = isLinear;

    const fixed = fixedOn(problem, inside);
    const zeros = (): Float64Array => new Float64Array(2 * inside.cells * (problem.degree + 1));
    const coefficients = fields.map((_, n) => data[n]?.solution.coefficients ?? zeros());
    const filled = { edges: inside.edges, tree: null, coefficients };
    const whole = fixed.exterior ? withFineHiddenCells(fixed, filled) : filled;
    const compiled = compile(workspace, { problem: fixed, inputs: sortInputs(fixed), needs: NEEDS }, this.peak, 1);
    this.space = new Discretisation(compiled, fixed.exterior ? new Mesh(whole.edges, false) : inside);
    this.coefficients = whole.coefficients;
    this.frequencies = this.space.inputs.map(() => null);
    if (!isLinear) this.fitFrequencies();
  }

  /** Holds the state as it should be after some time, computes the other inputs, and leaves u_t in the first scratch vector. */
  private turnedBy(time: number): void {
    const { space } = this;
    const { start } = space.problem.schedule;
    const [rate, explicit] = SCRATCH;
    space.setSolution(this.coefficients);
    for (const field of space.fields) {
      const phase = turn(-time * (this.frequencies[field.index] ?? 0));
      field.combine(Vector.Current, phase, Vector.Current, ORIGIN, Vector.Current);
    }
    space.follow(Vector.Current, start);
    space.applyOperator(rate, Vector.Current, start);
    space.applyExplicit(explicit, Vector.Current, start);
    space.combine(rate, 1, rate, { re: 0, im: 1 }, explicit);
  }

  /** u_t = −iμu, as nearly as can be. */
  private fitFrequencies(): void {
    const { space } = this;
    this.turnedBy(0);
    const whole = space.product(Vector.Current, Vector.Current);
    for (const { index, scheme } of space.fields) {
      const mass = scheme.run("product", Vector.Current, Vector.Current, 0);
      if (mass > 1e-20 * whole) this.frequencies[index] = -scheme.run("product", Vector.Current, SCRATCH[0], 1) / mass;
    }
  }

  /** The inputs after some time. */
  valuesAfter(time: number): Values {
    const { inputs, problem } = this.space;
    const zeros = inputs.map(() => ORIGIN);
    if (this.isZero) return () => zeros;
    this.turnedBy(time);
    const all = inputs.map((input) => input.coefficients(Vector.Current));
    return (cell, xi) => all.map((own) => valueInCell(own, problem.degree, cell, xi));
  }

  /** Of each field that evolves, after some time: the Legendre coefficients of u, and of u_t + iμu. */
  residualAfter(time: number): Record<"state" | "residual", Float64Array[]> {
    const { fields } = this.space;
    this.turnedBy(time);
    for (const field of fields)
      field.combine(SCRATCH[0], ONE, SCRATCH[0], { re: 0, im: this.frequencies[field.index] ?? 0 }, Vector.Current);
    return {
      state: fields.map((field) => field.coefficients(Vector.Current)),
      residual: fields.map((field) => field.coefficients(SCRATCH[0])),
    };
  }

  /** Of every field. */
  solutions(): ReturnType<Discretisation["solutions"]> {
    this.turnedBy(0);
    return this.space.solutions(this.space.problem.schedule.start);
  }
}
