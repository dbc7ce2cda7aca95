/** Why a run with a tolerance has given up a part of its solution. */
import type { Projected } from "../discrete/initial-data.ts";
import { brief } from "../errors.ts";
import type { Evolution } from "../steps/evolution.ts";
import { lostShare } from "../time/budget.ts";
import { mismatchAtEnds } from "./data-warnings.ts";

export function shortageInWords({ space, state }: Evolution, initial: Projected, mostCells: number): string {
  const { problem } = space;
  const isAtLimit = mostCells >= problem.mesh.maxCells;
  const isOfData = lostShare(state.budget, "data") > lostShare(state.budget) / 2;
  if (isOfData && !isAtLimit && problem.fields.some(({ initial }) => initial.kind === "samples"))
    return "that is above the tolerance, as the points of the initial data are too far apart for their detail, or have too few digits. Give better data, or raise tolerance";
  const mismatch = mismatchAtEnds(problem, initial);
  const cause = mismatch
    ? `${mismatch}, which sends out waves of every length. Widen the domain or match the data to its ends`
    : "the solution has waves of every length. Smooth the data and the terms";
  const limit = isAtLimit ? "cells" : lostShare(state.budget, "steps") ? "steps" : null;
  const cure = limit
    ? `, or raise tolerance or mesh.maxCells, which at ${brief(problem.mesh.maxCells)} limits the ${limit}`
    : ", or raise tolerance";
  return `that is above the tolerance, as ${cause}${cure}`;
}
