/** Some examples had a fixed mesh when checkpoints had only format 1. A run that was stored then resumes on its own mesh, steps and ends. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { parseValue } from "../formats/problem-file.ts";
import type { Identity } from "../problem/identity.ts";
import type { ProblemInput } from "../problem/input.ts";
import { withKey } from "../problem/override.ts";
import { decodeCheckpoint } from "../solver/checkpoint.ts";
import { withEarlierEnds } from "../studies/earlier-meshes.ts";

const CHOSEN_BY_TOLERANCE = ["cells", "degree", "mesh.density", "mesh.breaks", "time.step", "time.method"];

function storedIdentity(folder: string): Identity | null {
  try {
    return decodeCheckpoint(readFileSync(join(folder, "checkpoint.bin"))).identity;
  } catch {
    // The run itself says what is wrong with the folder.
    return null;
  }
}

/** `fixed` is the example without its tolerance, or the problem itself if it is no such example. */
export function asStored(problem: ProblemInput, fixed: ProblemInput, folder: string): ProblemInput {
  const identity = fixed.tolerance === problem.tolerance ? null : storedIdentity(folder);
  if (!identity) return problem;
  const withEnds = (own: ProblemInput): ProblemInput => (identity.boundary === "open" ? own : withEarlierEnds(own));
  if (identity.tolerance) return withEnds(problem);
  return CHOSEN_BY_TOLERANCE.filter((key) => key in identity).reduce(
    (edited, key) => withKey(edited, key, key === "mesh.breaks" ? parseValue(identity[key], key) : identity[key]),
    withEnds(fixed),
  );
}
