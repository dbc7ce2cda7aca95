/** The results that `converge --out` and `scan --out` write. */

import { SCAN_FIGURES, scanFigures } from "../formats/plots/scan-plots.ts";
import { sweepFigures } from "../formats/plots/sweep-plots.ts";
import type { Block } from "../formats/reports/report.ts";
import { scanReport } from "../formats/reports/scan-report.ts";
import type { Origin } from "../formats/reports/statement.ts";
import { sweepReport } from "../formats/reports/sweep-report.ts";
import { latexText } from "../formats/tables/latex.ts";
import { scanText } from "../formats/tables/scan-tables.ts";
import { sweepText } from "../formats/tables/sweep-tables.ts";
import { scanCaption } from "../formats/words/scan-words.ts";
import { sweepCaption } from "../formats/words/sweep-words.ts";
import type { ProblemInput } from "../problem/input.ts";
import type { ConvergeResult } from "../studies/converge.ts";
import type { ScanResult } from "../studies/scan.ts";
import type { Sweep } from "../studies/sweep-options.ts";

export interface Studied<Result> {
  origin: Origin;
  /** As the user wrote it, and with its data read. */
  given: ProblemInput;
  problem: ProblemInput;
  sweep: Sweep;
  result: Result;
}

export interface StudyFiles<Result> {
  /** Of the JSON and the tables. */
  stem: string;
  /** Of the report, before the problem's name. */
  heading: string;
  /** Every figure that may be written, without .svg. */
  figureNames: readonly string[];
  contents(studied: Studied<Result>): {
    tables: Record<"csv" | "md" | "tex", string>;
    figures: Record<string, string | undefined>;
    report(files: string[]): Block[];
  };
}

/** In a comment, so that the file can be put into the user's own float. */
const withCaption = (tabular: string, caption: string): string => `${tabular}% \\caption{${latexText(caption)}}\n`;

export const CONVERGE_FILES: StudyFiles<ConvergeResult> = {
  stem: "convergence",
  heading: "Convergence of",
  figureNames: ["convergence", "cost"],
  contents({ problem, ...studied }) {
    const { sweep, result } = studied;
    const [figures, caption] = [sweepFigures(result), sweepCaption(problem, sweep, result)];
    return {
      tables: {
        csv: sweepText(result, "csv"),
        md: sweepText(result, "markdown"),
        tex: withCaption(sweepText(result, "latex"), caption),
      },
      figures: { convergence: figures.main.svg, cost: figures.cost[0]?.svg },
      report: (files) => sweepReport({ ...studied, caption, figures, files }),
    };
  },
};

export const SCAN_FILES: StudyFiles<ScanResult> = {
  stem: "scan",
  heading: "A scan of",
  figureNames: SCAN_FIGURES,
  contents({ origin, given, problem, sweep, result }) {
    const [figures, caption] = [scanFigures(result), scanCaption(problem, sweep.vary ?? {})];
    return {
      tables: {
        csv: scanText(result, "csv"),
        md: scanText(result, "markdown"),
        tex: withCaption(scanText(result, "latex"), caption),
      },
      figures: Object.fromEntries(figures.map(({ name, svg }) => [name, svg])),
      report: (files) => scanReport({ origin, given, caption, result, figures, files }),
    };
  },
};
