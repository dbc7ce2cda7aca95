import type { Warning } from "../errors.ts";
import type { Origin } from "../formats/reports/statement.ts";
import { sweepText } from "../formats/tables/sweep-tables.ts";
import { ABOUT_DIFFERENCES, sweepWarnings } from "../formats/words/sweep-words.ts";
import type { ProblemInput } from "../problem/input.ts";
import { type ConvergeResult, convergeOn } from "../studies/converge.ts";
import type { Measure } from "../studies/measure-names.ts";
import { forSweep, needsFixedMesh } from "../studies/sweep-options.ts";
import { splitList } from "./option-values.ts";
import { withProblem } from "./problem-argument.ts";
import { asStored, storedSweep } from "./stored-problem.ts";
import { placesOf, runStudy, type Study, type StudyFlags, varyOf } from "./study.ts";

export interface ConvergeFlags extends StudyFlags {
  cells?: string[];
  degree?: string[];
  step?: string[];
  measure?: string[];
  projection?: boolean;
}

export function convergeCommand(name: string, flags: ConvergeFlags): Promise<void> {
  const { projection, set = [], out, overwrite } = flags;
  const [cells, degree, step, measures] = [flags.cells, flags.degree, flags.step, flags.measure].map((texts) =>
    texts?.flatMap(splitList),
  );
  const vary = varyOf(flags);
  const fromOptions = {
    measures: "--measure",
    ...(cells && { cells: "--cells" }),
    ...(degree && { degree: "--degree" }),
    ...(step && { "time.step": "--step", step: "--step" }),
    ...placesOf(vary),
  };
  const sweep = { cells, degree, step, vary, projection, measures: measures as Measure[] | undefined };
  const studyWith = (warnings: Warning[]): Study<ConvergeResult> => ({
    command: "converge",
    sweep,
    run: (execute, problem, options) => convergeOn(execute, problem, { ...sweep, ...options }, warnings),
    text: sweepText,
    files: ({ CONVERGE_FILES }) => CONVERGE_FILES,
    warnings: (result) => sweepWarnings(result, sweep),
    remark: ({ reference }) => reference === "finer" && ABOUT_DIFFERENCES,
  });
  const run = (given: ProblemInput, givenOrigin: Origin): Promise<void> => {
    const stored = out && !overwrite ? storedSweep(out) : undefined;
    const { problem, origin } = asStored({ problem: given, origin: givenOrigin }, stored, needsFixedMesh(sweep));
    const { problem: fixed, warnings } = forSweep(given, sweep);
    return runStudy(origin, stored ? problem : fixed, flags, studyWith(stored?.identity.tolerance ? [] : warnings));
  };
  return withProblem(name, set, run, fromOptions);
}
