/** What is said of some modes beside their table: in the terminal, in their report and in the playground. */
import { brief } from "../../errors.ts";
import type { ModeFigures, ModesResult } from "../../modes/result.ts";
import { variableNames } from "../../problem/expression/compile.ts";
import type { Problem } from "../../problem/problem.ts";
import { cellsInWords } from "./scheme-words.ts";
import { evidenceOfModes, type Verdict, verdictOf } from "./verdict.ts";

export function frequencyInWords({ re, im }: ModeFigures["frequency"]): string {
  const parts = [re || !im ? brief(re, 6) : "", im ? `${brief(im, 6)}i` : ""].filter(Boolean);
  return parts.join(" + ").replace("+ -", "- ");
}

/** What the listed frequencies are the frequencies of. `near` is as the user wrote it. */
export function modesInWords({ parameters }: Problem, { modes, mu, fields }: ModesResult, near?: string): string {
  const { x, t } = variableNames(parameters);
  const evolving = Object.entries(fields).filter(([, { evolves }]) => evolves);
  const [[name]] = evolving;
  if (!modes.length) return "No mode was found.";
  const order = near === undefined ? "" : `, the nearest to ${near} first`;
  const wave = `exp(−iω${t})`;
  const form = modes[0].fields[name].partner ? `a(${x}) ${wave} + conj(b(${x}) ${wave})` : `φ(${x}) ${wave}`;
  if (mu === null) return `Modes ${form} of the linear equation${order}.`;
  const frames = evolving.map(
    ([field, own]) => `${brief(own.mu ?? 0, 12)}${evolving.length > 1 ? ` for ${field}` : ""}`,
  );
  return `Small disturbances ${form} of the state with μ = ${frames.join(" and ")}${order}.`;
}

/** "" for a linear equation in which nothing grows, as nobody asks that of its levels. */
export function stabilityInWords({ mu, growthRate, fastest, warnings }: ModesResult): string {
  const isInDoubt = warnings.some(({ code }) => code === "uncertain-growth");
  if (!fastest) {
    if (isInDoubt) return "No mode was found to grow, but a slow one may have been missed.";
    return mu === null ? "" : "The state is linearly stable: no mode grows, listed or not.";
  }
  const which = `the mode with ω = ${frequencyInWords(fastest.frequency)}`;
  return `${mu === null ? "The" : "The state is unstable: the"} growth rate is ${brief(growthRate, 10)}, in ${which}.`;
}

export function meshOfModes({ tolerance }: Problem, { cells, degree }: ModesResult): string {
  const chosen = tolerance ? `, chosen for a tolerance of ${brief(tolerance)}` : "";
  return cellsInWords({ min: cells, max: cells }, degree) + chosen;
}

export function modesVerdict({ tolerance }: Problem, result: ModesResult): Verdict {
  const remedy = tolerance
    ? "Leave out --no-verify to have it checked."
    : "--verify measures it, and tolerance bounds it.";
  return verdictOf([evidenceOfModes(result)], remedy);
}
