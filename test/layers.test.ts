import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";

/** From the top down, as in src/README.md. Files directly in src/ lie below all, but for the entry point. */
const LAYERS = [
  "cli",
  "node",
  "formats",
  "studies",
  "modes",
  "solver",
  "extended",
  "diagnostics",
  "steps",
  "adapt",
  "discrete",
  "stationary",
  "eigen",
  "kernel",
  "operator",
  "time",
  "space",
  "problem",
];

const depthOf = (file) =>
  file.includes("/") ? LAYERS.indexOf(file.split("/")[0]) : file === "index.ts" ? 1.5 : LAYERS.length;

const FILES = readdirSync("src", { recursive: true }).filter((file) => file.endsWith(".ts"));
const sourceOf = (file) => readFileSync(join("src", file), "utf8");
const importsOf = (file) =>
  [...sourceOf(file).matchAll(/(?:from |import\()"(\.[^"]+)"/g)].map(([, path]) => join(dirname(file), path));

test("no import runs upwards, not even of a type", () => {
  const upwards = FILES.flatMap((file) =>
    importsOf(file)
      .filter((target) => !target.startsWith("../assembly") && depthOf(target) < depthOf(file))
      .map((target) => `${file} imports ${target}`),
  );
  expect(FILES.filter((file) => depthOf(file) < 0)).toEqual([]);
  expect(upwards).toEqual([]);
});

test("the time loop knows no kernel, and no cell, edge or wall", () => {
  const files = FILES.filter((file) => file.startsWith("time/"));
  // A failure hands its solution on to the user, and does not look into it.
  const ofSpace = files.flatMap(importsOf).filter((target) => /^(\.\.\/assembly|kernel|space)\//.test(target));
  expect(ofSpace).toEqual(["space/solution.ts"]);
  expect(files.filter((file) => /\b(cell|edge|wall)s?\b/i.test(sourceOf(file)))).toEqual([]);
});
