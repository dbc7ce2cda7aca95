import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, existsSync, readdirSync, readFileSync } from "node:fs";
import { open, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { describe, expect, onTestFinished, test } from "vitest";
import { encode } from "../../src/node/row-store.ts";
import { taskFor } from "../../src/studies/sweep-plan.ts";
import { contentsOf, lockText } from "../support/folders.ts";
import { CLI, PLANE_WAVE, startUwdg, temporaryFile, temporaryFolder, until, uwdg } from "../support/helpers.ts";

const ENDLESS = ["solve", "norm-decay", "--set", "time.end=1e5", "--out"];

test.each(["SIGINT", "SIGTERM", "SIGHUP", "SIGUSR1", "SIGUSR2"])(
  "%s, however often it comes at once, leaves a checkpoint, also when nobody reads standard error",
  async (signal) => {
    const out = temporaryFolder();
    const { child, exit } = startUwdg([...ENDLESS, out]);
    child.stderr.destroy();
    await until(() => existsSync(join(out, "snapshots.bin")));
    child.kill(signal);
    while (lockText(out) && child.kill(signal)) await setTimeout(1);
    await exit;
    expect(readFileSync(join(out, "checkpoint.bin"), "latin1")).toMatch(/^UWDGCKPT/);
    expect(readdirSync(out).sort()).toEqual([".uwdg-files.json", "checkpoint.bin", "snapshots.bin"]);
  },
);

test.each(["SIGINT", "SIGTERM", "SIGHUP", "SIGUSR1", "SIGUSR2"])(
  "%s ends the playground and a Slurm task",
  async (signal) => {
    const playground = startUwdg(["playground", "--port", "0"]);
    await until(() => playground.output.stdout);

    // The task is read from a pipe, so once it is written, the command has started.
    const folder = temporaryFolder();
    execFileSync("mkfifo", [join(folder, "0.json")]);
    const task = startUwdg(["slurm-task", folder, folder, "0"]);
    const problem = { ...PLANE_WAVE, nonlinearity: "-s", time: { end: 1e5, step: 1e-4 } };
    await writeFile(join(folder, "0.json"), encode(taskFor(problem, "solve", "nothing")));

    for (const { child, exit, output } of [playground, task]) {
      child.kill(signal);
      expect([await exit, output.stderr]).toEqual([130, expect.not.stringContaining("Debugger")]);
    }
  },
);

describe("a command that does not heed a signal is ended by force", () => {
  /** One that starts to compute without end when it first writes a snapshot or reads a problem. */
  async function stalledIn(method, args) {
    const begun = join(temporaryFolder(), "begun");
    const preload = temporaryFile(
      "stall.cjs",
      `const fs = require("node:fs");
      const { ${method}: original, mkdirSync } = fs;
      fs.${method} = (file, ...rest) => {
        if (!/stall.yaml|snapshots.bin/.test(file + rest)) return original(file, ...rest);
        for (mkdirSync(${JSON.stringify(begun)}); ; );
      };`,
    );
    const started = startUwdg(args, { env: { ...process.env, NODE_OPTIONS: `--require ${preload}` } });
    await until(() => existsSync(begun));
    return started;
  }

  test.each(["SIGINT", "SIGTERM", "SIGHUP", "SIGUSR1", "SIGUSR2"])("by %s, in endless set-up", async (signal) => {
    const { child, exit, output } = await stalledIn("openSync", ["solve", temporaryFile("stall.yaml", ""), "--json"]);
    child.kill(signal);
    expect([await exit, JSON.parse(output.stdout).failure.code]).toEqual([130, "aborted"]);
  });

  test("in the middle of a run, whose folder is left unlocked and serves the next", async () => {
    const args = ["solve", "plane-wave", "--resume", "--out", temporaryFolder()];
    const { child, exit, output } = await stalledIn("renameSync", args);
    child.kill("SIGTERM");
    expect([await exit, output.stderr]).toEqual([130, expect.stringContaining("ended by force")]);
    expect([existsSync(join(args.at(-1), "uwdg.lock")), uwdg(args).status]).toEqual([false, 0]);
  });

  test("while it waits for a pipe that nobody writes to", async () => {
    const pipe = join(temporaryFolder(), "problem.yaml");
    execFileSync("mkfifo", [pipe]);
    const { child, exit } = startUwdg(["solve", pipe]);
    // Opening returns once the command has opened the other end.
    const writer = await open(pipe, "w");
    onTestFinished(() => writer.close());
    child.kill("SIGTERM");
    await exit;
    expect(child.signalCode).toBe("SIGTERM");
  });

  test("while nobody reads its output", async () => {
    const probes = Array.from({ length: 10_000 }, (_, n) => n / 2000).join();
    const child = spawn(process.execPath, [CLI, "solve", "plane-wave", "--probe", probes, "--json"]);
    onTestFinished(() => void child.kill("SIGKILL"));
    await once(child.stdout, "readable");
    child.kill("SIGTERM");
    expect(await once(child, "exit")).toEqual([130, null]);
  });
});

test("a checkpoint is awaited, however slow the disk", async () => {
  const preload = temporaryFile(
    "slow.cjs",
    `const fs = require("node:fs");
    const { renameSync } = fs;
    fs.renameSync = (from, to) => {
      if (to.endsWith("checkpoint.bin")) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 7000);
      renameSync(from, to);
    };`,
  );
  const out = temporaryFolder();
  const { child, exit } = startUwdg([...ENDLESS, out], {
    env: { ...process.env, NODE_OPTIONS: `--require ${preload}` },
  });
  await until(() => existsSync(join(out, "snapshots.bin")));
  child.kill("SIGTERM");
  expect([await exit, existsSync(join(out, "checkpoint.bin"))]).toEqual([130, true]);
});

test("a terminal that closes leaves a checkpoint, and the status of an interrupt", async () => {
  const out = temporaryFolder();
  const [status, checkpoint] = ["status", "checkpoint.bin"].map((name) => join(out, name));
  // The shell leads the session, and passes the hang-up on as a login shell does.
  const line = `"$NODE" "$CLI" ${ENDLESS.join(" ")} "$OUT" & trap 'kill -HUP $!; wait $!; echo $? > "$OUT/status"' HUP; wait`;
  const env = { ...process.env, SHELL: "/bin/sh", NODE: process.execPath, CLI, OUT: out };
  const terminal = spawn("script", ["--quiet", "--command", line, "/dev/null"], { env });
  await until(() => existsSync(join(out, "snapshots.bin")));
  terminal.kill("SIGKILL");
  await until(() => existsSync(status) && readFileSync(status).length);
  expect([readFileSync(status, "utf8"), existsSync(checkpoint)]).toEqual(["130\n", true]);
});

test("a run goes on when its standard error is closed", async () => {
  const out = temporaryFolder();
  const { child, exit } = startUwdg(["solve", "plane-wave", "--out", out, "--resume", "--json"]);
  child.stderr.destroy();
  expect([await exit, existsSync(join(out, "summary.json"))]).toEqual([0, true]);
});

test("a run that is killed before its first checkpoint has overwritten nothing, and its successor does not wait", async () => {
  const out = temporaryFolder();
  cpSync("test/stored/format-1/run", out, { recursive: true });
  const before = contentsOf(out);
  const { child, exit } = startUwdg([...ENDLESS, out, "--overwrite"]);
  await until(() => readdirSync(out).some((name) => name.endsWith(".partial")));
  child.kill("SIGKILL");
  await exit;
  expect(uwdg([...ENDLESS, out]).stderr).toMatch(/^error: --out: .* already holds/);
  expect(contentsOf(out)).toEqual(before);
});
