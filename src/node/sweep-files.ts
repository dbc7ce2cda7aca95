/** The two folders of a sweep. Slurm's tasks write there too, so uwdg's files in them are known by their names. */
import { existsSync, rmdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { namesIn, PARTIAL_NAME, stampOf } from "./files.ts";

export const MANIFEST = "sweep.json";
export const ROWS = "sweep-rows";
export const SLURM = "sweep-slurm";
export const ARRAY_PREFIX = "array-";

const ROW_NAME = /^[0-9a-f]{24}\.json(\.partial)?$/;
const ARRAY_NAME = new RegExp(`^${ARRAY_PREFIX}[0-9A-Za-z]{6}$`);
const TASK_NAME = /^(job\.sh|\d+\.(json|log))$/;

function pathsIn(folder: string, ...patterns: RegExp[]): string[] {
  return namesIn(folder)
    .filter((name) => patterns.some((pattern) => pattern.test(name)))
    .map((name) => join(folder, name));
}

function removeIfEmpty(folder: string): void {
  try {
    rmdirSync(folder);
  } catch {
    // It holds other files, or is not there.
  }
}

/** The rows and the Slurm tasks that an output folder holds at this moment. */
export class SweepFiles {
  readonly paths: string[];
  private readonly folder: string;
  private readonly arrays: string[];
  private readonly rowStamps: Map<string, string | undefined>;

  constructor(folder: string) {
    const rows = pathsIn(join(folder, ROWS), ROW_NAME, PARTIAL_NAME);
    this.folder = folder;
    this.arrays = pathsIn(join(folder, SLURM), ARRAY_NAME);
    this.paths = [...rows, ...this.arrays.flatMap((array) => pathsIn(array, TASK_NAME))];
    this.rowStamps = new Map(rows.map((row) => [row, stampOf(row)]));
  }

  /** A new job may be at work already. A row that it has written again stays, and so does the folder of rows. */
  remove(): void {
    for (const path of this.paths)
      if (!this.rowStamps.has(path) || stampOf(path) === this.rowStamps.get(path)) rmSync(path, { force: true });
    for (const folder of [...this.arrays, join(this.folder, SLURM)]) removeIfEmpty(folder);
    if (!existsSync(join(this.folder, SLURM))) removeIfEmpty(join(this.folder, ROWS));
  }
}
