/** The page's one state: the problem, as JSON after "#". It is only ever parsed as data, and the library checks it. */
import type { Problem } from "uwdg";

const PREFIX = "#problem=";
const RETRY_MILLISECONDS = 500;

let retry: ReturnType<typeof setTimeout> | undefined;

/** The edit that wrote the present entry of the history. */
let author: object | undefined;

/** The first change that an edit makes is a new entry of the history, and its later ones replace that. */
export function writeAddress(problem: Problem, edit: object): void {
  const hash = PREFIX + encodeURIComponent(JSON.stringify(problem));
  clearTimeout(retry);
  if (hash === location.hash) return;
  // A key that is held down makes more changes than browsers allow. Some then throw, and others do nothing.
  try {
    history[edit === author ? "replaceState" : "pushState"](null, "", hash);
  } catch (error) {
    if (!(error instanceof DOMException)) throw error;
  }
  if (hash === location.hash) author = edit;
  else retry = setTimeout(() => writeAddress(problem, edit), RETRY_MILLISECONDS);
}

/** In place of the present entry. */
export function replaceAddress(problem: Problem): void {
  author = {};
  writeAddress(problem, author);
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
