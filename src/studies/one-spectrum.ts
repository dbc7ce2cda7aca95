/** One row of a scan of modes. */
import { modes } from "../modes/modes.ts";
import type { ModesOptions } from "../modes/result.ts";
import type { ComplexNumber } from "../problem/expression/real.ts";
import type { ProblemInput } from "../problem/input.ts";
import type { Figures } from "./one-run.ts";

/** What a scan keeps of the modes. */
export interface Spectrum {
  /** In the order of `modes`. */
  frequencies: ComplexNumber[];
  growthRate: number;
  /** Of the state that is disturbed. Null for a linear equation. */
  mu: number | null;
  /** The largest of any frequency. */
  estimatedError: number | null;
  verified: boolean | null;
}

export async function findSpectrum(
  problem: ProblemInput,
  options: ModesOptions,
): Promise<Figures & { spectrum: Spectrum }> {
  const began = performance.now();
  const { modes: found, growthRate, mu, verified, warnings } = await modes(problem, options);
  const errors = found.flatMap(({ estimatedError }) => estimatedError ?? []);
  const estimatedError = errors.length ? Math.max(...errors) : null;
  return {
    spectrum: { frequencies: found.map(({ frequency }) => frequency), growthRate, mu, estimatedError, verified },
    error: null,
    norm: 1,
    steps: 0,
    warnings,
    seconds: (performance.now() - began) / 1000,
    precision: "double",
  };
}
