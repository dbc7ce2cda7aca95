import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";

/** From the top down, as in src/README.md. Files directly in src/ lie below all, but for the entry point. */
const LAYERS = [
  "cli",
  "node",
  "formats",
  "studies",
  "solver",
  "extended",
  "adapt",
  "diagnostics",
  "time",
  "discrete",
  "stationary",
  "kernel",
  "operator",
  "space",
  "problem",
];

const depthOf = (file) =>
  file.includes("/") ? LAYERS.indexOf(file.split("/")[0]) : file === "index.ts" ? 1.5 : LAYERS.length;

test("no import runs upwards, not even of a type", () => {
  const files = readdirSync("src", { recursive: true }).filter((file) => file.endsWith(".ts"));
  const upwards = files.flatMap((file) =>
    [...readFileSync(join("src", file), "utf8").matchAll(/(?:from |import\()"(\.[^"]+)"/g)]
      .map(([, path]) => join(dirname(file), path))
      .filter((target) => !target.startsWith("../assembly") && depthOf(target) < depthOf(file))
      .map((target) => `${file} imports ${target}`),
  );
  expect(files.filter((file) => depthOf(file) < 0)).toEqual([]);
  expect(upwards).toEqual([]);
});
