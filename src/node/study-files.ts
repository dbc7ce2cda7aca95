/** The results that `converge --out` and `scan --out` write. */

import { meanFigures, rowFigures, SCAN_FIGURES } from "../formats/plots/scan-plots.ts";
import { sweepFigures } from "../formats/plots/sweep-plots.ts";
import type { Block } from "../formats/reports/report.ts";
import { scanReport } from "../formats/reports/scan-report.ts";
import type { Origin } from "../formats/reports/statement.ts";
import { sweepReport } from "../formats/reports/sweep-report.ts";
import { latexText } from "../formats/tables/latex.ts";
import { listingText } from "../formats/tables/listing.ts";
import { meanListing, rowListing } from "../formats/tables/scan-tables.ts";
import { sweepText } from "../formats/tables/sweep-tables.ts";
import type { TableFormat } from "../formats/tables/table-formats.ts";
import { scanCaptions } from "../formats/words/scan-words.ts";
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

/** Texts by the names of their files. */
type Files = Record<string, string | undefined>;

export interface StudyFiles<Result> {
  /** Of the JSON. */
  stem: string;
  /** Of the report, before the problem's name. */
  heading: string;
  /** Every table and figure that may be written. */
  names: readonly string[];
  contents(studied: Studied<Result>): { files: Files; report(files: string[]): Block[] };
}

const tableNames = (stem: string): string[] => ["csv", "md", "tex"].map((extension) => `${stem}.${extension}`);

/** The caption is a comment, so that the file can be put into the user's own float. */
function tableFiles(stem: string, text: (format: TableFormat) => string, caption: string): Files {
  return {
    [`${stem}.csv`]: text("csv"),
    [`${stem}.md`]: text("markdown"),
    [`${stem}.tex`]: `${text("latex")}% \\caption{${latexText(caption)}}\n`,
  };
}

export const CONVERGE_FILES: StudyFiles<ConvergeResult> = {
  stem: "convergence",
  heading: "Convergence of",
  names: [...tableNames("convergence"), "convergence.svg", "cost.svg"],
  contents({ problem, ...studied }) {
    const { sweep, result } = studied;
    const [figures, caption] = [sweepFigures(result), sweepCaption(problem, sweep, result)];
    return {
      files: {
        ...tableFiles("convergence", (format) => sweepText(result, format), caption),
        "convergence.svg": figures.main.svg,
        "cost.svg": figures.cost[0]?.svg,
      },
      report: (files) => sweepReport({ ...studied, caption, figures, files }),
    };
  },
};

export const SCAN_FILES: StudyFiles<ScanResult> = {
  stem: "scan",
  heading: "A scan of",
  names: [...tableNames("scan"), ...tableNames("scan-means"), ...SCAN_FIGURES.map((name) => `${name}.svg`)],
  contents({ origin, given, problem, sweep, result }) {
    const { rows, means } = result;
    const figures = { rows: rowFigures(result), means: meanFigures(result) };
    const captions = scanCaptions(problem, sweep.vary ?? {}, result);
    return {
      files: {
        ...tableFiles("scan", (format) => listingText(rowListing(rows), format), captions.rows),
        ...(means && tableFiles("scan-means", (format) => listingText(meanListing(means), format), captions.means)),
        ...Object.fromEntries([...figures.rows, ...figures.means].map(({ name, svg }) => [`${name}.svg`, svg])),
      },
      report: (files) => scanReport({ origin, given, captions, result, figures, files }),
    };
  },
};
