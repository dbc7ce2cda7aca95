import { readdirSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import * as formats from "../../src/formats/index.ts";
import * as library from "../../src/node/index.ts";
import { CLI, codesOf, temporaryFolder } from "../support/helpers.ts";
import { asRecorded } from "./answers.js";
import { CASES } from "./cases.js";

const RECORDED = "test/release/recorded";
const ROUND_OFF = 1e-11;

/** Where a result departs from the recorded one. It may have gained fields and warnings. */
function departures(found, recorded, tolerances, path = "result", tolerance = tolerances.all ?? ROUND_OFF) {
  const unless = (agrees) => (agrees ? [] : [`${path} was ${JSON.stringify(recorded)}, is ${JSON.stringify(found)}`]);
  if (typeof recorded === "number") {
    const size = Math.abs(recorded);
    const allowed = tolerance.relative ? tolerance.relative * size : tolerance * Math.max(1, size);
    return unless(typeof found === "number" && Math.abs(found - recorded) <= allowed);
  }
  if (typeof recorded !== "object" || !recorded || !found) return unless(found === recorded);
  if (path.endsWith(".warnings")) return unless(codesOf(recorded).every((code) => codesOf(found).includes(code)));
  if (Array.isArray(recorded) && found.length !== recorded.length) return unless(false);
  return Object.keys(recorded).flatMap((key) =>
    departures(found[key], recorded[key], tolerances, `${path}.${key}`, tolerances[key] ?? tolerance),
  );
}

test("the comparison allows additions and rounding, and nothing else", () => {
  const recorded = { x: [1], y: null, warnings: [{ code: "a" }] };
  const count = (changes) => departures({ ...recorded, ...changes }, recorded, {}).length;
  expect(count({ x: [1 + 1e-13], z: 1, warnings: [{ code: "b" }, { code: "a" }] })).toBe(0);
  for (const changes of [{ x: [1 + 1e-10] }, { x: [1, 1] }, { x: [null] }, { y: undefined }, { warnings: [] }])
    expect(count(changes)).toBe(1);
  expect(departures({ x: 2e-20 }, { x: 1e-20 }, { x: { relative: 0.02 } })).toHaveLength(1);
});

describe.each(readdirSync(RECORDED))("as in %s", (file) => {
  const recording = JSON.parse(readFileSync(`${RECORDED}/${file}`, "utf8"));
  test.each(Object.keys(recording))("%s", async (name) => {
    const [{ run, tolerance = {} }, { result, kept }] = [CASES[name], recording[name]];
    const found = await run({ ...library, ...formats, cli: CLI, folder: temporaryFolder() }, kept);
    expect(departures(asRecorded(found), result, tolerance)).toEqual([]);
  });
});
