import { expect, test } from "vitest";
import { project } from "../../src/index.ts";
import { largestGap } from "../support/helpers.ts";

const edgesOf = async (mesh, cells) => [...(await project({ domain: [0, 1], initial: 1, cells, mesh })).solution.edges];

test("a density is equidistributed", async () => {
  expect(largestGap(await edgesOf({ density: "2x" }, 4), [0, 0.25, 0.5, 0.75, 1].map(Math.sqrt))).toBeLessThan(1e-7);
});

test("breaks lie exactly on edges, however close, and jitter leaves them there", async () => {
  const breaks = [1 / 3, 0.9, 0.9001, 0.9002, 0.99999];
  const edges = await edgesOf({ breaks, density: "1 + x", jitter: 0.4 }, 12);
  expect(edges).toHaveLength(13);
  expect(edges).toEqual(expect.arrayContaining([0, ...breaks, 1]));
});

test("jitter is bounded, and follows its seed", async () => {
  const [a, again, b] = await Promise.all([1, 1, 2].map((seed) => edgesOf({ jitter: 0.2, seed }, 100)));
  const shift = largestGap(a, await edgesOf(undefined, 100));
  expect(a).toEqual(again);
  expect(a).not.toEqual(b);
  expect(shift).toBeGreaterThan(0.0018);
  expect(shift).toBeLessThan(0.002);
});

test("explicit edges set the number of cells", async () => {
  expect(await edgesOf({ edges: [0, "1/3", 1] })).toEqual([0, 1 / 3, 1]);
});

test("a solution takes the mean at an edge, and has no value outside", async () => {
  const { solution } = await project({ domain: [0, 1], initial: "x > 0.3", cells: 10, projection: "l2" });
  expect(largestGap(solution.sample([0, 0.29, 0.3, 0.31, 1]).re, [0, 0, 0.5, 1, 1])).toBeLessThan(1e-14);
  expect(() => solution.at(1.01)).toThrow("expected a point of [0, 1]");
});
