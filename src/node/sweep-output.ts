/** What `converge --out` and `scan --out` keep and write. */
import { readFileSync } from "node:fs";
import { basename } from "node:path";
import { report } from "../formats/reports/report.ts";
import type { Origin } from "../formats/reports/statement.ts";
import { firstDifference, type Identity, identityOf, without } from "../problem/identity.ts";
import type { ProblemInput } from "../problem/input.ts";
import { fullKey } from "../problem/override.ts";
import type { Executor } from "../studies/executor.ts";
import type { Sweep } from "../studies/sweep-options.ts";
import type { Outcome, Task } from "../studies/tasks.ts";
import { jsonText } from "./files.ts";
import { conflict } from "./folder-lock.ts";
import type { OutputFolder } from "./output-folder.ts";
import { version } from "./package-files.ts";
import { RowStore } from "./row-store.ts";
import type { StudyFiles } from "./study-files.ts";
import { MANIFEST, ROWS } from "./sweep-files.ts";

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
  constructor(folder: OutputFolder, problem: ProblemInput, sweep: Sweep & { command?: string }, overwrite = false) {
    const { command, ...own } = sweep;
    this.folder = folder;
    this.problem = problem;
    this.sweep = own;
    this.store = new RowStore(folder.file(ROWS));
    this.identity = { ...identityOf(problem), "--projection": String(sweep.projection ?? false) };
    // The folders of converge were the first, and name no command.
    if (command === "scan") this.identity.command = command;
    this.overwrite = overwrite;
    if (!overwrite && folder.has(MANIFEST)) {
      this.checkSameProblem(problem, sweep);
      folder.adoptState(MANIFEST);
    } else {
      folder.checkUnused();
    }
  }

  reserve<Result>({ stem, names }: StudyFiles<Result>): void {
    this.folder.reserve([MANIFEST, `${stem}.json`, ...names, "report.html"]);
  }

  private checkSameProblem(problem: ProblemInput, { vary = {} }: Sweep): void {
    const { command = "converge" } = this.storedIdentity();
    if (command !== (this.identity.command ?? "converge"))
      throw conflict(`${this.folder.path} holds the results of ${command}; choose another folder, or pass --overwrite`);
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
  async writeResults<Result>(
    study: StudyFiles<Result>,
    result: Result,
    origin: Origin,
    given: ProblemInput,
  ): Promise<string | undefined> {
    const { folder, problem, sweep } = this;
    if (folder.isReplacing) return undefined;
    await this.claim();
    const { files: texts, report: blocksOf } = study.contents({ origin, given, problem, sweep, result });
    const json = jsonText({ format: FORMAT, version: version(), ...result, problem: given });
    const contents = [
      { name: `${study.stem}.json`, text: json },
      ...study.names.map((name) => ({ name, text: texts[name] })),
    ];
    const files: string[] = [];
    for (const { name, text } of contents)
      if (text) files.push(basename(await folder.write(name, text)));
      else await folder.remove([name]);
    return folder.write("report.html", report(`${study.heading} ${origin.name}`, blocksOf(files), version()));
  }
}
