/** What a worker answers: how its work ended, or why it could not be done. */
import type { Verdict } from "../src/formats/words/verdict.ts";

/** The colour of a status. */
export type Tone = "" | "good" | "bad";

export interface Outcome {
  text: string;
  tone: Tone;
  warnings: string[];
}

/** `path` is the key at fault, and `range` the characters at fault in an equation. */
export interface Fault {
  fault: string;
  path?: string;
  range?: readonly [number, number];
}

/** A result that nobody asked to have verified is neither good nor bad. */
export function toneOf({ isGood }: Verdict, verified: boolean | null): Tone {
  return isGood ? "good" : verified === null ? "" : "bad";
}
