import { cpSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { contentsOf } from "../support/folders.ts";
import { startUwdg, temporaryFile, temporaryFolder, until, uwdg } from "../support/helpers.ts";

const read = (folder, name) => readFileSync(join(folder, name));
const RESULTS = ["solution.npz", "solution.csv", "invariants.csv"];
const sameResults = (a, b) => RESULTS.map((name) => read(a, name).equals(read(b, name)));
const wave = (out, ...more) =>
  uwdg(["solve", "plane-wave", "--set", "time.end=0.125", "--set", "snapshots=2", "--out", out, ...more]);

describe("solve --out", () => {
  test("writes every file", () => {
    const out = join(temporaryFolder(), "new", "folder");
    const summary = wave(out, "--json").json();
    expect(readdirSync(out).sort()).toEqual(
      [
        ".uwdg-files.json",
        "checkpoint.bin",
        "invariants.svg",
        "map.svg",
        "profiles.svg",
        "spectrum.svg",
        "report.html",
        "snapshots.bin",
        "summary.json",
        ...RESULTS,
      ].sort(),
    );
    expect(JSON.parse(read(out, "summary.json"))).toMatchObject({
      ...summary,
      version: expect.any(String),
      problem: { cells: 40, quadrature: 7 },
    });
    const [header, ...rows] = String(read(out, "solution.csv")).trim().split("\n");
    expect([header, rows.length]).toEqual(["x,re,im,abs", 160]);
    for (const [x, re] of rows.map((row) => row.split(",").map(Number))) expect(re).toBeCloseTo(Math.cos(x + 0.125), 5);
    expect(String(read(out, "report.html"))).not.toMatch(/<script|(src|href)="(?!data:|[\w.]+")/);
  });

  test("never overwrites or mixes silently, and touches nothing for a bad problem", () => {
    const out = temporaryFolder();
    temporaryFile("notes.txt", "mine", out);
    wave(out);
    const before = read(out, "summary.json");
    expect(wave(out)).toMatchObject({ status: 2, stderr: expect.stringContaining("--overwrite") });
    expect(wave(out, "--resume", "--set", "degree=2")).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("degree was 3, and is now 2"),
    });
    expect(wave(out, "--resume", "--set", "time.end=0.1").status).toBe(2);
    expect(wave(out, "--overwrite", "--set", "flux.beta1=i").status).toBe(2);
    expect(uwdg(["converge", "plane-wave", "--out", out]).status).toBe(2);
    expect(read(out, "summary.json")).toEqual(before);
    expect(wave(out, "--overwrite", "--set", "degree=2").status).toBe(0);
    expect(String(read(out, "notes.txt"))).toBe("mine");
  });

  test("an unwritable folder is found before the run", () => {
    const result = uwdg([
      "solve",
      "plane-wave",
      "--set",
      "time.end=1e5",
      "--out",
      join(temporaryFile("file", ""), "out"),
    ]);
    expect(result).toMatchObject({ status: 2, stderr: expect.stringContaining("cannot write to") });
  });

  test.each(["checkpoint.bin", "snapshots.bin"])("a damaged %s is refused by name", (name) => {
    const out = temporaryFolder();
    wave(out);
    writeFileSync(
      join(out, name),
      read(out, name).map((byte, n) => (n === 2000 ? byte ^ 4 : byte)),
    );
    expect(wave(out, "--resume", "--set", "time.end=0.2")).toMatchObject({
      status: 2,
      stderr: expect.stringContaining(`${name} is damaged`),
    });
  });

  test("a finished run goes on to a later end", () => {
    const [extended, whole] = [temporaryFolder(), temporaryFolder()];
    const longer = ["--set", "time.end=0.25", "--set", "snapshots=3"];
    wave(extended);
    wave(extended, "--resume", ...longer);
    wave(whole, ...longer);
    expect(sameResults(extended, whole)).toEqual([true, true, true]);
  });

  test("a failure keeps the last good state under its own name", () => {
    const out = temporaryFolder();
    expect(wave(out, "--set", "initial=3*exp(-4*(x - 3)^2)", "--set", "time.step=").status).toBe(3);
    expect(JSON.parse(read(out, "failure.json")).failure.code).toBe("collapse");
    expect(["last-good.npz", "solution.csv"].map((name) => existsSync(join(out, name)))).toEqual([true, false]);
  });

  test("two runs cannot share a folder", async () => {
    const out = temporaryFolder();
    startUwdg(["solve", "norm-decay", "--set", "time.end=1e4", "--out", out]);
    await until(() => existsSync(join(out, "snapshots.bin")));
    expect(wave(out, "--overwrite")).toMatchObject({ status: 2, stderr: expect.stringContaining("is writing to") });
  });
});

