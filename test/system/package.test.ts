import { spawnSync } from "node:child_process";
import { copyFileSync, cpSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { temporaryFolder } from "../support/helpers.ts";
import { otherNode, projectWith, run, tarball, toolFile } from "../support/install.ts";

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
import { analyzeFlux, converge, createSolver, type Problem, scan, solve } from "uwdg";
import type { Invariants, Snapshot, SolveOptions, SolveResult, Solver } from "uwdg";
import { solutionCsv, solutionNpz } from "uwdg/formats";
import { readProblem } from "uwdg/node";
const problem: Problem = { ...(await readProblem("plane-wave")), nonlinearity: (s) => s };
export const text: string = solutionCsv((await solve(problem)).solution);
export const parts = [await solutionNpz([(await solve(problem)).solution])];
export const cells: number = (await converge(problem)).rows[0].cells;
// @ts-expect-error: there is no such flux
await solve({ domain: [0, 1], flux: "upwind" });
// @ts-expect-error: nor such a key
await solve({ domain: [0, 1], cels: 3 });
// @ts-expect-error: nor such an option
await solve(problem, { thread: 1 });

const inConstant = {
  domain: [0, "2pi"], initial: "sin(x)", precision: "double", flux: "ipdg", projection: "l2",
  boundary: { left: "dirichlet", right: { neumann: 0 } }, time: { end: 1, method: "gauss", conserve: ["mass"] },
};
const { solution } = await solve(inConstant, { threads: null, probes: ["pi", 1], onProgress: false, checkpointSeconds: "60" });
export const values: number[] = [solution.at("0.3").re, solution.sample(["pi/2", 1]).im[0]];
await solve({ ...inConstant, initial: solution, potential: (x, t) => x * t }, { onSnapshot: ({ time }) => void time.toFixed() });
(await createSolver(inConstant, null)).advanceTo("1/3");
const sweep = { cells: [4, 8], step: "auto", measures: ["l2"], jobs: null };
await converge(inConstant, sweep);
analyzeFlux({ flux: inConstant.flux });

const options: SolveOptions = { onSnapshot: ({ invariants }: Snapshot) => invariants.energy.toFixed() };
const results: SolveResult[] = [await solve(problem, options), await solve(inConstant, options), await solve(JSON.parse(""))];
const solver: Solver = await createSolver(inConstant);
const invariants: Invariants = solver.invariants();
const derived: Awaited<ReturnType<typeof solve>> = results[0];
export const energies: number[] = [
  invariants.energy,
  derived.invariants.final.energy,
  (await solve({ domain: [0, 1] }, { onSnapshot: (taken) => taken.invariants.energy.toFixed() })).invariants.final.energy,
  (await solve({ ...problem, cells: 8 })).invariants.initial.energy,
  (await createSolver(problem)).invariants().energy,
];
(await solve(problem)).fields.anyName.solution;
// @ts-expect-error: the short form has only u
(await solve(inConstant)).fields.v;

const pair = { domain: [0, 1], equation: { u: "u_t = v", v: "v_t = -u" }, initial: { u: "x", v: solution } };
const coupled: SolveResult<typeof pair.equation> = await solve(pair, {
  onSnapshot({ fields }) {
    fields.v.solution.at(0);
    // @ts-expect-error: there is no such field
    fields.w;
  },
});
coupled.fields.v.solution.at(0);
(await createSolver(pair)).snapshot().fields.v.solution.at(0);
(await scan(pair, { vary: { cells: [4, 8] } })).rows[0].fields?.v.mass.final.toFixed();
// @ts-expect-error: nor in a result
(await solve(pair)).fields.w;
// @ts-expect-error: nor in a solver
(await createSolver(pair)).snapshot().fields.w;
// @ts-expect-error: an equation may have no energy
(await solve({ domain: [0, 1], equation: "u_t = u_xx" })).invariants.final.energy.toFixed();
(await solve({ ...problem, equation: { A: "A_t = A_xx" } })).fields.A.solution.at(0);
`;

const WITH_HOST = `
const { signal } = new AbortController();
new Blob(parts);
await solve(await readProblem(new URL("file:///problem.yaml")), { signal });
`;

/** The compiler's options, and what the host's types add to the program. */
const TYPE_SETTINGS = [
  [{ lib: ["es2022"], types: [] }, ""],
  [{ lib: ["es2022"], types: ["node"], typeRoots: [resolve("node_modules/@types")] }, WITH_HOST],
  [{ lib: ["es2022", "dom"], types: [], module: "preserve" }, WITH_HOST],
];

const README = readFileSync("README.md", "utf8");
const QUIETLY = ["--prefer-offline", "--no-audit", "--no-fund"];

/** Node and an npm that runs on it. */
const NPMS = {
  "npm 10": [process.execPath, toolFile("npm10/bin/npm-cli.js")],
  "this npm": [process.execPath, process.env.npm_execpath],
  "npm 12": [otherNode(24), toolFile("npm12/bin/npm-cli.js")],
};

/** Runs the README's line that starts so, with real paths in place of its own. */
function runReadmeLine([node, npm], start, replacements, cwd, more = []) {
  const line = README.match(/npm (?:install|pack)[^#`\n]*/g).find((each) => each.startsWith(start));
  const args = line
    .trim()
    .split(" ")
    .slice(1)
    .map((word) => replacements[word] ?? word);
  return run(node, [npm, ...args, ...more, ...QUIETLY], cwd);
}

