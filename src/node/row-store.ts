/** The finished runs of a sweep, one file each, named by a hash of what was run; see docs/formats.md. */
import { createHash } from "node:crypto";
import { mkdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { identityOf } from "../problem/identity.ts";
import type { Executor } from "../studies/executor.ts";
import type { Outcome, Task } from "../studies/tasks.ts";
import { writeAtomically } from "./files.ts";

const FORMAT = 1;

function sha256(text: string): string {
  return createHash("sha256").update(text).digest("hex");
}

/** JSON in which a Float64Array is {"float64": base64}. */
export function encode(value: unknown): string {
  return JSON.stringify(value, (_, entry) =>
    entry instanceof Float64Array
      ? { float64: Buffer.from(entry.buffer, entry.byteOffset, entry.byteLength).toString("base64") }
      : entry,
  );
}

export function decode<T>(text: string): T {
  return JSON.parse(text, (_, entry) =>
    typeof entry?.float64 === "string"
      ? new Float64Array(new Uint8Array(Buffer.from(entry.float64, "base64")).buffer)
      : entry,
  );
}

export class RowStore {
  readonly path: string;

  constructor(path: string) {
    this.path = path;
  }

  private file({ kind, keep, problem }: Task): string {
    const identity = Object.entries(identityOf(problem)).sort(([a], [b]) => (a < b ? -1 : 1));
    return join(this.path, `${sha256(JSON.stringify([kind, keep, identity])).slice(0, 24)}.json`);
  }

  /** A file that is missing or damaged only means that its run is done again. */
  load(task: Task): Outcome | undefined {
    try {
      const { format, checksum, outcome } = decode<{ format: number; checksum: string; outcome: Outcome }>(
        readFileSync(this.file(task), "utf8"),
      );
      return format === FORMAT && checksum === sha256(encode(outcome)) ? outcome : undefined;
    } catch {
      return undefined;
    }
  }

  async save(task: Task, outcome: Outcome): Promise<void> {
    if ("transient" in outcome) return;
    mkdirSync(this.path, { recursive: true });
    await writeAtomically(this.file(task), encode({ format: FORMAT, checksum: sha256(encode(outcome)), outcome }));
  }

  /** Runs only what is missing, and keeps each result as it comes. `onReuse` hears how many were found. */
  wrap(execute: Executor, onReuse: (found: number, total: number) => void): Executor {
    return async (tasks, listener) => {
      const missing: number[] = [];
      for (const [index, task] of tasks.entries()) {
        const stored = this.load(task);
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
            await this.save(tasks[missing[n]], outcome);
            await listener.onOutcome(missing[n], outcome);
          },
        },
      );
    };
  }
}
