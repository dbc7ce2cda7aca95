/** From what a user wrote to a checked problem. */
import { platform } from "../platform.ts";
import { copied } from "../problem/arguments.ts";
import type { Piecewise, ProblemInput, Samples } from "../problem/input.ts";
import { type Problem, resolveProblem } from "../problem/problem.ts";
import { checkShape, initialEntries, isMapping } from "../problem/schema.ts";

export function isFile(entry: unknown): entry is { file: string } {
  return isMapping(entry) && entry.file !== undefined;
}

/** A copy of the problem, with its initial data in place of the names of their files. */
export async function withDataRead(given: ProblemInput): Promise<ProblemInput> {
  const input = copied(given);
  checkShape(input);
  const { initial } = input;
  const { readInitial } = platform;
  if (!readInitial || !initialEntries(input).some(isFile)) return input;
  const read = async ({ file, ...how }: { file: string }): Promise<Samples | Piecewise> =>
    Object.assign(await readInitial(file), how);
  if (isFile(initial)) return { ...input, initial: await read(initial) };
  const entries = Object.entries(initial as object).map(async ([name, entry]) => [
    name,
    isFile(entry) ? await read(entry) : entry,
  ]);
  return { ...input, initial: Object.fromEntries(await Promise.all(entries)) };
}

export async function loadProblem(input: ProblemInput, needsEnd = true): Promise<Problem> {
  const namesFile = isMapping(input) && initialEntries(input).some(isFile);
  return resolveProblem(namesFile ? await withDataRead(input) : copied(input), needsEnd);
}
