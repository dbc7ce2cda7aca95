import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readdirSync, renameSync, rmSync, utimesSync, writeFileSync } from "node:fs";
import { hostname } from "node:os";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { LOCK_TIMES } from "../../src/node/folder-lock.ts";
import { ownerLine } from "../../src/node/lock-owner.ts";
import { lockText, useFolder } from "../support/folders.ts";
import { failureOf, temporaryFile, temporaryFolder } from "../support/helpers.ts";

const times = { ...LOCK_TIMES };
beforeAll(() => void Object.assign(LOCK_TIMES, { beat: 20, look: 5, leastWatch: 100, silence: 200 }));
afterAll(() => void Object.assign(LOCK_TIMES, times));

const ELSEWHERE = "4242 elsewhere token boot/pid:[1] 77\n";
const takes = (folder) => useFolder(folder, async () => lockText(folder).startsWith(`${process.pid} `));

function locked(text, secondsAgo = 0) {
  const folder = temporaryFolder();
  const date = Date.now() / 1000 - secondsAgo;
  utimesSync(temporaryFile("uwdg.lock", text, folder), date, date);
  return folder;
}

/** Waits until the process runs: `spawn` can return while its command line in /proc is still empty. */
async function otherProcess(...args) {
  const child = spawn("sh", ["-c", "echo ready; read line", ...args]);
  onTestFinished(() => void child.kill());
  await once(child.stdout, "data");
  return child.pid;
}

function repeat(action) {
  const timer = setInterval(action, 20);
  onTestFinished(() => clearInterval(timer));
}

test.each([86400, -86400])("another host's beats decide, though its lock is dated %i s ago", async (secondsAgo) => {
  const [live, dead] = [locked(ELSEWHERE, secondsAgo), locked(ELSEWHERE, secondsAgo)];
  repeat(() => writeFileSync(join(live, "uwdg.lock"), `${ELSEWHERE}${Math.random()}\n`, { flag: "r+" }));
  expect(await failureOf(() => takes(live))).toMatchObject({
    code: "output-conflict",
    message: expect.stringContaining("process 4242 on elsewhere is writing to"),
  });
  expect([await takes(dead), readdirSync(dead)]).toEqual([true, []]);
});

test("the heartbeat goes on while the event loop is blocked", () =>
  useFolder(temporaryFolder(), async ({ path }) => {
    const seen = new Set();
    for (const deadline = Date.now() + 60_000; seen.size < 3 && Date.now() < deadline; seen.add(lockText(path)))
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 10);
    expect(seen.size).toBe(3);
  }));

test.runIf(process.platform === "linux")("a pid that another process has taken over is no owner", async () => {
  const [, host, token, space] = ownerLine().split(" ");
  const pid = await otherProcess();
  const messages = [];
  for (const text of [`${pid} ${host} ${token} ${space} 1\n`, `${pid} ${hostname()}`]) {
    const folder = locked(text);
    await useFolder(folder, async () => expect(lockText(folder)).not.toBe(text), { notify: (m) => messages.push(m) });
  }
  expect(messages).toEqual([]);
});

test("an owner without a heartbeat is alive while it runs here or writes from elsewhere", async () => {
  const here = locked(`${await otherProcess("uwdg", "solve", "a.yaml", "--out", "a")} ${hostname()}`, 3600);
  const there = locked("4242 elsewhere", 3600);
  repeat(() => writeFileSync(join(there, "snapshots.bin"), "more", { flag: "a" }));
  for (const folder of [here, there]) expect((await failureOf(() => takes(folder))).code).toBe("output-conflict");
  expect(await takes(locked("4242 elsewhere", 3600))).toBe(true);
});

test("a lock that a crash left empty or half replaced is no obstacle", async () => {
  const folder = locked("");
  temporaryFile("uwdg.lock.next", ELSEWHERE, folder);
  expect([await takes(folder), readdirSync(folder)]).toEqual([true, []]);
});

test("an owner that has lost its lock is stopped, writes nothing, and leaves the new lock", async () => {
  const folder = temporaryFolder();
  const error = await failureOf(() =>
    useFolder(folder, async (output) => {
      async function* overtaken() {
        yield new Uint8Array(1);
        renameSync(temporaryFile("new", ELSEWHERE, folder), join(folder, "uwdg.lock"));
        await failureOf(() => setTimeout(60_000, 0, { signal: output.signal }));
      }
      await output.write("paper.csv", overtaken());
    }),
  );
  expect(error).toMatchObject({
    code: "lock-lost",
    message: expect.stringContaining("4242 on elsewhere has taken it"),
  });
  expect([readdirSync(folder), lockText(folder)]).toEqual([["uwdg.lock"], ELSEWHERE]);
});

test("a folder that is removed under its owner is not made again", async () => {
  const folder = temporaryFolder();
  const work = (output) => {
    rmSync(folder, { recursive: true });
    return output.write("paper.csv", "");
  };
  expect([(await failureOf(() => useFolder(folder, work))).code, existsSync(folder)]).toEqual(["lock-lost", false]);
});
