/** What `converge --out` keeps and writes. */
import { readFileSync } from "node:fs";
import { basename } from "node:path";
import { latexText } from "../formats/latex.ts";
import { sweepFigures } from "../formats/plots/sweep-plots.ts";
import { report } from "../formats/report.ts";
import type { Origin } from "../formats/statement.ts";
import { sweepReport } from "../formats/sweep-report.ts";
import { sweepText } from "../formats/sweep-tables.ts";
import { sweepCaption } from "../formats/sweep-words.ts";
import { firstDifference, type Identity, identityOf, without } from "../problem/identity.ts";
import type { ProblemInput } from "../problem/input.ts";
import { fullKey } from "../problem/override.ts";
import type { ConvergeResult } from "../studies/converge.ts";
import type { Executor } from "../studies/executor.ts";
import type { Sweep } from "../studies/sweep-options.ts";
import type { Outcome, Task } from "../studies/tasks.ts";
import { jsonText } from "./files.ts";
import { conflict } from "./folder-lock.ts";
import type { OutputFolder } from "./output-folder.ts";
import { version } from "./package-files.ts";
import { RowStore } from "./row-store.ts";
import { MANIFEST, ROWS } from "./sweep-files.ts";

const RESULTS = [
  "convergence.json",
  "convergence.csv",
  "convergence.md",
  "convergence.tex",
  "convergence.svg",
  "cost.svg",
  "report.html",
];
const FORMAT = 1;

export class SweepOutput {
  readonly folder: OutputFolder;
  readonly store: RowStore;
  private readonly problem: ProblemInput;
  private readonly sweep: Sweep;
  private readonly identity: Identity;
  private readonly overwrite: boolean;
  private claiming: Promise<void> | undefined;
  /** Refusals that came before the claim. If every run is refused, the input is bad and the folder stays as it was. */
  private readonly refused: [Task, Outcome][] = [];

  /** A folder takes any sweep of its own problem. */
  constructor(folder: OutputFolder, problem: ProblemInput, sweep: Sweep, overwrite = false) {
    this.folder = folder;
    this.problem = problem;
    this.sweep = sweep;
    this.store = new RowStore(folder.file(ROWS));
    this.identity = { ...identityOf(problem), "--projection": String(sweep.projection ?? false) };
    this.overwrite = overwrite;
    if (!overwrite && folder.has(MANIFEST)) {
      this.checkSameProblem(problem, sweep);
      folder.adoptState(MANIFEST);
    } else {
      folder.checkUnused();
    }
    folder.reserve([MANIFEST, ...RESULTS]);
  }

  private checkSameProblem(problem: ProblemInput, { vary = {} }: Sweep): void {
    const swept = ["cells", "degree", "time.step", ...Object.keys(vary).map((name) => fullKey(problem, name))];
    const difference = firstDifference(without(this.storedIdentity(), swept), without(this.identity, swept));
    if (difference)
      throw conflict(
        `${this.folder.path} holds a sweep of another problem: ${difference.text}; choose another folder, or pass --overwrite`,
      );
  }

  private storedIdentity(): Identity {
    try {
      const { format, identity } = JSON.parse(readFileSync(this.folder.file(MANIFEST), "utf8"));
      if (format === FORMAT) return { ...identity };
    } catch {
      // Reported below.
    }
    throw conflict(
      `${this.folder.file(MANIFEST)} is damaged, or from a newer uwdg; choose another folder, or pass --overwrite`,
    );
  }

  /** Until the claim, the rows and jobs in the folder are those that --overwrite is to replace. */
  get startsAfresh(): boolean {
    return this.overwrite && !this.claiming;
  }

  /** Gives the folder to this problem, which with --overwrite removes the earlier results. */
  claim(): Promise<void> {
    this.claiming ??= this.folder.writeState(MANIFEST, jsonText({ format: FORMAT, identity: this.identity }));
    return this.claiming;
  }

  private async keep(task: Task, outcome: Outcome): Promise<void> {
    if ("transient" in outcome) return;
    if ("input" in outcome && !this.claiming) {
      this.refused.push([task, outcome]);
      return;
    }
    await this.claim();
    for (const row of [...this.refused.splice(0), [task, outcome] as [Task, Outcome]]) {
      this.folder.lock.check();
      await this.store.save(...row);
    }
  }

  /** Runs only what is missing, and keeps each result as it comes. `onReuse` hears how many were found. */
  wrap(execute: Executor, onReuse: (found: number, total: number) => void): Executor {
    return async (tasks, listener) => {
      const missing: number[] = [];
      for (const [index, task] of tasks.entries()) {
        const stored = this.startsAfresh ? undefined : this.store.find(task);
        if (stored) await listener.onOutcome(index, stored);
        else missing.push(index);
      }
      onReuse(tasks.length - missing.length, tasks.length);
      if (!missing.length) return;
      await execute(
        missing.map((index) => tasks[index]),
        {
          signal: listener.signal,
          onFraction: (n, fraction) => listener.onFraction(missing[n], fraction),
          onOutcome: async (n, outcome) => {
            await this.keep(tasks[missing[n]], outcome);
            await listener.onOutcome(missing[n], outcome);
          },
        },
      );
    };
  }

  /** Returns the path of the report. If every run was lost, earlier results stay and there is none. */
  async writeResults(result: ConvergeResult, origin: Origin, given: ProblemInput): Promise<string | undefined> {
    const { folder, problem, sweep } = this;
    if (folder.isReplacing) return undefined;
    await this.claim();
    const [figures, caption] = [sweepFigures(result), sweepCaption(problem, sweep, result)];
    const contents = {
      "convergence.json": jsonText({ format: FORMAT, version: version(), ...result, problem: given }),
      "convergence.csv": sweepText(result, "csv"),
      "convergence.md": sweepText(result, "markdown"),
      "convergence.tex": `${sweepText(result, "latex")}% \\caption{${latexText(caption)}}\n`,
      "convergence.svg": figures.main.svg,
      "cost.svg": figures.cost[0]?.svg,
    };
    const files: string[] = [];
    for (const [name, text] of Object.entries(contents))
      if (text) files.push(basename(await folder.write(name, text)));
      else await folder.remove([name]);
    const blocks = sweepReport({ origin, given, sweep, caption, result, figures, files });
    return folder.write("report.html", report(`Convergence of ${origin.name}`, blocks, version()));
  }
}
