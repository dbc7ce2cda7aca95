/** The kernels of one run, behind plain arrays and numbers. */
import { Vector } from "../../assembly/abi.ts";
import type { Operator } from "../space/operator.ts";
import { Layout, type MethodShape } from "./layout.ts";
import { loadModule } from "./modules.ts";
import { Team } from "./team.ts";
import type { Terms } from "./terms.ts";

export class Stepper {
  readonly team: Team;
  readonly threads: number;
  private readonly layout: Layout;
  private readonly numbers: Float64Array;
  private readonly cells: number;
  private readonly modes: number;
  private readonly densityCallsOut: boolean;

  private constructor(team: Team, layout: Layout, { parts }: Operator, terms: Terms) {
    this.densityCallsOut = terms.density.calls.size > 0;
    this.team = team;
    this.threads = layout.settings.length;
    this.layout = layout;
    this.numbers = new Float64Array(layout.memory.buffer);
    this.cells = parts.mesh.cells;
    this.modes = parts.modes.count;
    layout.plainFactors.compute(this.numbers, 0, 1);
  }

  static async create(operator: Operator, terms: Terms, method: MethodShape, threads: number): Promise<Stepper> {
    const names = [`cell${operator.parts.modes.count - 1}`, `stepper${operator.width}`, "expression"];
    const [cell, stepper, expression] = await Promise.all(names.map((name) => loadModule(name, threads > 1)));
    const layout = new Layout(operator, terms, method, threads);
    return new Stepper(await Team.start({ cell, stepper, expression }, layout), layout, operator, terms);
  }

  /** Prepares stages that solve with I − τL. Returns whether that matrix could be factored. */
  prepare(tau: number, stageTable: readonly number[]): boolean {
    this.numbers.set(stageTable, this.layout.stages / 8);
    return this.layout.stageFactors.compute(this.numbers, tau, tau);
  }

  /** The integral of the terms' density. If that calls JavaScript, only this thread can run it, so it takes all cells. */
  integrate(vector: number, time: number): number {
    const { leader } = this.team;
    if (this.threads === 1 || !this.densityCallsOut) return this.team.run("integrate", vector, time);
    const own = leader.cellCount.value;
    [leader.cellCount.value, leader.rangeCount.value] = [this.cells, 1];
    try {
      return leader.integrate(vector, time);
    } finally {
      [leader.cellCount.value, leader.rangeCount.value] = [own, this.threads];
    }
  }

  /** Copies between the solution in memory, by pairs of cells, and an array of [cell][mode][re, im]. */
  private copy(modal: Float64Array, intoMemory: boolean): void {
    const { numbers, layout } = this;
    const perCell = 2 * this.modes;
    const start = (layout.vectors + (Vector.Current ^ this.team.leader.currentSlot.value) * layout.vectorBytes) / 8;
    for (let cell = 0, n = 0; cell < this.cells; cell++) {
      let at = start + (cell >> 1) * 2 * perCell + (cell & 1);
      for (const end = n + perCell; n < end; n++, at += 2) {
        if (intoMemory) numbers[at] = modal[n];
        else modal[n] = numbers[at];
      }
    }
  }

  readSolution(): Float64Array {
    const modal = new Float64Array(2 * this.cells * this.modes);
    this.copy(modal, false);
    return modal;
  }

  writeSolution(modal: Float64Array): void {
    this.copy(modal, true);
  }
}
