/** Whether `tolerance` is kept, over seeded problems with exact solutions. */
import { solve } from "uwdg";
import { figure, show } from "../measure.ts";
import { BOUNDS, type Case, casesOf, type Outcome, outcomeOf } from "./trials.ts";

const SEEDS = 15;

type Row = Case & Record<"plain" | "verified", Outcome>;

function spread(rows: Row[], run: "plain" | "verified"): string {
  const errors = rows.map((row) => row[run].error).sort((a, b) => a - b);
  return `median ${figure(errors[errors.length >> 1])}, most ${figure(errors[errors.length - 1])}`;
}

export async function campaign(): Promise<void> {
  const rows: Row[] = [];
  for (let seed = 1; seed <= SEEDS; seed++)
    for (const own of casesOf(seed))
      rows.push({ ...own, plain: await outcomeOf(solve, own, false), verified: await outcomeOf(solve, own, true) });

  for (const name of new Set(rows.map((row) => row.name))) {
    const family = rows.filter((row) => row.name === name);
    show(`${name}: plain error over tolerance`, spread(family, "plain"));
  }
  const stable = rows.filter(({ kind }) => kind !== "unstable");
  const unstable = rows.filter(({ kind }) => kind === "unstable");
  const count = (among: Row[], holds: (row: Row) => unknown): string =>
    `${among.filter(holds).length} of ${among.length}`;
  const warns = ({ verified }: Row): boolean => verified.warnings.length > 0;
  const silent = rows.filter((row) => !warns(row));
  show("Plain, stable or lossy: error over tolerance", spread(stable, "plain"), `≤ ${BOUNDS.plain}`);
  show(
    "Plain, stable or lossy: within the tolerance",
    count(stable, ({ plain }) => plain.error <= 1),
  );
  show("Verified, without a warning: error over tolerance", spread(silent, "verified"), `≤ ${BOUNDS.verified}`);
  show("Verified, stable or lossy: with a warning", count(stable, warns), "≤ 2%");
  show("Verified, unstable: with a warning", count(unstable, warns));
}
