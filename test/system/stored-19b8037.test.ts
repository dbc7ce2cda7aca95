/** What release 19b8037 wrote keeps opening. */
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { readProblem, solve } from "../../src/node/index.ts";
import { temporaryCopy, uwdg } from "../support/helpers.ts";

const RELEASE = "test/stored/19b8037";
const resumed = (name, ...args) => {
  const out = temporaryCopy(join(RELEASE, name));
  const { status, stderr, json } = uwdg(["solve", ...args, "--out", out, "--resume", "--json"]);
  expect([status, stderr]).toEqual([0, expect.not.stringContaining("no checkpoint")]);
  return { ...json(), out };
};

test("a run to a tolerance is carried further, with its snapshots", () => {
  const { error, observables, out } = resumed("run", `${RELEASE}/soliton.yaml`, "--set", "time.end=0.5");
  const [stored, extended] = [`${RELEASE}/run`, out].map((folder) => readFileSync(`${folder}/invariants.csv`, "utf8"));
  expect(error.l2).toBeLessThan(1e-5);
  expect(observables.final.centre.re).toBeCloseTo(1, 5);
  expect(extended.startsWith(stored)).toBe(true);
});

test("a run in extended precision goes on with all its digits", () => {
  expect(resumed("extended-run", `${RELEASE}/extended.yaml`, "--set", "time.end=0.2").error.l2).toBeLessThan(1e-23);
});

test("interrupted examples resume", () => {
  const trap = resumed("interrupted-shifted-trap", "shifted-trap", "--set", "snapshots=3", "--set", "time.end=pi");
  expect(trap.observables.final.centre.re).toBeCloseTo(2, 6);
  expect(resumed("interrupted-collapse", "collapse", "--set", "snapshots=3").error.l2).toBeLessThan(1e-5);
});

test.each(["solution.npz", "solution.csv"])("%s of a mesh that moved serves as initial data", async (name) => {
  const problem = await readProblem(`${RELEASE}/soliton.yaml`);
  const initial = { file: `${RELEASE}/run/${name}` };
  expect((await solve({ ...problem, initial, time: { start: 0.25, end: 0.25 } })).error.l2).toBeLessThan(1e-5);
});

test.each([
  ["automatic-sweep", "plane-wave --set time.end=0.1 --step auto --cells 8,16 --degree 3,12 --measure l2,mean"],
  ["tolerance-sweep", `${RELEASE}/soliton.yaml --vary tolerance=1e-3,1e-5`],
])("the rows of %s are reused", (name, line) => {
  const { stderr, json } = uwdg([
    "converge",
    ...line.split(" "),
    "--out",
    temporaryCopy(join(RELEASE, name)),
    "--json",
  ]);
  const { rows } = JSON.parse(readFileSync(`${RELEASE}/${name}/convergence.json`, "utf8"));
  expect(stderr).toContain(`${rows.length} of ${rows.length} runs are already in`);
  expect(json().rows.map(({ error }) => error)).toEqual(rows.map(({ error }) => error));
});

test.each(["flux", "matrix"])("the files of %s are known as uwdg's own", (name) => {
  const out = temporaryCopy(join(RELEASE, name));
  expect(uwdg(["matrix", "plane-wave", "--out", out, "--overwrite"]).status).toBe(0);
  expect(readdirSync(out).sort()).toEqual([".uwdg-files.json", "mass.mtx", "operator.mtx"]);
});
