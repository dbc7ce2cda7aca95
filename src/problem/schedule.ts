/** The keys that concern time. */
import { brief, InputError } from "../errors.ts";
import { type Parameters, realConstant, realExpression } from "./expression/compile.ts";
import { evaluator, type Real } from "./expression/real.ts";
import { COLLOCATION_NAMES, type CollocationName, type MethodName, type ProblemInput } from "./input.ts";
import { LIMITS } from "./limits.ts";
import { realList, wholeNumber } from "./numbers.ts";
import { type Pair, resolvePair } from "./pair.ts";

export interface Schedule {
  start: number;
  end: number;
  /** +1, or −1 for a run backwards in time. */
  direction: number;
  /** Of h and k; null for adaptive steps. */
  step: Real | null;
  tolerance: number;
  method: MethodName | Pair;
  /** Whether the problem names its method, rather than leaving the choice to uwdg. */
  namesMethod: boolean;
  stages: number | null;
  maxStep: number;
  /** Both in the order of the run. */
  breaks: number[];
  snapshots: number[];
  conserve: "nothing" | "mass" | "energy";
}

/** By precision. Below the smallest, the estimate is round-off. */
const TOLERANCES = { double: { usual: 1e-8, smallest: 1e-14 }, extended: { usual: 1e-28, smallest: 1e-31 } };

function snapshotTimes(
  input: ProblemInput["snapshots"] = 2,
  start: number,
  end: number,
  parameters: Parameters,
): number[] {
  if (typeof input !== "object") {
    const count = wholeNumber(input, "snapshots", 1, LIMITS.snapshots, parameters);
    const times = Array.from({ length: count - 1 }, (_, n) => start + ((end - start) * n) / (count - 1));
    return [...new Set([...times, end])];
  }
  wholeNumber(input.length, "snapshots", 1, LIMITS.snapshots);
  const slack = 4 * Number.EPSILON * Math.max(Math.abs(start), Math.abs(end));
  const times = realList(input, "snapshots", parameters).map((time, index) => {
    if (Math.abs(time - end) <= slack) return end;
    if (time >= Math.min(start, end) && time <= Math.max(start, end)) return time;
    throw new InputError(`snapshots.${index}`, `expected a time from ${start} to ${end}, found ${time}`);
  });
  return inOrder(times, end < start ? -1 : 1);
}

function inOrder(times: number[], direction: number): number[] {
  return [...new Set(times)].sort((a, b) => direction * (a - b));
}

export function isCollocation(method: Schedule["method"]): method is CollocationName {
  return COLLOCATION_NAMES.includes(method as CollocationName);
}

function resolveMethod(
  time: NonNullable<ProblemInput["time"]>,
  usual: MethodName,
  parameters: Parameters,
): Pick<Schedule, "method" | "namesMethod" | "stages"> {
  const stages =
    time.stages === undefined ? null : wholeNumber(time.stages, "time.stages", 1, LIMITS.stages, parameters);
  const named = typeof time.method === "object" ? resolvePair(time.method, parameters) : time.method;
  const method = named ?? (stages ? "radau" : usual);
  if (stages && !isCollocation(method))
    throw new InputError("time.stages", "belongs to the methods radau and gauss; an IMEX pair has its own stages");
  return { method, namesMethod: !!(named || stages), stages };
}

function checkStepCount(path: string, step: number, duration: number): number {
  if (!(step > 0 && step < Infinity))
    throw new InputError(path, `expected a positive finite number, found ${brief(step)}`);
  if (duration / step <= LIMITS.steps) return step;
  const reason = `the run needs ${brief(duration / step, 2)} steps; the limit is ${brief(LIMITS.steps)}`;
  throw new InputError(path, reason, "limit-exceeded");
}

/** The fixed step on a mesh whose largest cell is h wide, or null for adaptive steps. */
export function longestStepOf({ schedule, degree }: { schedule: Schedule; degree: number }, h: number): number | null {
  const { step, start, end } = schedule;
  if (!step) return null;
  const [length] = evaluator([step])({ h, k: degree });
  // Backwards, a step may have either sign.
  return checkStepCount("time.step", end < start ? Math.abs(length) : length, Math.abs(end - start));
}

export function resolveSchedule(
  { time = {}, snapshots, precision = "double" }: ProblemInput,
  parameters: Parameters,
  needsEnd: boolean,
  ofRun: number | null,
): Schedule {
  if (needsEnd && time.end === undefined) {
    throw new InputError("time.end", "expected the time to stop at, found nothing", "missing-key");
  }
  const start = realConstant(time.start ?? 0, "time.start", parameters);
  const end = realConstant(time.end ?? start, "time.end", parameters);
  if (!Number.isFinite(end - start)) throw new InputError("time.end", `is too far from the start, ${start}`);
  const direction = end < start ? -1 : 1;

  const { usual, smallest } = TOLERANCES[precision];
  const tolerance = realConstant(time.tolerance ?? ofRun ?? usual, "time.tolerance", parameters);
  if (!(tolerance >= smallest && tolerance < 1)) {
    throw new InputError("time.tolerance", `expected a number from ${smallest} to below 1, found ${tolerance}`);
  }

  const kept = time.conserve ?? [];
  if (kept.includes("energy") && !kept.includes("mass")) {
    throw new InputError("time.conserve", "expected [mass] or [mass, energy]: energy is kept only together with mass");
  }

  const step =
    time.step === undefined
      ? null
      : realExpression(time.step, { path: "time.step", variables: ["h", "k"], parameters });
  return {
    start,
    end,
    direction,
    step,
    tolerance,
    ...resolveMethod(time, time.step === undefined || precision === "extended" ? "radau" : "ars343", parameters),
    maxStep:
      time.maxStep === undefined
        ? Infinity
        : checkStepCount("time.maxStep", realConstant(time.maxStep, "time.maxStep", parameters), Math.abs(end - start)),
    breaks: inOrder(realList(time.breaks ?? [], "time.breaks", parameters), direction),
    conserve: kept.includes("energy") ? "energy" : kept.length ? "mass" : "nothing",
    snapshots: snapshotTimes(snapshots, start, end, parameters),
  };
}
