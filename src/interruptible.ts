/** Long work that does not step in time. It is a generator, which yields wherever it could be stopped. */
import { AbortError } from "./errors.ts";
import { platform } from "./platform.ts";

export type Interruptible<Result> = Generator<void, Result, void>;

/** The longest that the host waits for its turn, as far as the work between two yields allows. */
export const PAUSE_MILLISECONDS = 25;

export function atOnce<Result>(work: Interruptible<Result>): Result {
  for (;;) {
    const { done, value } = work.next();
    if (done) return value;
  }
}

/** Gives the host a turn now and then, and heeds the signal. */
export async function withPauses<Result>(work: Interruptible<Result>, signal?: AbortSignal): Promise<Result> {
  for (let paused = performance.now(); ; ) {
    const { done, value } = work.next();
    if (done) return value;
    if (performance.now() - paused >= PAUSE_MILLISECONDS) {
      await platform.pause();
      paused = performance.now();
    }
    if (signal?.aborted) throw new AbortError(signal);
  }
}
