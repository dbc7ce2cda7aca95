/**
 * V8 checks the bounds of a WebAssembly memory by reserving 10 GB of addresses around it, which `ulimit -v` may forbid.
 * A flag makes it check each access instead. That is slower, and can be chosen only when Node starts.
 */
import { constants } from "node:os";
import { addressLimit, usableCores } from "../node/resources.ts";

const FLAG = "--disable-wasm-trap-handler";
/** A run holds one memory, and its thread a heap. One more share is for an idle memory, or for Node's own. */
const ADDRESSES_PER_RUN = 13e9;
const MARK = "UWDG_RELAUNCHED";
const FORWARDED = ["SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT", "SIGUSR1", "SIGUSR2"] as const;

/** `runs` go at once, by default one for each core. */
export function lacksAddresses(runs?: number): boolean {
  const limit = addressLimit();
  if (limit === Infinity || process.execArgv.includes(FLAG) || process.env.NODE_OPTIONS?.includes(FLAG)) return false;
  return limit < ADDRESSES_PER_RUN * (1 + (runs ?? usableCores()));
}

/** The standard streams, and those that the shell opened for `<(…)`. */
function inheritedStreams(): (number | "ignore")[] {
  const named = process.argv.flatMap((text) => /\/fd\/(\d{1,3})$/.exec(text)?.slice(1) ?? []).map(Number);
  return Array.from({ length: Math.max(2, ...named) + 1 }, (_, fd) => (fd < 3 || named.includes(fd) ? fd : "ignore"));
}

/** Runs this command again with the flag, passes signals on to it, and ends as it ends. */
export async function relaunch(): Promise<never> {
  const { spawn } = process.getBuiltinModule("node:child_process");
  const child = spawn(process.execPath, [FLAG, ...process.execArgv, ...process.argv.slice(1)], {
    stdio: [...inheritedStreams(), "ipc"],
    env: { ...process.env, [MARK]: "1" },
  });
  for (const signal of FORWARDED) process.on(signal, () => child.kill(signal));
  return new Promise((_, reject) =>
    child.on("error", reject).on("exit", (status, signal) => {
      if (signal) process.removeAllListeners(signal).kill(process.pid, signal);
      process.exit(status ?? 128 + constants.signals[signal as NodeJS.Signals]);
    }),
  );
}

/** SIGKILL cannot be passed on, so a relaunched command watches for the end of its launcher. */
export function followLauncher(): void {
  if (!process.env[MARK]) return;
  delete process.env[MARK];
  const die = (): boolean => process.kill(process.pid, "SIGKILL");
  if (!process.connected) die();
  process.on("disconnect", die).channel?.unref();
}
