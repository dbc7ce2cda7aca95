import type { Problem } from "uwdg";
import { parseProblemFile } from "../src/formats/problem-file.ts";

/** The files of examples/ by name, put here by the build. */
declare const EXAMPLES: Record<string, string>;

/** For the first visit. It has a slider that steers, and enough snapshots to play smoothly. */
const COLLISION = `# Two solitons collide and pass through each other. Edit the equation, or move g while they travel.
tolerance: 1e-8
domain: [-32, 32]
boundary: periodic
parameters: { g: 2, c: 2 }
equation: i u_t + u_xx + g |u|^2 u = 0
initial: sech(x + 10)*exp(i*c*x/2) + sech(x - 10)*exp(-i*c*x/2)
time: { end: 10 }
snapshots: 401
`;

export const examples = Object.entries({ collision: COLLISION, ...EXAMPLES }).map(([name, text]) => ({
  name,
  ...parseProblemFile(text),
}));

export const isSame = (first: unknown, second: unknown): boolean => JSON.stringify(first) === JSON.stringify(second);

/** Whether an exact solution is that of an example. */
export const isBorrowed = (exact: unknown): boolean => examples.some(({ problem }) => isSame(problem.exact, exact));

/** A problem has an example's name only while it is that example. */
export function exampleOf(problem: Problem): (typeof examples)[number] | undefined {
  return examples.find((example) => isSame(example.problem, problem));
}
