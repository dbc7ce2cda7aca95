/** The entry point `uwdg/formats`. Whatever is exported here stays. */
export { solutionCsv } from "./results/csv.ts";
export { solutionNpz } from "./results/npz.ts";
