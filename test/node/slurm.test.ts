import { existsSync, mkdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from "vitest";
import { converge } from "../../src/node/index.ts";
import { POLL_SECONDS, slurmExecutor, throttleOf } from "../../src/node/slurm.ts";
import { CONVERGE_FILES } from "../../src/node/study-files.ts";
import { SweepOutput } from "../../src/node/sweep-output.ts";
import { convergeOn } from "../../src/studies/converge.ts";
import { scanOn } from "../../src/studies/scan.ts";
import { contentsOf, useFolder } from "../support/folders.ts";
import { failureOf, PLANE_WAVE, temporaryFolder, until } from "../support/helpers.ts";
import { mockSlurm } from "../support/mock-slurm.ts";

const PROBLEM = { ...PLANE_WAVE, time: { end: 0.01, step: 1e-3 } };
const SWEEP = { cells: [8, 12, 16, 20, 24], projection: true };
const errorsOf = ({ rows }) => rows.map(({ error }) => error);
const polls = { ...POLL_SECONDS };
let local = [];

beforeAll(async () => {
  Object.assign(POLL_SECONDS, { first: 0.005, longest: 0.005 });
  local = errorsOf(await converge(PROBLEM, SWEEP));
});
afterAll(() => void Object.assign(POLL_SECONDS, polls));

function start({ out = temporaryFolder(), problem = PROBLEM, sweep = SWEEP, overwrite = false, ...options } = {}) {
  const [controller, messages] = [new AbortController(), []];
  const work = async (folder) => {
    const output = new SweepOutput(folder, problem, sweep, overwrite);
    const execute = output.wrap(slurmExecutor({ output, sbatchOptions: [], ...options }), () => {});
    const result = await convergeOn(execute, problem, { ...sweep, signal: folder.signal });
    await output.writeResults(CONVERGE_FILES, result, { name: "test", description: "", changes: [] }, problem);
    return result;
  };
  const run = {
    out,
    isDone: false,
    said: (pattern) => messages.some((message) => pattern.test(message)),
    says: (pattern) => until(() => run.said(pattern) || run.isDone),
    stop: (signal) => {
      controller.abort(signal);
      return failureOf(() => run.result);
    },
    result: useFolder(out, work, { overwrite, signal: controller.signal, notify: (text) => messages.push(text) }),
  };
  run.result.catch(() => {}).then(() => Object.assign(run, { isDone: true }));
  return run;
}

/** Runs the tasks as they come, and returns the most that were queued at once. */
async function serve(slurm, run) {
  let most = 0;
  for (; !run.isDone; await setTimeout(5)) {
    most = Math.max(most, slurm.pending().length);
    await slurm.run();
  }
  expect(errorsOf(await run.result)).toEqual(local);
  return most;
}

async function polled(slurm, times = 3) {
  const before = slurm.calls("squeue").length;
  await until(() => slurm.calls("squeue").length >= before + times);
}

/** A command that has submitted its job and has been ended by a logout. */
async function leftQueued(options) {
  const run = start(options);
  await run.says(/submitted/);
  expect((await run.stop("SIGHUP")).code).toBe("aborted");
  expect(run.said(/goes on/)).toBe(true);
  return run.out;
}

const arraysOf = (slurm) => slurm.calls("sbatch").map((call) => /--array=(\S+)/.exec(call)?.[1]);

test("a row that chooses its steps and precision is one task", async () => {
  const sweep = { cells: [5, 20], degree: [8], step: "auto", measures: ["l2", "h1"] };
  const [slurm, run] = [mockSlurm(), start({ sweep })];
  await run.says(/submitted/);
  await slurm.run();
  expect(errorsOf(await run.result)).toEqual(errorsOf(await converge(PROBLEM, { ...sweep, jobs: 1 })));
  expect(arraysOf(slurm)).toEqual(["0-1"]);
});

test("a scan's rows are tasks too", async () => {
  const [slurm, vary] = [mockSlurm(), { dispersion: "1:2:3" }];
  const result = useFolder(temporaryFolder(), (folder) => {
    const output = new SweepOutput(folder, PROBLEM, { vary, command: "scan" });
    return scanOn(
      output.wrap(slurmExecutor({ output, sbatchOptions: [] }), () => {}),
      PROBLEM,
      { vary, signal: folder.signal },
    );
  });
  await until(() => slurm.pending().length === 3);
  await slurm.run();
  const energies = (await result).rows.map(({ invariants }) => invariants.final.energy / (2 * Math.PI));
  // Of a unit wave: d − F(1), with F = s²/2 + s³/3.
  expect(energies).toEqual([1, 1.5, 2].map((d) => expect.closeTo(d - 5 / 6, 4)));
});

test.each([
  [{ equation: "i u_t + u_xx + gama s u = 0", nonlinearity: undefined }, "equation"],
  [{ initial: "1/x/0" }, "initial"],
  [{ precision: "extended" }, "verify"],
])("a scan that every row refuses submits nothing: %j", async (keys, path) => {
  const [slurm, problem, vary] = [mockSlurm(), { ...PROBLEM, parameters: { gamma: 1 }, ...keys }, { gamma: [1, 2] }];
  const result = useFolder(temporaryFolder(), (folder) => {
    const output = new SweepOutput(folder, problem, { vary, command: "scan" });
    return scanOn(slurmExecutor({ output, sbatchOptions: [] }), problem, { vary, verify: true });
  });
  expect((await failureOf(() => result)).path).toBe(path);
  expect(slurm.calls("sbatch")).toEqual([]);
});

test("a result may show a minute after its job has left the queue, and only later is it lost", async () => {
  const [slurm, run, now] = [mockSlurm(), start(), performance.now.bind(performance)];
  let skipped = 0;
  const clock = vi.spyOn(performance, "now").mockImplementation(() => now() + skipped);
  onTestFinished(() => clock.mockRestore());
  await run.says(/submitted/);
  const [lost, ...late] = slurm.pending();
  for (const task of slurm.pending()) slurm.forget(task);
  await polled(slurm);
  skipped = 60_000;
  await polled(slurm);
  for (const task of late) await slurm.writeResult(task);
  skipped = 70_000;
  const { rows } = await run.result;
  expect(lost).toBe("main/1_0");
  expect(rows.map(({ failure }) => failure)).toEqual([
    null,
    null,
    null,
    null,
    expect.stringMatching(/1_0 ended without/),
  ]);
});

test("a task that Slurm calls failed is reported at once, and a suspended one is awaited", async () => {
  const [slurm, run] = [mockSlurm(), start()];
  await run.says(/submitted/);
  slurm.setState("main/1_0", "TIMEOUT");
  slurm.setState("main/1_1", "SUSPENDED");
  await slurm.run();
  await polled(slurm);
  await slurm.run(["main/1_1"]);
  const failures = (await run.result).rows.flatMap(({ failure }) => failure ?? []);
  expect(failures).toEqual([expect.stringContaining("1_0 ended without a result (TIMEOUT)")]);
  await serve(slurm, start({ out: run.out }));
  expect(arraysOf(slurm)).toEqual(["0-4", "0-0"]);
});

test("the user's filters neither hide a job nor save it from Ctrl-C", async () => {
  const slurm = mockSlurm({ SQUEUE_PARTITION: "other", SQUEUE_STATES: "R", SCANCEL_PARTITION: "other" });
  const out = await leftQueued();
  vi.stubEnv("SLURM_CLUSTERS", "elsewhere");
  const run = start({ out });
  await polled(slurm);
  slurm.setState("main/1_0", "FAILED");
  for (const index of [1, 2, 3, 4]) slurm.setState(`main/1_${index}`, "COMPLETED");
  await slurm.run([1, 2, 3, 4].map((index) => `main/1_${index}`));
  await run.says(/submitted 1 of the runs as Slurm job 1 on elsewhere/);
  await run.stop("SIGINT");
  expect([slurm.pending(), existsSync(join(out, "sweep-slurm/jobs.json"))]).toEqual([[], false]);
});

test("a job outlives its command and a silent controller, and a larger sweep adds only what it lacks", async () => {
  const slurm = mockSlurm();
  const out = await leftQueued({ sweep: { ...SWEEP, cells: [8, 12, 16] } });
  writeFileSync(join(slurm.folder, "down"), "");
  const run = start({ out });
  await polled(slurm);
  rmSync(join(slurm.folder, "down"));
  await serve(slurm, run);
  expect([arraysOf(slurm), slurm.calls("scancel")]).toEqual([["0-2", "0-1"], []]);
});

test("a job that was recorded without its rows is picked up", async () => {
  const slurm = mockSlurm();
  const out = await leftQueued();
  writeFileSync(join(out, "sweep-slurm/jobs.json"), '[{"id":"1"}]');
  const run = start({ out });
  await polled(slurm);
  await serve(slurm, run);
  expect(arraysOf(slurm)).toEqual(["0-4"]);
});

test("--overwrite cancels a queued job, by any command, but not for bad input or without Slurm's answer", async () => {
  const slurm = mockSlurm();
  const out = await leftQueued();
  const before = contentsOf(out);
  const bad = { problem: { ...PROBLEM, initial: "1/x/0" }, sweep: { cells: [8, 16] } };
  expect((await failureOf(() => start({ out, overwrite: true, ...bad }).result)).path).toBe("initial");
  writeFileSync(join(slurm.folder, "down"), "");
  expect((await failureOf(() => start({ out, overwrite: true }).result)).message).toMatch(/job 1 may still be writing/);
  rmSync(join(slurm.folder, "down"));
  expect([contentsOf(out), slurm.pending().length]).toEqual([before, 5]);

  // The earlier job fills the user's share of the queue.
  vi.stubEnv("MOCK_MAX_SUBMIT", "5");
  await leftQueued({ out, overwrite: true });
  expect(slurm.pending().filter((task) => task.startsWith("main/1_"))).toEqual([]);
  await useFolder(out, (folder) => folder.write("paper.csv", ""), { overwrite: true });
  expect([slurm.pending(), Object.keys(contentsOf(out))]).toEqual([[], [".uwdg-files.json", "paper.csv"]]);
});

test.each([
  [{ MOCK_CONFIG: "MaxArraySize = 2", MOCK_MAX_ARRAY: "2" }, ["0-1", "0-1", "0-0"]],
  [{ MOCK_CONFIG: "MaxArraySize = 9\nSchedulerParameters = defer,max_array_tasks=3" }, ["0-2", "0-1"]],
  [{ MOCK_CONFIG: "MaxArraySize = 0" }, Array(5).fill(undefined)],
  [{ MOCK_MAX_ARRAY: "3" }, ["0-4", "0-2", "0-1"]],
])("arrays fit the site (%j)", async (variables, arrays) => {
  const slurm = mockSlurm(variables);
  await serve(slurm, start());
  expect(arraysOf(slurm)).toEqual(arrays);
});

test("under a submit limit, runs wait for room, also behind the user's other jobs", async () => {
  const slurm = mockSlurm({ MOCK_MAX_SUBMIT: "2" });
  mkdirSync(join(slurm.folder, "queue/main"));
  for (const task of ["main/90_0", "main/91_0"]) slurm.setState(task, "PENDING");
  const run = start();
  await run.says(/wait for room.*QOSMaxSubmitJobPerUserLimit/);
  await polled(slurm, 4);
  for (const task of slurm.pending()) slurm.forget(task);
  await serve(slurm, run);
});

test.each([
  ["QOSMaxWallDurationPerJobLimit", 1],
  ["AssocMaxSubmitJobLimit", 6],
])("a limit that waiting cannot lift is an error (%s)", async (limit, attempts) => {
  const slurm = mockSlurm({ MOCK_MAX_SUBMIT: "0", MOCK_LIMIT: limit });
  const run = start();
  expect((await failureOf(() => run.result)).message).toContain(limit);
  expect([slurm.calls("sbatch").length, contentsOf(run.out)]).toEqual([attempts, {}]);
});

test("a throttle holds over all the arrays", async () => {
  const slurm = mockSlurm({ MOCK_CONFIG: "MaxArraySize = 3" });
  const run = start({ throttle: 2 });
  await polled(slurm);
  expect(await serve(slurm, run)).toBe(3);
  expect(arraysOf(slurm)).toEqual(["0-2%2", "0-1%2"]);
  const given = [
    ["3", []],
    [undefined, ["--array=0-9%4"]],
    [undefined, ["-a", "%5"]],
    [undefined, ["--comment=5%6"]],
  ];
  expect(given.map((each) => throttleOf(...each))).toEqual([3, 4, 5, undefined]);
});

test("each job is followed and cancelled on its own cluster", async () => {
  const slurm = mockSlurm({ MOCK_CONFIG: "MaxArraySize = 3" });
  const run = start({ sbatchOptions: ["--clusters=east,west"] });
  await run.says(/job 1 on west/);
  for (const index of [0, 1, 2]) slurm.setState(`east/1_${index}`, "FAILED");
  await polled(slurm, 6);
  expect([run.isDone, slurm.pending()]).toEqual([false, ["west/1_0", "west/1_1"]]);
  await run.stop("SIGINT");
  expect(slurm.calls("scancel")).toEqual(["scancel --clusters=west 1"]);
});

test("a job is found from another cluster that shares the folder", async () => {
  const slurm = mockSlurm();
  const out = await leftQueued();
  vi.stubEnv("MOCK_CLUSTER", "second");
  const run = start({ out });
  await polled(slurm);
  await serve(slurm, run);
  expect(slurm.calls("squeue").at(-1)).toContain("--clusters=main");
});

test.each(["--quiet", "--qui", "-Q", "-HQ"])(
  "a job that is submitted with %s is recorded and cancelled",
  async (option) => {
    const slurm = mockSlurm();
    const run = start({ sbatchOptions: [option, "--comment=-Q"] });
    await run.says(/submitted 5 of the runs as Slurm job 1/);
    await run.stop("SIGINT");
    expect([slurm.calls("scancel"), slurm.pending()]).toEqual([["scancel 1"], []]);
    expect(slurm.calls("sbatch")[0]).toContain(option === "-HQ" ? " -H --comment=-Q " : ".log --comment=-Q ");
  },
);

test.each([
  [(logs) => [[`--output=${logs}/%x-%A_%2a.out`], {}], "uwdg-1_00.out"],
  [(logs) => [["-o", "/dev/null", "--chdir", logs, "-e%a.err"], {}], "0.err"],
  [(logs) => [[], { SBATCH_OUTPUT: `${logs}/%x.%a`, SBATCH_JOB_NAME: "mine" }], "mine.0"],
])("a failed row names the log that the user chose: %#", async (settings, name) => {
  const logs = temporaryFolder();
  const [sbatchOptions, variables] = settings(logs);
  const slurm = mockSlurm(variables);
  const run = start({ sbatchOptions, sweep: { ...SWEEP, cells: [8] } });
  await run.says(/submitted/);
  writeFileSync(join(logs, name), "out of memory");
  slurm.setState("main/1_0", "FAILED");
  expect((await run.result).rows[0].failure).toContain(`its log is ${join(logs, name)}`);
  if (variables.SBATCH_OUTPUT) expect(slurm.calls("sbatch")[0]).toContain(`--job-name=mine --output=${logs}/%x.%a `);
});
