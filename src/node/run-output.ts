/** What `solve --out` keeps while it runs, and writes when it ends. */
import { readFileSync } from "node:fs";
import { InputError } from "../errors.ts";
import { invariantLines, solutionLines } from "../formats/csv.ts";
import { npzStream, solutionNpz } from "../formats/npz.ts";
import { driftFigure, type History, mapFigure, profileFigure } from "../formats/plots/run-plots.ts";
import { problemText } from "../formats/problem-file.ts";
import { report } from "../formats/report.ts";
import { summaryTables } from "../formats/result-tables.ts";
import type { ProblemInput } from "../problem/input.ts";
import type { Problem } from "../problem/problem.ts";
import { decodeCheckpoint } from "../solver/checkpoint.ts";
import type { NumericalError } from "../solver/failure.ts";
import type { SolveOptions, SolveResult } from "../solver/solve.ts";
import { jsonText } from "./files.ts";
import { OutputFolder } from "./output-folder.ts";
import { version } from "./package-files.ts";
import { SnapshotLog } from "./snapshot-log.ts";

const CHECKPOINT = "checkpoint.bin";
const SNAPSHOTS = "snapshots.bin";
const SUMMARY_FORMAT = 1;

export class RunOutput {
  readonly folder: OutputFolder;
  private readonly problem: Problem;
  /** For the record, with the name of a data file in place of its contents. */
  private readonly described: ProblemInput;
  private readonly overwrite: boolean;
  private readonly checkpoint: Uint8Array | undefined;
  private readonly snapshotsSoFar: number = 0;
  private openLog: SnapshotLog | undefined;

  constructor(path: string, problem: Problem, given: ProblemInput, { resume = false, overwrite = false }) {
    this.folder = new OutputFolder(path);
    this.problem = problem;
    this.described = { ...problem.input, initial: given.initial };
    this.overwrite = overwrite;
    if (resume && this.folder.has(CHECKPOINT)) {
      this.checkpoint = readFileSync(this.folder.file(CHECKPOINT));
      try {
        this.snapshotsSoFar = decodeCheckpoint(this.checkpoint).snapshots;
      } catch (error) {
        throw error instanceof InputError
          ? new InputError(error.path, `${this.folder.file(CHECKPOINT)} ${error.reason}`, "damaged-checkpoint")
          : error;
      }
    } else if (resume) {
      // A run that was killed before its first checkpoint leaves only snapshots, and starts again.
      this.folder.checkUnused(" (it has no checkpoint to resume from)", SNAPSHOTS);
    } else if (!overwrite) {
      this.folder.checkUnused(", pass --resume");
    }
  }

  get resumes(): boolean {
    return this.checkpoint !== undefined;
  }

  /** Nothing earlier is touched until the problem has passed every check and has begun to run. */
  private get log(): SnapshotLog {
    if (!this.openLog && this.overwrite) this.folder.remove();
    this.openLog ??= new SnapshotLog(
      this.folder.file(SNAPSHOTS),
      this.problem.mesh.cells,
      this.problem.degree,
      this.snapshotsSoFar,
    );
    return this.openLog;
  }

  solveOptions(): SolveOptions {
    return {
      checkpoint: this.checkpoint,
      onSnapshot: (snapshot) => this.log.append(snapshot),
      onCheckpoint: (bytes) => {
        this.log.flush();
        return this.folder.write(CHECKPOINT, bytes);
      },
    };
  }

  async writeResults(
    { solution, ...summary }: SolveResult,
    title: string,
    headline: string,
    profileTimes?: number[],
  ): Promise<void> {
    const { folder, log } = this;
    const first = log.snapshot(0).solution;
    await folder.write("solution.csv", solutionLines(solution));
    await folder.write("invariants.csv", invariantLines(log.each((index) => log.entry(index))));
    await folder.write(
      "solution.npz",
      npzStream({ count: log.count, first, solutions: () => log.each((index) => log.snapshot(index).solution) }),
    );

    const history: History = {
      times: Float64Array.from(log.each((index) => log.entry(index).time)),
      snapshot: (index) => log.snapshot(index),
      invariants: (index) => log.entry(index).invariants,
    };
    const figures = [mapFigure(history), profileFigure(history, profileTimes), driftFigure(history)];
    for (const { name, svg } of figures) await folder.write(`${name}.svg`, svg);
    const warnings = summary.warnings.map(({ message }) => ({ warning: message }));
    const problem = [{ heading: "Problem" }, { code: problemText(this.described) }];
    await folder.write(
      "report.html",
      report(
        title,
        [{ text: headline }, ...warnings, ...figures, { heading: "Results" }, ...summaryTables(summary), ...problem],
        version(),
      ),
    );
    await folder.write(
      "summary.json",
      jsonText({ format: SUMMARY_FORMAT, version: version(), ...summary, problem: this.described }),
    );
    folder.remove(["failure.json", "last-good.csv", "last-good.npz"]);
    log.close();
  }

  /** Under names of their own, so that a failed state is never taken for a result. */
  async writeFailure({ code, message, time, solution }: NumericalError): Promise<void> {
    this.log.close();
    await this.folder.write("last-good.csv", solutionLines(solution));
    await this.folder.write("last-good.npz", await solutionNpz([solution]));
    await this.folder.write(
      "failure.json",
      jsonText({
        format: SUMMARY_FORMAT,
        version: version(),
        failure: { code, message, time },
        problem: this.described,
      }),
    );
  }
}
