/** What `modes` takes and gives. */
import type { Warning } from "../errors.ts";
import type { Solution } from "../space/solution.ts";

export interface ModesOptions {
  /** How many to list; 6 by default. */
  count?: number;
  /** Asks for the modes nearest to this frequency. Text is a complex expression, which may use the parameters. */
  near?: number | string | { re: number; im: number };
  /** Measure each frequency's error on a finer mesh. It is the default where the problem has a `tolerance`. */
  verify?: boolean;
  signal?: AbortSignal;
  /** `fraction` is of the whole call, from 0 to 1, and `cells` those of the mesh in hand. */
  onProgress?(progress: { fraction: number; cells: number }): void;
}

export interface ModeFigures {
  /** The ω of e^{−iωt}. */
  frequency: { re: number; im: number };
  /** Its distance from the same mode's on a finer mesh, if that was measured. */
  estimatedError: number | null;
}

export interface Mode<Field extends string = string> extends ModeFigures {
  /** φ, or the a and b of a disturbance a e^{−iωt} + conj(b e^{−iωt}). Over the fields that evolve, their masses sum to 1. */
  fields: Record<Field, { solution: Solution; partner: Solution | null }>;
}

export interface StateFigures {
  /** Otherwise it follows the others. */
  evolves: boolean;
  /** The μ of this field's frame. Null for a linear equation, and for a field that follows. */
  mu: number | null;
}

export interface ModesSummary<Field extends string = string> {
  modes: ModeFigures[];
  /** The largest Im ω of all modes, listed or not; 0 for a stable state. */
  growthRate: number;
  /** The mode that grows at that rate, or null. `near` gives its shape. */
  fastest: ModeFigures | null;
  /** Of the first field that evolves. Null for a linear equation. */
  mu: number | null;
  /** Whether every error is within `tolerance` times the largest listed |ω|. Null if either is missing. */
  verified: boolean | null;
  warnings: Warning[];
  cells: number;
  degree: number;
  fields: Record<Field, StateFigures>;
}

export interface ModesResult<Field extends string = string> extends ModesSummary<Field> {
  modes: Mode<Field>[];
  /** `solution` is the state that is disturbed, or null for a linear equation. */
  fields: Record<Field, StateFigures & { solution: Solution | null }>;
}

/** All of a result that JSON can hold. */
export function summaryOfModes(result: ModesResult): ModesSummary {
  const fields = Object.entries(result.fields).map(([name, { evolves, mu }]) => [name, { evolves, mu }]);
  const modes = result.modes.map(({ frequency, estimatedError }) => ({ frequency, estimatedError }));
  return { ...result, modes, fields: Object.fromEntries(fields) };
}
