/** What a whole call costs beyond a warm one: the first in a process, and one that is verified. */
import { execFileSync } from "node:child_process";
import { type Problem, readProblem, solve } from "uwdg/node";
import { fastest, figure, show, wallClock, warmCall } from "./measure.ts";
import { SOLITON } from "./races.ts";

/** In a fresh process, after the import. */
function firstCall(problem: Problem): number {
  const script = `import("uwdg").then(async ({ solve }) => {
    const start = performance.now();
    await solve(${JSON.stringify(problem)}, { threads: 1 });
    console.log((performance.now() - start) / 1000);
  })`;
  return Number(execFileSync(process.execPath, ["--eval", script], { encoding: "utf8" }));
}

export async function calls(): Promise<void> {
  const soliton = { ...SOLITON, tolerance: 1e-8 };
  const { first, warm } = await fastest({ first: () => firstCall(soliton), warm: warmCall(soliton, 50) }, 20);
  show("The soliton's first call, in warm ones", `${figure(first / warm)} (${figure(1000 * first, " ms")})`, "≤ 15");

  const problems: Record<string, Problem> = { soliton };
  for (const name of ["square-well", "harmonic-trap", "manakov", "fibre-pulse", "tunnelling"])
    problems[name] = { ...(await readProblem(name)), snapshots: 2 };
  for (const [name, problem] of Object.entries(problems)) {
    const trial = (verify: boolean): ReturnType<typeof wallClock> =>
      wallClock(() => solve(problem, { verify, threads: 1 }));
    const { plain, verified } = await fastest({ plain: trial(false), verified: trial(true) }, 12);
    const [once, checked] = [await solve(problem), await solve(problem, { verify: true })];
    const ratio = figure(verified / plain, "×");
    if (once.invariants.final.mass === checked.invariants.final.mass)
      show(`verify over a plain call, ${name}`, ratio, "≤ 2.5");
    else show(`verify over a plain call, ${name}, whose first try misses`, ratio);
  }
}
