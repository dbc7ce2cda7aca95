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

/** A file of the same name hides an example. A folder, such as the example's own results, does not. */
export function isExample(name: string): boolean {
  return exampleNames().includes(name) && (!existsSync(name) || statSync(name).isDirectory());
}

function textOf(name: string): string {
  if (isExample(name)) return exampleText(name) as string;
  if (existsSync(name)) return decodeText(readLimited(name, LIMITS.problemFileBytes, ""), "");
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
