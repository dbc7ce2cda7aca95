/** From what a user wrote to a checked problem. */
import { type InputCode, InputError } from "../errors.ts";
import { platform } from "../platform.ts";
import { copied } from "../problem/arguments.ts";
import type { ByField, ProblemInput } from "../problem/input.ts";
import { withoutData } from "../problem/override.ts";
import { fieldsOf, type Problem, resolveProblem } from "../problem/problem.ts";
import { checkShape, initialEntries, isMapping } from "../problem/schema.ts";

export function isFile(entry: unknown): entry is { file: string } {
  return isMapping(entry) && entry.file !== undefined;
}

function evolvingNames(input: ProblemInput): string[] {
  return fieldsOf(resolveProblem(withoutData(input), false)).map(({ name }) => name);
}

/** A copy of the problem, with its initial data in place of the names of their files. */
export async function withDataRead(given: ProblemInput): Promise<ProblemInput> {
  const input = copied(given);
  checkShape(input);
  const { initial } = input;
  if (!platform.readInitial || !initialEntries(input).some(isFile)) return input;
  const all = isMapping(input.equation) ? Object.keys(input.equation) : ["u"];
  const wanted = !isFile(initial) ? Object.keys(initial as object) : all.length > 1 ? evolvingNames(input) : all;
  const sharesFile = isFile(initial) && wanted.length > 1;

  async function read(name: string, entry: unknown): Promise<unknown> {
    if (!isFile(entry)) return entry;
    const { file, ...how } = entry;
    try {
      return Object.assign((await platform.readInitial?.(file, { name, all, sharesFile })) as object, how);
    } catch (error) {
      if (!(error instanceof InputError) || entry === initial) throw error;
      throw new InputError(`initial.${name}.file`, error.reason, error.code as InputCode);
    }
  }

  const entries: [string, unknown][] = [];
  for (const name of wanted)
    entries.push([name, await read(name, isFile(initial) ? initial : (initial as ByField<unknown>)[name])]);
  const data = isFile(initial) && !sharesFile ? entries[0][1] : Object.fromEntries(entries);
  return { ...input, initial: data as ProblemInput["initial"] };
}

export async function loadProblem(input: ProblemInput, needsEnd = true): Promise<Problem> {
  const namesFile = isMapping(input) && initialEntries(input).some(isFile);
  return resolveProblem(namesFile ? await withDataRead(input) : copied(input), needsEnd);
}
