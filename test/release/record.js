/**
 * Records a built release's answers: node test/release/record.js FOLDER COMMIT, where FOLDER holds dist/. It takes the
 * cases that no earlier release has answered, and those that store data, since each release writes its own.
 */
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { asRecorded } from "./answers.js";
import { CASES } from "./cases.js";

if (process.argv.length !== 4) throw new Error("expected the folder of a built release, and its commit");
const inRelease = (path) => resolve(process.argv[2], path);
const load = (name) => import(pathToFileURL(inRelease(`dist/node/${name}.js`)));
const library = { ...(await load("index")), ...(await load("formats")), cli: inRelease("dist/node/cli.js") };

const recording = (file) => new URL(`recorded/${file}`, import.meta.url);
const answered = readdirSync(recording("")).flatMap((file) => Object.keys(JSON.parse(readFileSync(recording(file)))));

const lines = [];
for (const [name, { keep, run }] of Object.entries(CASES)) {
  if (answered.includes(name) && !keep) continue;
  const folder = mkdtempSync(join(tmpdir(), "uwdg-"));
  const kept = await keep?.(library);
  const result = asRecorded(await run({ ...library, folder }, kept));
  lines.push(`${JSON.stringify(name)}: ${JSON.stringify({ result, kept })}`);
  rmSync(folder, { recursive: true });
}

// A recording is never replaced: it is what that release answered.
writeFileSync(recording(`${process.argv[3]}.json`), `{\n${lines.join(",\n")}\n}\n`, { flag: "wx" });
