/** PROBLEM and --set, and where in them a fault lies. */
import { InputError } from "../errors.ts";
import { LineError, parseValue } from "../formats/problem-file.ts";
import type { Origin } from "../formats/reports/statement.ts";
import { openProblem } from "../node/problem-source.ts";
import type { ProblemInput } from "../problem/input.ts";
import { fullKey, withKey } from "../problem/override.ts";
import { isMapping } from "../problem/schema.ts";

/** Bad input, with the place to mend it. */
export class LocatedError extends Error {
  readonly inner: InputError;
  readonly line: number | undefined;

  constructor(inner: InputError, place: string, line?: number) {
    super(`${place}${line ? `, line ${line}` : ""}: ${inner.message}`);
    this.inner = inner;
    this.line = line;
  }
}

export function splitAssignment(text: string, option: string): [string, string] {
  const at = text.indexOf("=");
  if (at < 1) throw new InputError(option, `expected name=value, found "${text}"`);
  return [text.slice(0, at).trim(), text.slice(at + 1)];
}

/** The problem with each `--set` applied. `onSet` hears the dotted keys. */
export function withAssignments(
  given: ProblemInput,
  assignments: readonly string[],
  onSet?: (path: string) => void,
): ProblemInput {
  if (!isMapping(given)) return given;
  return assignments.reduce<ProblemInput>((problem, assignment) => {
    const [key, text] = splitAssignment(assignment, "--set");
    const path = fullKey(problem, key);
    onSet?.(path);
    return withKey(problem, path, parseValue(text, path));
  }, given);
}

function isWithin(path: string, key: string): boolean {
  return path === key || path.startsWith(`${key}.`);
}

/** Runs `work` on the problem. `fromOptions` maps keys that the command's own options set to those options. */
export async function withProblem<T>(
  name: string,
  assignments: readonly string[],
  work: (problem: ProblemInput, origin: Origin) => Promise<T>,
  fromOptions: Record<string, string> = {},
): Promise<T> {
  let lineOf: ((path: string) => number | undefined) | undefined;
  const places = new Map<string, string>();
  try {
    const source = openProblem(name);
    lineOf = source.lineOf;
    const problem = withAssignments(source.problem, assignments, (path) => places.set(path, "--set"));
    for (const [key, option] of Object.entries(fromOptions)) places.set(fullKey(problem, key), option);
    return await work(problem, { name, description: source.description, changes: assignments });
  } catch (error) {
    if (error instanceof LineError) throw new LocatedError(error, name, error.line);
    if (!(error instanceof InputError) || !lineOf || /^(--|checkpoint$)/.test(error.path)) throw error;
    const line = lineOf(error.path);
    const option = [...places].findLast(
      ([key]) => isWithin(error.path, key) || (!line && isWithin(key, error.path)),
    )?.[1];
    throw option ? new LocatedError(error, option) : new LocatedError(error, name, line);
  }
}
