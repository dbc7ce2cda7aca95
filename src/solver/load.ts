/** From what a user wrote to a checked problem. */
import { platform } from "../platform.ts";
import { copied } from "../problem/arguments.ts";
import type { ProblemInput } from "../problem/input.ts";
import { type Problem, resolveProblem } from "../problem/problem.ts";
import { checkShape, initialEntries, isMapping } from "../problem/schema.ts";

function isFile(entry: unknown): entry is { file: string } {
  return isMapping(entry) && entry.file !== undefined;
}

/** A copy of the problem, with its initial data in place of the names of their files. */
export async function withDataRead(given: ProblemInput): Promise<ProblemInput> {
  const input = copied(given);
  checkShape(input);
  const { initial } = input;
  const { readInitial } = platform;
  if (!readInitial || !initialEntries(input).some(isFile)) return input;
  if (isFile(initial)) return { ...input, initial: await readInitial(initial.file) };
  const read = Object.entries(initial as object).map(async ([name, entry]) => [
    name,
    isFile(entry) ? await readInitial(entry.file) : entry,
  ]);
  return { ...input, initial: Object.fromEntries(await Promise.all(read)) };
}

export async function loadProblem(input: ProblemInput, needsEnd = true): Promise<Problem> {
  const namesFile = isMapping(input) && initialEntries(input).some(isFile);
  return resolveProblem(namesFile ? await withDataRead(input) : copied(input), needsEnd);
}
