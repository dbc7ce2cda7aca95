/** What features cost, each against the plain case. */
import { execFileSync } from "node:child_process";
import { type Problem, readProblem, solve } from "uwdg/node";
import { fastest, figure, show, steppingTrial, wallClock } from "./measure.ts";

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
  await conservation();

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
