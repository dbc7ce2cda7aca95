/** The entry point `uwdg/formats`. Whatever is exported here stays. */
export { solutionCsv } from "./csv.ts";
export { solutionNpz } from "./npz.ts";
