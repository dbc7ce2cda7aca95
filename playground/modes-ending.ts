/** What the page says and draws of some modes. */
import type { Problem } from "uwdg";
import { modeShapes, type Shape } from "../src/formats/plots/mode-shapes.ts";
import { modesTable } from "../src/formats/tables/modes-table.ts";
import { shown } from "../src/formats/tables/table.ts";
import { modesInWords, stabilityInWords } from "../src/formats/words/modes-words.ts";
import { evidenceOfModes, verdictOf } from "../src/formats/words/verdict.ts";
import { resolveForModes } from "../src/modes/question.ts";
import type { ModesResult } from "../src/modes/result.ts";
import { variableNames } from "../src/problem/expression/compile.ts";
import { type Outcome, toneOf } from "./outcome.ts";

export interface ModesEnding extends Outcome {
  header: string[];
  rows: string[][];
  /** The user's name for x. */
  x: string;
  shapes: Shape[];
}

export function modesEnding(given: Problem, result: ModesResult, near?: string): ModesEnding {
  const [problem, { header, rows }] = [resolveForModes(given), modesTable(result)];
  const verdict = verdictOf([evidenceOfModes(result)], "Give a tolerance to have it checked.");
  return {
    text: [modesInWords(problem, result, near), stabilityInWords(result), verdict.verdict].filter(Boolean).join("\n"),
    tone: toneOf(verdict, result.verified),
    warnings: result.warnings.map(({ message }) => message),
    header,
    rows: rows.map((row) => row.map(shown)),
    x: variableNames(problem.parameters).x,
    shapes: modeShapes(result.modes),
  };
}
