/** The page's only contact with the solver, off its main thread. A worker serves one problem. */
import { expose, wrap } from "comlink";
import { analyzeFlux, converge, InputError, type Problem, type Row, type SolveResult } from "uwdg";
import { solutionCsv, solutionNpz } from "uwdg/formats";
import { messageOf } from "../src/errors.ts";
import { latexFloat } from "../src/formats/tables/latex.ts";
import { sweepText } from "../src/formats/tables/sweep-tables.ts";
import { fluxInWords } from "../src/formats/words/scheme-words.ts";
import { sweepCaption, sweepWarnings } from "../src/formats/words/sweep-words.ts";
import { variableNames } from "../src/problem/expression/compile.ts";
import type { FluxInput } from "../src/problem/input.ts";
import { isShortForm, resolveProblem } from "../src/problem/problem.ts";
import type { Stage } from "./frames.ts";
import { type Ending, type FrameListener, Playback } from "./playback.ts";

/** `path` is the key at fault, and `range` the characters at fault in an equation. */
export interface Fault {
  fault: string;
  path?: string;
  range?: readonly [number, number];
}

export interface SweepEnding {
  rows: Row[];
  caption: string;
  warnings: string[];
  csv: string;
  latex: string;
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

function theoryOf(given: Problem): Stage["theory"] {
  try {
    const problem = resolveProblem(forSweeping(given));
    if (!isShortForm(problem)) return null;
    const { domain, parameters, flux, degree, cells } = problem.input;
    const analysis = analyzeFlux({ domain, parameters, flux, degree, cells, dispersion: problem.fields[0].dispersion });
    return { scheme: `${fluxInWords(flux as FluxInput)}, on ${cells} cells of degree ${degree}`, analysis };
  } catch (error) {
    // The run does not need the theory.
    if (error instanceof InputError) return null;
    throw error;
  }
}

const api = {
  open: (problem: Problem): Promise<Stage | Fault> =>
    orFault(() => {
      playback = new Playback(problem);
      const { parameters, mesh, radial, schedule } = playback.resolved;
      return {
        ...variableNames(parameters),
        domain: [...mesh.domain],
        isRadial: !!radial,
        isVerified: problem.tolerance !== undefined,
        start: schedule.start,
        end: schedule.end,
        times: playback.times,
        theory: theoryOf(problem),
      };
    }),

  play: (onFrame: MessagePort, onTime: MessagePort): Promise<Ending | Fault> =>
    orFault(() => playback.play(wrap<FrameListener>(onFrame), wrap<(time: number) => void>(onTime))),

  csv: (): string => solutionCsv(playback.result as SolveResult),
  npz: (): Promise<Uint8Array> => solutionNpz(playback.snapshots),

  sweep: (given: Problem, cells: string[], degree: string[], rowsPort: MessagePort): Promise<SweepEnding | Fault> =>
    orFault(async () => {
      const [problem, sweep] = [forSweeping(given), { cells, degree }];
      const onRows = wrap<(rows: Row[]) => void>(rowsPort);
      let shown: unknown;
      const result = await converge(problem, {
        ...sweep,
        onRows(rows) {
          shown = onRows(rows);
        },
      });
      // The rows so far must not arrive after the final ones.
      await shown;
      const caption = sweepCaption(problem, sweep, result);
      const warnings = sweepWarnings(result, sweep).map(({ message }) => message);
      return {
        rows: result.rows,
        caption,
        warnings,
        csv: sweepText(result, "csv"),
        latex: latexFloat(sweepText(result, "latex"), caption),
      };
    }),
};

export type Engine = typeof api;

expose(api);
