/** The finished runs of a sweep, one file each, named by a hash of what was run; see README.md here. */
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { identityOf } from "../problem/identity.ts";
import { beyondNorms, NORMS } from "../studies/measure-names.ts";
import type { Outcome, Task } from "../studies/tasks.ts";
import { writeAtomically } from "./files.ts";

const FORMAT = 2;
const CLEAR_OF_ROUNDING = 1e-12;

/** Version 1 knew neither a run's time nor another precision. */
function upgraded(outcome: Outcome): Outcome {
  return "failure" in outcome ? outcome : { ...outcome, seconds: null, precision: "double" };
}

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

/** A run of version 1 keeps its name. One that chooses its steps depends on which measures are shown. */
export function rowName({ kind, keep, problem, measures = NORMS, auto, verify, count }: Task): string {
  const identity = Object.entries(identityOf(problem)).sort(([a], [b]) => (a < b ? -1 : 1));
  const extras = auto ? ["auto", ...measures.toSorted()] : beyondNorms(measures);
  const options = [...(verify ? ["verify"] : []), ...(count ? [count] : [])];
  return sha256(JSON.stringify([kind, keep, identity, ...extras, ...options])).slice(0, 24);
}

export class RowStore {
  readonly path: string;

  constructor(path: string) {
    this.path = path;
  }

  file(row: string): string {
    return join(this.path, `${row}.json`);
  }

  /** A file that is missing or damaged only means that its run is done again. */
  load(row: string): Outcome | undefined {
    try {
      const { format, checksum, outcome } = decode<{ format: number; checksum: string; outcome: Outcome }>(
        readFileSync(this.file(row), "utf8"),
      );
      if (checksum !== sha256(encode(outcome))) return undefined;
      return format === 1 ? upgraded(outcome) : format === FORMAT ? outcome : undefined;
    } catch {
      return undefined;
    }
  }

  /** A projection that was stored before it could choose its precision still serves, if it is far from round-off. */
  find(task: Task): Outcome | undefined {
    const own = this.load(rowName(task));
    if (own || !task.auto || task.kind !== "project") return own;
    const plain = this.load(rowName({ ...task, auto: false }));
    const isClear = plain && "error" in plain && plain.error && plain.error.l2 > CLEAR_OF_ROUNDING * plain.norm;
    return isClear && !beyondNorms(task.measures ?? NORMS).length ? plain : undefined;
  }

  async save(task: Task, outcome: Outcome): Promise<void> {
    if ("transient" in outcome) return;
    await writeAtomically(
      this.file(rowName(task)),
      encode({ format: FORMAT, checksum: sha256(encode(outcome)), outcome }),
    );
  }
}
