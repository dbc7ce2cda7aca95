/** Which method steps a problem. */
import { InputError } from "../errors.ts";
import type { CollocationName, PairName } from "../problem/input.ts";
import { LIMITS } from "../problem/limits.ts";
import { isCollocation, type Schedule } from "../problem/schedule.ts";
import { orderOf, PAIRS, type TitledPair } from "./imex-pairs.ts";
import type { MethodSummary, TimeMethod } from "./method.ts";
import { collocationTuning, imexTuning, type Tuning } from "./tunings.ts";

const TYPICAL_ROUNDS = 6;

function collocation(name: CollocationName, mostStages: number, tuning: Tuning | null): TimeMethod {
  const orderWith = (stages: number): number => 2 * stages - Number(name === "radau");
  return {
    pair: null,
    mostStages,
    keepsFastWaves: name === "gauss",
    tuning,
    summary: (stages = mostStages) => ({ name, stages, order: orderWith(stages) }),
    solves: (stages = mostStages) => TYPICAL_ROUNDS * stages,
    // A step integrates such a polynomial exactly.
    points: (stages) => Math.max(2, orderWith(stages)),
  };
}

function imex(name: string, pair: TitledPair, isAdaptive: boolean): TimeMethod {
  const { order } = pair;
  const stages = pair.explicit.b.length;
  return {
    pair,
    mostStages: stages,
    keepsFastWaves: false,
    tuning: isAdaptive ? imexTuning(order, stages) : null,
    summary: () => ({ name, stages, order }),
    solves: () => stages - 1,
    // The error estimate takes care of whatever is smooth over a step.
    points: () => (isAdaptive ? 10 : Math.max(4, order)),
  };
}

/** With fewer stages than this, an IMEX pair is the better use of scarce memory. */
const FEWEST_STAGES = 3;
/** What a run of very many steps may take at any tolerance. */
const FOR_MANY_STEPS = 6;

/** The work of a round grows with the stages, and the length of a step with them and with the tolerance^(1/2s). */
function stagesFor(tolerance: number): number {
  return Math.max(FEWEST_STAGES, Math.min(LIMITS.stages, Math.round(1.5 - 0.7 * Math.log10(tolerance))));
}

/** What limits the choice, where that is uwdg's. */
interface Limits {
  /** Whether there is memory enough. */
  fits?(method: TimeMethod): boolean;
  /** Those of a stored run. */
  mostStages?: number;
  /** Whether the tolerance is shared among the steps, which are adaptive. */
  isForWholeRun?: boolean;
}

export function chooseMethod(
  schedule: Schedule,
  { fits = () => true, mostStages, isForWholeRun }: Limits = {},
): TimeMethod {
  const { method, namesMethod, stages, step, tolerance } = schedule;
  if (isCollocation(method)) {
    const usual = stages ?? stagesFor(tolerance);
    for (let count = stages ?? mostStages ?? (isForWholeRun ? Math.max(usual, FOR_MANY_STEPS) : usual); ; count--) {
      const tuning = step ? null : collocationTuning(count, !stages, Math.min(usual, count));
      const candidate = collocation(method, count, tuning);
      if (stages || count === 1 || fits(candidate)) return candidate;
      if (count <= FEWEST_STAGES && !namesMethod) return imex("ark548", PAIRS.ark548, !step);
    }
  }
  const name = typeof method === "string" ? method : "custom";
  const pair = typeof method === "string" ? PAIRS[method] : { ...method, title: "", order: orderOf(method) };
  if (!step && !pair.implicit.embedded) {
    const subject = typeof method === "string" ? method : "one's own pair";
    throw new InputError(
      "time.method",
      `${subject} has no error estimate for adaptive steps; give time.step, or choose radau or ark548`,
    );
  }
  return imex(name, pair, !step);
}

/** A rough guess, for sharing out work. `step` is null for adaptive steps. */
export function expectedSolves(schedule: Schedule, step: number | null): number {
  const method = chooseMethod(schedule);
  const duration = Math.abs(schedule.end - schedule.start);
  return (method.solves() * duration) / (step ?? schedule.tolerance ** (1 / method.summary().order) / 5);
}

export function titleOf({ name, stages, order }: MethodSummary): string {
  if (name === "custom") return `a pair of order ${order}`;
  if (!isCollocation(name as Schedule["method"])) return PAIRS[name as PairName].title;
  return `${name === "radau" ? "Radau IIA" : "Gauss"} (${stages} stage${stages > 1 ? "s" : ""}, order ${order})`;
}
