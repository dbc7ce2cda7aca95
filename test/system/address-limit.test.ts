import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, readdirSync, readFileSync, watch } from "node:fs";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { describe, expect, onTestFinished, test } from "vitest";
import { CLI, codesOf, temporaryFolder, until, uwdg } from "../support/helpers.ts";
import { otherNode } from "../support/install.ts";

const shell = (line, gigabytes, node = process.execPath) => [
  "-c",
  `ulimit -v ${gigabytes}000000 && exec "$0" "$1" ${line}`,
  node,
  CLI,
];

describe.each([
  ["this Node", 8, process.execPath],
  ["this Node", 27, process.execPath],
  ["this Node", 100, process.execPath],
  ...(otherNode(24) ? [["Node 24", 8, otherNode(24)]] : []),
])("%s under ulimit -v of %i GB", (_, gigabytes, node) => {
  function limited(line) {
    const { status, stdout } = spawnSync("bash", shell(`${line} --json`, gigabytes, node), { encoding: "utf8" });
    return { status, ...JSON.parse(stdout) };
  }

  test("solves on threads, and keeps the exit status", () => {
    const free = uwdg("solve plane-wave --set time.end=0.002 --threads 2 --json".split(" ")).json();
    const result = limited(
      `solve <(cat examples/plane-wave.yaml) --set time.end=0.002 --threads 2 --out ${temporaryFolder()}`,
    );
    expect(result).toMatchObject({ status: 0, threads: 2, error: { l2: expect.closeTo(free.error.l2, 12) } });
    expect(limited("solve plane-wave --set degree=0")).toMatchObject({ status: 2, failure: { path: "degree" } });
  });

  test("sweeps on as many workers as fit", () => {
    const cells = Array.from({ length: 20 }, (_, n) => 10 + 2 * n);
    const { status, rows } = limited(`converge plane-wave --set time.end=0.01 --cells ${cells} --jobs 20`);
    expect([status, rows.map(({ failure }) => failure)]).toEqual([0, cells.map(() => null)]);
  });
});

test("a row too large for its worker's share names the remedy, which works", () => {
  const cells = [...Array.from({ length: 15 }, (_, n) => 10 + n), 2_000_000];
  const failures = (jobs) => {
    const line = `converge plane-wave --set time.end=1e-4 --cells ${cells} --jobs ${jobs} --json`;
    const { rows } = JSON.parse(spawnSync("bash", shell(line, 8), { encoding: "utf8" }).stdout);
    return rows.flatMap(({ failure }) => failure ?? []);
  };
  expect(failures(16)).toEqual([expect.stringContaining("fewer jobs")]);
  expect(failures(2)).toEqual([]);
});

test("more threads than fit give one thread and a warning", () => {
  const line = "solve plane-wave --set cells=200 --set time.end=0.001 --threads 64 --json";
  const { status, stdout } = spawnSync("bash", shell(line, 8), { encoding: "utf8" });
  const { threads, warnings } = JSON.parse(stdout);
  expect([status, threads, codesOf(warnings)]).toEqual([0, 1, ["single-thread"]]);
});

describe("a command that started itself again", () => {
  async function running(gigabytes = 8) {
    const out = temporaryFolder();
    const line = `solve plane-wave --set nonlinearity=0 --set time.end=1e5 --out ${out}`;
    const launcher = spawn("bash", shell(line, gigabytes), { detached: true });
    onTestFinished(() => void launcher.kill("SIGKILL"));
    await until(() => existsSync(join(out, "snapshots.bin")));
    const child = Number(readFileSync(`/proc/${launcher.pid}/task/${launcher.pid}/children`, "utf8"));
    expect(child > 0).toBe(gigabytes === 8);
    // The pipes close only when both processes have ended.
    launcher.stdout.resume();
    return { launcher: launcher.pid, child, out, said: text(launcher.stderr), end: once(launcher, "close") };
  }

  async function interrupted(gigabytes, signal, sign) {
    const { launcher, out, said, end } = await running(gigabytes);
    let checkpoints = 0;
    const watcher = watch(out, (event, name) => (checkpoints += event === "rename" && name === "checkpoint.bin"));
    process.kill(sign * launcher, signal);
    const ending = await end;
    watcher.close();
    const words = (await said).replaceAll(out, "").replace(/\d[\d.e+-]*/g, "");
    return { ending, checkpoints, words, files: readdirSync(out).sort() };
  }

  // Sent to the group, a signal reaches the child twice: directly, and through the launcher.
  test.each([
    ["SIGTERM", "the launcher", 1],
    ["SIGUSR1", "the launcher", 1],
    ["SIGINT", "its group", -1],
    ["SIGHUP", "its group", -1],
    ["SIGUSR2", "its group", -1],
  ])("takes %s to %s as a direct command does", async (signal, _, sign) => {
    const [relaunched, direct] = await Promise.all([8, 1000].map((gigabytes) => interrupted(gigabytes, signal, sign)));
    expect(relaunched).toMatchObject({ ending: [130, null], checkpoints: 1 });
    expect(relaunched).toEqual(direct);
  });

  test.each(["launcher", "child"])("ends altogether when its %s is killed", async (victim) => {
    const run = await running();
    process.kill(run[victim], "SIGKILL");
    expect(await run.end).toEqual([null, "SIGKILL"]);
  });
});
