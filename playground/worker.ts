/** The page's only contact with the solver, off its main thread. A worker serves one problem. */
import { expose, wrap } from "comlink";
import { analyzeFlux, converge, InputError, modes, type Problem, type SolveResult } from "uwdg";
import { solutionCsv, solutionNpz } from "uwdg/formats";
import { messageOf } from "../src/errors.ts";
import { latexFloats } from "../src/formats/tables/latex-tables.ts";
import { printedSweep, sweepText } from "../src/formats/tables/sweep-tables.ts";
import { fluxInWords } from "../src/formats/words/scheme-words.ts";
import { sweepCaption, sweepWarnings } from "../src/formats/words/sweep-words.ts";
import { variableNames } from "../src/problem/expression/compile.ts";
import type { FluxInput } from "../src/problem/input.ts";
import { isShortForm, resolveProblem } from "../src/problem/problem.ts";
import type { ConvergeResult } from "../src/studies/converge.ts";
import { planSweep } from "../src/studies/sweep-plan.ts";
import { withoutFiles } from "../src/studies/varied-data.ts";
import type { Stage, Theory } from "./frames.ts";
import { type ModesEnding, modesEnding } from "./modes-ending.ts";
import type { Fault, Outcome } from "./outcome.ts";
import { type Ending, type FrameListener, Playback, type TimeListener } from "./playback.ts";
import { checked } from "./slips.ts";

export type SweepRows = Pick<ConvergeResult, "rows" | "axis" | "reference">;

export interface SweepEnding extends Outcome, SweepRows {
  csv: string;
  latex: string;
  /** Of its last row. */
  theory: Theory;
}

let playback: Playback;

async function orFault<Outcome>(work: () => Outcome | Promise<Outcome>): Promise<Outcome | Fault> {
  try {
    return await work();
  } catch (error) {
    return error instanceof InputError
      ? { fault: error.reason, path: error.path, range: error.range }
      : { fault: messageOf(error) };
  }
}

/** With the run's flux, but without its mesh and steps, so that each row gets the steps and the precision that it needs. */
function forSweeping(problem: Problem): Problem {
  const { tolerance: _, time, ...rest } = problem;
  return {
    ...rest,
    flux: resolveProblem(problem).input.flux,
    time: { ...time, step: undefined, tolerance: undefined },
  };
}

function theoryOf(given: Problem): Theory {
  try {
    const problem = resolveProblem(given);
    if (!isShortForm(problem))
      return "The theory covers one field on a line, with a constant coefficient of u_xx and no other derivative in x. This problem lies outside it.";
    if (problem.tolerance)
      return "The theory is for a fixed mesh, and this run chooses its own. Run a sweep to see it for the sweep's finest mesh.";
    const { domain, parameters, flux, degree, cells } = problem.input;
    const analysis = analyzeFlux({ domain, parameters, flux, degree, cells, dispersion: problem.fields[0].dispersion });
    return { scheme: `${fluxInWords(flux as FluxInput)}, on ${cells} cells of degree ${degree}`, analysis };
  } catch (error) {
    // The run does not need the theory.
    if (error instanceof InputError) return `The theory does not cover this scheme: ${error.message}.`;
    throw error;
  }
}

const api = {
  open: (problem: Problem): Promise<Stage | Fault> =>
    orFault(() => {
      playback = new Playback(checked(problem));
      const { parameters, mesh, radial, schedule } = playback.resolved;
      return {
        ...variableNames(parameters),
        domain: [...mesh.domain],
        isRadial: !!radial,
        start: schedule.start,
        end: schedule.end,
        times: playback.times,
        theory: theoryOf(problem),
      };
    }),

  play: (onFrame: MessagePort, onTime: MessagePort): Promise<Ending | Fault> =>
    orFault(() => playback.play(wrap<FrameListener>(onFrame), wrap<TimeListener>(onTime))),
  stopMeasuring: (): void => playback.stopMeasuring(),

  csv: (): string => solutionCsv(playback.result as SolveResult),
  npz: (): Promise<Uint8Array> => solutionNpz(playback.snapshots),

  modes: (given: Problem, count?: string, near?: string): Promise<ModesEnding | Fault> =>
    orFault(async () => {
      const problem = checked(given);
      return modesEnding(problem, await modes(problem, { count, near }), near);
    }),

  sweep: (given: Problem, cells: string[], degree: string[], rowsPort: MessagePort): Promise<SweepEnding | Fault> =>
    orFault(async () => {
      const [problem, sweep] = [forSweeping(checked(given)), { cells, degree }];
      const { axis, reference } = planSweep(problem, sweep, withoutFiles);
      const onRows = wrap<(rows: SweepRows) => void>(rowsPort);
      let shown: unknown;
      const result = await converge(problem, {
        ...sweep,
        onRows(rows) {
          shown = onRows({ rows, axis, reference });
        },
      });
      // The rows so far must not arrive after the final ones.
      await shown;
      const caption = sweepCaption(problem, sweep, result);
      const warnings = sweepWarnings(result, sweep).map(({ message }) => message);
      const last = result.rows[result.rows.length - 1];
      return {
        theory: theoryOf({ ...problem, cells: last.cells, degree: last.degree }),
        rows: result.rows,
        axis,
        reference,
        text: caption,
        tone: "",
        warnings,
        csv: sweepText(result, "csv"),
        latex: latexFloats(printedSweep(result), caption),
      };
    }),
};

export type Engine = typeof api;

expose(api);
