import { existsSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { exampleNames } from "../node/package-files.ts";
import { MANIFEST } from "../node/sweep-files.ts";
import type { Identity } from "../problem/identity.ts";
import type { ProblemInput } from "../problem/input.ts";
import { withKey } from "../problem/override.ts";
import { onEarlierMesh, withEarlierEnds } from "../studies/earlier-meshes.ts";
import { splitAssignment } from "./problem-argument.ts";

function setsTolerance(assignments: readonly string[]): boolean {
  return assignments.some((text) => splitAssignment(text, "--set")[0] === "tolerance");
}

/** For a command that needs a fixed mesh, a built-in example gives up its `tolerance`. The user's own stays. */
export function onFixedMesh(problem: ProblemInput, name: string, assignments: readonly string[] = []): ProblemInput {
  const isExample = exampleNames().includes(name) && (!existsSync(name) || statSync(name).isDirectory());
  return isExample && !setsTolerance(assignments) ? withKey(problem, "tolerance", undefined) : problem;
}

/** That of the sweep in the folder, or none. */
function storedIdentity(folder?: string): Identity {
  try {
    return { ...(folder && JSON.parse(readFileSync(join(folder, MANIFEST), "utf8")).identity) };
  } catch {
    // The sweep itself says what is wrong with the folder.
    return {};
  }
}

/** As `onFixedMesh`. A printed copy of an example, and a stored sweep of one, go on with the mesh that it once had. */
export function forSweep(
  problem: ProblemInput,
  name: string,
  assignments: readonly string[],
  folder?: string,
): ProblemInput {
  if (setsTolerance(assignments)) return problem;
  const fixed = onFixedMesh(problem, name);
  const stored = storedIdentity(folder);
  const hadMesh = (["cells", "degree"] as const).some((key) => key in stored && problem[key] === undefined);
  if (fixed === problem || hadMesh) return onEarlierMesh(problem);
  return stored.boundary === "dirichlet" ? withEarlierEnds(fixed) : fixed;
}
