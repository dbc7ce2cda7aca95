/** The key `definitions`: names that stand for a text, which is read in the scope of whatever uses it. */
import { namesIn } from "./tokens.ts";

export type Definitions = ReadonlyMap<string, string>;

export const NO_DEFINITIONS: Definitions = new Map();

/** The names in a text, and in the definitions that it leads to. */
export function namesReached(text: string, definitions = NO_DEFINITIONS): string[] {
  const names = new Set(namesIn(text));
  for (const name of names) for (const inner of namesIn(definitions.get(name) ?? "")) names.add(inner);
  return [...names];
}
