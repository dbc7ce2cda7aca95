import { pathToFileURL } from "node:url";
import Tinypool from "tinypool";
import { messageOf } from "../errors.ts";
import type { TaskPool } from "../platform.ts";
import { packageFile } from "./package-files.ts";

const PROGRESS_MILLISECONDS = 200;

export function createPool(size: number): TaskPool {
  const pool = new Tinypool({
    filename: pathToFileURL(packageFile("dist/node/worker.js")).href,
    minThreads: size,
    maxThreads: size,
    execArgv: [],
  });
  let closing: Promise<void> | undefined;
  return {
    async run(task, onFraction) {
      const fraction = new Float64Array(new SharedArrayBuffer(8));
      const timer = setInterval(() => onFraction(fraction[0]), PROGRESS_MILLISECONDS);
      try {
        return await pool.run({ task, fraction });
      } catch (error) {
        return { failure: `the worker died: ${messageOf(error)}`, transient: true };
      } finally {
        clearInterval(timer);
      }
    },
    close: () => (closing ??= pool.destroy()),
  };
}
