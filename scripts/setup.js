/**
 * Installs what a fresh clone lacks, then builds what runs, and any further steps of build.ts that are named. It is plain
 * JavaScript because it runs before anything is installed.
 */
import { execFileSync, execSync, spawnSync } from "node:child_process";
import { existsSync, readFileSync, statSync } from "node:fs";
import { resolve } from "node:path";

/** @type {import("node:child_process").ExecSyncOptions} */
const toStandardError = { stdio: ["ignore", 2, 2] };

const { devDependencies } = JSON.parse(readFileSync("package.json", "utf8"));
if (Object.keys(devDependencies).some((name) => !existsSync(`node_modules/${name}`)))
  execSync("npm ci --include=dev --ignore-scripts --no-audit --no-fund", toStandardError);

if (process.argv.includes("--system")) {
  installTools("test/system/tools");
  for (const version of [22, 24]) installNode(version);
}

const steps = ["kernels", "package", ...process.argv.slice(2).filter((step) => step !== "--system")];
execSync(`npm run --silent build -- ${steps.join(" ")}`, toStandardError);

/** @param {string} folder */
function installTools(folder) {
  const changed = (/** @type {string} */ file) =>
    statSync(`${folder}/${file}`, { throwIfNoEntry: false })?.mtimeMs ?? 0;
  if (changed("node_modules/.package-lock.json") < changed("package-lock.json"))
    execSync("npm ci --no-audit --no-fund", { ...toStandardError, cwd: folder });
}

/** @param {number} version */
function installNode(version) {
  const prefix = resolve(`build/node${version}`);
  if (process.env[`NODE${version}`] || existsSync(`${prefix}/bin/node`)) return;
  if (spawnSync("micromamba", ["--version"]).error) {
    console.error(
      `The tests on Node ${version} will be skipped. Set NODE${version} to its path, or install micromamba to fetch it.`,
    );
    return;
  }
  const source = ["--override-channels", "--channel", "conda-forge", `nodejs=${version}`];
  execFileSync("micromamba", ["create", "--quiet", "--yes", "--prefix", prefix, ...source], toStandardError);
}
