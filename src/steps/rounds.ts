/** The kernels' record of a collocation step on one mesh, and the calls that work on it; see assembly/stages. */
import { Vector } from "../../assembly/abi.ts";
import { type Discretisation, SCRATCH } from "../discrete/discretisation.ts";
import type { FieldSpace, Systems } from "../discrete/field-space.ts";
import { Struct } from "../kernel/struct.ts";
import { once } from "../once.ts";
import { legendreValues } from "../space/legendre.ts";
import type { StepPolynomial } from "../time/collocation-error.ts";
import type { CollocationTableau } from "../time/collocation-tableau.ts";
import type { Allowance } from "../time/semidiscretisation.ts";
import type { History } from "./steps.ts";

/** A vector of spurious modes is at most about this many times what the mesh fails to hold of it. */
const SPURIOUS_PER_LOSS = 10;

/** Where the error of a step is left. */
export const ERROR = SCRATCH[0];

type Lists = Record<
  | "nodes"
  | "endWeights"
  | "a"
  | "forcingToEigenbasis"
  | "toEigenbasis"
  | "fromEigenbasis"
  | "toLegendre"
  | "toStartSlope"
  | "toMiddle",
  ArrayLike<number>
>;

const knownLists = new Map<CollocationTableau, Lists>();

/** As the record `Tableau` has them. On [0, 1], P_m′ is (−1)^{m+1} m(m + 1) at the start, and 2m P_{m−1} in the middle. */
function listsOf(tableau: CollocationTableau): Lists {
  const { stages, nodes, endWeights, a, forcingToEigenbasis, toEigenbasis, fromEigenbasis, toLegendre } = tableau;
  const middle = legendreValues(stages + 1, 0);
  const toStartSlope = middle.map((_, m) => (-1) ** m * m * (m + 1));
  const toMiddle = [...middle, ...middle.map((_, m) => (m ? 2 * m * middle[m - 1] : 0))];
  return {
    nodes,
    endWeights,
    a,
    forcingToEigenbasis,
    toEigenbasis,
    fromEigenbasis,
    toLegendre,
    toStartSlope,
    toMiddle,
  };
}

/** Extrapolation is an asymptotic series: it stops where the next term is smallest, and before any outgrows u. */
function usefulDegree(norms: readonly number[], place: number): number {
  const top = norms.length - 1;
  const reach = legendreValues(top + 2, Math.max(1, place));
  let [best, least] = [1, Infinity];
  for (let m = 1; m <= top + 1; m++) {
    const term = reach[m] * (m > top ? norms[top] ** 2 / norms[top - 1] : norms[m]);
    if (term > 4 * norms[0]) break;
    if (term < least) [best, least] = [m, term];
  }
  return best - 1;
}

export class Rounds {
  readonly space: Discretisation;
  /** The fields as they lay in memory when it was made. It is gone once they are placed anew. */
  readonly fields: readonly FieldSpace[];
  /** The vector that holds a copy of u; the stages follow it. */
  readonly values: number;
  readonly step: Struct<"CollocationStep">;
  tableau!: CollocationTableau;
  /** The relative rounding error of a direct round. */
  noise = 0;
  private readonly placed = new Map<CollocationTableau, Struct<"Tableau">>();
  private readonly lists: Record<"times" | "norms", number>;

  constructor(space: Discretisation, mostStages: number) {
    const { workspace } = space.scheme;
    const { chains, scales } = space.compiled;
    this.space = space;
    this.fields = space.fields;
    this.values = Vector.Coefficients + mostStages + 1;
    this.lists = { times: workspace.reserve(8 * (mostStages + 1)), norms: workspace.reserve(8 * (mostStages + 1)) };
    this.step = new Struct(workspace, "CollocationStep", this.lists).set({
      values: this.values,
      coupling: chains.coupling,
      couplingTwice: chains.couplingTwice,
      leastShare: scales.least,
    });
  }

