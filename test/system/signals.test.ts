import { execFileSync, spawn } from "node:child_process";
import { cpSync, existsSync, readdirSync, readFileSync } from "node:fs";
import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { expect, test } from "vitest";
import { encode } from "../../src/node/row-store.ts";
import { taskFor } from "../../src/studies/sweep-plan.ts";
import { contentsOf, lockText } from "../support/folders.ts";
import { CLI, PLANE_WAVE, startUwdg, temporaryFolder, until, uwdg } from "../support/helpers.ts";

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
    const problem = { ...PLANE_WAVE, time: { end: 1e5, step: 1e-4 } };
    await writeFile(join(folder, "0.json"), encode(taskFor(problem, "solve", "nothing")));

    for (const { child, exit, output } of [playground, task]) {
      child.kill(signal);
      expect([await exit, output.stderr]).toEqual([130, expect.not.stringContaining("Debugger")]);
    }
  },
);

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
