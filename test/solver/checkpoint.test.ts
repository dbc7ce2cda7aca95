import { expect, test } from "vitest";
import { createSolver, solve } from "../../src/node/index.ts";
import { dawdle, failureOf, PLANE_WAVE } from "../support/helpers.ts";

const BREATHER = { domain: [-20, 20], nonlinearity: "2*s", initial: "2*sech(x)", cells: 301, degree: 5, snapshots: 4 };

test.each([
  ["fixed steps", { time: { end: 0.9, step: 1e-3 } }, 1],
  ["adaptive steps", { time: { end: 0.9 }, mesh: { jitter: 0.1 } }, 1],
  ["relaxed steps", { time: { end: 0.9, step: 2e-3, conserve: ["mass", "energy"] } }, 1],
  ["relaxed adaptive steps", { time: { end: 0.9, conserve: ["mass", "energy"] }, boundary: "neumann" }, 1],
  ["ark548", { time: { end: 0.9, method: "ark548" } }, 1],
  ["fixed Gauss steps", { time: { end: 0.9, step: 0.05, method: "gauss", stages: 4 } }, 1],
  [
    "a tolerance",
    { tolerance: 1e-6, cells: 3, degree: undefined, time: { end: 0.9 }, potential: "sin(t)*sech(x - t)" },
    1,
  ],
  ["two threads", { time: { end: 0.9, step: 1e-3 } }, 2],
])("a run with %s ends with the same bits from any checkpoint", async (_, changes, threads) => {
  const problem = { ...BREATHER, ...changes };
  const checkpoints = [];
  const { seconds: _s, ...whole } = await solve(problem, {
    threads,
    checkpointSeconds: 0,
    onSnapshot: dawdle,
    onCheckpoint: (bytes) => checkpoints.push(bytes),
  });
  expect(checkpoints.length).toBeGreaterThan(2);
  for (const checkpoint of [checkpoints[0], checkpoints[checkpoints.length >> 1], checkpoints.at(-1)]) {
    const { seconds: _r, ...resumed } = await solve(problem, { checkpoint });
    expect(resumed).toEqual(whole);
  }
});

test("a finished run goes on to a later end", async () => {
  const solver = await createSolver(PLANE_WAVE);
  solver.advanceTo(0.1);
  const longer = { ...PLANE_WAVE, time: { end: 0.2, step: 1e-3 }, snapshots: 3 };
  expect((await solve(longer, { checkpoint: solver.checkpoint() })).solution).toEqual((await solve(longer)).solution);
});

test("a checkpoint of another problem is refused by name", async () => {
  const checkpoint = (await createSolver(PLANE_WAVE)).checkpoint();
  const error = await failureOf(() => createSolver({ ...PLANE_WAVE, cells: 17 }, { checkpoint }));
  expect(error).toMatchObject({
    code: "checkpoint-mismatch",
    path: "cells",
    message: expect.stringContaining("was 16, and is now 17"),
  });

  const withHeight = (height) => ({ ...PLANE_WAVE, initial: () => height });
  const other = (await createSolver(withHeight(1))).checkpoint();
  expect(await failureOf(() => createSolver(withHeight(2), { checkpoint: other }))).toMatchObject({
    code: "checkpoint-mismatch",
    path: "initial",
  });
});

test("a damaged checkpoint is refused", async () => {
  const whole = (await createSolver(PLANE_WAVE)).checkpoint();
  const flipped = [0, 9, 13, 40, whole.length - 30, whole.length - 1].map((at) =>
    whole.map((byte, n) => (n === at ? byte ^ 1 : byte)),
  );
  for (const checkpoint of [...flipped, whole.subarray(0, 10), whole.subarray(0, -8), new Uint8Array(0)]) {
    expect((await failureOf(() => createSolver(PLANE_WAVE, { checkpoint }))).code).toBe("damaged-checkpoint");
  }
});
