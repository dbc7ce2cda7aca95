/** The paper's two examples without a table: the decay of the norm, and the collision of two solitons. */
import type { ProblemInput } from "../../problem/input.ts";
import type { Snapshot } from "../../solver/solve.ts";
import { Solution } from "../../space/solution.ts";
import { taskFor } from "../sweep-plan.ts";
import type { Outcome } from "../tasks.ts";
import { type Experiment, required } from "./tables.ts";

export interface NormDecay {
  flux: "real" | "complex";
  /** ‖u(0)‖ − ‖u(100)‖ */
  computed: number;
  published: number;
  reference: number;
  history: { time: number; drop: number }[];
}

export interface Collision {
  x: number;
  computed: { re: number; im: number };
  reference: { re: number; im: number };
  snapshots: Omit<Snapshot, "fields">[];
}

function snapshotsOf([outcome]: Outcome[]): Collision["snapshots"] {
  return (required(outcome).snapshots ?? []).map(({ solution: { time, edges, coefficients }, invariants }) => ({
    time,
    solution: new Solution(time, edges, coefficients),
    invariants,
    observables: {},
    attempt: 0,
  }));
}

/** `problem` has the complex flux; the real one drops its imaginary parts. */
export function normDecayExperiments(problem: ProblemInput): Experiment<NormDecay>[] {
  const cases = [
    {
      flux: "real",
      problem: { ...problem, flux: { alpha1: 0.25, beta1: 1, beta2: 1 } },
      published: 7.9e-9,
      reference: 2.808e-9,
    },
    { flux: "complex", problem, published: 5.7e-4, reference: 2.3279e-4 },
  ] as const;
  return cases.map(({ problem: own, ...figures }) => ({
    tasks: [taskFor(own, "solve", "snapshots")],
    async finish(outcomes) {
      const snapshots = snapshotsOf(outcomes);
      const history = snapshots.map(({ time, invariants }) => ({
        time,
        drop: Math.sqrt(snapshots[0].invariants.mass) - Math.sqrt(invariants.mass),
      }));
      return { ...figures, computed: history[history.length - 1].drop, history };
    },
  }));
}

export function collisionExperiment(problem: ProblemInput): Experiment<Collision> {
  return {
    tasks: [taskFor(problem, "solve", "snapshots")],
    async finish(outcomes) {
      const snapshots = snapshotsOf(outcomes);
      const x = 10.5;
      return {
        x,
        computed: snapshots[snapshots.length - 1].solution.at(x),
        reference: { re: -0.18975, im: 0.94765 },
        snapshots,
      };
    },
  };
}
