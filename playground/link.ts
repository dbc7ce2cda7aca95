/** The state as a link: the problem as JSON after "#". It is only ever parsed as data, and the library checks it. */
import type { Problem } from "uwdg";

const PREFIX = "#problem=";
const MAX_LENGTH = 100_000;

export function linkTo(problem: Problem): string {
  return new URL(PREFIX + encodeURIComponent(JSON.stringify(problem)), location.href).href;
}

/** Undefined without such a link, and null for a broken one. */
export function linkedProblem(): Problem | null | undefined {
  if (!location.hash.startsWith(PREFIX)) return undefined;
  try {
    const problem =
      location.hash.length <= MAX_LENGTH && JSON.parse(decodeURIComponent(location.hash.slice(PREFIX.length)));
    return typeof problem === "object" && !Array.isArray(problem) ? problem : null;
  } catch {
    return null;
  }
}
