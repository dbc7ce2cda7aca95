import { spawnSync } from "node:child_process";
import { copyFileSync, cpSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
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

const TYPED = "test/release/typed";

const WITH_HOST = `
import { solve } from "uwdg";
import { solutionNpz } from "uwdg/formats";
import { readProblem } from "uwdg/node";
const { signal } = new AbortController();
const { solution } = await solve(await readProblem(new URL("file:///problem.yaml")), { signal });
new Blob([await solutionNpz([solution])]);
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

/** Every link leads to a file of the package, and every licence has its text. */
function expectWholeDocuments(root) {
  const pages = readdirSync(root, { recursive: true }).filter((file) => file.endsWith(".md"));
  const targets = pages.flatMap((page) =>
    [...readFileSync(join(root, page), "utf8").matchAll(/\]\((?!\w+:)([^)#]+)/g)].map(([, path]) =>
      join(dirname(page), path),
    ),
  );
  expect(targets).toContain("src/node/README.md");
  expect(targets.filter((target) => !existsSync(join(root, target)))).toEqual([]);
  const licences = readFileSync(join(root, "dist/LICENSES.txt"), "utf8").split(/^-{80}\n/m);
  expect(licences.find((text) => text.startsWith("@assemblyscript/loader"))).toContain("Apache License");
}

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
    "AbortError,InputError,NumericalError,UwdgError,analyzeFlux,assemble,converge,createSolver,modes,project,scan,solve",
  );

  expectWholeDocuments(join(folder, "node_modules/uwdg"));
  cpSync(TYPED, folder, { recursive: true });
  for (const [settings, more] of TYPE_SETTINGS) {
    const compilerOptions = { strict: true, skipLibCheck: false, module: "nodenext", target: "es2022", ...settings };
    writeFileSync(
      join(folder, "tsconfig.json"),
      JSON.stringify({ compilerOptions, files: ["use.ts", ...readdirSync(TYPED)] }),
    );
    writeFileSync(join(folder, "use.ts"), more);
    const checked = spawnSync(resolve("node_modules/.bin/tsc"), ["--noEmit"], { cwd: folder, encoding: "utf8" });
    expect(checked).toMatchObject({ stdout: "", status: 0 });
  }
});
