/** What a whole call costs beyond a warm one: the first in a process, and one that is verified. */
import { execFileSync } from "node:child_process";
import { type Problem, readProblem, solve } from "uwdg/node";
import { type Build, type Choices, OWN } from "./builds.ts";
import { fastest, figure, show, showGain, trialsOf, wallClock, warmCall } from "./measure.ts";
import { SOLITON } from "./races.ts";

/** In a fresh process, after the import. */
function firstCall(problem: Problem, { folder }: Build): number {
  const script = `import("uwdg").then(async ({ solve }) => {
    const start = performance.now();
    await solve(${JSON.stringify(problem)}, { threads: 1 });
    console.log((performance.now() - start) / 1000);
  })`;
  return Number(execFileSync(process.execPath, ["--eval", script], { cwd: folder, encoding: "utf8" }));
}

export async function calls({ builds }: Choices): Promise<void> {
  const soliton = { ...SOLITON, tolerance: 1e-8 };
  const firstCalls = await trialsOf(builds, (build) => () => firstCall(soliton, build));
  const { warm, ...first } = await fastest<string>({ ...firstCalls, warm: warmCall(soliton, 50) }, 20);
  const own = first[OWN.name];
  show("The soliton's first call, in warm ones", `${figure(own / warm)} (${figure(1000 * own, " ms")})`, "≤ 12");
  showGain(builds, "That first call", first);

  const problems: Record<string, Problem> = { soliton };
  for (const name of ["square-well", "harmonic-trap", "manakov", "fibre-pulse", "tunnelling"])
    problems[name] = { ...(await readProblem(name)), snapshots: 2 };
  for (const [name, problem] of Object.entries(problems)) {
    const trial = (verify: boolean): ReturnType<typeof wallClock> =>
      wallClock(() => solve(problem, { verify, threads: 1 }));
    const { plain, verified } = await fastest({ plain: trial(false), verified: trial(true) }, 12);
    show(`verify over a plain call, ${name}`, figure(verified / plain, "×"), "≤ 2.5");
  }
}
