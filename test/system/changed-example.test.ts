/** `tunnelling` had absorbing layers and ended at t = 20 before it got open ends. Folders from then go on with that problem. */
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { codesOf, temporaryCopy, temporaryFolder, uwdg } from "../support/helpers.ts";

const STORED = "test/stored/19b8037/tunnelling";
const FIXED_MESH = "--set tolerance= --set cells=120 --set mesh.breaks=[-0.5,0.5] --set time.step=0.02";

const resumed = (folder, line, name = "tunnelling") =>
  uwdg([
    "solve",
    name,
    "--set",
    "snapshots=2",
    ...line.split(" "),
    "--out",
    temporaryCopy(`${STORED}/${folder}`),
    "--resume",
    "--json",
  ]);

test.each([
  ["tolerance", "--set tolerance=1e-4", expect.closeTo(0.03262, 3)],
  ["fixed-mesh", FIXED_MESH, expect.closeTo(0.03157237188391099, 11)],
])("an interrupted run ends where it was to end, or where it is told to: %s", (folder, line, mass) => {
  const { stderr, json } = resumed(folder, line);
  expect(stderr).toMatch(/goes on with its own problem, which differs in potential, boundary, time.end/);
  // What that release had left of the mass.
  expect(json()).toMatchObject({
    time: 20,
    outflow: null,
    invariants: { final: { mass } },
  });
  const further = resumed(folder, `${line} --set time.end=40`).json();
  expect(further.time).toBe(40);
  expect(further.invariants.final.mass).toBeLessThan(1e-4);
});

test("another problem is still refused, by the key that differs", () => {
  const refusals = [
    resumed("tolerance", "--set tolerance=1e-4 --set height=4"),
    resumed("tolerance", "--set tolerance=1e-4", "gausson"),
  ];
  expect(refusals.map(({ json }) => json().failure)).toMatchObject([
    { code: "checkpoint-mismatch", path: "parameters.height" },
    { code: "checkpoint-mismatch" },
  ]);
});

test.each([
  [`${STORED}/tolerance-sweep`, "--vary tolerance=1e-2,1e-3"],
  [`${STORED}/projection-sweep`, "--projection --set boundary=periodic --cells 20,40"],
  ["test/stored/format-1-examples/tunnelling-sweep", "--set time.end=0.02 --cells 8,16"],
])("the rows of %s are reused", (folder, line) => {
  const { stderr, json } = uwdg([
    "converge",
    "tunnelling",
    ...line.split(" "),
    "--out",
    temporaryCopy(folder),
    "--json",
  ]);
  expect(stderr).toContain("2 of 2 runs are already in");
  const { rows } = JSON.parse(readFileSync(`${folder}/convergence.json`, "utf8"));
  expect(json().rows[0].error.l2 / rows[0].error.l2).toBeCloseTo(1, 6);
});

test("its matrices are written, with walls for its open ends", () => {
  const { size, warnings } = uwdg([
    "matrix",
    "tunnelling",
    "--set",
    "cells=20",
    "--out",
    temporaryFolder(),
    "--json",
  ]).json();
  expect([size, codesOf(warnings)]).toEqual([80, ["unused-key", "left-out"]]);
});
