/**
 * The main thread. Node delivers signals only there, and only between two pieces of synchronous work. So the command runs on a
 * thread of its own, and this one is always free to pass a signal on, and to end a command that does not heed it.
 */
import { setTimeout } from "node:timers/promises";
import { Worker } from "node:worker_threads";
import { messageOf } from "../errors.ts";
import { jsonText } from "../node/files.ts";
import type { HeldLock } from "../node/folder-lock.ts";
import { packageFile } from "../node/package-files.ts";
import { THREAD_OPTIONS } from "../node/resources.ts";
import { followLauncher, relaunch } from "./relaunch.ts";
import { hasPrinted, hideProgress, notify, print, printError, showProgress } from "./screen.ts";

/** Ctrl-C, kill, a closed terminal, and the warnings that batch systems send before a time limit. */
const STOP_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP", "SIGUSR1", "SIGUSR2"] as const;
/** `timeout` and `npx` pass on a signal that their whole process group has had, so it arrives twice. */
const SAME_REQUEST_MILLISECONDS = 2000;
/** How long a command may go on computing after a signal. Time spent in waiting, as for `scancel`, does not count. */
const GRACE_MILLISECONDS = { withFolder: 5000, without: 1000 };
const LOOK_MILLISECONDS = 100;

interface Failure {
  code: string;
  message: string;
  path?: string;
  line?: number;
  time?: number;
}

let lock: HeldLock | undefined;
let isSaving = false;
let isRelaunching = false;
let interruptedAt: number | undefined;
let isEnding = false;

function fail(failure: Failure): void {
  // Commander has printed its own message.
  if (failure.code !== "usage") notify(`error: ${failure.message}`);
  if (process.argv.includes("--json") && !hasPrinted()) print(jsonText({ failure }));
}

function crash(error: unknown): void {
  fail({ code: "internal", message: messageOf(error) });
  process.exitCode = 1;
}

const requests = {
  print,
  printError,
  notify,
  showProgress,
  fail,
  holdLock(held: HeldLock): void {
    lock = held;
  },
  setSaving(value: boolean): void {
    isSaving = value;
  },
  relaunch(): void {
    isRelaunching = true;
  },
};

/** What the command's thread may ask of this one. */
export type Requests = typeof requests;

async function endByForce(signal: NodeJS.Signals): Promise<void> {
  if (isEnding) return;
  isEnding = true;
  const hasEnded = await Promise.race([command.terminate().then(() => true), setTimeout(1000, false)]);
  fail({
    code: "aborted",
    message: `the run was ended by force${lock ? ", and the folder keeps what was last saved" : ""}`,
  });
  try {
    if (lock) (await import("../node/folder-lock.ts")).giveBack(lock);
  } finally {
    // An exit would wait for a thread that hangs in the system, as on a pipe that nobody writes to.
    if (hasEnded) process.exit(130);
    process.removeAllListeners(signal).kill(process.pid, signal);
  }
}

async function endAfterGrace(signal: NodeJS.Signals): Promise<void> {
  const busy = (): number => command.performance.eventLoopUtilization().active;
  for (let spent = 0; spent < GRACE_MILLISECONDS[lock ? "withFolder" : "without"]; ) {
    const before = busy();
    await setTimeout(LOOK_MILLISECONDS, null, { ref: false });
    // Once the command has ended, only a reader that takes no more output can hold the process up.
    if (command.threadId < 0) spent += LOOK_MILLISECONDS;
    else if (!isSaving) spent += busy() - before;
  }
  await endByForce(signal);
}

function interrupt(signal: NodeJS.Signals): void {
  if (interruptedAt === undefined) {
    interruptedAt = performance.now();
    command.postMessage(signal);
    endAfterGrace(signal);
  } else if (/^SIG(INT|TERM)$/.test(signal) && performance.now() - interruptedAt > SAME_REQUEST_MILLISECONDS) {
    endByForce(signal);
  }
}

function onExit(status: number): void {
  hideProgress();
  if (isRelaunching && interruptedAt === undefined) {
    relaunch().catch(crash);
    for (const signal of STOP_SIGNALS) process.off(signal, interrupt);
  } else {
    process.exitCode ||= isRelaunching ? 130 : status;
  }
}

// A reader such as `head` may close the pipe early; files are still written.
process.stdout.on("error", (error: NodeJS.ErrnoException) => error.code === "EPIPE" || crash(error));
for (const signal of STOP_SIGNALS) process.on(signal, interrupt);
followLauncher();

const command = new Worker(packageFile("dist/node/command.js"), {
  resourceLimits: THREAD_OPTIONS.resourceLimits,
  argv: process.argv.slice(2),
  workerData: { columns: process.stdout.columns },
})
  .on("message", ([name, args]: [keyof Requests, unknown[]]) => Reflect.apply(requests[name], undefined, args))
  .on("error", crash)
  .on("exit", onExit);
