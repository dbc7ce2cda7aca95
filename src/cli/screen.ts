/** The standard streams, on the main thread. Results go to standard output; everything else to standard error. */
import { closeSync } from "node:fs";
import { isatty } from "node:tty";
import type { SingleBar } from "cli-progress";
import { duration } from "./duration.ts";

const bars = process.stderr.isTTY ? (await import("cli-progress")).default : undefined;
let bar: SingleBar | undefined;
let printed = false;

// Nobody may be listening any more, after a logout or behind `head`. That is no reason to stop.
process.stderr.on("error", () => {});

// At exit Node restores the modes of its terminals, and dumps core if one has hung up. It skips those that are closed.
const terminals = [0, 1, 2].filter((descriptor) => isatty(descriptor));
process.on("exit", () => {
  for (const descriptor of terminals) if (!isatty(descriptor)) closeSync(descriptor);
});

export function hasPrinted(): boolean {
  return printed;
}

export function print(text: string): void {
  hideProgress();
  printed = true;
  process.stdout.write(text.endsWith("\n") ? text : `${text}\n`);
}

export function notify(message: string): void {
  hideProgress();
  process.stderr.write(`${message.replace(/\p{Cc}+/gu, " ")}\n`);
}

export function hideProgress(): void {
  bar?.stop();
  bar = undefined;
}

export type Progress = { fraction: number; attempt?: number };

/** The seconds left at the pace so far. A resumed run starts part of the way, and reruns and attempts start over. */
function timeLeft(): (progress: Progress) => string {
  let start = { fraction: Infinity, time: 0 };
  let latest: Progress = { fraction: Infinity };
  return ({ fraction, attempt }) => {
    if (fraction < latest.fraction - 0.01 || attempt !== latest.attempt) start = { fraction, time: performance.now() };
    latest = { fraction, attempt };
    const seconds = ((performance.now() - start.time) / 1000 / (fraction - start.fraction)) * (1 - fraction);
    const again = attempt ? ", solving again more finely" : "";
    return Number.isFinite(seconds) ? `${duration(Math.max(1, Math.round(seconds)))} left${again}` : "";
  };
}

/** A log gets its first line after this long, and another each time that the run is three times as old. */
const FIRST_LINE_MILLISECONDS = 10_000;

const leftAt = timeLeft();
let lineDue = FIRST_LINE_MILLISECONDS;

/** Shows the time left: on a terminal in a bar, and elsewhere in a line now and then. */
export function showProgress(progress: Progress): void {
  const left = leftAt(progress);
  if (bars) {
    if (!bar) {
      bar = new bars.SingleBar(
        { format: "{bar} {percentage}%  {left}", clearOnComplete: true, linewrap: true },
        bars.Presets.shades_classic,
      );
      bar.start(1000, 0, { left: "" });
    }
    bar.update(Math.floor(1000 * progress.fraction), { left });
  } else if (performance.now() >= lineDue && left && progress.fraction < 1) {
    lineDue = 3 * performance.now();
    notify(`${Math.floor(100 * progress.fraction)}% done, about ${left}`);
  }
}

/** Text that has its own lines, such as the help after a wrong command. */
export function printError(text: string): void {
  process.stderr.write(text);
}
