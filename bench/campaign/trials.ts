/** Seeded problems from each family, solved plainly and with `verify`, and judged by independent solutions. */
import type { Problem, solve as Solve, SolveResult } from "uwdg";
import { type Draw, FAMILIES, type Family } from "./families.ts";

export interface Case extends Pick<Family, "name" | "kind"> {
  problem: Problem & { tolerance: number };
  /** The L2 error, where the problem has no `exact`. */
  errorOf?(result: SolveResult): number;
}

export interface Outcome {
  /** Over the tolerance, and relative to the largest norm of the run. */
  error: number;
  warnings: string[];
}

/** Lehmer's generator. */
export function drawing(seed: number): Draw {
  let state = 1 + ((seed * 7_654_321) % 2_147_483_646);
  return (low, high) => {
    state = (state * 48_271) % 2_147_483_647;
    return Number((low + ((high - low) * state) / 2_147_483_647).toPrecision(3));
  };
}

/** One problem of each family, with tolerances from 1e-3 to 1e-10. */
export function casesOf(seed: number): Case[] {
  const draw = drawing(seed);
  return FAMILIES.map(({ name, kind, problem }) => ({
    name,
    kind,
    problem: { ...problem(draw), tolerance: Number((10 ** draw(-10, -3)).toPrecision(1)) },
  }));
}

export async function outcomeOf(solve: typeof Solve, { problem, errorOf }: Case, verify: boolean): Promise<Outcome> {
  const result = await solve(problem, { verify, threads: 1 });
  const { error, largestNorm, warnings } = result;
  const l2 = errorOf?.(result) ?? error?.l2 ?? NaN;
  return { error: l2 / largestNorm / problem.tolerance, warnings: warnings.map(({ code }) => code) };
}

/** A verified run is within its tolerance, but for the estimate's own error, or it warns. A plain one promises less. */
export const BOUNDS = { verified: 1.5, plain: 10 };
