/** The terminal and the signals, as a command sees them from its own thread. */
import { parentPort } from "node:worker_threads";
import type { Warning } from "../errors.ts";
import type { Progress } from "./screen.ts";
import type { Requests } from "./supervisor.ts";

/** Requests are met in order, and even while this thread is busy. */
export function ask<Name extends keyof Requests>(name: Name, ...args: Parameters<Requests[Name]>): void {
  parentPort?.postMessage([name, args]);
}

/** To standard output. */
export const print = (text: string): void => ask("print", text);
/** To standard error. */
export const notify = (message: string): void => ask("notify", message);
export const showProgress = (progress: Progress): void => ask("showProgress", progress);

export function warn(warnings: readonly Warning[]): void {
  for (const message of new Set(warnings.map((warning) => warning.message))) notify(`warning: ${message}`);
}

let interruption: AbortController | undefined;

// Work that has not asked to hear of a signal has nothing to save.
parentPort?.on("message", (name: NodeJS.Signals) => (interruption ? interruption.abort(name) : process.exit(130)));
parentPort?.unref();

/** A signal asks the work to stop, and its name is the reason. */
export function interruptSignal(): AbortSignal {
  interruption ??= new AbortController();
  return interruption.signal;
}

/** The first signal does not cut this short, however slow the disk. */
export async function whileSaving(save: () => unknown): Promise<void> {
  ask("setSaving", true);
  try {
    await save();
  } finally {
    ask("setSaving", false);
  }
}
