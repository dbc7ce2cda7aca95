/** The page's one state: the problem, as JSON after "#". It is only ever parsed as data, and the library checks it. */
import type { Problem } from "uwdg";

const PREFIX = "#problem=";
const RETRY_MILLISECONDS = 500;

let retry: ReturnType<typeof setTimeout> | undefined;

/** As a new entry of the history, or in place of the present one. */
export function writeAddress(problem: Problem, how: "pushState" | "replaceState"): void {
  const hash = PREFIX + encodeURIComponent(JSON.stringify(problem));
  clearTimeout(retry);
  // A key that is held down makes more changes than browsers allow. Some then throw, and others do nothing.
  try {
    if (hash !== location.hash) history[how](null, "", hash);
  } catch (error) {
    if (!(error instanceof DOMException)) throw error;
  }
  if (hash !== location.hash) retry = setTimeout(() => writeAddress(problem, how), RETRY_MILLISECONDS);
}

/** Undefined if the address has no problem, and null if it has a broken one. */
export function readAddress(): Problem | null | undefined {
  if (!location.hash.startsWith(PREFIX)) return undefined;
  try {
    const problem = JSON.parse(decodeURIComponent(location.hash.slice(PREFIX.length)));
    return typeof problem === "object" && !Array.isArray(problem) ? problem : null;
  } catch {
    return null;
  }
}
