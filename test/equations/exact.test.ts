import { describe, expect, test } from "vitest";
import { solve } from "../../src/index.ts";
import { EXACT, KINDS_OF_TERM } from "../support/equations.ts";

test.each(Object.entries(EXACT))("%s is met to 1e-8, given nothing else", async (_, problem) => {
  const { error, largestNorm, verified, warnings } = await solve({ ...problem, tolerance: 1e-8 }, { verify: true });
  expect([verified, warnings]).toEqual([true, []]);
  expect(error.l2 / largestNorm).toBeLessThan(1.1e-8);
});

describe.each([
  ["uniform", 0, 3],
  ["jittered", 0.2, 4],
])("on %s meshes, the order is k + 1", (_, jitter, degree) => {
  test.each(Object.entries(KINDS_OF_TERM))("with %s", async (_, problem) => {
    const time = { end: 0.1, method: "radau", stages: 4, step: 0.025 };
    const errorOn = async (cells) => (await solve({ ...problem, degree, cells, mesh: { jitter }, time })).error.l2;
    const order = Math.log2((await errorOn(12)) / (await errorOn(48))) / 2;
    expect(Math.abs(order - degree - 1)).toBeLessThan(0.3);
  });
});
