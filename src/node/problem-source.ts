import { existsSync, statSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { InputError } from "../errors.ts";
import { type ProblemFile, parseProblemFile } from "../formats/problem-file.ts";
import { decodeText } from "../formats/text.ts";
import { wrongType } from "../problem/arguments.ts";
import { LIMITS } from "../problem/limits.ts";
import type { Problem } from "../problem/public-types.ts";
import { initialEntries, isMapping } from "../problem/schema.ts";
import { quoted, suggestion } from "../problem/suggest.ts";
import { readLimited } from "./files.ts";
import { exampleNames, exampleText } from "./package-files.ts";

/** A file, or else a built-in example. A folder of the same name, such as an example's own results, does not count. */
function textOf(name: string): string {
  const exists = existsSync(name);
  const example = exists && !statSync(name).isDirectory() ? null : exampleText(name);
  if (example || exists) return example ?? decodeText(readLimited(name, LIMITS.problemFileBytes, ""), "");
  throw new InputError(
    "",
    `there is no file or example ${quoted(name)}; ${suggestion(name, exampleNames())}`,
    "invalid-file",
  );
}

export function openProblem(file: string): ProblemFile {
  const source = parseProblemFile(textOf(file));
  for (const entry of isMapping(source.problem) ? initialEntries(source.problem) : [])
    if (isMapping(entry) && typeof entry.file === "string") entry.file = resolve(dirname(file), entry.file);
  return source;
}

/** A YAML or JSON problem file, or a built-in example by name, as an object for `solve`. */
export async function readProblem(fileOrExample: string | URL): Promise<Problem> {
  const isFileUrl = fileOrExample instanceof URL && fileOrExample.protocol === "file:" && !fileOrExample.host;
  const name = isFileUrl ? fileURLToPath(fileOrExample) : fileOrExample;
  if (typeof name !== "string") throw wrongType("", "a path, a file: URL or the name of an example", name);
  return openProblem(name).problem;
}
