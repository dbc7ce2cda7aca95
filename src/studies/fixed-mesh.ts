/** Some work needs a mesh that stays as it is. It sets `tolerance` aside, and says so. */
import type { Warning } from "../errors.ts";
import type { ProblemInput } from "../problem/input.ts";
import { withKey } from "../problem/override.ts";

/** A problem as some work takes it, and how that differs from what was given. */
export interface Taken {
  problem: ProblemInput;
  warnings: Warning[];
}

export function onFixedMesh(given: ProblemInput, work: string): Taken {
  if (given?.tolerance === undefined) return { problem: given, warnings: [] };
  const message = `${work} needs a fixed mesh, so tolerance is set aside; the keys cells and degree choose that mesh`;
  return { problem: withKey(given, "tolerance", undefined), warnings: [{ code: "unused-key", message }] };
}
