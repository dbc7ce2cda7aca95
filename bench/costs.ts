/** What features, size and threads cost, each against the plain case. */
import { execFileSync } from "node:child_process";
import { type Problem, readProblem, solve } from "uwdg/node";
import { fastest, figure, PLANE_WAVE, peakBytes, show, steppingTrial, wallClock } from "./measure.ts";

async function showRatio(
  measure: string,
  target: string,
  changed: Partial<Problem>,
  plain: Partial<Problem> = {},
): Promise<void> {
  const ns = await fastest(
    { changed: await steppingTrial({ ...plain, ...changed }), plain: await steppingTrial(plain) },
    20,
  );
  show(measure, figure(ns.changed / ns.plain, "×"), target);
}

async function conservation(): Promise<void> {
  const example = { ...(await readProblem("satsuma-yajima")), tolerance: undefined, cells: 96, degree: 8 };
  for (const [steps, time] of Object.entries({
    "adaptive steps": { end: 10 },
    "steps of 1e-3": { end: 10, step: 1e-3 },
  })) {
    const trial = (conserve: ("mass" | "energy")[]) => async (): Promise<number> =>
      (await solve({ ...example, time: { ...time, conserve } })).seconds.stepping;
    const { kept, plain } = await fastest({ kept: trial(["mass", "energy"]), plain: trial([]) }, 6);
    show(`Satsuma–Yajima with conserve, ${steps}`, figure(kept / plain, "×"), "≤ 1.5");
  }
}

/** The growth of a fresh process's peak memory from one size to the next, which counts set-up and the result too. */
function bytesPerCell(time: Problem["time"]): number {
  const peak = (cells: number): number => peakBytes({ ...PLANE_WAVE, cells, time: { end: 2e-4, step: 1e-4, ...time } });
  return (peak(2 ** 20) - peak(2 ** 18)) / (2 ** 20 - 2 ** 18);
}

export async function costs(): Promise<void> {
  const cubic = { nonlinearity: "2*s" };
  await showRatio("f = s/(1 + s) against a cubic f", "≤ 2", { nonlinearity: "s/(1 + s)" }, cubic);
  await showRatio("f = 1 − exp(−s)", "", { nonlinearity: "1 - exp(-s)" }, cubic);
  await showRatio("f = log(s)", "", { nonlinearity: "log(s)" }, cubic);
  await showRatio("f as a JavaScript function", "", { nonlinearity: (s) => 2 * s }, cubic);
  await showRatio("A non-uniform mesh", "≤ 2", { mesh: { jitter: 0.2 } });
  await showRatio("A flux with β₂ ≠ 0", "", { flux: { beta2: "h/50" } });
  await showRatio("A steady potential", "", { potential: "cos(x)" }, cubic);
  await showRatio("V = cos x sin t", "≤ 2", { potential: "cos(x)*sin(t)" });
  await showRatio("g = exp(i(x − t))", "≤ 3", { source: "exp(i*(x - t))" });
  const wide = { ...cubic, domain: [-1000, 1000], cells: 4096, exact: undefined, initial: "sech(x) + 0.1" };
  await showRatio("Tails that underflow", "≤ 1.2", { initial: "sech(x)" }, wide);
  await showRatio("Per cell, 2²⁰ cells against 640", "≤ 1.5", { cells: 2 ** 20 });

  for (const method of ["ars343", "radau"] as const) {
    const large = { cells: 2 ** 16, time: { end: 1, step: 1e-4, method } };
    const steps = method === "radau" ? 1 : 10;
    const ns = await fastest(
      { one: await steppingTrial(large, 1, steps), two: await steppingTrial(large, 2, steps) },
      method === "radau" ? 12 : 40,
    );
    show(`Two threads over one, 2¹⁶ cells, ${method}`, figure(ns.one / ns.two, "×"), "≥ 1.7");
  }
  await conservation();
  show("Memory at degree 3", figure(bytesPerCell({}), " bytes per cell"), "≤ 1000");
  show("The same with radau, 7 stages", figure(bytesPerCell({ method: "radau" }), " bytes per cell"));

  const launch =
    (...args: string[]): (() => unknown) =>
    () =>
      execFileSync(process.execPath, args);
  const tiny = ["dist/node/cli.js", "solve", "plane-wave", "--set", "cells=8", "--set", "time.end=0.01"];
  const seconds = await fastest({ command: wallClock(launch(...tiny)), node: wallClock(launch("--eval", "0")) }, 10);
  show(
    "A tiny run of the command",
    `${figure(seconds.command, " s")} (Node: ${figure(seconds.node, " s")})`,
    "< 0.3 s",
  );
}
