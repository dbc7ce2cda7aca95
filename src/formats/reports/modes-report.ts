/** The report of `uwdg modes`. */
import type { ModesResult } from "../../modes/result.ts";
import type { ProblemInput } from "../../problem/input.ts";
import type { Problem } from "../../problem/problem.ts";
import { MOST_SHAPES } from "../plots/mode-shapes.ts";
import type { ModesFigures } from "../plots/modes-plots.ts";
import { problemText } from "../problem-file.ts";
import { modesTable } from "../tables/modes-table.ts";
import { meshOfModes, modesInWords, modesVerdict, stabilityInWords } from "../words/modes-words.ts";
import { spaceInWords } from "../words/scheme-words.ts";
import { type Block, type Fact, section } from "./report.ts";
import { type Origin, statement } from "./statement.ts";

export interface ReportedModes {
  origin: Origin;
  /** As the user wrote them. */
  given: ProblemInput;
  near?: string;
  problem: Problem;
  result: ModesResult;
}

const paragraphs = (...texts: (string | false)[]): Block[] => texts.flatMap((text) => (text ? { text } : []));

export function modesReport(reported: ReportedModes, figures: ModesFigures, files: string[]): Block[] {
  const { origin, given, near, problem, result } = reported;
  const { modes, mu, warnings } = result;
  // The modes of a linear equation owe nothing to its data.
  const solved = mu === null ? { ...given, initial: undefined, exact: undefined, noise: undefined } : given;
  const facts: Fact[] = [
    ["Mesh", meshOfModes(problem, result)],
    ["Scheme", problem.tolerance ? "ultra-weak discontinuous Galerkin, with a penalty flux" : spaceInWords([problem])],
  ];
  return [
    ...statement(given.manufactured ? given : solved, origin, [], { isTimeless: true }),
    ...section("The frequencies", [
      ...paragraphs(modesInWords(problem, result, near), stabilityInWords(result)),
      modesVerdict(problem, result),
      ...warnings.map(({ message }) => ({ warning: `Warning: ${message}.` })),
      ...figures.spectrum,
      ...(modes.length ? [modesTable(result)] : []),
    ]),
    ...section("The shapes", [
      ...paragraphs(
        modes.length > 0 && "Each mode is scaled to a mass of 1.",
        modes.length > MOST_SHAPES && `These are the first ${MOST_SHAPES}; modes.npz has all ${modes.length}.`,
      ),
      ...figures.shapes,
    ]),
    ...section("The settings that were used", [{ facts }]),
    ...section("The problem file", [{ code: problemText(given) }]),
    ...section("Files", [{ files }]),
  ];
}
