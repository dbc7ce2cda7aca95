import { cpSync, mkdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { createSolver } from "../../src/node/index.ts";
import { SnapshotLog } from "../../src/node/snapshot-log.ts";
import { resolveProblem } from "../../src/problem/problem.ts";
import { contentsOf, useFolder } from "../support/folders.ts";
import { failureOf, PLANE_WAVE, temporaryFile, temporaryFolder } from "../support/helpers.ts";

const overwrite = (out, name = "new.txt") => useFolder(out, (folder) => folder.write(name, "new"), { overwrite: true });
const visible = (out) => {
  const { ".uwdg-files.json": _, ...files } = contentsOf(out);
  return files;
};

function copyOf(name) {
  const folder = temporaryFolder();
  cpSync(join("test/stored/format-1", name), folder, { recursive: true });
  return folder;
}

test.each(["run", "interrupted", "sweep", "plots/run", "plots/sweep", "plots/paper", "listed"])(
  "--overwrite removes all of the stored folder %s, and none of the user's files",
  async (name) => {
    const out = copyOf(name);
    const stored = Object.keys(contentsOf(out));
    const names = ["paper.csv", "solution.csv", "map.svg", "summary.json", "report.html", "paper.csv.partial"];
    const deeper = ["sweep-rows/notes.json", "sweep-slurm/mine.sh", "sweep-slurm/array-abcdef/notes.txt"];
    const mine = [...names, ...deeper].filter((each) => !stored.includes(each));
    for (const each of ["sweep-rows", "sweep-slurm/array-abcdef"]) mkdirSync(join(out, each), { recursive: true });
    for (const each of mine) temporaryFile(each, "mine", out);
    expect((await failureOf(() => useFolder(out, async (folder) => folder.checkUnused()))).message).toMatch(
      /already holds/,
    );
    await overwrite(out);
    expect(visible(out)).toEqual({ ...Object.fromEntries(mine.map((each) => [each, "mine"])), "new.txt": "new" });
  },
);

test("a file that uwdg wrote elsewhere, or that the user has changed, is the user's", async () => {
  const out = temporaryFolder();
  await overwrite(out, "convergence.tex");
  writeFileSync(join(out, "convergence.tex"), "NEW");
  cpSync("test/stored/format-1/run/summary.json", join(out, "summary.json"));
  symlinkSync("nowhere", join(out, "map.svg"));
  const refusal = async (name) =>
    (await failureOf(() => useFolder(out, async (folder) => folder.reserve([name])))).message;
  expect(await refusal("convergence.tex")).toContain("convergence.tex has been changed since uwdg wrote it");
  for (const name of ["summary.json", "map.svg"])
    expect(await refusal(name)).toContain(`${name} was not written by uwdg`);
  rmSync(join(out, "map.svg"));
  await overwrite(out);
  expect(Object.keys(visible(out))).toEqual(["convergence.tex", "new.txt", "summary.json"]);
});

test("a file that comes during the work keeps its name, and the result is written beside it", async () => {
  const out = temporaryFolder();
  const work = (folder) => {
    folder.reserve(["paper.csv"]);
    temporaryFile("paper.csv", "mine", out);
    return folder.write("paper.csv", "new");
  };
  expect(await useFolder(out, work)).toBe(join(out, "paper-2.csv"));
  expect(visible(out)).toEqual({ "paper.csv": "mine", "paper-2.csv": "new" });
});

test("earlier results stay until a new file is whole, and damaged state is still uwdg's", async () => {
  const out = copyOf("run");
  writeFileSync(join(out, "checkpoint.bin"), "damaged");
  const before = contentsOf(out);
  function* broken() {
    yield "a line";
    throw new Error("no more");
  }
  await failureOf(() => useFolder(out, (folder) => folder.write("new.txt", broken()), { overwrite: true }));
  expect(contentsOf(out)).toEqual(before);
  await overwrite(out);
  expect(visible(out)).toEqual({ "new.txt": "new" });
});

test("snapshot times are checked on reading, in either direction of time", async () => {
  const small = { ...PLANE_WAVE, cells: 2, degree: 1 };
  const [solver, problem] = [await createSolver(small), resolveProblem(small)];
  const file = join(temporaryFolder(), "snapshots.bin");
  const write = (times) => {
    const log = new SnapshotLog(file, problem);
    for (const time of times)
      log.append({ time, solution: solver.solution(), fields: {}, invariants: solver.invariants() });
    return log;
  };
  const reread = (times, reached) => {
    write(times).close();
    const before = readFileSync(file);
    try {
      const log = new SnapshotLog(file, problem, { count: 3, start: 0, reached });
      log.close();
      return log.times;
    } catch (error) {
      expect([error.code, readFileSync(file)]).toEqual(["damaged-checkpoint", before]);
      return error.reason;
    }
  };
  expect(reread([0, 1, 2, 3], 2.5)).toEqual([0, 1, 2]);
  expect(reread([0, -1, -2], -2)).toEqual([0, -1, -2]);
  for (const times of [
    [0, 1, 1],
    [0, 2, 1],
    [0, 1, 3],
    [0, 1, NaN],
  ])
    expect(reread(times, 2.5)).toContain(`snapshot 3 has t = ${times[2]}`);

  const open = write([0, 1]);
  write([0, 2]).close();
  expect(() => open.invariants(1)).toThrow("has t = 2, but was taken at t = 1");
  open.close();
});
