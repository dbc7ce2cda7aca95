import { execFileSync } from "node:child_process";
import { existsSync, mkdtempSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";

/** What test/system/tools installs. */
export const toolFile = (path) => resolve("test/system/tools/node_modules", path);
export const requireTool = createRequire(resolve("test/system/tools/package.json"));

/** Node 22 or 24, where scripts/setup.js puts it if it can. */
export function otherNode(version) {
  const fetched = resolve(`build/node${version}/bin/node`);
  return process.env[`NODE${version}`] || (existsSync(fetched) ? fetched : undefined);
}

export function run(command, args, cwd) {
  return execFileSync(command, args, { cwd, encoding: "utf8", stdio: ["ignore", "pipe", "pipe"] });
}

/** A new project outside the checkout, with uwdg installed from what `source` returns. */
export function projectWith(source) {
  const folder = mkdtempSync(join(tmpdir(), "uwdg-user-"));
  writeFileSync(join(folder, "package.json"), '{"private": true, "type": "module"}');
  run("npm", ["install", "--prefer-offline", "--no-audit", "--no-fund", source(folder)], folder);
  return folder;
}

export function tarball(folder) {
  return join(folder, run("npm", ["pack", "--silent", "--pack-destination", folder]).trim().split("\n").at(-1));
}
