import { closeSync, fstatSync, fsyncSync, openSync, readSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { InputError, messageOf, UwdgError } from "../errors.ts";

const CAUSES: Record<string, string> = {
  ENOENT: "there is no such file",
  EISDIR: "it is a folder",
  ENOTDIR: "a part of the path is not a folder",
  EEXIST: "a file is in the way",
  EACCES: "permission is denied",
  EROFS: "the file system is read-only",
  ENOSPC: "the disk is full",
  EDQUOT: "the disk quota is used up",
};

export function causeOf(error: unknown): string {
  return CAUSES[(error as NodeJS.ErrnoException).code ?? ""] ?? messageOf(error);
}

/** Reads a file or a pipe, and stops as soon as it passes the limit. `key` is the input that named it. */
export function readLimited(file: string, limit: number, key: string): Uint8Array {
  const tooLarge = new InputError(key, `${file} is larger than the limit of ${limit / 2 ** 20} MiB`, "limit-exceeded");
  let descriptor: number | undefined;
  try {
    descriptor = openSync(file, "r");
    const { size } = fstatSync(descriptor);
    if (size > limit) throw tooLarge;
    const chunks: Buffer[] = [];
    for (let total = 0; total <= limit; ) {
      const chunk = Buffer.allocUnsafe(total || !size ? 65536 : size);
      const length = readSync(descriptor, chunk);
      if (!length) return chunks.length === 1 ? chunks[0] : Buffer.concat(chunks);
      chunks.push(chunk.subarray(0, length));
      total += length;
    }
    throw tooLarge;
  } catch (error) {
    throw error === tooLarge ? error : new InputError(key, `cannot read ${file}: ${causeOf(error)}`, "invalid-file");
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

export function writeFailure(file: string, cause: unknown): UwdgError {
  return cause instanceof UwdgError
    ? cause
    : new UwdgError("write-failed", `cannot write ${file}: ${causeOf(cause)}`, { cause });
}

export type Contents = string | Uint8Array | Iterable<string> | AsyncIterable<Uint8Array>;

async function writeContents(descriptor: number, contents: Contents): Promise<void> {
  if (typeof contents === "string" || contents instanceof Uint8Array) return writeFileSync(descriptor, contents);
  if (Symbol.asyncIterator in contents) {
    for await (const chunk of contents) writeFileSync(descriptor, chunk);
    return;
  }
  const lines: string[] = [];
  for (const line of contents) if (lines.push(line) === 4096) writeFileSync(descriptor, lines.splice(0).join(""));
  writeFileSync(descriptor, lines.join(""));
}

function syncFolder(folder: string): void {
  try {
    const descriptor = openSync(folder, "r");
    fsyncSync(descriptor);
    closeSync(descriptor);
  } catch {
    // Windows and some network file systems cannot; the rename is atomic there all the same.
  }
}

/** At every moment, and after any crash, the file is either the old one or the whole new one. */
export async function writeAtomically(file: string, contents: Contents): Promise<void> {
  const partial = `${file}.partial`;
  try {
    const descriptor = openSync(partial, "w");
    try {
      await writeContents(descriptor, contents);
      fsyncSync(descriptor);
    } finally {
      closeSync(descriptor);
    }
    renameSync(partial, file);
    syncFolder(dirname(file));
  } catch (cause) {
    rmSync(partial, { force: true });
    throw writeFailure(file, cause);
  }
}

export function jsonText(value: unknown): string {
  return `${JSON.stringify(value, (_, entry) => (ArrayBuffer.isView(entry) ? Array.from(entry as Float64Array) : entry), 2)}\n`;
}
