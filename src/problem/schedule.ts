/** The keys that concern time. */
import { InputError } from "../errors.ts";
import { type Parameters, realConstant, realExpression } from "./expression/compile.ts";
import type { Real } from "./expression/real.ts";
import type { MethodName, ProblemInput } from "./input.ts";
import { LIMITS } from "./limits.ts";
import { realList, wholeNumber } from "./numbers.ts";

export interface Schedule {
  start: number;
  end: number;
  /** Of h and k; null for adaptive steps. */
  step: Real | null;
  tolerance: number;
  method: MethodName;
  conserve: "nothing" | "mass" | "energy";
  snapshots: number[];
}

/** Below this the estimate is round-off. */
const SMALLEST_TOLERANCE = 1e-14;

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
    if (time >= start && time <= end + slack) return time > end - slack ? end : time;
    throw new InputError(`snapshots.${index}`, `expected a time from ${start} to ${end}, found ${time}`);
  });
  return [...new Set(times)].sort((a, b) => a - b);
}

export function resolveSchedule(
  { time = {}, snapshots }: ProblemInput,
  parameters: Parameters,
  needsEnd: boolean,
): Schedule {
  if (needsEnd && time.end === undefined) {
    throw new InputError("time.end", "expected the time to stop at, found nothing", "missing-key");
  }
  const start = realConstant(time.start ?? 0, "time.start", parameters);
  const end = realConstant(time.end ?? start, "time.end", parameters);
  if (!(end >= start && Number.isFinite(end - start))) {
    throw new InputError("time.end", `expected a time after the start, ${start}, found ${end}`);
  }

  const tolerance = realConstant(time.tolerance ?? 1e-8, "time.tolerance", parameters);
  if (!(tolerance >= SMALLEST_TOLERANCE && tolerance < 1)) {
    throw new InputError(
      "time.tolerance",
      `expected a number from ${SMALLEST_TOLERANCE} to below 1, found ${tolerance}`,
    );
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
    step,
    tolerance,
    method: time.method ?? (step ? "ars343" : "ark548"),
    conserve: kept.includes("energy") ? "energy" : kept.length ? "mass" : "nothing",
    snapshots: snapshotTimes(snapshots, start, end, parameters),
  };
}
