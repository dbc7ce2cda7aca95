/** The check of a long run starts in a worker. Nothing but the wait may depend on that. */
import { expect, onTestFinished, test, vi } from "vitest";
import { solve } from "../../src/node/index.ts";
import { createPool } from "../../src/node/pool.ts";
import { platform } from "../../src/platform.ts";
import { failureOf } from "../support/helpers.ts";

const TRAPPED = {
  equation: "i u_t = -u_xx/2 + (x^2/2 + 20 |u|^2) u",
  domain: [-16, 16],
  initial: "exp(-(x - 1)^2/8)/2",
  time: { end: 12 },
  tolerance: 1e-5,
};
const withoutSeconds = ({ seconds, ...rest }) => rest;

/**
 * Gives the host two cores and a clock by which every run is long. The run waits for each leg that it has sent, so that the test does
 * not depend on which is faster.
 */
function withWorker(task = (leg) => leg) {
  const legs = [];
  let clock = 0;
  vi.spyOn(performance, "now").mockImplementation(() => (clock += 2));
  vi.spyOn(platform, "cores").mockReturnValue(2);
  vi.spyOn(platform, "pause").mockImplementation(async () => {
    await new Promise(setImmediate);
    await legs.at(-1);
  });
  vi.spyOn(platform, "createPool").mockImplementation(async (size) => {
    const pool = createPool(size);
    return { ...pool, run: (leg, report) => legs[legs.push(pool.run(task(leg), report)) - 1] };
  });
  onTestFinished(() => void vi.restoreAllMocks());
  return legs;
}

const alone = withoutSeconds(await solve(TRAPPED, { verify: true, threads: 1 }));

test("the worker takes the check most of the way, and the bits are the same", async () => {
  const legs = withWorker();
  expect(withoutSeconds(await solve(TRAPPED, { verify: true }))).toEqual(alone);
  expect((await legs.at(-1)).reached).toBeGreaterThan(0.7 * TRAPPED.time.end);
});

test("a run that is stopped resumes with what the worker had done", async () => {
  const legs = withWorker();
  const stopping = new AbortController();
  let checkpoint = null;
  const onProgress = ({ time }) => time > 8 && stopping.abort();
  const options = { verify: true, signal: stopping.signal, onProgress, onCheckpoint: (bytes) => (checkpoint = bytes) };
  expect(await failureOf(() => solve(TRAPPED, options))).toMatchObject({ code: "aborted" });
  expect(legs.length).toBeGreaterThan(1);
  expect(withoutSeconds(await solve(TRAPPED, { verify: true, checkpoint, threads: 1 }))).toEqual(alone);
});

test("a worker that dies costs only its head start", async () => {
  const legs = withWorker(() => null);
  expect(withoutSeconds(await solve(TRAPPED, { verify: true }))).toEqual(alone);
  expect(legs).toHaveLength(1);
});

test("a check that the run's later course makes void is done again", async () => {
  const problem = {
    ...TRAPPED,
    equation: "i u_t + u_xx + 2|u|^2 u = 0",
    domain: [0, "4pi"],
    initial: "1 + 1e-3 cos(x)",
  };
  const expected = withoutSeconds(await solve(problem, { verify: true, threads: 1 }));
  const legs = withWorker();
  expect(withoutSeconds(await solve(problem, { verify: true }))).toEqual(expected);
  expect(legs.length).toBeGreaterThan(1);
});

test.each([
  ["one thread is asked for", TRAPPED, { threads: 1 }],
  ["a term is a JavaScript function", { ...TRAPPED, initial: (x) => Math.exp(-((x - 1) ** 2) / 8) / 2 }, {}],
])("no worker starts where %s", async (_, problem, options) => {
  const legs = withWorker();
  expect([(await solve(problem, { verify: true, ...options })).verified, legs]).toEqual([true, []]);
});
