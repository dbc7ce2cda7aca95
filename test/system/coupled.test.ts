/** Sweeps and verified runs of several fields. */
import { expect, test } from "vitest";
import { converge, solve } from "../../src/node/index.ts";
import { EXACT } from "../support/equations.ts";
import { temporaryFile, temporaryFolder, uwdg } from "../support/helpers.ts";

const PAIR = { ...EXACT.pair, domain: [-20, 20], time: { end: 0.5, step: 0.025, method: "radau", stages: 4 } };

test("the coupled pair shows the order k + 1", async () => {
  const { rows } = await converge(PAIR, { degree: [1, 2, 3, 4], cells: [640, 1280], jobs: 1 });
  const finer = rows.filter(({ order }) => order);
  expect(finer.map(({ order }) => order.l2)).toEqual([2, 3, 4, 5].map((order) => expect.closeTo(order, 1)));
});

test("automatic steps find the same error", async () => {
  const [given, auto] = await Promise.all(
    [{}, { step: "auto" }].map((more) => converge(PAIR, { degree: [2], cells: [160], jobs: 1, ...more })),
  );
  expect(auto.rows[0].error.l2 / given.rows[0].error.l2).toBeCloseTo(1, 1);
});

test("the order shows without exact, on workers, and again from the stored rows", () => {
  const { exact, ...problem } = PAIR;
  const file = temporaryFile("pair.json", JSON.stringify({ ...problem, initial: exact }));
  const out = temporaryFolder();
  const sweep = () =>
    uwdg(["converge", file, "--degree", "2", "--cells", "320,640,1280", "--jobs", "2", "--out", out, "--json"]);
  const [first, again] = [sweep(), sweep()];
  expect(first.json().rows[1].order.l2).toBeCloseTo(3, 0.7);
  expect(again.stderr).toContain("3 of 3 runs are already in");
  expect(again.json().rows).toEqual(first.json().rows);
});

test("a verified run on threads resumes with the same bits, from the run or from its check", async () => {
  const problem = { ...PAIR, tolerance: 1e-7, time: { end: 1 } };
  const saved = [];
  const options = { verify: true, threads: 2, checkpointSeconds: 0 };
  const { fields, estimatedError, verified, threads } = await solve(problem, {
    ...options,
    onCheckpoint: (bytes) => saved.push(bytes),
  });
  expect([verified, threads]).toEqual([true, 2]);
  for (const checkpoint of [saved[0], saved[saved.length >> 1], saved.at(-2)]) {
    const resumed = await solve(problem, { verify: true, checkpoint });
    expect([resumed.fields, resumed.estimatedError, resumed.threads]).toEqual([fields, estimatedError, 2]);
  }
});
