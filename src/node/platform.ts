import { Buffer } from "node:buffer";
import { setImmediate } from "node:timers/promises";
import { Worker } from "node:worker_threads";
import { inflateRawSync } from "node:zlib";
import { type HelperThread, platform } from "../platform.ts";
import { roomForMemories, roomForThreads, THREAD_OPTIONS, usableCores } from "./resources.ts";

/** Gives a script the two names that it would have in a browser's worker. */
const AS_WEB_WORKER = `
const { parentPort } = require("node:worker_threads");
globalThis.postMessage = (message) => parentPort.postMessage(message);
parentPort.on("message", (data) => globalThis.onmessage({ data }));
`;

let liveThreads = 0;

function startThread(source: string, message: unknown, onDeath: () => void): HelperThread {
  if (liveThreads >= roomForThreads()) throw new Error("`ulimit -v` leaves no room for so many");
  const worker = new Worker(AS_WEB_WORKER + source, { ...THREAD_OPTIONS, eval: true });
  liveThreads++;
  const ready = new Promise<void>((resolve, reject) => {
    worker.once("message", (problem) => (problem ? reject(new Error(problem)) : resolve(void worker.unref())));
    worker.on("error", reject);
    worker.once("exit", () => {
      liveThreads--;
      onDeath();
      reject(new Error("it ended at once"));
    });
  });
  // If a later thread cannot start, this one is stopped before anyone has waited for it.
  ready.catch(() => {});
  worker.postMessage(message);
  return { ready, stop: () => void worker.terminate() };
}

/** The file readers and the pool load on demand, to keep start-up short. */
export function installNodePlatform(): void {
  platform.cores = usableCores;
  platform.roomForMemory = () => roomForMemories(1);
  platform.startThread = startThread;
  platform.inflate = async (text) => new Uint8Array(inflateRawSync(Buffer.from(text, "base64")));
  platform.pause = () => setImmediate();
  platform.createPool = async (size) => (await import("./pool.ts")).createPool(size);
  platform.readInitial = async (file, wanted) => (await import("./initial-file.ts")).readInitialFile(file, wanted);
}
