/** A run's summary in words. */
import { brief } from "../errors.ts";
import { accuracyInWords } from "../formats/accuracy.ts";
import type { Problem } from "../problem/problem.ts";
import { toleranceOf } from "../solver/finer.ts";
import type { Summary } from "../solver/solve.ts";
import { titleOf } from "../time/methods.ts";
import { duration } from "./terminal.ts";

function meshInWords(problem: Problem, { cells: { min, max }, projection, stationary }: Summary): string {
  const [{ degree }, tolerance] = [problem, toleranceOf(problem)];
  const cells = `${min < max ? `${min} to ` : ""}${max} cell${max > 1 ? "s" : ""} of degree ${degree}`;
  if (tolerance) return `${cells}, chosen for a tolerance of ${brief(tolerance)}.`;
  return stationary ? `${cells}.` : `${cells}, from the ${projection === "l2" ? "L2 projection" : "projection P*"}.`;
}

function howToMeasure(problem: Problem): string {
  if (problem.precision === "extended") return "Give exact, or compare meshes with uwdg converge.";
  if (toleranceOf(problem)) return "Leave out --no-verify to have it checked.";
  return `--estimate measures it${problem.schedule.step ? ", that of the fixed step too" : ""}, and tolerance bounds it.`;
}

export function headline(problem: Problem, summary: Summary): string {
  const { schedule } = problem;
  const { time, steps, seconds, threads, stationary } = summary;
  const method = `${schedule.step ? "" : "adaptive "}step${steps === 1 ? "" : "s"} of ${titleOf(summary.method)}`;
  const speed = `${duration(seconds.stepping)}${threads > 1 ? ` on ${threads} threads` : ""}`;
  return [
    stationary &&
      `The stationary state has μ = ${brief(stationary.mu, 12)}, with a residual of ${brief(stationary.residual, 2)}.`,
    (steps > 0 || !stationary) && `Reached t = ${brief(time, 12)} in ${steps} ${method}, in ${speed}.`,
    meshInWords(problem, summary),
    accuracyInWords(summary, howToMeasure(problem)),
  ]
    .filter(Boolean)
    .join("\n");
}
