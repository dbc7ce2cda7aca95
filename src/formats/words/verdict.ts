/** The one verdict on accuracy: of a solve, of modes or of a scan's rows, in the terminal, a report or the playground. */
import { UNDER_RESOLVED } from "../../diagnostics/resolution.ts";
import { brief } from "../../errors.ts";
import type { ModesSummary } from "../../modes/result.ts";
import type { Summary } from "../../solver/solve.ts";

export interface Verdict {
  /** One line, and another for `exact` where there is something to add. */
  verdict: string;
  /** All is verified, and `exact` does not contradict it. */
  isGood: boolean;
}

/** What is known of the error of one result. */
export interface Evidence {
  verified: boolean | null;
  /** The distance from a finer run. */
  measured: number | null;
  /** The distance from `exact`. */
  fromExact: number | null;
  /** The size that the tolerance is relative to. */
  scale: number;
  /** The share of the solution that the mesh fails to resolve. */
  unresolved: number;
  names: { error: string; scale: string };
}

type Run = Pick<Summary, "verified" | "estimatedError" | "error" | "invariants" | "fields"> &
  Partial<Pick<Summary, "largestNorm" | "resolution">>;

/** A scan's row lacks `largestNorm`, and has that of each field. */
export function evidenceOfRun(run: Run): Evidence {
  const ofFields = Object.values(run.fields).map(({ evolves, scale }) => (evolves ? scale : 0));
  const scale = run.largestNorm ?? Math.hypot(...ofFields);
  const hasShrunk = Math.sqrt(run.invariants.final.mass) < 0.99 * scale;
  return {
    verified: run.verified,
    measured: run.estimatedError,
    fromExact: run.error?.l2 ?? null,
    scale,
    unresolved: run.resolution ?? 0,
    names: {
      error: "the L2 error at the end",
      scale: hasShrunk ? "the largest norm of the run" : "the solution's norm",
    },
  };
}

type Spectrum = Pick<ModesSummary, "verified" | "modes"> & Partial<Pick<ModesSummary, "fastest">>;

export function evidenceOfModes(result: Spectrum): Evidence {
  const errors = [...result.modes, result.fastest].flatMap((mode) => mode?.estimatedError ?? []);
  return {
    verified: result.verified,
    measured: errors.length ? Math.max(...errors) : null,
    fromExact: null,
    scale: Math.max(0, ...result.modes.map(({ frequency: { re, im } }) => Math.hypot(re, im))),
    unresolved: 0,
    names: { error: "the largest error of a frequency", scale: "the largest |ω|" },
  };
}

/** A run's error cannot be this many times its measured one. */
const INCREDIBLE = 100;
/** Distances from `exact`, relative to the scale: what rounding may leave, what shows in a plot, and what few meshes leave. */
const [ROUNDING, VISIBLE, GROSS] = [1e-11, 1e-3, 0.1];

function scientific(value: number): string {
  return value ? Number(value.toPrecision(2)).toExponential() : "0";
}

function largestBy<Item>(items: readonly Item[], size: (item: Item) => number): Item | undefined {
  return items.toSorted((a, b) => size(a) - size(b)).at(-1);
}

type ExactFit = "agrees" | "nearly" | "doubtful" | "wrong";

function fitOfExact({ fromExact, measured, scale }: Evidence): ExactFit {
  if (fromExact === null) return "agrees";
  if (measured === null) return fromExact > GROSS * scale ? "doubtful" : "agrees";
  if (fromExact <= Math.max(INCREDIBLE * measured, ROUNDING * scale)) return "agrees";
  return fromExact > VISIBLE * scale ? "wrong" : "nearly";
}

/** From the worst fit to the best. */
const ABOUT_EXACT: Record<ExactFit, string> = {
  wrong: " That is far more than a finer run shows, so exact does not solve this problem.",
  doubtful: " That is so large that exact may not solve this problem.",
  nearly:
    " That is more than a finer run shows, so exact only nearly solves this problem, as when the ends cut off its tails.",
  agrees: "",
};

/** Of the results that fit `exact` worst. Null if none has an exact solution. */
function againstExact(all: readonly Evidence[], total: number): { fit: ExactFit; text: string } | null {
  for (const fit of Object.keys(ABOUT_EXACT) as ExactFit[]) {
    const distances = all.flatMap((each) => (fitOfExact(each) === fit ? (each.fromExact ?? []) : []));
    if (!distances.length) continue;
    const size = `${distances.length > 1 ? "up to " : ""}${scientific(Math.max(...distances))}`;
    const rows = fit !== "agrees" && distances.length < total ? ` in ${distances.length} of ${total} rows` : "";
    return { fit, text: `Against exact, the L2 error is ${size}${rows}.${ABOUT_EXACT[fit]}` };
  }
  return null;
}

/** Of the result that is furthest from its finer run. Null if none had one. */
function againstFiner(all: readonly Evidence[], total: number): string | null {
  const checked = all.filter(({ measured }) => measured !== null);
  const worst = largestBy(checked, ({ measured, scale }) => (measured ?? 0) / scale || 0);
  if (!worst) return null;
  const [error, { scale, names }] = [worst.measured ?? 0, worst];
  const share = error && scale ? `, which is ${scientific(error / scale)} of ${names.scale}` : "";
  return `${total > 1 ? "at worst, " : ""}a finer run puts ${names.error} at ${scientific(error)}${share}`;
}

function standing(all: readonly Evidence[], total: number, remedy: string): string {
  const finer = againstFiner(all, total);
  const verified = all.filter((each) => each.verified).length;
  if (verified === total) return `Verified${total > 1 ? ` in all ${total} rows` : ""}: ${finer ?? "no error is left"}.`;
  if (verified) return `Verified in only ${verified} of ${total} rows: ${finer}.`;
  // An error below the tolerance may still be in doubt, so only the warning can tell why.
  if (all.some((each) => each.verified === false))
    return finer
      ? `Not verified, for the reason in the warning: ${finer}.`
      : "Not verified: the error could not be measured.";
  if (finer) return `Measured: ${finer}.`;
  if (!all.length) return "Not verified: every run failed.";
  if (all.some(({ fromExact }) => fromExact !== null)) return "Not verified by a finer run.";
  const unresolved = Math.max(...all.map((each) => each.unresolved));
  const coarse = `The mesh is too coarse: it fails to resolve about ${brief(100 * unresolved, 2)}% of the solution.`;
  return `Not verified: the error was not measured. ${remedy}${unresolved > UNDER_RESOLVED ? ` ${coarse}` : ""}`;
}

/** `results` has one entry, or one for each row, which is null if that failed. `remedy` says how to have the error measured. */
export function verdictOf(results: readonly (Evidence | null)[], remedy: string): Verdict {
  const all = results.filter((each) => each !== null);
  const [own, exact] = [standing(all, results.length, remedy), againstExact(all, results.length)];
  // The contradiction goes first, so that nobody stops reading at "Verified".
  if (exact?.fit === "wrong") return { verdict: `${exact.text}\n${own}`, isGood: false };
  const separator = all.some(({ measured }) => measured !== null) ? "\n" : " ";
  return { verdict: exact ? own + separator + exact.text : own, isGood: results.every((each) => each?.verified) };
}