test("--grid has both ends between walls, and one of them on a ring", () => {
  const points = (...more) => {
    const out = temporaryFolder();
    wave(out, "--set", "domain=[0,4]", "--grid", "5", ...more);
    return read(out, "solution.csv").toString().trim().split("\n").slice(1).map(parseFloat);
  };
  expect([points(), points("--set", "boundary=neumann")]).toEqual([
    [0, 0.8, 1.6, 2.4, 3.2],
    [0, 1, 2, 3, 4],
  ]);
  expect(uwdg(["solve", "plane-wave", "--grid", "8"])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("needs --out"),
  });
});

test("a run that verify starts again leaves the files of its last attempt, and --no-verify says what is unknown", () => {
  const problem = `{tolerance: 1e-4, domain: [0, 4pi], nonlinearity: 2*s, initial: exp(i*x), time: {end: 10}, snapshots: 3}`;
  const [file, out] = [temporaryFile("unstable.yaml", problem), temporaryFolder()];
  const first = uwdg(["solve", file, "--out", out, "--no-verify"]);
  expect(first.stdout).toContain("Not verified: the error was not measured");
  expect(uwdg(["solve", file, "--out", out, "--resume"]).stdout).toContain("Verified: a finer run puts");
  const lines = (name) => readFileSync(join(out, name), "utf8").trim().split("\n");
  expect(lines("invariants.csv").map((line) => line.split(",")[0])).toEqual(["t", "0", "5", "10"]);
  const [x, re] = lines("solution.csv")[1].split(",").map(Number);
  expect(re).toBeCloseTo(Math.cos(x + 10), 3);
  expect(uwdg(["solve", file, "--out", out, "--resume", "--json"]).json()).toMatchObject({ verified: true });
});

test("converge --out computes only what is missing, and keeps to one problem", () => {
  const out = temporaryFolder();
  const sweep = (...more) =>
    uwdg(["converge", "plane-wave", "--set", "time.end=0.1", "--set", "flux=alternating", "--json", ...more]);
  sweep("--cells", "16,32,64", "--out", out);
  const rows = join(out, "sweep-rows");
  const [lost, damaged] = readdirSync(rows);
  rmSync(join(rows, lost));
  writeFileSync(join(rows, damaged), String(read(rows, damaged)).replace(/"steps":/, '"steps":1'));
  const again = sweep("--cells", "16,32,64,128", "--out", out);
  expect(again.stderr).toContain("1 of 4 runs are already in");
  const untimed = ({ rows, ...rest }) => ({ ...rest, rows: rows.map(({ seconds: _, ...row }) => row) });
  expect(untimed(again.json())).toEqual(untimed(sweep("--cells", "16,32,64,128").json()));
  expect(String(read(out, "convergence.svg"))).toContain("order 4");
  expect(sweep("--set", "nonlinearity=2s", "--out", out)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("another problem: nonlinearity"),
  });
});

test("a command that fails before it has results leaves the earlier ones, and a user's file stops it at once", () => {
  const out = temporaryFolder();
  cpSync("test/stored/format-1/sweep", out, { recursive: true });
  temporaryFile("paper.csv", "mine", out);
  const before = contentsOf(out);
  const sweep = ["converge", "plane-wave", "--cells", "8,16", "--out", out, "--overwrite"];
  const refusal = (text) => ({ status: 2, stderr: expect.stringContaining(text) });
  expect(uwdg([...sweep, "--set", "initial=1/x/0"])).toMatchObject(refusal("initial"));
  expect(uwdg([...sweep, "--slurm"], { env: { PATH: "/nowhere" } })).toMatchObject(refusal("sbatch was not found"));
  expect(uwdg(["paper", "--out", out, "--overwrite"])).toMatchObject(refusal("paper.csv was not written by uwdg"));
  expect(contentsOf(out)).toEqual(before);
});
