/** What `converge --out` keeps and writes. */
import { readFileSync } from "node:fs";
import { sweepFigure } from "../formats/plots/study-plots.ts";
import { problemText } from "../formats/problem-file.ts";
import { report } from "../formats/report.ts";
import { sweepRecords, sweepTable } from "../formats/result-tables.ts";
import { formatTable } from "../formats/table-formats.ts";
import { firstDifference, type Identity, identityOf, without } from "../problem/identity.ts";
import type { ProblemInput } from "../problem/input.ts";
import { fullKey } from "../problem/override.ts";
import type { ConvergeResult } from "../studies/converge.ts";
import type { Executor } from "../studies/executor.ts";
import type { Sweep } from "../studies/sweep-plan.ts";
import { jsonText } from "./files.ts";
import { conflict, OutputFolder } from "./output-folder.ts";
import { version } from "./package-files.ts";
import { RowStore } from "./row-store.ts";

const MANIFEST = "sweep.json";
const FORMAT = 1;

export class SweepOutput {
  readonly folder: OutputFolder;
  readonly store: RowStore;
  private readonly identity: Identity;
  private isClaimed = false;
  private readonly overwrite: boolean;

  /** A folder takes any sweep of its own problem. */
  constructor(path: string, problem: ProblemInput, { vary = {}, projection = false }: Sweep, overwrite = false) {
    this.folder = new OutputFolder(path);
    this.store = new RowStore(this.folder.file("sweep-rows"));
    this.identity = { ...identityOf(problem), "--projection": String(projection) };
    this.overwrite = overwrite;
    if (overwrite) return;
    if (!this.folder.has(MANIFEST)) {
      this.folder.checkUnused();
      return;
    }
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

  /** Nothing earlier is touched until the sweep has passed its checks and has work to do. */
  wrap(execute: Executor, onReuse: (found: number, total: number) => void): Executor {
    return async (tasks, listener) => {
      if (!this.isClaimed) {
        if (this.overwrite) this.folder.remove();
        await this.folder.write(MANIFEST, jsonText({ format: FORMAT, identity: this.identity }));
        this.isClaimed = true;
      }
      await this.store.wrap(execute, onReuse)(tasks, listener);
    };
  }

  async writeResults(result: ConvergeResult, title: string, problem: ProblemInput): Promise<void> {
    const { folder } = this;
    const [table, figure] = [sweepTable(result.rows), sweepFigure(result)];
    await folder.write("convergence.json", jsonText({ format: FORMAT, version: version(), ...result, problem }));
    await folder.write("convergence.csv", formatTable(sweepRecords(result.rows), "csv"));
    await folder.write("convergence.md", formatTable(table, "markdown"));
    await folder.write("convergence.tex", formatTable(table, "latex"));
    await folder.write("convergence.svg", figure.svg);
    await folder.write(
      "report.html",
      report(
        `Convergence of ${title}`,
        [figure, table, { heading: "Problem" }, { code: problemText(problem) }],
        version(),
      ),
    );
  }
}
