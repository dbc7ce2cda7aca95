/** Whether `tolerance` is kept, over seeded problems whose solutions are known. */
import { solve } from "uwdg";
import type { Choices } from "../builds.ts";
import { figure, show } from "../measure.ts";
import { everydayCpp } from "../peers.ts";
import { everydayCasesOf } from "./everyday.ts";
import { integrandCasesOf } from "./integrands.ts";
import { resonantCasesOf } from "./resonances.ts";
import { seededCasesOf } from "./seeds.ts";
import { BOUNDS, type Case, casesOf, type Outcome, outcomeOf } from "./trials.ts";

/** An everyday problem takes about a hundred times as long as the others. */
const SEEDS = { exact: 15, everyday: 3, amplifying: 10 };

type Row = Case & Record<"plain" | "verified", Outcome>;

function spread(rows: Row[], run: "plain" | "verified"): string {
  const errors = rows.map((row) => row[run].error).sort((a, b) => a - b);
  return `median ${figure(errors[errors.length >> 1])}, most ${figure(errors[errors.length - 1])}`;
}

export async function campaign({ picks }: Choices): Promise<void> {
  const seeded = (count: number, of: (seed: number) => Case[]): Case[] =>
    Array.from({ length: count }, (_, n) => of(n + 1)).flat();
  const fourier = everydayCpp();
  const cases = [
    ...seeded(SEEDS.exact, casesOf),
    ...seeded(SEEDS.amplifying, (seed) => [seededCasesOf, resonantCasesOf, integrandCasesOf].flatMap((of) => of(seed))),
    ...(fourier ? seeded(SEEDS.everyday, (seed) => everydayCasesOf(seed, fourier)) : []),
  ];
  const rows: Row[] = [];
  for (const own of cases.filter(picks))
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
  show(
    "Plain, stable or lossy: with a warning",
    count(stable, ({ plain }) => plain.warnings.length),
    "≤ 2%",
  );
  const wrong = unstable.filter(({ plain }) => plain.error > BOUNDS.plain);
  show(
    `Plain, unstable and over ${BOUNDS.plain} tolerances: with a warning`,
    count(wrong, ({ plain }) => plain.warnings.length),
  );
  show("Verified, without a warning: error over tolerance", spread(silent, "verified"), `≤ ${BOUNDS.verified}`);
  show("Verified, stable or lossy: with a warning", count(stable, warns), "≤ 2%");
  show("Verified, unstable: with a warning", count(unstable, warns));
}
