/** Files written by released versions must keep opening. Add a folder for a new format; never change an old one. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { readProblem, solve } from "../src/node/index.ts";
import { temporaryCopy, uwdg } from "./support/helpers.ts";

const STORED = "test/stored/format-1";
const PROBLEM = `${STORED}/problem.yaml`;

const copyOf = (name, format = STORED) => temporaryCopy(join(format, name));

test("a stored run resumes, with its snapshots", () => {
  const out = copyOf("run");
  const { time, error, steps } = uwdg([
    "solve",
    PROBLEM,
    "--set",
    "time.end=1",
    "--out",
    out,
    "--resume",
    "--json",
  ]).json();
  const [stored, extended] = [join(STORED, "run"), out].map((folder) =>
    readFileSync(join(folder, "invariants.csv"), "utf8"),
  );
  expect(time).toBe(1);
  expect(error.l2).toBeLessThan(1e-4);
  expect(steps).toBeGreaterThan(JSON.parse(readFileSync(`${STORED}/run/summary.json`, "utf8")).steps);
  expect(extended.startsWith(stored)).toBe(true);
});

test("a checkpoint from the middle of a span resumes", () => {
  const { steps, error } = uwdg([
    "solve",
    "norm-decay",
    "--set",
    "time.end=2",
    "--set",
    "snapshots=2",
    "--out",
    copyOf("interrupted"),
    "--resume",
    "--json",
  ]).json();
  expect(steps).toBe(20_000);
  expect(error.l2).toBeLessThan(1e-3);
});

test.each([
  ["fixed-mesh", "u*exp(-i*x)/(2*pi)", [0, 0.5, 1, 1.5], Math.cos, 1e-8],
  ["moving-mesh", "x*s/2", [3, 1, -1, -3], (t) => 2 * t, 2e-5],
])("an interrupted run of format 2 resumes, with its snapshots: %s", (name, integrand, times, exact, bound) => {
  const out = copyOf(name, "test/stored/format-2");
  const problem = [`test/stored/format-2/${name}.yaml`, "--set", `observables.a=${integrand}`];
  const { stderr, json } = uwdg(["solve", ...problem, "--out", out, "--resume", "--json"]);
  expect(stderr).not.toMatch(/warning|no checkpoint/);
  expect(json().error.l2).toBeLessThan(bound);
  const rows = readFileSync(join(out, "observables.csv"), "utf8").trim().split("\n").slice(1);
  expect(rows.map((row) => row.split(",", 2).map(Number))).toEqual(times.map((t) => [t, expect.closeTo(exact(t), 4)]));
});

test.each(["version-2.bin", "checkpoint.bin"])(
  "a run of rough data resumes, and knows what it has lost: %s",
  async (name) => {
    const problem = await readProblem("test/stored/format-3/problem.yaml");
    const checkpoint = readFileSync(`test/stored/format-3/${name}`);
    const { probes, warnings, steps, resolution } = await solve(problem, { checkpoint, probes: [0] });
    // The hat's Fourier series.
    let re = 1 / 8;
    for (let k = Math.PI / 4; k < 1e4; k += Math.PI / 4) re += (Math.sin(k / 2) / k) ** 2 * Math.cos(k * k * 0.1);
    expect(Math.abs(probes[0].re - re)).toBeLessThan(2 * resolution);
    expect(warnings).toMatchObject([{ code: "under-resolved", message: expect.stringContaining("limits the cells") }]);
    expect(steps).toBeLessThan(5000);
  },
);

test("a run of several fields resumes, with the snapshots of each", () => {
  const out = copyOf("run", "test/stored/snapshots-3");
  const changes = ["time.end=1", "observables.a=|v|^2 - n"].flatMap((change) => ["--set", change]);
  const { json } = uwdg([
    "solve",
    "test/stored/snapshots-3/problem.yaml",
    ...changes,
    "--out",
    out,
    "--resume",
    "--json",
  ]);
  expect(json().error.l2).toBeLessThan(1e-5);
  const rows = readFileSync(join(out, "observables.csv"), "utf8").trim().split("\n").slice(1);
  expect(rows.map((row) => row.split(",", 2).map(Number))).toEqual(
    [0, 0.25, 0.5, 1].map((t) => [t, expect.closeTo(-2 * Math.PI * Math.cos(2 * t), 4)]),
  );
});

test("a solver that was changed on its way resumes", async () => {
  // At t = 0.5 the trap's w went from 1 to 4. A quarter of the new period later, the packet is half as wide.
  const problem = await readProblem("test/stored/format-4/problem.yaml");
  const checkpoint = readFileSync("test/stored/format-4/checkpoint.bin");
  const { re, im } = (await solve(problem, { checkpoint })).solution.at(0);
  expect(Math.hypot(re, im)).toBeCloseTo(Math.SQRT2, 5);
});

test("a run resumes with the shifts of its cells and the state of its controller", async () => {
  const problem = await readProblem("test/stored/format-5/problem.yaml");
  const { error, time, largestNorm } = await solve(problem, {
    checkpoint: readFileSync("test/stored/format-5/checkpoint.bin"),
  });
  expect(time).toBe(3);
  expect(error.l2 / largestNorm).toBeLessThan(3 * problem.tolerance);
});

test.each([5, 6])("a run with open ends resumes from version %i, at the degree that it had", async (version) => {
  const problem = await readProblem("test/stored/format-6/open-ends.yaml");
  const checkpoint = readFileSync(`test/stored/format-${version}/open-ends.bin`);
  const { error, solution, outflow, invariants } = await solve(problem, { checkpoint });
  expect(solution.degree).toBe(version === 5 ? 9 : 11);
  expect(error.l2).toBeLessThan(problem.tolerance);
  expect(outflow.left + outflow.right + invariants.final.mass).toBeCloseTo(Math.sqrt(Math.PI), 4);
});

test("a run resumes with its mesh where that had travelled to", async () => {
  const problem = await readProblem("test/stored/format-7/problem.yaml");
  const checkpoint = readFileSync("test/stored/format-7/checkpoint.bin");
  const { error, largestNorm } = await solve(problem, { checkpoint });
  expect(error.l2 / largestNorm).toBeLessThan(problem.tolerance);
});

test.each(["solution.npz", "solution.csv"])("a stored %s serves as initial data", async (name) => {
  const { problem } = JSON.parse(readFileSync(`${STORED}/run/summary.json`, "utf8"));
  const { error } = await solve({
    ...problem,
    initial: { file: `${STORED}/run/${name}` },
    time: { start: 0.5, end: 0.5 },
  });
  expect(error.l2).toBeLessThan(1e-4);
});

test("a stored sweep is reused", () => {
  const { stderr, json } = uwdg([
    "converge",
    PROBLEM,
    "--set",
    "initial=exp(i*x)",
    "--set",
    "exact=",
    "--cells",
    "4,8",
    "--out",
    copyOf("sweep"),
    "--json",
  ]);
  const { rows } = JSON.parse(readFileSync(`${STORED}/sweep/convergence.json`, "utf8"));
  expect(stderr).toContain("2 of 2 runs are already in");
  expect(json().rows[0].error.l2 / rows[0].error.l2).toBeCloseTo(1, 6);
});

test("a run of an example that had a fixed mesh resumes on it", () => {
  const { cells, steps, error } = uwdg([
    "solve",
    "square-well",
    "--out",
    copyOf("example"),
    "--resume",
    "--json",
  ]).json();
  expect([cells.max, steps]).toEqual([32, 50]);
  expect(error.l2).toBeLessThan(1e-9);
});
