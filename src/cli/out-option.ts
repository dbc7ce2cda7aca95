/** --out and --overwrite. */
import type { OutputFolder } from "../node/output-folder.ts";
import { ask, notify } from "./terminal.ts";

/** Runs `work` with the folder locked. The folder's code loads on demand, to keep start-up short. */
export async function withOutputFolder<T>(
  path: string,
  overwrite: boolean | undefined,
  signal: AbortSignal,
  work: (folder: OutputFolder) => Promise<T>,
): Promise<T> {
  const { OutputFolder } = await import("../node/output-folder.ts");
  return OutputFolder.use(path, { overwrite, signal, notify }, (folder) => {
    ask("holdLock", folder.lock.held);
    return work(folder);
  });
}
