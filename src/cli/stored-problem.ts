/**
 * A folder goes on with the problem that it was written for. It names its own mesh and steps. It lacks the end and the
 * snapshots of an unfinished run, so an example whose equation has changed keeps its earlier editions.
 */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { parseProblemFile } from "../formats/problem-file.ts";
import type { Origin } from "../formats/reports/statement.ts";
import { earlierEditions } from "../node/package-files.ts";
import { isExample } from "../node/problem-source.ts";
import { MANIFEST } from "../node/sweep-files.ts";
import { type Identity, identityOf, without } from "../problem/identity.ts";
import type { ProblemInput } from "../problem/input.ts";
import { withKey } from "../problem/override.ts";
import { decodeCheckpoint } from "../solver/checkpoint.ts";
import { splitAssignment, withAssignments } from "./problem-argument.ts";
import { notify } from "./terminal.ts";

const CHOSEN_BY_TOLERANCE = ["cells", "degree", "mesh.density", "time.step", "time.method"];

export interface Edition {
  problem: ProblemInput;
  origin: Origin;
}

interface Stored {
  identity: Identity;
  /** The keys that this kind of folder does not hold. */
  lacks: string[];
}

/** Nothing if the folder cannot be read. The work itself then says what is wrong with it. */
function tolerantly(read: () => Stored): Stored | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}

export function storedRun(folder: string): Stored | undefined {
  return tolerantly(() => ({
    identity: decodeCheckpoint(readFileSync(join(folder, "checkpoint.bin"))).identity,
    lacks: ["time.end", "snapshots", "exact", "observables"],
  }));
}

export function storedSweep(folder: string): Stored | undefined {
  return tolerantly(() => ({
    identity: { ...JSON.parse(readFileSync(join(folder, MANIFEST), "utf8")).identity },
    lacks: [],
  }));
}

/** In place of a `tolerance`, the fixed mesh and the steps of the folder, as far as the problem leaves them open. */
function onStoredMesh(problem: ProblemInput, { identity }: Stored): ProblemInput {
  if (problem?.tolerance === undefined || identity.tolerance) return problem;
  const own = identityOf(problem);
  return CHOSEN_BY_TOLERANCE.filter((key) => key in identity && !(key in own)).reduce(
    (edited, key) => withKey(edited, key, identity[key]),
    withKey(problem, "tolerance", undefined),
  );
}

/** Of the keys that the first has. */
function differing(own: Identity, other: Identity): string[] {
  return Object.keys(own).filter((key) => own[key] !== other[key]);
}

function editionsOf(today: Edition): Edition[] {
  const { name, changes } = today.origin;
  const earlier = (isExample(name) ? earlierEditions(name) : []).map(parseProblemFile);
  return [
    today,
    ...earlier.map(({ problem, description }) => ({
      problem: withAssignments(problem, changes),
      origin: { ...today.origin, description },
    })),
  ];
}

/**
 * The edition that is nearest to the folder's problem. Whatever still differs is refused later, by name. An example's
 * `tolerance` gives way to the folder's fixed mesh. One that the user gave does so only if `needsFixedMesh`.
 */
export function asStored(today: Edition, stored: Stored | undefined, needsFixedMesh = false): Edition {
  if (!stored) return today;
  const { name, changes } = today.origin;
  const isUsers = !isExample(name) || changes.some((text) => splitAssignment(text, "--set")[0] === "tolerance");
  const editions = editionsOf(today).map(({ problem, origin }) => ({
    problem: needsFixedMesh || !isUsers ? onStoredMesh(problem, stored) : problem,
    origin,
  }));
  const distance = ({ problem }: Edition): number =>
    differing(without(identityOf(problem), stored.lacks), stored.identity).length;
  const nearest = editions.reduce((best, edition) => (distance(edition) < distance(best) ? edition : best));
  const [own, asked] = [nearest, today].map(({ problem }) =>
    without(identityOf(problem), needsFixedMesh ? ["tolerance"] : []),
  );
  const keys = new Set([...differing(own, asked), ...differing(asked, own)]);
  if (keys.size) notify(`the folder goes on with its own problem, which differs in ${[...keys].join(", ")}`);
  return nearest;
}
