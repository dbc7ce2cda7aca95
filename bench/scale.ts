/** What size and threads cost. */
import type { Problem } from "uwdg";
import type { Build, Choices } from "./builds.ts";
import {
  fastest,
  figure,
  PLANE_WAVE,
  peakBytes,
  showEach,
  showGain,
  steppingTrial,
  type Trial,
  trialsOf,
} from "./measure.ts";

interface Comparison {
  measure: string;
  target: string;
  rounds: number;
  /** The figure is the cost of `plain` over that of `changed`, or the reverse. */
  ratio(plain: number, changed: number): number;
  plain(build: Build): Promise<Trial>;
  changed(build: Build): Promise<Trial>;
}

async function compare(
  builds: readonly Build[],
  { measure, target, rounds, ratio, plain, changed }: Comparison,
): Promise<void> {
  const ns = await fastest(
    { ...(await trialsOf(builds, changed)), ...(await trialsOf(builds, plain, "plain ")) },
    rounds,
  );
  const shown = ({ name }: Build): string =>
    `${figure(ratio(ns[`plain ${name}`], ns[name]), "×")}, at ${figure(ns[name], " ns")} a cell`;
  showEach(builds, measure, shown, target);
  showGain(builds, "  Its steps", ns);
}

/** The growth of a fresh process's peak memory from one size to the next, which counts set-up and the result too. */
function bytesPerCell(time: Problem["time"], build: Build): string {
  const peak = (cells: number): number =>
    peakBytes({ ...PLANE_WAVE, cells, time: { end: 2e-4, step: 1e-4, ...time } }, build);
  return figure((peak(2 ** 20) - peak(2 ** 18)) / (2 ** 20 - 2 ** 18), " bytes per cell");
}

export async function scale({ builds }: Choices): Promise<void> {
  await compare(builds, {
    measure: "Per cell, 2²⁰ cells against 640",
    target: "≤ 1.5",
    rounds: 20,
    ratio: (few, many) => many / few,
    plain: (build) => steppingTrial({}, 1, 2, build),
    changed: (build) => steppingTrial({ cells: 2 ** 20 }, 1, 2, build),
  });
  for (const [method, steps, rounds] of [
    ["ars343", 10, 40],
    ["radau", 1, 12],
  ] as const) {
    const large = { cells: 2 ** 16, time: { end: 1, step: 1e-4, method } };
    await compare(builds, {
      measure: `Two threads over one, 2¹⁶ cells, ${method}`,
      target: "≥ 1.7",
      rounds,
      ratio: (one, two) => one / two,
      plain: (build) => steppingTrial(large, 1, steps, build),
      changed: (build) => steppingTrial(large, 2, steps, build),
    });
  }
  showEach(builds, "Memory at degree 3", (build) => bytesPerCell({}, build), "≤ 445");
  showEach(builds, "The same with radau, 7 stages", (build) => bytesPerCell({ method: "radau" }, build));
}
