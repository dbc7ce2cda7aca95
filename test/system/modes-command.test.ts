import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { temporaryFile, temporaryFolder, uwdg } from "../support/helpers.ts";

const TRAP = "equation: i u_t + u_xx = w^2 x^2 u\nparameters: {w: 1}\ndomain: [-8, 8]\ntolerance: 1e-8\n";

test("modes prints the levels nearest to an expression, and --out holds them with their figures", () => {
  const out = temporaryFolder();
  const { stdout, stderr } = uwdg([
    "modes",
    temporaryFile("trap.yaml", TRAP),
    "--count=2",
    "--near=6.5w",
    "--out",
    out,
  ]);
  expect(stderr).toBe("");
  expect(stdout).toMatch(/the nearest to 6.5w first.*\nVerified: .*\n +0 +7\.0+ .*\n +1 +5\.0+ .*Report: /s);
  const read = (name) => readFileSync(join(out, name), "utf8");
  const { modes, verified } = JSON.parse(read("modes.json"));
  const rows = modes.map(({ frequency: { re, im }, estimatedError }, n) => `${[n, re, im, estimatedError]}\n`);
  expect([verified, read("modes.csv")]).toEqual([true, `mode,re,im,error\n${rows.join("")}`]);
  expect(readdirSync(out).filter((name) => /\.(svg|npz)$/.test(name))).toEqual([
    "frequencies.svg",
    "levels.svg",
    "mode-0.svg",
    "mode-1.svg",
    "modes.npz",
  ]);
  expect(read("report.html")).toMatch(/Verified: .*The levels over the potential.*Mode 1, with ω = 5\./s);
});

test("a count that the mesh cannot give is refused at its option", () => {
  const { status, json } = uwdg(["modes", temporaryFile("trap.yaml", TRAP), "--count=1e6", "--json"]);
  expect([status, json().failure]).toMatchObject([2, { code: "limit-exceeded", message: /^--count: / }]);
});
