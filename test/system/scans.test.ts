/** Means and modes, on workers, in stored rows and on Slurm. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { scan } from "../../src/node/index.ts";
import { slurmExecutor } from "../../src/node/slurm.ts";
import { SweepOutput } from "../../src/node/sweep-output.ts";
import { scanOn } from "../../src/studies/scan.ts";
import { useFolder } from "../support/folders.ts";
import { temporaryFile, temporaryFolder, until, uwdg } from "../support/helpers.ts";
import { mockSlurm } from "../support/mock-slurm.ts";

const TRAP = { equation: "i u_t + u_xx = w^2 x^2 u", parameters: { w: 1 }, domain: [-8, 8], tolerance: 1e-8 };
const levelsOf = ({ rows }) => rows.map(({ frequencies }) => frequencies.map(({ re }) => re));
const near = (levels) => levels.map((level) => expect.closeTo(level, 7));

function folderOf(problem) {
  const [file, out] = [temporaryFile("problem.json", JSON.stringify(problem)), join(temporaryFolder(), "out")];
  return {
    scan: (options) => uwdg(["scan", file, ...options.split(" "), "--out", out, "--json", "--jobs", "2"]),
    read: (name) => readFileSync(join(out, name), "utf8"),
  };
}

test("rows of modes are found by workers, and reused for the same count alone", () => {
  const folder = folderOf(TRAP);
  expect(levelsOf(folder.scan("--vary w=1,2 --modes 1").json())).toEqual([near([1]), near([2])]);
  const larger = folder.scan("--vary w=1,2,3 --modes 1");
  expect(larger.stderr).toMatch(/2 of 3 runs are already.*Verified in all 3 rows/s);
  expect(levelsOf(larger.json())).toEqual([near([1]), near([2]), near([3])]);
  expect(levelsOf(folder.scan("--vary w=1,2 --modes 2").json())).toEqual([near([1, 3]), near([2, 6])]);
  expect(folder.read("scan.svg")).toContain("ω1");
  expect(folder.read("report.html")).toContain("The frequencies, against w.");
});

test("rows of modes run on Slurm", async () => {
  const [slurm, vary] = [mockSlurm(), { w: [1, 2] }];
  const result = useFolder(temporaryFolder(), (folder) => {
    const output = new SweepOutput(folder, TRAP, { vary, command: "scan" });
    return scanOn(slurmExecutor({ output, sbatchOptions: [] }), TRAP, { vary, modes: 2 });
  });
  await until(() => slurm.pending().length === 2);
  await slurm.run();
  expect(levelsOf(await result)).toEqual([near([1, 3]), near([2, 6])]);
});

// The mass of noise alone is a sum of 5 exponentially distributed terms, with the mean rms² L and a deviation of 1/√5 of that.
const NOISE = {
  domain: [0, "2pi"],
  initial: 0,
  noise: { rms: 1, band: 2 },
  observables: { m: "s" },
  cells: 8,
  time: { end: 0.01 },
};

test("the mean and the standard error of the mass of noise are those of its distribution", async () => {
  const { means } = await scan(NOISE, { vary: { "noise.seed": "1:400:400" }, mean: "noise.seed" });
  const { re, standardError } = means[0].observables.m;
  expect(Math.abs(re - 2 * Math.PI)).toBeLessThan(3 * standardError);
  expect(standardError / ((2 * Math.PI) / Math.sqrt(5 * 400))).toBeCloseTo(1, 0.5);
});

test("means are written beside the rows, which a larger ensemble reuses", () => {
  const folder = folderOf(NOISE);
  folder.scan("--vary noise.seed=1,2");
  const { stderr, json } = folder.scan("--vary noise.seed=1:3:3 --mean noise.seed");
  expect(stderr).toContain("2 of 3 runs are already");
  const [{ observables }] = json().means;
  expect(JSON.parse(folder.read("scan.json")).means).toEqual([{ varied: {}, count: 3, observables }]);
  expect(folder.read("scan-means.csv")).toBe(`count,m_re,m_im,m_standardError\n3,${Object.values(observables.m)}\n`);
  expect(folder.read("scan.csv").trim().split("\n")).toHaveLength(4);
  expect(folder.read("scan-means.svg")).toContain("the number of rows");
  folder.scan("--vary noise.seed=1,2");
  expect(() => folder.read("scan-means.csv")).toThrow("ENOENT");
});
