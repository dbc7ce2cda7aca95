/** Installs what a fresh clone lacks, then builds. It is plain JavaScript because it runs before anything is installed. */
import { execSync } from "node:child_process";
import { existsSync } from "node:fs";

/** @type {import("node:child_process").ExecSyncOptions} */
const toStandardError = { stdio: ["ignore", 2, 2] };

if (!existsSync("node_modules/assemblyscript")) execSync("npm ci --include=dev --no-audit --no-fund", toStandardError);
execSync("npm run --silent build", toStandardError);
