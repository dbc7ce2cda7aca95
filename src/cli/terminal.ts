/** Results go to standard output; everything else to standard error. */
import { closeSync } from "node:fs";
import { isatty } from "node:tty";
import type { SingleBar } from "cli-progress";
import type { Warning } from "../errors.ts";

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
  printed = true;
  process.stdout.write(text.endsWith("\n") ? text : `${text}\n`);
}

export function notify(message: string): void {
  hideProgress();
  process.stderr.write(`${message.replace(/\p{Cc}+/gu, " ")}\n`);
}

export function warn(warnings: readonly Warning[]): void {
  for (const message of new Set(warnings.map((warning) => warning.message))) notify(`warning: ${message}`);
}

export function duration(seconds: number): string {
  if (seconds < 1) return `${Number((1000 * seconds).toPrecision(3))} ms`;
  if (seconds < 120) return `${Number(seconds.toPrecision(seconds < 100 ? 2 : 3))} s`;
  return seconds < 7200 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
}

export function hideProgress(): void {
  bar?.stop();
  bar = undefined;
}

type Progress = { fraction: number; attempt?: number };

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

/** Shows the time left: on a terminal in a bar, and elsewhere in a line now and then. */
export async function progressReporter(): Promise<(progress: Progress) => void> {
  const leftAt = timeLeft();
  if (!process.stderr.isTTY) {
    let due = FIRST_LINE_MILLISECONDS;
    return (progress) => {
      const left = leftAt(progress);
      if (performance.now() < due || !left || progress.fraction === 1) return;
      due = 3 * performance.now();
      notify(`${Math.floor(100 * progress.fraction)}% done, about ${left}`);
    };
  }
  const { default: cliProgress } = await import("cli-progress");
  return (progress) => {
    if (!bar) {
      bar = new cliProgress.SingleBar(
        { format: "{bar} {percentage}%  {left}", clearOnComplete: true, linewrap: true },
        cliProgress.Presets.shades_classic,
      );
      bar.start(1000, 0, { left: "" });
    }
    bar.update(Math.floor(1000 * progress.fraction), { left: leftAt(progress) });
  };
}

/** Ctrl-C, kill, a closed terminal, and the warnings that batch systems send before a time limit. */
const STOP_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP", "SIGUSR1", "SIGUSR2"] as const;
/** `timeout` and `npx` pass on a signal that their whole process group has had, so it arrives twice. */
const SAME_REQUEST_MILLISECONDS = 2000;

/** For work that has nothing to save. It holds until another listener takes the signal over. */
export function endOn(names: readonly NodeJS.Signals[] = STOP_SIGNALS): void {
  for (const name of names) if (!process.listenerCount(name)) process.on(name, endUnlessTakenOver);
}

function endUnlessTakenOver(name: NodeJS.Signals): void {
  if (process.listenerCount(name) === 1) process.exit(130);
}

/** A signal asks the work to stop, and its name is the reason. A later SIGINT or SIGTERM ends the process at once. */
export function interruptSignal(): AbortSignal {
  const controller = new AbortController();
  let isLater = false;
  const markLater = (): void => {
    isLater = true;
  };
  const interrupt = (name: NodeJS.Signals): void => {
    if (isLater && (name === "SIGINT" || name === "SIGTERM")) process.exit(130);
    if (controller.signal.aborted) return;
    controller.abort(name);
    // Signals that waited behind a long step are delivered between the timer and the immediate.
    setTimeout(() => setImmediate(markLater), SAME_REQUEST_MILLISECONDS).unref();
  };
  for (const name of STOP_SIGNALS) process.on(name, interrupt);
  return controller.signal;
}