  private place(tableau: CollocationTableau): Struct<"Tableau"> {
    const { workspace } = this.space.scheme;
    const record = new Struct(workspace, "Tableau", { stages: tableau.stages, noise: this.noise });
    for (const [name, list] of Object.entries(once(knownLists, tableau, () => listsOf(tableau))))
      record.put(name as keyof Lists, workspace.store(list));
    return record;
  }

  /** The factors follow with the next `prepare`. */
  setSystems(
    tableau: CollocationTableau,
    dt: number,
    { frequency, negligible, mostIterated }: Omit<Systems, "taus">,
  ): void {
    const taus = tableau.eigenvalues.map(({ re, im }) => ({ re: re * dt, im: im * dt }));
    this.tableau = tableau;
    this.noise = 8 * Number.EPSILON * tableau.condition;
    this.step.set({ tableau: once(this.placed, tableau, () => this.place(tableau)), dt, frequency });
    this.space.setSystems({ taus, frequency, negligible, mostIterated });
  }

  /** For a step with these instants. An L that varies is factored as it is in their middle. Null if it has no factors. */
  prepare(times: readonly number[], { floor, leastMass }: Allowance): { isIterated: boolean } | null {
    const { space, step } = this;
    if (!space.factor(times[(times.length + 1) >> 1])) return null;
    const varies = space.setInstants(times);
    space.scheme.workspace.numbers.set(times, this.lists.times / 8);
    step.put("floor", floor);
    step.put("leastMass", leastMass);
    for (const { index, scheme } of space.fields)
      scheme.equation.put("squaredScale", space.compiled.scales.squaredScales[index]);
    return { isIterated: varies || space.hasRate };
  }

  /** The stages will be guessed from an earlier step's polynomial, or without one as u itself. */
  setHistory(history: History | null, start: number): void {
    const { step } = this;
    const dt = step.get("dt");
    const { origin = start, dt: length = dt, frequency = 0 } = history ?? {};
    const place = (2 * (start - origin)) / length - 1;
    const stretch = (2 * dt) / length;
    step.put(
      "historyDegree",
      history ? usefulDegree(history.norms, place + stretch * this.tableau.nodes[this.tableau.stages - 1]) : 0,
    );
    step.put("historyPlace", place);
    step.put("historyStretch", stretch);
    step.put("historyAngle", -frequency * (start - origin));
    step.put("historyTurn", history ? (step.get("frequency") - frequency) * dt : 0);
  }

  /** The one call of a step. Returns whether its iteration converged; the other results are in `step`. */
  attempt(): boolean {
    const { space, step } = this;
    space.scheme.run("attemptCollocation", step.address);
    if (space.allFields.length > 1)
      space.compiled.scales.consider((n) => space.allFields[n].scheme.ranges[0].get("mass"));
    return !!step.get("hasConverged");
  }

  /** Of the Legendre coefficients that `attempt` has found. */
  norms(): number[] {
    const { numbers } = this.space.scheme.workspace;
    const norms: number[] = [];
    for (let m = 0; m <= this.tableau.stages; m++) norms.push(numbers[this.lists.norms / 8 + m]);
    return norms;
  }

  /** With the error's norm, and its vector in ERROR. */
  polynomial(norms: number[], bySolves: number, start: number): StepPolynomial {
    const { space } = this;
    const spurious = (): number =>
      SPURIOUS_PER_LOSS * Math.min(space.loss(ERROR, null).norm, space.loss(Vector.Current, start).norm);
    return { norms, bySolves, spurious };
  }

  guess(): void {
    this.space.scheme.run("guessStages", this.step.address);
  }

  /** One round on the stages as they are. Returns by how much it moved the step's result, relatively. */
  round(form: "direct" | "correction"): number {
    return this.space.scheme.run("runRound", this.step.address, 1, Number(form === "correction"));
  }

  /** Applies a square matrix to consecutive vectors. */
  mix(matrix: Float64Array, source: number, target: number): void {
    const { workspace } = this.space.scheme;
    const size = Math.sqrt(matrix.length);
    workspace.temporarily(() => {
      const address = workspace.store(matrix);
      for (const { scheme } of this.space.fields) scheme.run("mix", address, size, size, source, target);
    });
  }
}
