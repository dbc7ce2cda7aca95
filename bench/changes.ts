/** What it costs to change a solver on its way. */
import { execFileSync } from "node:child_process";
import { createSolver, type Problem } from "uwdg";
import { fastest, figure, show, wallClock } from "./measure.ts";

const TRAP: Problem = {
  domain: [-16, 16],
  parameters: { w: 1 },
  dispersion: 0.5,
  nonlinearity: "s",
  potential: "w*x^2/2",
  initial: "exp(-(x - 1)^2/2)",
  time: { end: 10 },
};

const CASES: Record<string, Problem> = {
  "a moving mesh": { ...TRAP, tolerance: 1e-8 },
  "a moving mesh, and a barrier's width": { ...TRAP, tolerance: 1e-6, potential: "if(abs(x - 8) < w, 5, 0)" },
  "4,096 fixed cells": { ...TRAP, cells: 4096, time: { end: 10, step: 1e-3 } },
};

/** Resident memory in a fresh process, after the first 2,000 updates and after each 10,000 more. */
function memoryOverUpdates(): number[] {
  const script = `import("uwdg").then(async ({ createSolver }) => {
    const solver = await createSolver(${JSON.stringify({ ...TRAP, tolerance: 1e-6 })});
    for (let n = 1; n <= 22000; n++) {
      solver.update({ parameters: { w: 1 + Math.sin(n / 100) / 10 } });
      solver.advanceTo(n / 1000);
      if (n % 10000 === 2000) console.log((gc(), process.memoryUsage().rss));
    }
  })`;
  const printed = execFileSync(process.execPath, ["--expose-gc", "--eval", script], { encoding: "utf8" });
  return printed.trim().split("\n").map(Number);
}

export async function changes(): Promise<void> {
  for (const [name, problem] of Object.entries(CASES)) {
    const solver = await createSolver(problem);
    solver.advanceTo(0.1);
    let count = 0;
    const { create, update, set } = await fastest(
      {
        create: wallClock(async () => (await createSolver(problem)).dispose()),
        update: wallClock(() => solver.update({ parameters: { w: 1 + ++count / 1000 } })),
        set: wallClock(() => solver.setSolution(problem.initial as string)),
      },
      100,
    );
    solver.dispose();
    show(`update over createSolver, ${name}`, figure(update / create, "×"), "≤ 1");
    show("  setSolution", figure(set / create, "×"));
  }
  const [before, after, later] = memoryOverUpdates();
  show(
    "Memory after 10,000 more updates, each with a step",
    `${figure(after / before, "×")} of ${figure(before / 1e6, " MB")}`,
    "≤ 1.1",
  );
  show("  and over the next 10,000", figure(later / after, "×"));
}
