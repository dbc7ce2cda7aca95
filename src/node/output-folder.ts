/** The folder behind --out. It belongs to one command and one problem, and to one process at a time. */
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { hostname } from "node:os";
import { join, resolve } from "node:path";
import { InputError } from "../errors.ts";
import { type Contents, causeOf, writeAtomically } from "./files.ts";

/** All that any command writes. Nothing else in the folder is ever touched. */
const OWN_FILES = [
  ...[
    "checkpoint.bin",
    "snapshots.bin",
    "summary.json",
    "solution.csv",
    "solution.npz",
    "invariants.csv",
    "report.html",
  ],
  ...["profiles.svg", "map.svg", "invariants.svg", "failure.json", "last-good.csv", "last-good.npz"],
  ...[
    "sweep.json",
    "sweep-rows",
    "sweep-slurm",
    "convergence.json",
    "convergence.csv",
    "convergence.md",
    "convergence.tex",
    "convergence.svg",
  ],
  ...["paper.json", "paper.csv", "norm-decay.svg", "double-soliton-profiles.svg", "double-soliton-map.svg"],
];

const LOCK = "uwdg.lock";

/** A process on another machine cannot be asked. Clusters restart killed jobs elsewhere, so it counts as gone. */
function isRunning(owner: string): boolean {
  const [pid, host] = owner.split(" ");
  try {
    return host === hostname() && Number(pid) > 0 && Number(pid) !== process.pid && process.kill(Number(pid), 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "EPERM";
  }
}

export function conflict(reason: string): InputError {
  return new InputError("--out", reason, "output-conflict");
}

export class OutputFolder {
  readonly path: string;

  /** Taking the lock also shows, before any work, that the folder can be written. */
  constructor(path: string) {
    this.path = resolve(path);
    const lock = this.file(LOCK);
    const owner = existsSync(lock) ? readFileSync(lock, "utf8") : "";
    if (isRunning(owner))
      throw conflict(`process ${owner.split(" ")[0]} is writing to ${this.path}; if that is not uwdg, delete ${lock}`);
    try {
      mkdirSync(this.path, { recursive: true });
      writeFileSync(lock, `${process.pid} ${hostname()}`);
    } catch (error) {
      throw new InputError("--out", `cannot write to ${this.path}: ${causeOf(error)}`);
    }
    process.once("exit", () => rmSync(lock, { force: true }));
  }

  file(name: string): string {
    return join(this.path, name);
  }

  has(name: string): boolean {
    return existsSync(this.file(name));
  }

  /** The first file of an earlier command, apart from those named. */
  earlierResult(...except: string[]): string | undefined {
    return OWN_FILES.find((name) => !except.includes(name) && this.has(name));
  }

  /** Refuses a folder with earlier results. */
  checkUnused(otherwise = "", ...except: string[]): void {
    const earlier = this.earlierResult(...except);
    if (earlier)
      throw conflict(`${this.path} already holds ${earlier}; choose another folder${otherwise}, or pass --overwrite`);
  }

  remove(names: readonly string[] = OWN_FILES): void {
    for (const name of names) rmSync(this.file(name), { recursive: true, force: true });
  }

  write(name: string, contents: Contents): Promise<void> {
    return writeAtomically(this.file(name), contents);
  }
}
