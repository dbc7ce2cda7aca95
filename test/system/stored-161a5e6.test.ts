/** Runs that release 161a5e6 left unfinished go on, and end at their exact solutions. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { temporaryCopy, uwdg } from "../support/helpers.ts";

const RELEASE = "test/stored/161a5e6";

function resumed(name, problem, ...flags) {
  const out = temporaryCopy(`${RELEASE}/${name}`);
  const file = `${RELEASE}/${problem}.yaml`;
  const { status, stderr, json } = uwdg(["solve", file, ...flags, "--out", out, "--resume", "--json"]);
  expect([status, stderr]).toEqual([0, expect.not.stringMatching(/warning|no checkpoint/)]);
  // A header, and the snapshots from before and after the interruption.
  expect(readFileSync(join(out, "invariants.csv"), "utf8").trim().split("\n")).toHaveLength(5);
  return json();
}

test.each(["potential", "following-field", "third-derivative", "varying-coefficient", "open-ends", "radial"])(
  "an interrupted run on a mesh that moves ends within three tolerances, unverified: %s",
  (name) => {
    const { error, largestNorm } = resumed(name, name, "--no-verify");
    expect(error.l2 / largestNorm).toBeLessThan(3e-5);
  },
);

test.each(["verify-in-check", "verify-second-attempt"])("an interrupted verification goes on: %s", (name) => {
  const { verified, error, largestNorm } = resumed(name, "verify");
  expect(verified).toBe(true);
  expect(error.l2 / largestNorm).toBeLessThan(1e-4);
});

test("fixed steps end where that release ended them", () => {
  const { steps, probes, error } = resumed("fixed-steps", "fixed-steps", "--probe", "1");
  expect(steps).toBe(51);
  expect(probes).toEqual([
    { x: 1, re: expect.closeTo(0.6754182651027387, 11), im: expect.closeTo(0.7374346824144553, 11) },
  ]);
  expect(error.l2).toBeLessThan(3e-7);
});

test("the rows of a scan are reused", () => {
  const out = temporaryCopy(`${RELEASE}/scan`);
  const { stderr, json } = uwdg(["scan", `${RELEASE}/scan.yaml`, "--vary", "v=1,2", "--out", out, "--json"]);
  expect(stderr).toContain("2 of 2 runs are already in");
  const centres = json().rows.map(({ observables }) => observables.final.centre.re);
  expect(centres).toEqual([expect.closeTo(0.5, 4), expect.closeTo(1, 4)]);
});
