import { copyFileSync, cpSync, existsSync, rmSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { temporaryFolder } from "../support/helpers.ts";
import { projectWith, run, tarball } from "../support/install.ts";

/** A repository of the files that git tracks, as they stand now. */
function gitUrl() {
  const repository = temporaryFolder();
  const files = run("git", ["ls-files", "--cached", "--others", "--exclude-standard"]).trim().split("\n");
  for (const file of files.filter((each) => existsSync(each))) cpSync(file, join(repository, file));
  const identity = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"];
  for (const args of [["init"], ["add", "."], [...identity, "commit", "--message", "Snapshot"]])
    run("git", args, repository);
  return `git+file://${repository}`;
}

const TYPED_USE = `
import { converge, type Problem, solve } from "uwdg";
import { solutionCsv } from "uwdg/formats";
import { readProblem } from "uwdg/node";
const problem: Problem = { ...(await readProblem("plane-wave")), nonlinearity: (s) => s };
export const text: string = solutionCsv((await solve(problem)).solution);
export const cells: number = (await converge(problem)).rows[0].cells;
// @ts-expect-error: there is no such flux
await solve({ domain: [0, 1], flux: "upwind" });
`;

test.each([
  ["a tarball", tarball],
  ["a git URL", gitUrl],
])("installed from %s, it does its jobs", { timeout: 400_000 }, (_, source) => {
  const folder = projectWith(source);
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const uwdg = (...args) => JSON.parse(run(join(folder, "node_modules/.bin/uwdg"), [...args, "--json"], folder));

  expect(uwdg("solve", "double-soliton", "--probe", "10.5", "--out", "out").probes[0].im).toBeCloseTo(0.94765, 3);
  expect(existsSync(join(folder, "out/report.html"))).toBe(true);
  expect(uwdg("converge", "plane-wave", "--cells", "20,40", "--jobs", "2").rows[1].order.l2).toBeCloseTo(4, 0);

  copyFileSync("examples/embedding/node.js", join(folder, "example.js"));
  expect(run(process.execPath, ["example.js"], folder)).toMatch(/^L2 error \d\.\de-[89] /);
  // require() of an ES module fails if there is a top-level await.
  expect(
    run(process.execPath, ["--no-warnings", "--print", 'Object.keys(require("uwdg")).join()'], folder).trim(),
  ).toBe("AbortError,InputError,NumericalError,UwdgError,analyzeFlux,converge,createSolver,project,solve");

  writeFileSync(join(folder, "use.ts"), TYPED_USE);
  expect(
    run(
      resolve("node_modules/.bin/tsc"),
      ["--strict", "--noEmit", "--module", "nodenext", "--target", "es2022", "use.ts"],
      folder,
    ),
  ).toBe("");
});
