/** The entry point `uwdg/node`. Whatever is exported here stays. */
export * from "./library.ts";
export { readProblem } from "./problem-source.ts";
