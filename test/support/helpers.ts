import { spawn, spawnSync } from "node:child_process";
import { cpSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { onTestFinished } from "vitest";
import { PAUSE_MILLISECONDS } from "../../src/interruptible.ts";

export const CLI = resolve("dist/node/cli.js");

export const PLANE_WAVE = {
  domain: [0, "2pi"],
  nonlinearity: "s + s^2",
  exact: "exp(i*(x + t))",
  cells: 16,
  time: { end: 0.1, step: 1e-3 },
};
/** It is stable, so it goes on until it is stopped. */
export const ENDLESS = { ...PLANE_WAVE, nonlinearity: "-s", exact: "exp(i*(x - 2t))", time: { end: 1e5, step: 1e-3 } };
/** As `onSnapshot`, it makes a run pause and take a checkpoint, however fast the machine. */
export const dawdle = () => new Promise((done) => setTimeout(done, PAUSE_MILLISECONDS + 2));
export const SOLITON = {
  domain: [-30, 30],
  nonlinearity: "2*s",
  exact: "sech(x - 2t)*exp(i*x)",
  cells: 120,
  degree: 8,
  time: { end: 1 },
};

export function temporaryFolder() {
  const folder = mkdtempSync(join(tmpdir(), "uwdg-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

export function temporaryCopy(source) {
  const folder = temporaryFolder();
  cpSync(source, folder, { recursive: true });
  return folder;
}

export function temporaryFile(name, contents, folder = temporaryFolder()) {
  writeFileSync(join(folder, name), contents);
  return join(folder, name);
}

export function uwdg(args, options = {}) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [CLI, ...args], { encoding: "utf8", ...options });
  return { status, stdout, stderr, json: () => JSON.parse(stdout) };
}

export function startUwdg(args, options = {}) {
  const child = spawn(process.execPath, [CLI, ...args], options);
  const output = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"]) child[name].on("data", (chunk) => (output[name] += chunk));
  onTestFinished(() => void child.kill("SIGKILL"));
  return { child, output, exit: new Promise((done) => child.on("close", done)) };
}

export async function until(condition) {
  while (!condition()) await new Promise((done) => setTimeout(done, 5));
}

export async function failureOf(work) {
  try {
    await work();
  } catch (error) {
    return error;
  }
  throw new Error("expected a failure");
}

export function largestGap(a, b) {
  if (a.length !== b.length) return Infinity;
  return a.reduce((gap, value, n) => Math.max(gap, Math.abs(value - b[n])), 0);
}

export const codesOf = (warnings) => warnings.map(({ code }) => code);
