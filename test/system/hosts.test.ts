import { spawnSync } from "node:child_process";
import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { build as esbuild } from "esbuild";
import { afterAll, expect, test } from "vitest";
import { converge, readProblem, solve } from "../../src/node/index.ts";
import { largestGap, temporaryFile, temporaryFolder } from "../support/helpers.ts";
import { otherNode, projectWith, requireTool, run, tarball, toolFile } from "../support/install.ts";

const PROBLEM = { ...(await readProblem("plane-wave")), time: { end: 0.1, step: 1e-3 } };
const SWEEP = { cells: [10, 20], jobs: 2 };
const { solution } = await solve(PROBLEM);
const { rows } = await converge(PROBLEM, SWEEP);

/** Every entry point, threads, a sweep, and the file reader, which is loaded by import(). */
const PROGRAM = `
import { converge, InputError, solve } from "uwdg";
import { solutionNpz } from "uwdg/formats";
import { readProblem } from "uwdg/node";
async function main() {
  const problem = { ...(await readProblem("plane-wave")), time: ${JSON.stringify(PROBLEM.time)} };
  const { solution, threads } = await solve(problem, { threads: 2 });
  const { rows } = await converge(problem, ${JSON.stringify(SWEEP)});
  const fromFile = await solve({ domain: [0, 1], initial: { file: "u.csv" }, time: { end: 0 } });
  console.log(JSON.stringify({
    threads,
    values: [...solution.coefficients],
    errors: rows.map(({ error }) => error.l2),
    fromFile: fromFile.solution.at(0.3).re,
    zip: new TextDecoder().decode((await solutionNpz([solution])).subarray(0, 2)),
    isTyped: await readProblem("missing.yaml").catch((error) => error instanceof InputError),
  }));
}
main();`;

const project = projectWith(tarball);
writeFileSync(join(project, "main.js"), PROGRAM);
afterAll(() => rmSync(project, { recursive: true }));

function expectAnswers(command, args, cwd) {
  temporaryFile("u.csv", "x,u\n0,2\n0.5,2\n1,2\n", cwd);
  const env = { ...process.env, DENO_NO_UPDATE_CHECK: "1", DENO_DIR: temporaryFolder() };
  const { status, stdout, stderr } = spawnSync(command, args, { cwd, env, encoding: "utf8", timeout: 60_000 });
  expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
  const { values, errors, ...rest } = JSON.parse(stdout);
  expect(rest).toEqual({ threads: 2, fromFile: expect.closeTo(2, 12), zip: "PK", isTyped: true });
  expect(largestGap(solution.coefficients, values)).toBeLessThan(1e-12);
  expect(errors).toEqual(rows.map(({ error }) => expect.closeTo(error.l2, 12)));
}

test.for([22, 24])("Node %i runs the library and the command", (version, { skip }) => {
  const node = otherNode(version);
  skip(!node, `set NODE${version}`);
  expect(run(node, ["--version"])).toMatch(`v${version}.`);
  expectAnswers(node, ["main.js"], project);
  const args = ["node_modules/uwdg/dist/node/cli.js", "solve", "plane-wave", "--json", "--out", temporaryFolder()];
  expect(JSON.parse(run(node, args, project)).error.l2).toBeLessThan(1e-6);
});

test("the library and the command run with frozen intrinsics", () => {
  const frozen = ["--frozen-intrinsics", "--no-warnings"];
  expectAnswers(process.execPath, [...frozen, "main.js"], project);
  const args = ["node_modules/uwdg/dist/node/cli.js", "solve", "plane-wave", "--json", "--out", temporaryFolder()];
  expect(JSON.parse(run(process.execPath, [...frozen, ...args], project)).error.l2).toBeLessThan(1e-6);
  const inBrowser = `import { solve } from "./node_modules/uwdg/dist/browser/uwdg.js";
    console.log((await solve(${JSON.stringify(PROBLEM)})).error.l2);`;
  const printed = run(process.execPath, [...frozen, "--input-type=module", "--eval", inBrowser], project);
  expect(Number(printed)).toBeLessThan(1e-6);
});

test.each(["--allow-all", "--allow-read=u.csv,plane-wave,missing.yaml"])("Deno runs the library with %s", (leave) =>
  expectAnswers(toolFile("deno/deno"), ["run", "--no-remote", leave, "main.js"], project),
);

const byEsbuild = (options) => async (folder, outdir) => {
  const entryPoints = [join(folder, "main.js")];
  return (await esbuild({ entryPoints, outdir, bundle: true, platform: "node", ...options })).warnings;
};

const byWebpack = (module) => async (folder, path) => {
  const output = { path, module, filename: "main.js" };
  const config = { context: folder, entry: "./main.js", target: "node20", mode: "production", output };
  const more = { experiments: { outputModule: module }, optimization: { minimize: false } };
  const { errors, warnings } = (await promisify(requireTool("webpack"))({ ...config, ...more })).toJson();
  return [...errors, ...warnings];
};

test.each([
  ["esbuild's CommonJS", "commonjs", byEsbuild({ format: "cjs", minify: true })],
  ["esbuild's ES module", "module", byEsbuild({ format: "esm" })],
  ["esbuild's split modules", "module", byEsbuild({ format: "esm", splitting: true })],
  ["webpack's CommonJS", "commonjs", byWebpack(false)],
  ["webpack's ES module", "module", byWebpack(true)],
])("a server-side bundle, as %s, runs with and without the package", async (_, type, bundle) => {
  const [built, deployed] = [temporaryFolder(), temporaryFolder()];
  run("cp", ["-R", `${project}/.`, built]);
  expect(await bundle(built, deployed)).toEqual([]);
  temporaryFile("package.json", JSON.stringify({ type }), deployed);
  expectAnswers(process.execPath, ["main.js"], deployed);
  rmSync(join(built, "node_modules"), { recursive: true });
  expectAnswers(process.execPath, ["main.js"], deployed);
});