function emptyProject() {
  const folder = temporaryFolder();
  writeFileSync(join(folder, "package.json"), '{"private": true, "type": "module"}');
  return folder;
}

function expectReadmeExample(folder) {
  const [, program] = /```js\n(.*?)```/s.exec(README);
  writeFileSync(join(folder, "readme.js"), program);
  const digits = program.match(/\d\.\d+(?=…)/g);
  const printed = run(process.execPath, ["readme.js"], folder);
  expect(digits.map((each) => printed.includes(each.slice(0, -1)))).toEqual(digits.map(() => true));
}

test.for(Object.keys(NPMS))("the README's lines install the command and the library with %s", (name, { skip }) => {
  const [npm, packed, prefix, project] = [NPMS[name], temporaryFolder(), temporaryFolder(), emptyProject()];
  skip(!npm.every(Boolean), "set NODE24, and start the tests through npm");
  runReadmeLine(npm, "npm pack", {}, ".", ["--pack-destination", packed]);
  runReadmeLine(npm, "npm install --global", {}, packed, ["--prefix", prefix]);
  expect(run(join(prefix, "bin/uwdg"), ["solve", "plane-wave"], prefix)).toMatch(/^Reached t = 1 /);
  const [file] = readdirSync(packed);
  runReadmeLine(npm, "npm install PATH", { [`PATH/TO/${file}`]: join(packed, file) }, project);
  expectReadmeExample(project);
});

function projectFromGit() {
  const folder = emptyProject();
  const npm = NPMS[otherNode(24) ? "npm 12" : "npm 10"];
  runReadmeLine(npm, "npm install --allow-git", { "git+URL": gitUrl() }, folder);
  return folder;
}

test.each([
  ["a tarball", () => projectWith(tarball)],
  ["a git URL", projectFromGit],
])("installed from %s, it does its jobs", { timeout: 400_000 }, (_, install) => {
  const folder = install();
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  expectReadmeExample(folder);
  const uwdg = (...args) => JSON.parse(run(join(folder, "node_modules/.bin/uwdg"), [...args, "--json"], folder));

  expect(uwdg("solve", "double-soliton", "--probe", "10.5", "--out", "out").probes[0].im).toBeCloseTo(0.94765, 3);
  expect(existsSync(join(folder, "out/report.html"))).toBe(true);
  expect(uwdg("converge", "plane-wave", "--cells", "20,40", "--jobs", "2").rows[1].order.l2).toBeCloseTo(4, 0);

  copyFileSync("examples/embedding/node.js", join(folder, "example.js"));
  expect(run(process.execPath, ["example.js"], folder)).toMatch(/^L2 error \d\.\de-[89] /);
  // require() of an ES module fails if there is a top-level await.
  expect(
    run(process.execPath, ["--no-warnings", "--print", 'Object.keys(require("uwdg")).join()'], folder).trim(),
  ).toBe(
    "AbortError,InputError,NumericalError,UwdgError,analyzeFlux,assemble,converge,createSolver,project,scan,solve",
  );

  for (const [settings, more] of TYPE_SETTINGS) {
    const compilerOptions = { strict: true, skipLibCheck: false, module: "nodenext", target: "es2022", ...settings };
    writeFileSync(join(folder, "tsconfig.json"), JSON.stringify({ compilerOptions, files: ["use.ts"] }));
    writeFileSync(join(folder, "use.ts"), TYPED_USE + more);
    const checked = spawnSync(resolve("node_modules/.bin/tsc"), ["--noEmit"], { cwd: folder, encoding: "utf8" });
    expect(checked).toMatchObject({ stdout: "", status: 0 });
  }
});
