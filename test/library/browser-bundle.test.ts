import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";

test("the browser's bundle is under 350 kB gzipped", () => {
  expect(gzipSync(readFileSync("dist/browser/uwdg.js")).length).toBeLessThan(350_000);
});
