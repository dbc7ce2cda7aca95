/** A run's summary in words. */
import { brief } from "../errors.ts";
import { statesInWords } from "../formats/words/run-words.ts";
import { cellsInWords } from "../formats/words/scheme-words.ts";
import { evidenceOfRun, verdictOf } from "../formats/words/verdict.ts";
import { variableNames } from "../problem/expression/compile.ts";
import type { Problem } from "../problem/problem.ts";
import { toleranceOf } from "../solver/finer.ts";
import type { Summary } from "../solver/solve.ts";
import { titleOf } from "../time/methods.ts";
import { duration } from "./duration.ts";

function meshInWords(problem: Problem, { cells: counts, projection, fields }: Summary): string {
  const [cells, tolerance] = [cellsInWords(counts, problem.degree), toleranceOf(problem)];
  if (tolerance) return `${cells}, chosen for a tolerance of ${brief(tolerance)}.`;
  return Object.values(fields).some(({ stationary }) => stationary)
    ? `${cells}.`
    : `${cells}, from the ${projection === "l2" ? "L2 projection" : "projection P*"}.`;
}

function howToMeasure(problem: Problem): string {
  if (problem.precision === "extended") return "Give exact, or compare meshes with uwdg converge.";
  if (toleranceOf(problem)) return "Leave out --no-verify to have it checked.";
  return `--estimate measures it${problem.schedule.step ? ", that of the fixed step too" : ""}, and tolerance bounds it.`;
}

function fieldsInWords({ fields }: Summary): string {
  const names = Object.entries(fields).map(([name, { evolves }]) => (evolves ? name : `${name} (which follows)`));
  return names.length > 1 ? `The fields are ${names.slice(0, -1).join(", ")} and ${names.at(-1)}.` : "";
}

export function headline(problem: Problem, summary: Summary): string {
  const { schedule } = problem;
  const { time, steps, seconds, threads } = summary;
  const method = `${schedule.step ? "" : "adaptive "}step${steps === 1 ? "" : "s"} of ${titleOf(summary.method)}`;
  const speed = `${duration(seconds.stepping)}${threads > 1 ? ` on ${threads} threads` : ""}`;
  const states = statesInWords(summary);
  const { t } = variableNames(problem.parameters);
  return [
    ...states,
    (steps > 0 || !states.length) && `Reached ${t} = ${brief(time, 12)} in ${steps} ${method}, in ${speed}.`,
    fieldsInWords(summary),
    meshInWords(problem, summary),
    verdictOf([evidenceOfRun(summary)], howToMeasure(problem)).verdict,
  ]
    .filter(Boolean)
    .join("\n");
}
