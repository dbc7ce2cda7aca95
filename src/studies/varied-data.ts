/** The data files of a sweep or a scan. Each is read once, before any row runs, so that a stored row is known by its data. */
import { copied } from "../problem/arguments.ts";
import { identityOf } from "../problem/identity.ts";
import type { ProblemInput } from "../problem/input.ts";
import { withoutData } from "../problem/override.ts";
import { checkShape, initialEntries } from "../problem/schema.ts";
import { isFile, withDataRead } from "../solver/load.ts";
import { dimensionsOf, type Vary, variationsOf } from "./variations.ts";

/** Replaces the files that a row's problem names. */
export type InPlaceOfFiles = (problem: ProblemInput) => ProblemInput;

const namesFile = (problem: ProblemInput): boolean => initialEntries(problem).some(isFile);

/** For whoever wants only the scheme of a row. */
export const withoutFiles: InPlaceOfFiles = (problem) => (namesFile(problem) ? withoutData(problem) : problem);

/** A copy of the problem with its data read, unless the rows name files of their own. */
export async function withSharedData(given: ProblemInput, vary: Vary = {}): Promise<ProblemInput> {
  if (!Object.keys(vary).some((key) => /^initial\.(.+\.)?file$/.test(key))) return withDataRead(given);
  const input = copied(given);
  checkShape(input);
  return input;
}

export async function readVariedData(input: ProblemInput, vary: Vary = {}): Promise<InPlaceOfFiles> {
  const keyOf = ({ initial }: ProblemInput): string => JSON.stringify(identityOf({ domain: [], initial }));
  const dimensions = dimensionsOf(input, vary).filter(({ key }) => /^initial(\.|$)/.test(key));
  const data = new Map<string, ProblemInput["initial"]>();
  for (const { problem } of variationsOf(input, dimensions))
    if (namesFile(problem)) data.set(keyOf(problem), (await withDataRead(problem)).initial);
  return (problem) => (namesFile(problem) ? { ...problem, initial: data.get(keyOf(problem)) } : problem);
}
